"""The power β(μ) of a two-sided test at 5%."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from selective_eb.arrays import Array
from selective_eb.model.sample import SIGNIFICANT

NULL_POWER = 0.05  # β(0) is 0.049996; the paper rounds it, so the first bin starts at μ = 0


def power_tails(mu: Array) -> tuple[Array, Array]:
    return ndtr(mu - SIGNIFICANT), ndtr(-mu - SIGNIFICANT)


@lru_cache
def mu_with_power(power: float) -> float:
    low, high = 0.0, SIGNIFICANT + ndtri(power)
    for _ in range(60):  # bisection, since importing scipy.optimize would double a job's time
        mu = (low + high) / 2
        low, high = (mu, high) if sum(power_tails(np.array(mu))) < power else (low, mu)
    return float(mu)
