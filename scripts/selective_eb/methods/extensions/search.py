"""Searches over a family of estimands, such as the probabilities that give a quantile.

F-localization covers all estimands simultaneously, so such a search costs no coverage. Every search
ends on the side that widens the interval.
"""

import math
from collections.abc import Callable
from itertools import count

import numpy as np
from scipy.special import ndtri

from selective_eb.estimands.base import At
from selective_eb.estimands.medians import LARGEST, SMALLEST, Median
from selective_eb.methods.problem import Problem
from selective_eb.model.tilting import Ratio

PRECISION = 0.004
_TYPICAL_LOG = 0.3  # of a median, at which its search starts


def least(problem: Problem, ratio: Ratio, level: float, key: str) -> float:
    """Return the minimum of a functional over the band. Calls with one `key` share a warm start."""
    return problem.backend.minimize(ratio, problem.localization(1 - level), key).bound


def median_limits(problem: Problem, median: Median, at: At, level: float) -> tuple[float, float]:
    """Return limits for a median of X, which hold under every prior in the band.

    The lower is the largest x at which P(X > x) is at least a half under all those priors. The
    upper is the smallest x at which P(X ≤ x) is.
    """

    def beyond(log_x: float) -> Ratio:
        return median.beyond(math.exp(log_x)).tilted_ratio(problem.tilted, at)

    def at_most(log_x: float) -> float:
        return 1 + least(problem, -beyond(log_x), level, "median upper")

    def above(minus_log_x: float) -> float:  # a search needs a probability that rises
        return least(problem, beyond(-minus_log_x), level, "median lower")

    low, high = math.log(SMALLEST), math.log(LARGEST)
    found = -where_it_reaches(above, 0.5, -_TYPICAL_LOG, -high, -low)
    lower, upper = (math.exp(found) if found > low else 0.0), math.inf
    if at_most(high) >= 0.5:  # it often is not, and a search would be slow to find that out
        upper = math.exp(where_it_reaches(at_most, 0.5, _TYPICAL_LOG, low, high))
    return median.transform(lower), median.transform(upper)


def where_it_reaches(
    probability: Callable[[float], float],
    target: float,
    guess: float,
    low: float = -np.inf,
    high: float = np.inf,
) -> float:
    """Find the point from which an increasing probability is at least the target."""

    def surplus(x: float) -> float:
        """Compare on the probit scale, on which a distribution function is nearly straight."""
        return float(ndtri(np.clip(probability(x), 1e-9, 1 - 1e-9)) - ndtri(target))

    return just_above_root(surplus, guess, low, high)


def just_above_root(
    f: Callable[[float], float], x: float, low: float = -np.inf, high: float = np.inf
) -> float:
    """Find a point with f ≥ 0 within `PRECISION` of the root of an f that rises at about slope 1.

    Uses the secant method from the guess x. Unlike scipy's root finders, it needs no bracket, and
    it always ends on the conservative side. If f stays below 0 up to `high`, that is returned.
    """
    previous_x = previous_value = np.nan
    slope, shortest_move = 1.0, 0.99 * PRECISION
    for step in count():
        value = f(x)
        if value >= 0:
            high = x
        else:
            low = x
        if (value - previous_value) * (x - previous_x) > 0:
            slope = (value - previous_value) / (x - previous_x)
        if high - low <= PRECISION:
            break
        previous_x, previous_value = x, value
        longest_move = 2.0**step
        move = np.clip(value / slope - PRECISION / 2, -longest_move, longest_move)
        if value >= 0 and move < shortest_move:
            # The root seems near, but f may be flat here. So look below, each time further.
            move, shortest_move = shortest_move, 2 * shortest_move
        x -= move
        # Once the root is bracketed, bisect if the secant leaves the bracket or is slow.
        is_slow = step > 5 and step % 2 == 1
        if high - low < np.inf and (is_slow or not low < x < high):
            x = (low + high) / 2
    return float(high)
