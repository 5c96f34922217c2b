"""The selection set, and the sample truncated to it (step 1 of the paper's Section 4)."""

from dataclasses import dataclass

import numpy as np

from selective_eb.arrays import evenly_spaced
from selective_eb.errors import InputError
from selective_eb.model.scores import Scores

DEFAULT_CUTOFF = 2.1


def default_cutoff(model: str) -> float:
    """Return the default cutoff: 1 for Poisson counts, 2.1 for z-scores."""
    return 1 if model == "poisson" else DEFAULT_CUTOFF


@dataclass(frozen=True)
class Selection:
    """The set S within which publication does not depend on |z| (the paper's Assumption 1)."""

    cutoff: float = DEFAULT_CUTOFF
    upper_cutoff: float = np.inf

    def __post_init__(self) -> None:
        if not 0 <= self.cutoff < self.upper_cutoff:
            raise InputError(
                f"The cutoffs are {self.cutoff:g} and {self.upper_cutoff:g}, but must satisfy "
                "0 ≤ cutoff < upper cutoff. Use cutoff 0 for no selection."
            )

    def __str__(self) -> str:
        if self.upper_cutoff == np.inf:
            return f"[{self.cutoff:g}, ∞)"
        return f"[{self.cutoff:g}, {self.upper_cutoff:g}]"

    @property
    def in_words(self) -> str:
        """The condition that a selected result meets, for messages."""
        if self.upper_cutoff == np.inf:
            return f"|z| of {self.cutoff:g} or more"
        return f"|z| from {self.cutoff:g} to {self.upper_cutoff:g}"

    def points_below(self) -> list[float]:
        """Return a grid from 0 to the cutoff, where the distribution of |z| is extrapolated."""
        return sorted({*evenly_spaced(0, self.cutoff, 0.1), self.cutoff})

    def inside(self, scores: Scores) -> Scores:
        """Return the results that certainly lie in S."""
        return scores.subset((scores.lower >= self.cutoff) & (scores.upper <= self.upper_cutoff))

    def straddling(self, scores: Scores) -> Scores:
        """Return the results whose intervals lie partly inside and partly outside S."""
        overlaps = (scores.largest >= self.cutoff) & (scores.smallest <= self.upper_cutoff)
        extends_beyond = (scores.lower < self.cutoff) | (scores.upper > self.upper_cutoff)
        return scores.subset(overlaps & extends_beyond)


@dataclass(frozen=True, eq=False)
class Sample:
    """The truncated sample. All values up to `lump_below` are treated as one."""

    inside: Scores
    straddling: Scores
    selection: Selection
    lump_below: float

    @property
    def n(self) -> int:
        """Number of results that certainly lie in the selection set."""
        return self.inside.n


def truncate(scores: Scores, selection: Selection, lump_below: float | None = None) -> Sample:
    """Keep the results in the selection set. Raise `InputError` if there are none."""
    inside = selection.inside(scores)
    if inside.n == 0:
        raise InputError(
            f"None of the {scores.n:,} results is known to have {selection.in_words}. "
            "Power and replication are learnt from those results alone. If you expected some, "
            "check that the right columns were read, or lower the cutoff."
        )
    if lump_below is None:
        lump_below = -np.inf
    return Sample(inside, selection.straddling(scores), selection, lump_below)
