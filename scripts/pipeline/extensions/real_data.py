"""Data with known outcomes, for the target `validation`."""

from pathlib import Path

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb_tools.corpora.sources import git_sha1

# Upworthy's randomization was faulty from the first of these days up to the second.
_FAULTY = pd.Timestamp("2013-06-25").timestamp(), pd.Timestamp("2014-01-11").timestamp()


def require_pinned(path: str, checksum: str) -> None:
    """Raise `InputError` unless the file has this checksum."""
    if (found := git_sha1(Path(path).read_bytes())) != checksum:
        raise InputError(
            f"{path} has the checksum {found}, not {checksum}. Remove it, or give its checksum "
            "under `sources` in the config."
        )


def upworthy(impressions: str, clicks: str, seed: int) -> pd.DataFrame:
    """Compute z between two random arms of each test, from all impressions and from each half."""
    rng, (shown, clicked) = (
        np.random.default_rng(seed),
        (pd.read_csv(p, index_col=0) for p in (impressions, clicks)),
    )
    started = np.array([int(name[:8], 16) for name in shown.index])
    sound = ((started < _FAULTY[0]) | (started >= _FAULTY[1])) & ((shown > 0).sum(axis=1) >= 2)
    n, y = (table.loc[shown.index[sound]].to_numpy(dtype=int) for table in (shown, clicked))
    # At random, since the file sorts arms by their clicks.
    pair = np.argsort(rng.random(n.shape) + (n == 0), axis=1)[:, :2]
    n, y = (np.take_along_axis(table, pair, axis=1) for table in (n, y))
    half = n // 2
    first = rng.hypergeometric(y, n - y, half)
    return pd.DataFrame(
        {"whole": _z(y, n), "first": _z(first, half), "second": _z(y - first, n - half)}
    )


def _z(clicks: Array, shown: Array) -> Array:
    """Test two proportions. With no click at all, z is 0."""
    pooled = clicks.sum(axis=1) / shown.sum(axis=1)
    se = np.sqrt(pooled * (1 - pooled) * (1 / shown).sum(axis=1))
    return np.divide(np.diff(clicks / shown)[:, 0], se, out=np.zeros(len(se)), where=se > 0)
