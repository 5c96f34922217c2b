"""Our additions for one result. F-localization holds for all estimands at once, so a search over
estimands costs no coverage."""

import math
from collections.abc import Callable

import numpy as np

from selective_eb.methods.problem import Problem
from selective_eb.model.estimands import Estimand, posterior_mass, sized_replication
from selective_eb.solving.polytope import own_workers

CHANCE, POSTERIOR = 0.8, 0.95
SIZES = 0.01, 1000.0  # the least and the largest repeat that are tried


def size_needed(problem: Problem, z: float, level: float) -> float | None:
    """The least multiple of the sample that is sure to replicate with `CHANCE`; None if none is.

    The chance rises with the size, towards the chance that the sign is right.
    """

    def suffices(log_size: float) -> bool:
        return _least(problem, sized_replication(math.exp(log_size)), z, level, "size") >= CHANCE

    low, high = np.log(SIZES)
    return math.exp(_edge(suffices, high, low, 0.01)) if suffices(high) else None


def true_effect(problem: Problem, z: float, level: float) -> tuple[float, float]:
    """A range for μ, with at most half of 1 − `POSTERIOR` on either side under every prior kept."""
    size, inside = abs(z), (1 + POSTERIOR) / 2

    def end(side: int) -> float:
        def holds(x: float) -> bool:
            mass = posterior_mass(x, np.inf) if side < 0 else posterior_mass(-np.inf, x)
            return _least(problem, mass, z, level, f"range {side}") >= inside

        safe, unsafe = size + 2.5 * side, size + 2.5 * side - 4 * side
        while not holds(safe):
            safe, unsafe = size + 2 * (safe - size), safe
        while holds(unsafe):
            safe, unsafe = unsafe, size + 2 * (unsafe - size)
        return _edge(holds, safe, unsafe, 0.004)

    lower, upper = end(-1), end(1)
    return (-upper, -lower) if z < 0 else (lower, upper)


def _least(problem: Problem, estimand: Estimand, z: float, level: float, purpose: str) -> float:
    with own_workers():
        polytope = problem.localization(1 - level)
        return problem.solver.smallest(estimand.tilted(problem.space, z), polytope, purpose).bound


def _edge(holds: Callable[[float], bool], safe: float, unsafe: float, precision: float) -> float:
    """Bisection, ending on the side where it holds."""
    while abs(safe - unsafe) > precision:
        middle = (safe + unsafe) / 2
        safe, unsafe = (middle, unsafe) if holds(middle) else (safe, middle)
    return float(safe)
