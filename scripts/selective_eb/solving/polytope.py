"""The localization {w ≥ 0, Σw = 1, A·w ≤ 0}, and linear programs over it on HiGHS.

No result rests on a solver's word. For any multipliers y ≥ 0 and any w in the polytope,
cost·w ≥ (cost + Aᵀy)·w, so the vector cost + Aᵀy is a certificate that we compute ourselves from
the full matrix.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import highspy
import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import SolverError

FEASIBLE = 1e-6  # tolerated violation of the band, in radii
_ATTRACTIVE = 1e-10
# A round adds the worst row of each block, and the best columns with some of their neighbours.
_BLOCKS, _PEAKS, _NEARBY = 40, 5, np.array([-9, -3, 0, 3, 9])
_CROWDED = 60  # rows or columns at which idle ones are dropped
_MAX_ROUNDS = 1000


@contextmanager
def own_workers() -> Iterator[None]:
    """Around any work with HiGHS. A thread's first run sizes its pool of workers, and a run that
    wants another size fails. So we neither take over the caller's pool nor leave ours behind."""
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


@dataclass(frozen=True, eq=False)
class Solution:
    """cost·w ≥ certificate·w throughout the polytope; `weights` comes closest."""

    weights: Array
    certificate: Array

    @property
    def bound(self) -> float:
        return float(self.certificate.min())


class Program(Protocol):
    weights: Array  # the latest feasible point

    def minimize(self, cost: Array) -> Solution: ...


class Polytope:
    """Holds the minimum-distance fit, and one warm program for each sequence of similar costs."""

    def __init__(self, rows: Array) -> None:
        self.rows, self.columns = rows, np.ascontiguousarray(rows.T)
        self.closest = self._closest()
        violation = rows @ self.closest.weights
        self.excess, self.worst_row = float(violation.max()), int(violation.argmax())
        if self.excess - self.closest.bound > 1e-4 * (1 + abs(self.excess)):
            raise SolverError("The minimum-distance fit could not be verified by its dual bound.")
        self._programs: dict[Hashable, Program] = {}

    @property
    def is_empty(self) -> bool:
        return self.closest.bound > 0

    def program(self, purpose: Hashable) -> Program:
        if purpose not in self._programs:
            self._programs[purpose] = self._new_program()
        return self._programs[purpose]

    def _closest(self) -> Solution:
        """Minimize the largest entry of A·w."""
        start = (np.arange(len(self.columns)) == self.rows.max(axis=0).argmin()).astype(float)
        return LazyProgram(self, start, slack=None).minimize(np.zeros(len(start)))

    def _new_program(self) -> Program:
        return LazyProgram(self, self.closest.weights, slack=max(self.excess, 0))


class LazyProgram:
    """min cost·w + t subject to A·w ≤ t, with only the rows and columns that have mattered.

    `slack` fixes t; None leaves it free. The columns of `start` are never dropped, so the
    restricted model is feasible whenever `start` is.
    """

    def __init__(self, polytope: Polytope, start: Array, slack: float | None) -> None:
        # Not the polytope itself: a cycle would keep these large arrays alive for long.
        self._all_rows, self._all_columns = polytope.rows, polytope.columns
        self._slack, self.weights = slack, start
        self._anchors = np.flatnonzero(start)
        self._idle_rows = self._idle_columns = np.empty(0, dtype=bool)
        violation = start[self._anchors] @ polytope.columns[self._anchors]
        self._build(_worst(violation, -np.inf), self._anchors, np.zeros(len(start)))

    def minimize(self, cost: Array) -> Solution:
        self._drop_idle()
        places = np.arange(1, len(self._columns) + 1, dtype=np.int32)
        self._highs.changeColsCost(len(places), places, cost[self._columns])
        for _ in range(_MAX_ROUNDS):
            slack, weights, multipliers = self._solve(cost)
            used, binding = (weights > 1e-13).nonzero()[0], (multipliers > 0).nonzero()[0]
            support, weights, multipliers = self._columns[used], weights[used], multipliers[binding]
            if self._slack is None:
                multipliers /= multipliers.sum()
            violation = weights @ self._all_columns[support]
            certificate = cost + multipliers @ self._all_rows[self._rows[binding]]
            known_rows, known_columns = violation[self._rows], certificate[self._columns]
            violation[self._rows], least = slack, known_columns.min()
            new_rows, new_columns = _worst(violation, slack + FEASIBLE), _best(least - certificate)
            if len(new_rows) == len(new_columns) == 0:
                self._idle_rows = known_rows < slack - FEASIBLE
                self._idle_columns = known_columns > least + _ATTRACTIVE
                self.weights = np.bincount(support, weights / weights.sum(), len(cost))
                return Solution(self.weights, certificate)
            self._add_rows(new_rows)
            self._add_columns(new_columns, cost)
        raise SolverError(f"A linear program did not settle within {_MAX_ROUNDS} rounds.")

    def _solve(self, cost: Array) -> tuple[float, Array, Array]:
        self._highs.run()
        # Nearly equal components can stall a warm basis. HiGHS then starts afresh, in other ways.
        restarts = iter(_RESTARTS)
        while (status := self._highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            if (options := next(restarts, None)) is None:
                raise SolverError(
                    f"HiGHS ended with status {self._highs.modelStatusToString(status)}."
                )
            self._build(self._rows, self._columns, cost)
            self._set(options)
            self._highs.run()
            self._set(_OPTIONS)
        solution = self._highs.getSolution()
        primal = np.array(solution.col_value)
        return primal[0], primal[1:], -np.array(solution.row_dual)[1:]

    def _set(self, options: dict[str, object]) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _build(self, rows: Array, columns: Array, cost: Array) -> None:
        """Column 0 is t and row 0 is Σw = 1."""
        self._highs = highspy.Highs()
        self._set(_OPTIONS)
        self._rows = self._columns = none = np.empty(0, dtype=np.int32)
        if self._slack is None:
            self._highs.addCol(1, -np.inf, np.inf, 0, none, np.empty(0))
        else:
            self._highs.addCol(0, self._slack, self._slack, 0, none, np.empty(0))
        self._highs.addRow(1, 1, 0, none, np.empty(0))
        self._add_rows(rows)
        self._add_columns(columns, cost)

    def _add_rows(self, rows: Array) -> None:
        if count := len(rows):
            block = _packed(-1, self._all_rows[rows].take(self._columns, axis=1))
            self._highs.addRows(count, np.full(count, -np.inf), np.zeros(count), *block)
            self._rows = np.concatenate([self._rows, rows])

    def _add_columns(self, columns: Array, cost: Array) -> None:
        if count := len(columns):
            block = _packed(1, self._all_columns[columns[:, None], self._rows])
            limits = np.zeros(count), np.full(count, np.inf)
            self._highs.addCols(count, cost[columns], *limits, *block)
            self._columns = np.concatenate([self._columns, columns])

    def _drop_idle(self) -> None:
        """Remove slack rows and unused columns, which leaves the basis valid."""
        if len(self._idle_rows) > _CROWDED:
            self._rows = _without(self._rows, self._idle_rows, self._highs.deleteRows)
        if len(self._idle_columns) > _CROWDED:
            self._idle_columns[: len(self._anchors)] = False
            self._columns = _without(self._columns, self._idle_columns, self._highs.deleteCols)
        self._idle_rows = self._idle_columns = np.empty(0, dtype=bool)


_OPTIONS: dict[str, object] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 0,  # primal after a change of costs, dual after new rows
    "simplex_scale_strategy": 0,  # rows and costs arrive scaled
    "simplex_iteration_limit": 5000,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-10,
}
_LOOSER: dict[str, object] = {
    "primal_feasibility_tolerance": 1e-7,
    "dual_feasibility_tolerance": 1e-7,
}
_RESTARTS: list[dict[str, object]] = [
    {"simplex_strategy": 1},
    {"simplex_strategy": 4},
    {"simplex_scale_strategy": 2, **_LOOSER},
    {"solver": "ipm", **_LOOSER},
]


def _without(members: Array, idle: Array, delete: Callable[[int, Array], object]) -> Array:
    """Drop the older idle members."""
    idle[-_CROWDED // 3 :] = False
    delete(int(idle.sum()), idle.nonzero()[0].astype(np.int32) + 1)
    return members[~idle]


def _worst(violation: Array, allowed: float) -> Array:
    rows = (violation > allowed).nonzero()[0]
    if len(rows) < 2:
        return rows
    size = len(violation) // _BLOCKS + 1
    blocks = np.full(_BLOCKS * size, -np.inf)
    blocks[rows] = violation[rows]
    rows = blocks.reshape(_BLOCKS, size).argmax(axis=1) + np.arange(0, len(blocks), size)
    return rows[blocks[rows] > allowed]


def _best(gain: Array) -> Array:
    columns = (gain > _ATTRACTIVE).nonzero()[0]
    if len(columns) <= 2 * _PEAKS:
        return columns
    near = set((peaks(gain, _ATTRACTIVE, _PEAKS)[:, None] + _NEARBY).ravel().tolist())
    return np.array(sorted(near.intersection(columns.tolist())))


def peaks(values: Array, threshold: float, most: int) -> Array:
    """The highest local maxima above a threshold. Neighbours are near copies, so one will do."""
    above = (values > threshold).nonzero()[0]
    if len(above) > 1:
        padded = np.concatenate([[-np.inf], values, [-np.inf]])
        above = above[(values[above] > padded[above]) & (values[above] >= padded[above + 2])]
        above = above[np.argsort(-values[above], kind="stable")[:most]]
    return above


def _packed(first: float, block: Array) -> tuple[int, Array, Array, Array]:
    """A dense block, with `first` put before each of its rows, in HiGHS's compressed form."""
    count, width = len(block), block.shape[1] + 1
    values = np.empty((count, width))
    values[:, 0], values[:, 1:] = first, block
    return values.size, *_pattern(count, width), values.ravel()


@lru_cache(maxsize=4096)
def _pattern(count: int, width: int) -> tuple[Array, Array]:
    entries = np.arange(count * width, dtype=np.int32)
    return entries[::width].copy(), entries % width
