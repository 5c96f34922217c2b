"""Minimize a ratio functional T(w) = N·w / D·w over a polytope, by Dinkelbach's method.

T ≥ c on the whole polytope if and only if (N − c·D)·w ≥ 0 there, which a linear program decides.
Each program yields weights, whose value of T bounds the minimum from above, and a certificate,
which bounds it from below. The search stops when the two bounds meet.

This solves the same problem as the linear program in the paper's Supplement D.3, but only the costs
change between solves, so each can start from the last.
"""

from dataclasses import dataclass

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import SolverError
from selective_eb.model.tilting import Ratio
from selective_eb.solvers.programs import Program

_MAX_STEPS = 300
_STEPS_BEFORE_BISECTION = 8
_MAX_COST = 1e5
_LOOSEST_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Optimum:
    """A bound that no feasible weights pass, and weights that come within `gap` of it."""

    bound: float
    gap: float
    weights: Array

    @staticmethod
    def between(proven: float, attained: float, weights: Array) -> "Optimum":
        """Build a minimum from a proven lower bound and the value that `weights` attain."""
        return Optimum(min(proven, attained), max(attained - proven, 0), weights)

    def __neg__(self) -> "Optimum":
        return Optimum(-self.bound, self.gap, self.weights)


def minimize_ratio(ratio: Ratio, program: Program, tolerance: float = 1e-8) -> Optimum:
    """Return the minimum of the ratio over the program's polytope, to a relative tolerance."""
    weights = program.weights
    attained = float(ratio(weights))
    proven = float(ratio.values.min())
    for step in range(_MAX_STEPS):
        allowed_gap = tolerance * (abs(attained) + 0.01)
        if attained - proven <= allowed_gap:
            return Optimum.between(proven, attained, weights)
        # Dinkelbach's steps are tiny when D spans many orders of magnitude, so mix in bisection.
        bisect = step >= _STEPS_BEFORE_BISECTION and step % 2 == 0
        target = (attained + proven) / 2 if bisect else attained - allowed_gap / 2

        previous = program.weights
        denominator = _scaled_denominator(ratio, target, previous)
        # Capping a cost lowers it, so the certificate also holds for the true cost.
        cost = np.minimum(denominator * (ratio.values - target), _MAX_COST)
        solution = program.minimize(cost)
        value = attained if solution.weights is weights else float(ratio(solution.weights))
        with np.errstate(over="ignore"):
            certified = target + float((solution.certificate / denominator).min())

        # If neither bound reached the target, rounding error is to blame and we ask for less. The
        # exception is a large fall in D·w, after which the next step has better scaled costs.
        stalled = value > target and certified < target - allowed_gap / 2
        denominator_fell = denominator @ solution.weights < denominator @ previous / 2
        if stalled and not bisect and not denominator_fell:
            tolerance *= 10
            if tolerance > _LOOSEST_TOLERANCE * 1.5:
                break
        if value < attained:
            attained, weights = value, solution.weights
        proven = max(proven, certified)
    raise SolverError(
        f"An endpoint of the interval could only be placed between {proven:.6g} and "
        f"{attained:.6g}, up to sign: the problem is too ill-conditioned. Try a less extreme `at` "
        "or selection set."
    )


def _scaled_denominator(ratio: Ratio, target: float, weights: Array) -> Array:
    """Scale D so that the costs that matter, the negative ones and those in use, are at most 1."""
    distance = ratio.values - target
    relevance = np.where(distance < 0, -distance, distance * weights)
    matters = relevance > 0
    log_scale = (ratio.log_denominator[matters] + np.log(relevance[matters])).max()
    return np.exp((ratio.log_denominator - log_scale).clip(-500, 500))
