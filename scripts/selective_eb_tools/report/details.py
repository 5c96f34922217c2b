"""The report's results beyond its opening. The first use of any may wait for another process."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from selective_eb.fits import GoodnessOfFit, ZCurve
from selective_eb.results import Interval


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The usual estimands under each class."""

    intervals: Sequence[Interval]
    err_by_amari: Sequence[Interval]  # if the conclusion's is by that method
    fits: Mapping[str, GoodnessOfFit]
    missing: Callable[[], tuple[float, float]] | None  # results for each published one

    def get(self, estimand: str, prior: str) -> Interval:
        """Return an estimand's interval under a class, or the one that needs no class."""
        return next(
            each
            for each in self.intervals
            if each.estimand == estimand and each.prior in (None, prior)
        )


@dataclass(frozen=True, kw_only=True)
class Curves:
    """Estimands at many points."""

    panels: Sequence[Interval]
    everything: Sequence[Interval]  # those of the panels, and the density at the cutoff
    publication: Sequence[Interval]


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    """The main intervals under other assumptions."""

    by_cutoff: Sequence[Interval]
    by_selection_ratio: Sequence[Interval]
    by_omega_cap: Sequence[Interval]
    pooled: Sequence[Interval]  # if the rows of a study were not pooled


@dataclass(frozen=True, kw_only=True)
class Parts:
    """The intervals of each group or period, with its name."""

    groups: Sequence[tuple[str, Sequence[Interval]]]
    jumps: Sequence[tuple[str, Sequence[Interval]]]  # of each group
    periods: Sequence[tuple[str, Sequence[Interval]]]


@dataclass(frozen=True, kw_only=True)
class Details:
    """One result for each part of the page."""

    summary: Summary
    curves: Curves
    by_p_value: Sequence[Interval]
    sensitivity: Sensitivity
    parts: Parts
    zcurve: Callable[[], ZCurve | str]  # gives the result, or why there is none
