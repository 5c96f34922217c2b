"""Newton steps towards the NPMLE under one linear constraint, cost·w ≤ 0.

As for the plain NPMLE, a step is a non-negative least squares problem. The constraint enters it as
one heavily weighted row with a slack variable. A large class has too many components to solve with
all at once, so columns are added as they prove useful.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from selective_eb.arrays import Array
from selective_eb.solvers.programs import highest_peaks

_CONSTRAINT_WEIGHT = 1e4
_COLUMN_ROUNDS = 4  # in one step
_NEW_COLUMNS = 12  # in one round
_SMALL_CLASS = 70  # up to this many components, all are used from the start
_HEAVIEST_KEPT = 23  # otherwise these, with their neighbours, start the next step
_SHORTEST_STEP = 1e-3


@dataclass(frozen=True, eq=False)
class Step:
    """New weights, the constraint's Lagrange multiplier, and the likely error in the deviance.

    The error is infinite if the step had to be shortened.
    """

    weights: Array
    multiplier: float
    error: float


class ConstrainedNpmle:
    """The likelihood of binned data, relative to that of the unconstrained NPMLE `best`."""

    def __init__(self, likelihood: Array, counts: Array, best: Array) -> None:
        self.likelihood = likelihood / (likelihood @ best)[:, None]
        self.n = counts.sum()
        self.shares = counts / counts.sum()
        self._root_shares = np.sqrt(self.shares)
        # The rows are the bins, then the penalty on Σw, then the constraint.
        self._response = np.append(2 * self._root_shares, [0, 0])
        self._slack_column = np.arange(len(self._response)) == len(self._response) - 1
        self._columns = _starting_columns(best, np.empty(0))

    def deviance(self, weights: Array) -> float:
        """Return twice the amount by which the log-likelihood falls short of its maximum."""
        return float(-2 * self.n * self.shares @ np.log(self.likelihood @ weights))

    def step(self, weights: Array, cost: Array, threshold: float) -> Step:
        """Take one damped Newton step. The deviance `threshold` sets the scale of a long step."""
        fitted = self.likelihood @ weights
        proposal, multiplier, gradient = self._solve_quadratic_model(fitted, cost)
        if not proposal.any():
            return Step(weights, 0.0, np.inf)
        proposal = proposal / proposal.sum()
        relative_change = self.likelihood @ proposal / fitted - 1
        penalty = multiplier * cost @ (proposal - weights)
        length = self._step_length(relative_change, penalty, threshold)
        if length < 1:
            return Step(weights + length * (proposal - weights), multiplier, np.inf)
        # The cubic term that Newton's model omits, and the gain that unused columns promise.
        error = self.n * (self.shares @ np.abs(relative_change) ** 3 + gradient.max())
        return Step(proposal, multiplier, error)

    def _solve_quadratic_model(self, fitted: Array, cost: Array) -> tuple[Array, float, Array]:
        """Return the model's minimizer, its multiplier, and the gradient in the unused columns."""
        scaled = self.likelihood * (self._root_shares / fitted)[:, None]
        design = np.vstack([scaled, np.ones(len(cost))])
        columns = np.union1d(self._columns, np.argmin(cost))
        for _ in range(_COLUMN_ROUNDS):
            system = np.vstack([design[:, columns], _CONSTRAINT_WEIGHT * cost[columns]])
            norms = np.abs(system).max(axis=0)
            with_slack = np.column_stack([system / norms, self._slack_column])
            solution = nnls(with_slack, self._response, maxiter=100 * len(columns))[0][:-1] / norms
            proposal = np.bincount(columns, solution, len(cost))

            # In the columns in use, the gradient equals multiplier·cost. That gives the multiplier.
            gradient = (self._response - system @ solution)[:-1] @ design
            signed_total = solution * np.sign(cost[columns]) @ gradient[columns]
            multiplier = max(signed_total / max(solution @ np.abs(cost[columns]), 1e-300), 0)
            gradient -= multiplier * cost
            gradient[columns] = 0
            new_columns = highest_peaks(gradient, 1e-5 / self.n, _NEW_COLUMNS)
            if len(new_columns) == 0:
                break
            columns = np.union1d(columns, new_columns)
        self._columns = _starting_columns(proposal, new_columns)
        return proposal, multiplier, gradient

    def _step_length(self, relative_change: Array, penalty: float, threshold: float) -> float:
        """Shorten the step until it is safe and improves the Lagrangian."""
        # Newton's method recovers slowly if a bin loses over 90% of its probability, or if the step
        # is over three times as long as the radius of the likelihood region.
        radii = np.sqrt(self.n * self.shares @ relative_change**2 / threshold)
        length = 1 / max(1, -relative_change.min() / 0.9, radii / 3)
        while length > _SHORTEST_STEP:
            gain = self.shares @ np.log1p(length * relative_change)
            if gain >= length * penalty - 1e-13:
                break
            length /= 2
        return float(length)


def _starting_columns(weights: Array, further: Array) -> Array:
    """Choose the heaviest components, their neighbours, and the `further` ones."""
    if len(weights) <= _SMALL_CLASS:
        return np.arange(len(weights))
    heaviest = np.argsort(-weights)[:_HEAVIEST_KEPT]
    heaviest = heaviest[weights[heaviest] > 1e-12]
    with_neighbours = np.add.outer(heaviest, [-1, 0, 1]).clip(0, len(weights) - 1)
    return np.union1d(with_neighbours, further).astype(int)
