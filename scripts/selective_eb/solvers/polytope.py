"""The polytope {w ≥ 0, Σw = 1, A·w ≤ 0} of the tilted weights that fit the data."""

from collections.abc import Hashable

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import SolverError
from selective_eb.solvers.programs import HighsProgram, Program, Solution


class Polytope:
    """The feasible set of F-localization, and the linear programs over it.

    `closest` is the minimum-distance fit: the weights that minimize the largest entry of A·w. That
    entry is `excess`, in the row `worst_row`. It is positive if the polytope is empty.
    """

    def __init__(self, matrix: Array) -> None:
        self.matrix = matrix
        self._transposed = np.ascontiguousarray(matrix.T)
        self.programs: dict[Hashable, Program] = {}  # each remembers where it last ended
        self.closest = self._minimum_distance_fit()
        violation = matrix @ self.closest.weights
        self.excess = float(violation.max())
        self.worst_row = int(violation.argmax())
        if self.excess - self.closest.bound > 1e-4 * (1 + abs(self.excess)):
            raise SolverError("The minimum-distance fit could not be verified by its dual bound.")

    @property
    def is_empty(self) -> bool:
        """Whether the dual bound proves that no weights satisfy the constraints."""
        return self.closest.bound > 0

    def program(self, key: Hashable) -> Program:
        """Return the program kept under this key. Similar costs share one, for a warm start."""
        if key not in self.programs:
            self.programs[key] = self._new_program()
        return self.programs[key]

    def _minimum_distance_fit(self) -> Solution:
        start = np.zeros(self.matrix.shape[1])
        start[self.matrix.max(axis=0).argmin()] = 1  # the best single component
        program = HighsProgram(self.matrix, self._transposed, start)
        return program.minimize(np.zeros(len(start)))

    def _new_program(self) -> Program:
        slack = max(self.excess, 0)
        return HighsProgram(self.matrix, self._transposed, self.closest.weights, fixed_slack=slack)
