"""Whether significant results point one way. This only prompts warnings: intervals use |z|."""

import numpy as np
from scipy.special import bdtr

from selective_eb.arrays import Array
from selective_eb.model.power import SIGNIFICANT


def common_direction(z: Array, from_estimates: bool = False) -> int:
    """Return +1 or −1 if 80% of the significant z have that sign, beyond chance. Otherwise 0."""
    significant = z[np.abs(z) >= SIGNIFICANT]
    n, negative = len(significant), int((significant < 0).sum())
    minority = min(negative, n - negative)
    if minority > 0.2 * n or 2 * bdtr(minority, n, 0.5) > 0.05:
        return 0
    if 2 * negative > n:
        return -1
    return 0 if _are_absolute_values(z, from_estimates) else 1


def _are_absolute_values(z: Array, from_estimates: bool) -> bool:
    """Guess whether mostly positive z-scores have lost their signs."""
    # With true signs, the results near zero fall on both sides of it.
    near_zero = z[(z != 0) & (np.abs(z) < 0.5)]
    if (z < 0).any():
        return len(near_zero) >= 30 and (near_zero < 0).mean() < 0.1
    if len(near_zero) >= min(8, 0.1 * len(z)):
        return True
    # A list of significant |z| jumps at 1.96 and then falls off. Estimates seldom lose their signs.
    below, first, *later = np.histogram(z, SIGNIFICANT + np.arange(-1, 9))[0]
    rises_later = max(later) > first + np.sqrt(first + max(later))
    return bool(below < first / 3 and not rises_later and not from_estimates)
