"""The least value of a ratio functional over a polytope, with a certificate."""

from dataclasses import dataclass

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import SolverError
from selective_eb.model.tilting import Ratio
from selective_eb.solving.polytope import Program

_MAX_STEPS = 300
_NEWTON_STEPS = 8
_LARGEST_COST = 1e5
_WORST_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class End:
    """No prior in the polytope goes beyond `bound`; `weights` come within `gap` of it."""

    bound: float
    gap: float
    weights: Array

    def __neg__(self) -> "End":
        return End(-self.bound, self.gap, self.weights)


def smallest(ratio: Ratio, program: Program, tolerance: float = 1e-8) -> End:
    """Dinkelbach's method: T ≥ c on the polytope exactly if (N − c·D)·w ≥ 0 there."""
    weights = program.weights
    attained, proven = float(ratio(weights)), float(ratio.values.min())
    for step in range(_MAX_STEPS):
        allowed = tolerance * (abs(attained) + 0.01)
        if attained - proven <= allowed:
            return End(min(proven, attained), max(attained - proven, 0), weights)
        # Dinkelbach creeps when D spans many orders of magnitude; bisection does not.
        bisect = step >= _NEWTON_STEPS and step % 2 == 0
        target = (attained + proven) / 2 if bisect else attained - allowed / 2

        previous = program.weights
        denominator = _scaled_denominator(ratio, target, previous)
        # Capping a cost lowers it, so the certificate still holds for the true one.
        cost = np.minimum(denominator * (ratio.values - target), _LARGEST_COST)
        solution = program.minimize(cost)
        found = float(ratio(solution.weights))
        with np.errstate(over="ignore"):
            certified = target + float((solution.certificate / denominator).min())

        # T can stay flat while D falls, and then the next step sees smaller costs.
        rescaled = denominator @ solution.weights < denominator @ previous / 2
        if not (bisect or rescaled) and found > target and certified < target - allowed / 2:
            tolerance *= 10  # rounding hides the sign: step further out
            if tolerance > _WORST_TOLERANCE * 1.5:
                break
        if found < attained:
            attained, weights = found, solution.weights
        proven = max(proven, certified)
    raise SolverError(
        f"An end of the interval could only be placed between {proven:.6g} and {attained:.6g}, "
        "up to sign: the problem is too ill-conditioned. Try a less extreme `at` or selection set."
    )


def _scaled_denominator(ratio: Ratio, target: float, weights: Array) -> Array:
    """D, scaled so that the costs that can matter, the negative and the current ones, are O(1)."""
    distance = ratio.values - target
    relevance = np.where(distance < 0, -distance, distance * weights)
    matters = relevance > 0
    scale = (ratio.log_denominator[matters] + np.log(relevance[matters])).max()
    return np.exp(np.clip(ratio.log_denominator - scale, -500, 500))
