"""The bins of |z| in which the step model counts the published results."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selective_eb.arrays import Array, evenly_spaced
from selective_eb.errors import InputError
from selective_eb.model.face_values import is_written
from selective_eb.model.scores import Scores
from selective_eb.notes import Note

# The bins are fixed, and 1.96 lies inside one. At an edge, rounding would look like a jump.
EDGES = np.array([0, *evenly_spaced(0.35, 8.1, 0.25), np.inf])
_EARLIEST_LAST_EDGE = 2.35  # which leaves one whole bin above significance, and admits "p < .01"
_NEAR_SIGNIFICANCE = (1.35, 2.6)  # five bins


@dataclass(frozen=True, eq=False)
class StepBins:
    """The results that have a bin. `z` holds a value of |z| in the bin of each entry."""

    scores: Scores
    z: Array
    edges: Array
    notes: tuple[Note, ...]

    @staticmethod
    def of(published: Scores) -> "StepBins":
        """Put the results into bins. Rounded p-values are taken as written.

        If some are known only to exceed a value, as with "p < .001", all bins from the edge below
        it become one. That is valid however authors chose what to write as a bound. Other ranges
        that span an edge are left out if they are very few, and otherwise raise `InputError`.
        """
        smallest, largest = published.smallest, published.largest
        if published.face_value is not None:
            written = is_written(published.face_value)
            smallest = np.where(written, published.face_value, smallest)
            largest = np.where(written, published.face_value, largest)
        is_bound = np.isinf(published.upper) & (smallest < largest)
        lowest_bound = smallest[is_bound & (smallest >= _EARLIEST_LAST_EDGE)].min(initial=EDGES[-2])
        edges = np.append(EDGES[lowest_bound >= EDGES], np.inf)

        has_bin = _bin_of(smallest, edges) == _bin_of(largest, edges)
        lost = int(published.count[~has_bin].sum())
        if lost == 0:
            return StepBins(published, smallest, edges, ())
        # Leaving out fewer than this moves log ω by at most about a fifth of its standard error.
        if lost > math.sqrt(published.n) / 5:
            raise InputError(
                f"Cannot look for a jump at significance: {lost:,} of the {published.n:,} results "
                "are known only as ranges, such as p < 0.05, and leaving them out would bias the "
                "answer. It needs exact statistics, or rounded ones that are read without "
                "`rounding=True`."
            )
        text = f"{lost:,} results known only as ranges are left out, which is too few to matter."
        notes = (Note("left-out", text),)
        return StepBins(published.subset(has_bin), smallest[has_bin], edges, notes)

    @cached_property
    def which(self) -> Array:
        """The bin of each entry."""
        return _bin_of(self.z, self.edges)

    @cached_property
    def counts(self) -> Array:
        """The weight of the results in each bin."""
        return np.bincount(self.which, self.scores.weight, len(self.edges) - 1)

    def widest_heap(self) -> float:
        """Return the most results that share one value near significance, in bins' worth.

        Rounding gathers them from a range about that wide, and so from both sides of an edge.
        """
        scores, (low, high) = self.scores, _NEAR_SIGNIFICANCE
        is_value = scores.lower == scores.upper  # a histogram's bars are no heaps
        if scores.face_value is not None:
            is_value |= is_written(scores.face_value)
        chosen = is_value & (low <= self.z) & (self.z < high)
        tied = np.bincount((1000 * self.z[chosen]).round().astype(int), scores.weight[chosen])
        one_study = self.counts.sum() / scores.studies  # it may repeat a value without any rounding
        is_placed = is_value | np.isfinite(scores.upper)
        unmerged = np.bincount(_bin_of(self.z, EDGES), is_placed * scores.weight, len(EDGES))
        bins = _bin_of(np.arange(len(tied)) / 1000, EDGES)
        beside = (unmerged[bins - 1] + unmerged[bins + 1]) / 2
        return float(np.max((tied - one_study) / (beside + one_study), initial=0))


def _bin_of(z: Array, edges: Array) -> Array:
    return np.searchsorted(edges, z, side="right") - 1
