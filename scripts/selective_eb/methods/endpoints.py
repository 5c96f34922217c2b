"""The output of a method."""

from dataclasses import dataclass
from typing import NamedTuple

from selective_eb.arrays import Array
from selective_eb.notes import Note
from selective_eb.solvers.dinkelbach import Optimum


class SampleSize(NamedTuple):
    """The numbers of results, of studies, and of independent results that they are worth."""

    n: int
    studies: int
    effective_n: float


@dataclass(frozen=True, eq=False)
class Endpoints:
    """The endpoints of an interval, with the tilted weights that attain them to within `gap`."""

    lower: float
    upper: float
    notes: tuple[Note, ...] = ()
    gap: float | None = None
    weights: tuple[Array, Array] | None = None
    estimate: float | None = None
    sample: SampleSize | None = None  # if the method uses all results, not the selection set

    @staticmethod
    def from_optima(minimum: Optimum, maximum: Optimum, *notes: Note) -> "Endpoints":
        """Build an interval from the minimum and the maximum of the estimand."""
        gap = max(minimum.gap, maximum.gap)
        weights = minimum.weights, maximum.weights
        return Endpoints(minimum.bound, maximum.bound, notes=notes, gap=gap, weights=weights)
