"""From published results to the truncated sample (step 1 of the paper's Section 4)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, as_vector
from selective_eb.errors import InputError

SIGNIFICANT = 1.96  # |z| at or above this is significant, whatever the confidence level
DEFAULT_CUTOFF = 2.1


@dataclass(frozen=True, eq=False)
class Scores:
    """Absolute z-scores: `count` results lie between `lower` and `upper`, equal where exact.

    Build them with `exact` or `between`, which sort and merge, so that order cannot matter.
    """

    lower: Array
    upper: Array
    count: Array

    @staticmethod
    def exact(z: ArrayLike) -> "Scores":
        values, count = np.unique(np.abs(as_vector(z, "z")), return_counts=True)
        return Scores(values, values, count)

    @staticmethod
    def between(lower: ArrayLike, upper: ArrayLike, count: ArrayLike | None = None) -> "Scores":
        """Results known only to lie in intervals for |z|. `upper` may be infinite."""
        lowers, uppers = as_vector(lower, "lower"), as_vector(upper, "upper", allow_infinite=True)
        counts = np.ones(len(lowers)) if count is None else as_vector(count, "count")
        if not len(lowers) == len(uppers) == len(counts):
            raise InputError("lower, upper and count must be equally long.")
        bad = (lowers < 0) | (uppers < lowers) | (counts < 0) | (counts != np.floor(counts))
        if bad.any():
            i = int(bad.argmax())
            raise InputError(
                f"Entry {i} is ({lowers[i]}, {uppers[i]}) with count {counts[i]}. "
                "Limits are for |z|, so 0 ≤ lower ≤ upper, and counts are whole numbers."
            )
        if count is None and np.array_equal(lowers, uppers):
            return Scores.exact(lowers)
        pairs, which = np.unique(np.column_stack([lowers, uppers]), axis=0, return_inverse=True)
        merged = np.bincount(which.ravel(), counts, len(pairs)).astype(np.int64)
        return Scores(pairs[:, 0], pairs[:, 1], merged).subset(merged > 0)

    @cached_property
    def n(self) -> int:
        return int(self.count.sum())

    @cached_property
    def is_exact(self) -> bool:
        return bool((self.lower == self.upper).all())

    @property
    def is_histogram(self) -> bool:
        """All results are in proper intervals that do not overlap."""
        return bool((self.lower < self.upper).all() and (self.upper[:-1] <= self.lower[1:]).all())

    # |z| is continuous, so it never equals an end of a proper interval. This is what lets the
    # bin [1.96, 2.2] lie wholly outside the selection set [2.2, ∞).
    @property
    def least(self) -> Array:
        return self.lower if self.is_exact else np.nextafter(self.lower, self.upper)

    @property
    def most(self) -> Array:
        return self.upper if self.is_exact else np.nextafter(self.upper, self.lower)

    def subset(self, keep: Array) -> "Scores":
        return Scores(self.lower[keep], self.upper[keep], self.count[keep])


@dataclass(frozen=True)
class Selection:
    """The set S = [cutoff, upper_cutoff] on which publication is taken not to depend on |z|."""

    cutoff: float = DEFAULT_CUTOFF
    upper_cutoff: float = np.inf

    def __post_init__(self) -> None:
        if not 0 <= self.cutoff < self.upper_cutoff:
            raise InputError(
                f"The cutoffs are {self.cutoff:g} and {self.upper_cutoff:g}, but must satisfy "
                "0 ≤ cutoff < upper cutoff. Use cutoff 0 for no selection."
            )

    def __str__(self) -> str:
        top = "∞)" if self.upper_cutoff == np.inf else f"{self.upper_cutoff:g}]"
        return f"[{self.cutoff:g}, {top}"

    def split(self, scores: Scores) -> tuple[Scores, Scores]:
        """The results surely in S, and those that may or may not be."""
        surely = (scores.lower >= self.cutoff) & (scores.upper <= self.upper_cutoff)
        possibly = (scores.most >= self.cutoff) & (scores.least <= self.upper_cutoff)
        return scores.subset(surely), scores.subset(possibly & ~surely)


@dataclass(frozen=True, eq=False)
class Sample:
    """The truncated sample. Values up to `lump_below` are not told apart."""

    inside: Scores
    straddling: Scores
    selection: Selection
    lump_below: float

    @property
    def n(self) -> int:
        return self.inside.n


def truncate(scores: Scores, selection: Selection, lump_below: float | None = None) -> Sample:
    if lump_below is not None and not selection.cutoff < lump_below < selection.upper_cutoff:
        raise InputError(
            f"Cannot lump below {lump_below:g}: that is not inside the selection set {selection}. "
            "Lower the cutoff, or do not lump."
        )
    inside, straddling = selection.split(scores)
    if inside.n == 0:
        raise InputError(
            f"None of the {scores.n:,} results is surely in the selection set {selection}. "
            "Check that the values are z-scores, or lower the cutoff."
        )
    return Sample(inside, straddling, selection, -np.inf if lump_below is None else lump_below)
