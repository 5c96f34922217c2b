"""Whether significant results point one way. This prompts warnings, and chooses a class.

Results point one way if at least 80% of the significant ones share a sign, and a two-sided sign
test rejects an even split at 5%. Switching to the class `all` then costs no coverage, as on the
fine grid it contains the other two.

Mostly positive z-scores may have lost their signs. We assume so if those near zero are positive
too, or if they fall off from 1.96 as a list of significant |z| does. This is a guess, so finding no
direction does not show that the effects are near zero.

A common sign can also come from how the results were written, as with positive test statistics that
each test another hypothesis. The wider class is then kept, but the notes say that the signs do not
tell, and no result is cautioned for its sign.
"""

import numpy as np
from scipy.special import bdtr

from selective_eb.arrays import Array
from selective_eb.model.power import SIGNIFICANT

_LARGEST_MINORITY = 0.2  # of the significant results, in a corpus that points one way
_SIGN_TEST_ALPHA = 0.05
_NEAR_ZERO = 0.5  # so weak a z is nearly as often negative as positive, whatever the true effect
_STRAY_NEGATIVE_SHARE = 0.1  # of those near zero; the rest of such a table has lost its signs
_ENOUGH_TO_JUDGE_SHARE = 30
_UNLIKELY_RUN = 8  # of positive signs near zero, which a fair coin gives once in 256 times
_MANY_NEAR_ZERO = 0.1  # as a share of a table that is too small for such a run
_JUMP_AT_SIGNIFICANCE = 3  # a factor that the density of unselected z-scores seldom rises by


def common_direction(z: Array, from_estimates: bool = False) -> int:
    """Return +1 or −1 if 80% of the significant z have that sign, beyond chance. Otherwise 0."""
    significant = z[np.abs(z) >= SIGNIFICANT]
    n, negative = len(significant), int((significant < 0).sum())
    minority = min(negative, n - negative)
    sign_test_p = 2 * bdtr(minority, n, 0.5)
    if minority > _LARGEST_MINORITY * n or sign_test_p > _SIGN_TEST_ALPHA:
        return 0
    if 2 * negative > n:
        return -1
    return 0 if _are_absolute_values(z, from_estimates) else 1


def is_guess(z: Array, from_estimates: bool = False, unsigned: int = 0) -> bool:
    """Return whether a common sign may come from how the results were written.

    That is so if most significant results have no sign, as F tests have none. `unsigned` counts
    those. It is also so if z-scores that are not from estimates are all positive.
    """
    if unsigned > (np.abs(z) >= SIGNIFICANT).sum():
        return True
    return not (from_estimates or (z < 0).any())


def _are_absolute_values(z: Array, from_estimates: bool) -> bool:
    """Guess whether mostly positive z-scores have lost their signs."""
    if _are_positive_near_zero(z):
        return True
    if from_estimates or (z < 0).any():  # estimates seldom lose their signs
        return False
    return _look_like_significant_absolute_values(z)


def _are_positive_near_zero(z: Array) -> bool:
    """Return whether the weakest results are positive, where true signs would be mixed."""
    near_zero = z[(z != 0) & (np.abs(z) < _NEAR_ZERO)]
    if not (z < 0).any():
        return len(near_zero) >= min(_UNLIKELY_RUN, _MANY_NEAR_ZERO * len(z))
    if len(near_zero) < _ENOUGH_TO_JUDGE_SHARE:
        return False
    return bool((near_zero < 0).mean() < _STRAY_NEGATIVE_SHARE)


def _look_like_significant_absolute_values(z: Array) -> bool:
    """Return whether counts in bins of width 1 jump at 1.96, and then fall off."""
    below, first, *later = np.histogram(z, SIGNIFICANT + np.arange(-1, 9))[0]
    standard_error = np.sqrt(first + max(later))  # of the difference of two counts
    rises_later = max(later) > first + standard_error
    return bool(_JUMP_AT_SIGNIFICANCE * below < first and not rises_later)
