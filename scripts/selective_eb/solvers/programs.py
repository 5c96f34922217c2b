"""Linear programs over the polytope {w ≥ 0, Σw = 1, A·w ≤ 0}, solved with HiGHS.

For any multipliers y ≥ 0 and any w in the polytope, cost·w ≥ (cost + Aᵀy)·w. The vector
cost + Aᵀy is therefore a certificate for a lower bound. It is computed here from the full matrix
A, so the bound is valid however accurate the solver's multipliers are.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol

import highspy
import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import SolverError

_ROW_TOLERANCE = 1e-6  # allowed violation of the band, as a share of its radius
_COLUMN_TOLERANCE = 1e-10  # reduced costs smaller than this count as zero
_ROW_BLOCKS = 40  # each round adds the most violated row of each block
_COLUMN_PEAKS = 5  # and this many of the most promising columns,
_NEIGHBOURS = np.array([-9, -3, 0, 3, 9])  # each with some of its neighbours
_PRUNE_ABOVE = 60  # rows or columns, beyond which the inactive ones are removed
_NEWEST_KEPT = 20
_MAX_ROUNDS = 1000

_OPTIONS: dict[str, object] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 0,  # primal after a change of costs, dual after new rows
    "simplex_scale_strategy": 0,  # rows and costs are scaled already
    "simplex_iteration_limit": 5000,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-10,
}
_LOOSER: dict[str, object] = {
    "primal_feasibility_tolerance": 1e-7,
    "dual_feasibility_tolerance": 1e-7,
}
# Nearly equal components can stall a warm start. These are then tried in turn, from scratch.
_FALLBACK_OPTIONS: list[dict[str, object]] = [
    {"simplex_strategy": 1},
    {"simplex_strategy": 4},
    {"simplex_scale_strategy": 2, **_LOOSER},
    {"solver": "ipm", **_LOOSER},
]


@contextmanager
def isolated_highs_threads() -> Iterator[None]:
    """Keep our use of HiGHS apart from the caller's, such as `scipy.optimize.linprog`.

    HiGHS fixes the size of its thread pool at the first solve, and fails if a later solve asks for
    another size. So the pool is reset before and after our work.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


@dataclass(frozen=True, eq=False)
class Solution:
    """Minimizing weights, and a vector with cost·w ≥ certificate·w on the whole polytope."""

    weights: Array
    certificate: Array

    @property
    def bound(self) -> float:
        """A lower bound on the minimum, since the weights are non-negative and sum to 1."""
        return float(self.certificate.min())


class Program(Protocol):
    """A linear program whose costs can change. `weights` is its latest feasible point."""

    weights: Array

    def minimize(self, cost: Array) -> Solution:
        """Minimize cost·w over the polytope."""


class _Vertex(NamedTuple):
    """The columns in use at a solution, and the rows of A that bind there."""

    support: Array
    binding_rows: Array


class _SubmodelSolution(NamedTuple):
    slack: float
    weights: Array
    multipliers: Array


class _SparseBlock(NamedTuple):
    """Rows or columns in the compressed format of HiGHS, in the order of its arguments."""

    entries: int
    starts: Array
    indices: Array
    values: Array


class HighsProgram:
    """Minimize cost·w + t subject to A·w ≤ t, by row and column generation.

    HiGHS sees only a small submatrix of A. After each solve, violated rows and columns with a
    negative reduced cost are added, until there are none. The submatrix and the basis carry over to
    the next cost vector.

    t is a variable unless `fixed_slack` gives it. The columns of the feasible weights `start`
    are never removed, so the submodel stays feasible. `transposed` is a contiguous copy of Aᵀ.
    """

    def __init__(
        self, matrix: Array, transposed: Array, start: Array, *, fixed_slack: float | None = None
    ) -> None:
        self._matrix, self._transposed = matrix, transposed
        self._fixed_slack = fixed_slack
        self.weights = start
        self._start_columns = np.flatnonzero(start)
        self._vertex = _Vertex(support=self._start_columns, binding_rows=matrix[:0])
        self._inactive_rows = self._inactive_columns = np.empty(0, dtype=bool)
        violation = start[self._start_columns] @ transposed[self._start_columns]
        self._build(_rows_to_add(violation, -np.inf), self._start_columns, np.zeros(len(start)))

    def minimize(self, cost: Array) -> Solution:
        """Minimize cost·w over the polytope."""
        if self._fixed_slack is not None and (unchanged := self._if_still_optimal(cost)):
            return unchanged
        self._prune()
        indices = np.arange(1, len(self._columns) + 1, dtype=np.int32)
        self._highs.changeColsCost(len(indices), indices, cost[self._columns])
        for _ in range(_MAX_ROUNDS):
            slack, weights, multipliers = self._solve_submodel(cost)
            used, binding = (weights > 1e-13).nonzero()[0], (multipliers > 0).nonzero()[0]
            support, weights, multipliers = self._columns[used], weights[used], multipliers[binding]
            if self._fixed_slack is None:
                multipliers /= multipliers.sum()

            # Check the solution against all rows and columns of A.
            violation = weights @ self._transposed[support]
            self._vertex = _Vertex(support, binding_rows=self._matrix[self._rows[binding]])
            certificate = cost + multipliers @ self._vertex.binding_rows
            submodel_violation = violation[self._rows]
            submodel_certificate = certificate[self._columns]
            minimum = submodel_certificate.min()
            violation[self._rows] = slack  # no row is added twice
            new_rows = _rows_to_add(violation, slack + _ROW_TOLERANCE)
            new_columns = _columns_to_add(minimum - certificate)

            if len(new_rows) == 0 and len(new_columns) == 0:
                self._inactive_rows = submodel_violation < slack - _ROW_TOLERANCE
                self._inactive_columns = submodel_certificate > minimum + _COLUMN_TOLERANCE
                self.weights = np.bincount(support, weights / weights.sum(), len(cost))
                return Solution(self.weights, certificate)
            self._add_rows(new_rows)
            self._add_columns(new_columns, cost)
        raise SolverError(f"A linear program did not converge within {_MAX_ROUNDS} rounds.")

    def _if_still_optimal(self, cost: Array) -> Solution | None:
        """Return the last solution if its binding rows certify it for this cost too."""
        support, rows = self._vertex
        # The multipliers must make the certificate equal on all the columns in use.
        differences = (rows[:, support[1:]] - rows[:, support[:1]]).T
        try:
            multipliers = np.linalg.solve(differences, cost[support[:1]] - cost[support[1:]])
        except np.linalg.LinAlgError:  # the vertex is degenerate
            return None
        certificate = cost + np.maximum(multipliers, 0) @ rows
        is_optimal = certificate.min() >= certificate[support].max() - _COLUMN_TOLERANCE
        return Solution(self.weights, certificate) if is_optimal else None

    def _solve_submodel(self, cost: Array) -> _SubmodelSolution:
        """Run HiGHS on the rows and columns that it has so far."""
        self._highs.run()
        for options in _FALLBACK_OPTIONS:
            if self._is_optimal():
                break
            self._build(self._rows, self._columns, cost)
            self._set_options(options)
            self._highs.run()
            self._set_options(_OPTIONS)
        if not self._is_optimal():
            status = self._highs.modelStatusToString(self._highs.getModelStatus())
            raise SolverError(f"HiGHS ended with status {status}.")
        solution = self._highs.getSolution()
        primal = np.array(solution.col_value)
        multipliers = -np.array(solution.row_dual)[1:]
        return _SubmodelSolution(slack=primal[0], weights=primal[1:], multipliers=multipliers)

    def _is_optimal(self) -> bool:
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _set_options(self, options: dict[str, object]) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _build(self, rows: Array, columns: Array, cost: Array) -> None:
        """Start a new submodel, in which column 0 is t and row 0 is Σw = 1."""
        self._highs = highspy.Highs()
        self._set_options(_OPTIONS)
        no_indices, no_values = np.empty(0, dtype=np.int32), np.empty(0)
        self._rows = self._columns = no_indices
        if self._fixed_slack is None:
            self._highs.addCol(1, -np.inf, np.inf, 0, no_indices, no_values)
        else:
            self._highs.addCol(0, self._fixed_slack, self._fixed_slack, 0, no_indices, no_values)
        self._highs.addRow(1, 1, 0, no_indices, no_values)
        self._add_rows(rows)
        self._add_columns(columns, cost)

    def _add_rows(self, rows: Array) -> None:
        if count := len(rows):
            block = _compressed(-1, self._matrix[rows].take(self._columns, axis=1))
            self._highs.addRows(count, np.full(count, -np.inf), np.zeros(count), *block)
            self._rows = np.concatenate([self._rows, rows])

    def _add_columns(self, columns: Array, cost: Array) -> None:
        if count := len(columns):
            block = _compressed(1, self._transposed[columns[:, None], self._rows])
            limits = np.zeros(count), np.full(count, np.inf)
            self._highs.addCols(count, cost[columns], *limits, *block)
            self._columns = np.concatenate([self._columns, columns])

    def _prune(self) -> None:
        """Remove rows that do not bind and columns that are unused, which keeps the basis valid."""
        if len(self._inactive_rows) > _PRUNE_ABOVE:
            self._rows = _remove(self._rows, self._inactive_rows, self._highs.deleteRows)
        if len(self._inactive_columns) > _PRUNE_ABOVE:
            self._inactive_columns[: len(self._start_columns)] = False
            self._columns = _remove(self._columns, self._inactive_columns, self._highs.deleteCols)
        self._inactive_rows = self._inactive_columns = np.empty(0, dtype=bool)


def _remove(indices: Array, inactive: Array, delete: Callable[[int, Array], object]) -> Array:
    """Delete the inactive rows or columns, except the newest, and return those that remain."""
    inactive[-_NEWEST_KEPT:] = False
    delete(int(inactive.sum()), np.flatnonzero(inactive).astype(np.int32) + 1)
    return indices[~inactive]


def _rows_to_add(violation: Array, allowed: float) -> Array:
    """Choose the most violated row in each block of neighbouring rows."""
    rows = (violation > allowed).nonzero()[0]
    if len(rows) < 2:
        return rows
    size = len(violation) // _ROW_BLOCKS + 1
    padded = np.full(_ROW_BLOCKS * size, -np.inf)
    padded[rows] = violation[rows]
    rows = padded.reshape(_ROW_BLOCKS, size).argmax(axis=1) + np.arange(0, len(padded), size)
    return rows[padded[rows] > allowed]


def _columns_to_add(gain: Array) -> Array:
    """Choose among the columns that would lower the cost."""
    columns = (gain > _COLUMN_TOLERANCE).nonzero()[0]
    if len(columns) <= 2 * _COLUMN_PEAKS:
        return columns
    peaks = highest_peaks(gain, _COLUMN_TOLERANCE, _COLUMN_PEAKS)
    near_peaks = set((peaks[:, None] + _NEIGHBOURS).ravel().tolist())
    return np.array(sorted(near_peaks.intersection(columns.tolist())))


def highest_peaks(values: Array, threshold: float, count: int) -> Array:
    """Return the highest local maxima above a threshold, which stand for their neighbours."""
    above = np.flatnonzero(values > threshold)
    padded = np.concatenate([[-np.inf], values, [-np.inf]])
    peaks = above[(values[above] > padded[above]) & (values[above] >= padded[above + 2])]
    return peaks[np.argsort(-values[peaks], kind="stable")[:count]]


def _compressed(first: float, block: Array) -> _SparseBlock:
    """Put `first` before each row of a dense block, and return it in HiGHS's sparse format."""
    count, width = len(block), block.shape[1] + 1
    values = np.empty((count, width))
    values[:, 0] = first
    values[:, 1:] = block
    starts, indices = _dense_pattern(count, width)
    return _SparseBlock(values.size, starts, indices, values.ravel())


@lru_cache(maxsize=4096)
def _dense_pattern(count: int, width: int) -> tuple[Array, Array]:
    """Return the row starts and column indices of a dense matrix."""
    entries = np.arange(count * width, dtype=np.int32)
    return entries[::width].copy(), entries % width
