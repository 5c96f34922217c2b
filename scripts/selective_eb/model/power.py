"""The power β(μ) = P(|Z| ≥ 1.96 | μ) of the two-sided 5% test (the paper's Section 5.1)."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from selective_eb.arrays import Array

SIGNIFICANT = 1.96  # |z| at or above this is significant, whatever the confidence level
NULL_POWER = 0.05  # β(0) is 0.049996; the paper rounds it, so that the first bin starts at μ = 0


def power_tails(mu: Array) -> tuple[Array, Array]:
    """Return P(Z ≥ 1.96 | μ) and P(Z ≤ −1.96 | μ), whose sum is the power."""
    return ndtr(mu - SIGNIFICANT), ndtr(-mu - SIGNIFICANT)


@lru_cache
def mu_with_power(power: float) -> float:
    """Return the μ ≥ 0 at which β(μ) equals `power`."""
    # Bisection by hand, since importing scipy.optimize would double the time of a short job.
    low, high = 0.0, SIGNIFICANT + ndtri(power)
    for _ in range(60):
        mu = (low + high) / 2
        if sum(power_tails(np.array(mu))) < power:
            low = mu
        else:
            high = mu
    return float(mu)
