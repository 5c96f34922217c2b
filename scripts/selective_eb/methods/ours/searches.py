"""Our additions for one result. F-localization holds for all estimands at once, so a search over
estimands costs no coverage."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count

import numpy as np
from scipy.special import ndtri

from selective_eb.methods.problem import Problem
from selective_eb.model.estimands import Estimand, posterior_mass, sized_replication
from selective_eb.solving.polytope import own_workers

CHANCE, POSTERIOR = 0.8, 0.95
SIZES = 0.01, 1000.0  # the least and the largest repeat that are tried
_PRECISION = 0.004


def size_needed(problem: Problem, z: float, level: float) -> float | None:
    """The least multiple of the sample that is sure to replicate with `CHANCE`; None if none is.

    The chance rises with the size, towards the chance that the sign is right.
    """

    def spare(log_size: float) -> float:
        chance = _least(problem, sized_replication(math.exp(log_size)), z, level, "size")
        return 10 * (chance - CHANCE)

    low, high = np.log(SIZES)
    if spare(high) < 0:
        return None
    return SIZES[0] if spare(low) >= 0 else math.exp(_just_above_root(spare, 1, low, high))


def true_effect(problem: Problem, z: float, level: float) -> tuple[float, float]:
    ((lower, upper),) = true_effects(problem, [abs(z)], level)
    return (-upper, -lower) if z < 0 else (lower, upper)


def true_effects(
    problem: Problem, sizes: Sequence[float], level: float
) -> list[tuple[float, float]]:
    """For each |z|, a range for μ with at most half of 1 − `POSTERIOR` on either side under every
    prior kept."""

    def spare(z: float, side: int, x: float) -> float:
        """In standard deviations, by which side·μ < x is surer than it need be."""
        mass = posterior_mass(-x, np.inf) if side < 0 else posterior_mass(-np.inf, x)
        least = np.clip(_least(problem, mass, z, level, f"range {side}"), 1e-9, 1 - 1e-9)
        return float(ndtri(least) - ndtri((1 + POSTERIOR) / 2))

    def ends(side: int) -> list[float]:
        found: list[float] = []
        for z in sizes:
            guess = 2 * found[-1] - found[-2] if len(found) > 1 else side * z + 2
            found.append(_just_above_root(partial(spare, z, side), guess))
        return [side * x for x in found]

    return list(zip(ends(-1), ends(1), strict=True))


def _least(problem: Problem, estimand: Estimand, z: float, level: float, purpose: str) -> float:
    with own_workers():
        polytope = problem.localization(1 - level)
        return problem.solver.smallest(estimand.tilted(problem.space, z), polytope, purpose).bound


def _just_above_root(
    rising: Callable[[float], float], x: float, low: float = -np.inf, high: float = np.inf
) -> float:
    """By secants, and by bisection where they creep. The slope is about 1."""
    before, slope = None, 1.0
    for step in count():
        value = rising(x)
        low, high = (low, x) if value >= 0 else (x, high)
        if before and (value - before[1]) * (x - before[0]) > 0:
            slope = (value - before[1]) / (x - before[0])
        if high - low <= _PRECISION or 0 <= value <= _PRECISION * min(slope, 1):
            break
        before, reach = (x, value), 2.0**step
        x -= np.clip(value / slope - _PRECISION / 2, -reach, reach)
        if high - low < np.inf and (not low < x < high or (step > 2 and step % 2)):
            x = (low + high) / 2
    return float(high)
