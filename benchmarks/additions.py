"""Coverage of two of our additions. Run: python benchmarks/additions.py

The second part resamples the studies of the corpus `economics`, which it downloads once.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial

import numpy as np

import selective_eb as seb
from rounding import TRUTH, outcome
from selective_eb.notes import ignore_warnings
from selective_eb_tools.corpora.named import named_corpus

REPLICATES = 300
RATIO = 2
# The chance of publication above the cutoff, against |z|.
UNEVEN = {
    "large z": lambda z: np.interp(z, [2.5, 3.5], [1 / RATIO, 1]),
    "small z": lambda z: np.interp(z, [2.5, 3.5], [1, 1 / RATIO]),
}


def uneven_publication(favoured: str, seed: int) -> dict[int, str]:
    """Synthetic: 50,000 latent studies from G₃. For each ratio, whether three intervals cover at
    once."""
    rng = np.random.default_rng(seed)
    z = np.abs(TRUTH.draw(50_000, rng) + rng.normal(size=50_000))
    z = z[rng.random(len(z)) < UNEVEN[favoured](z)]
    return {ratio: outcome(seb.Analysis(z, selection_ratio=ratio)) for ratio in (1, RATIO)}


@cache
def economics() -> tuple[list[np.ndarray], dict[str, float]]:
    """Each study's rows, and the truth: the estimands at the best fit to all of them."""
    scores = named_corpus("economics", {}, "authors", print).scores
    assert scores.study is not None
    rows, study = np.repeat(scores.lower, scores.count), np.repeat(scores.study, scores.count)
    whole = seb.Analysis(scores)
    truth = {name: whole.interval(name).estimate or np.nan for name in ("edr", "err", "omega")}
    return [rows[study == i] for i in range(scores.studies)], truth


def resampled(count: int, seed: int) -> dict[tuple[str, str], bool]:
    studies, truth = economics()
    drawn = [
        studies[i] for i in np.random.default_rng([count, seed]).integers(len(studies), size=count)
    ]
    labels = np.repeat(np.arange(count), [len(rows) for rows in drawn])
    analysis, covered = seb.Analysis(seb.Scores.exact(np.concatenate(drawn), labels, "pooled")), {}
    for method in ("floc", "amari", "likelihood"):
        for name, value in truth.items():
            try:
                found = analysis.interval(name, method=method, estimate=False)
                covered[method, name] = found.lower <= value <= found.upper
            except seb.ClassRejected:
                covered[method, name] = False
    return covered


if __name__ == "__main__":
    economics()
    with ProcessPoolExecutor(initializer=ignore_warnings) as pool:
        for favoured in UNEVEN:
            found = list(pool.map(partial(uneven_publication, favoured), range(REPLICATES)))
            for ratio in (1, RATIO):
                print(
                    f"Synthetic, favouring {favoured}, ratio {ratio}: "
                    f"{dict(Counter(f[ratio] for f in found))}"
                )
        for count in (30, 100, 684):
            hits = list(pool.map(partial(resampled, count), range(REPLICATES)))
            rates = {" ".join(key): f"{np.mean([hit[key] for hit in hits]):.1%}" for key in hits[0]}
            print(f"{count} studies of economics, {REPLICATES} resamples: {rates}")
