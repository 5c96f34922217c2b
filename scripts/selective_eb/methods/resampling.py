"""The percentile bootstrap, shared by the two methods that the coverage study criticizes."""

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError

POOLING_WIDTH = 0.01  # 0.05 would shorten these methods' intervals by several percent


def resample(counts: Array, resamples: int, rng: np.random.Generator) -> Array:
    if resamples < 1:
        raise InputError(f"resamples must be at least 1, not {resamples}.")
    n = int(counts.sum())
    return rng.multinomial(n, counts / n, size=resamples)


def percentiles(estimates: Array, level: float) -> tuple[float, float]:
    lower, upper = np.quantile(estimates, [(1 - level) / 2, (1 + level) / 2])
    return float(lower), float(upper)
