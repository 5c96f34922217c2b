"""Synthetic tables in the originals' columns, for running offline.

The mixtures are fits that others made to the real data, and owe nothing to the paper's tables.
Never tune them towards those tables: agreement is evidence only while they stay independent.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.priors import Dictionary, Prior
from selective_eb_tools.corpora.extract import YEARS


@dataclass(frozen=True)
class Literature:
    """A mixture of zero-mean normal priors, and the selection that is applied to it."""

    weights: tuple[float, ...]
    sds: tuple[float, ...]
    publish_nonsignificant: float  # relative to a significant result
    studies: int
    credit: str

    def published_z(self, size: int, rng: np.random.Generator, below: float = np.inf) -> Array:
        """Draw published z-scores whose absolute value is less than `below`."""
        prior = Prior(Dictionary.normals(0, self.sds), np.array(self.weights))
        z = np.empty(0)
        while len(z) < size:
            latent = prior.draw(size, rng) + rng.normal(size=size)
            lucky = rng.random(size) < self.publish_nonsignificant
            published = (lucky | (np.abs(latent) >= SIGNIFICANT)) & (np.abs(latent) < below)
            z = np.append(z, latent[published])
        return z[:size]


LITERATURES = {
    "medline": Literature(
        (0.825, 0.136, 0.030, 0.009),
        (1.256, 3.505, 7.911, 26.43),
        0.0784,
        326_060,
        "van Zwet, Gelman and Więcek (BEAR)",
    ),
    "cochrane": Literature(
        (0.32, 0.31, 0.30, 0.07),
        (0.61, 1.42, 2.16, 5.64),
        1.0,
        23_551,
        "van Zwet, Schwab and Senn (2021)",
    ),
}
_IN_LAST_YEAR = 38_000  # inferred from the width of the paper's interval for ω₁ in 2018
_OUTSIDE_YEARS = 15_000


def draw(corpus: str, seed: int) -> pd.DataFrame:
    """Draw a table like the original of this corpus, with repeated and faulty rows."""
    rng = np.random.default_rng(seed)
    table = {"medline": _medline, "cochrane": _cochrane}[corpus](LITERATURES[corpus], rng)
    return table.iloc[rng.permutation(len(table))].assign(synthetic=True)


def _rows(studies: int, faults: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return each row's study and fault. Fault 0 is a sound row, and every study has one."""
    sound = np.repeat(np.arange(studies), 1 + rng.poisson(0.5, studies))
    faulty = rng.integers(studies, size=studies // 4)
    fault = np.append(np.zeros_like(sound), rng.integers(1, faults + 1, len(faulty)))
    return np.append(sound, faulty), fault


def _medline(literature: Literature, rng: np.random.Generator) -> pd.DataFrame:
    first, last = YEARS
    year = np.concatenate(
        [
            rng.integers(first, last, literature.studies - _IN_LAST_YEAR),
            np.full(_IN_LAST_YEAR, last),
            rng.choice([*range(first - 10, first), last + 1], _OUTSIDE_YEARS),
        ]
    )
    abstract, fault = _rows(len(year), 7, rng)
    z = literature.published_z(len(abstract), rng)
    se = rng.lognormal(np.log(0.25), 0.4, len(z)) / np.sqrt(1 + z**2 / 25)
    lower, upper = np.exp((z - SIGNIFICANT) * se), np.exp((z + SIGNIFICANT) * se)
    return pd.DataFrame(
        {
            "pubmed": 1 + abstract,
            "journal": "Synthetic",
            "lower": np.select([fault == 1, fault == 2, fault == 3], [np.nan, 0, upper], lower),
            "mean": np.where(fault == 4, 10 * upper, np.exp(z * se)),
            "upper": upper,
            "ci.level": np.select([fault == 5, fault == 6], [0.9, np.nan], 0.95),
            "Year": year[abstract],
            "source": np.where(fault == 7, "Full-text", "Abstract"),
            "mistake": fault == 4,
        }
    )


def _cochrane(literature: Literature, rng: np.random.Generator) -> pd.DataFrame:
    study, fault = _rows(literature.studies, 5, rng)
    z = literature.published_z(len(study), rng, below=20)
    return pd.DataFrame(
        {
            "study.id.sha1": [f"synthetic-{i:05d}" for i in study],
            "RCT": np.where(fault == 1, "no", "yes"),
            "outcome.group": np.where(fault == 2, "safety", "efficacy"),
            "outcome.nr": np.where(fault == 3, 2, 1),
            "z": np.select([fault == 4, fault == 5], [np.nan, 20 + np.abs(z)], z),
        }
    )
