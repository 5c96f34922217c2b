"""Are our methods' dips in coverage under G₂ faults? Run: python benchmarks/dips.py

F-localization may miss only where scipy finds the sample outside the DKW band. For AMARI, fresh
replicates tell Monte Carlo error from real undercoverage.
"""

import os

from selective_eb.attempts import intervals_or_empty

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import stats

import selective_eb as seb
from scenarios import SCENARIOS
from selective_eb.arrays import Array

G2 = SCENARIOS["G2"]
TRUTH = {at: G2.true_value(at) for at in G2.points}
STUDIED, FRESH = range(1, 501), range(501, 6501)
DIPS = [0, 2.2, 2.5, 2.6, 3.0, 3.9, 4.2]


def covers(number: int, method: str, points: list[float]) -> list[bool]:
    settings = G2.settings(method)
    analysis = settings.analysis(seb.Scores.exact(G2.draw(number)), G2.prior)
    found = intervals_or_empty(analysis, settings, G2.estimand, points, **G2.options(method))
    return [i.lower <= TRUTH[at] <= i.upper for at, i in zip(points, found, strict=True)]


def outside_the_band(number: int) -> bool:
    def mass(x: Array) -> Array:
        folded = stats.foldnorm(G2.truth["means"])
        return (folded.cdf(x[:, None]) - folded.cdf(G2.cutoff)) @ G2.truth["weights"]

    z = np.abs(G2.draw(number))
    z = z[(z >= G2.cutoff) & (z <= G2.upper_cutoff)]
    distance = stats.kstest(z, lambda x: mass(x) / mass(np.array([G2.upper_cutoff]))).statistic
    return bool(distance > np.sqrt(np.log(2 / (1 - G2.level)) / (2 * len(z))))


def amari_covers(number: int) -> list[bool]:
    return covers(number, "amari", DIPS)


if __name__ == "__main__":
    missed = {number for number in STUDIED if not all(covers(number, "floc", G2.points))}
    outside = set(filter(outside_the_band, STUDIED))
    print(f"Simulated data. F-localization misses somewhere in {len(missed)} of {len(STUDIED)}.")
    print(f"{len(outside)} samples lie outside the DKW band.")
    if missed - outside:
        sys.exit(f"A fault: replicates {sorted(missed - outside)} miss from inside the band.")
    with ProcessPoolExecutor() as pool:
        rates = np.mean(list(pool.map(amari_covers, FRESH, chunksize=50)), axis=0)
    for at, rate in zip(DIPS, rates, strict=True):
        print(f"AMARI at |z| = {at}: {rate:.1%} of {len(FRESH):,} fresh replicates")
