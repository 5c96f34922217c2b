"""The assumptions of an analysis, other than its prior class."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from selective_eb.errors import InputError, require_choice
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.prior_classes import GRIDS
from selective_eb.model.selection import DEFAULT_CUTOFF, Selection

Bounds: TypeAlias = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """Validated assumptions about selection, and the grid. `Analysis` documents each field."""

    cutoff: float = DEFAULT_CUTOFF
    upper_cutoff: float = math.inf
    lump_below: float | None = None
    selection_ratio: float = 1.0
    omega: Bounds | None = None
    grid: str = "fine"

    def __post_init__(self) -> None:
        require_choice("grid", self.grid, GRIDS)
        if self.omega is not None:
            object.__setattr__(self, "omega", as_bounds(self.omega))
        selection = self.selection  # checks the cutoffs
        if self.lump_below is not None and not self.cutoff < self.lump_below < self.upper_cutoff:
            raise InputError(
                f"Cannot lump below {self.lump_below:g}: that must lie among the results used, "
                f"which have {selection.in_words}. Lower the cutoff, or do not lump."
            )
        if not 1 <= self.selection_ratio < math.inf:
            raise InputError(
                f"The selection ratio must be 1 or more, not {self.selection_ratio:g}."
            )

    @property
    def selection(self) -> Selection:
        """The selection set."""
        return Selection(self.cutoff, self.upper_cutoff)

    @property
    def bounds_in_use(self) -> list[str]:
        """The options that change what the paper assumes about publication."""
        in_use = {"selection_ratio": self.selection_ratio > 1, "omega": self.omega is not None}
        return [name for name in in_use if in_use[name]]

    @property
    def hides_jump(self) -> list[str]:
        """The options which say that results are missing or distorted, so no jump can be sought."""
        in_use = {
            "upper_cutoff": self.upper_cutoff < math.inf,
            "lump_below": self.lump_below is not None,
        }
        return [name for name in in_use if in_use[name]]

    @property
    def cutoffs_in_use(self) -> list[str]:
        """The options that conflict with publication that is flat from 1.96 on, for all results."""
        is_usual = SIGNIFICANT <= self.cutoff <= DEFAULT_CUTOFF
        return self.hides_jump if is_usual else ["cutoff", *self.hides_jump]


def as_bounds(given: Any) -> Bounds:
    """Convert a lower bound on ω, a pair of bounds, or text such as "1,3" to a valid pair."""
    invalid = InputError(
        '`omega=` takes a lower bound or two bounds, as in `omega=1` or `omega="1,2.5"`. They must '
        f"satisfy 0 ≤ lower ≤ upper, and one of them must be a real bound, unlike {given!r}."
    )
    try:
        parts = given.split(",") if isinstance(given, str) else np.ravel(given)
        numbers = [float(part) for part in parts]
        if len(numbers) == 1:
            numbers.append(math.inf)
        lower, upper = numbers
    except (TypeError, ValueError):
        raise invalid from None
    is_ordered = 0 <= lower <= upper and lower < math.inf and upper > 0
    if not is_ordered or (lower == 0 and upper == math.inf):
        raise invalid
    return lower, upper


def describe_bounds(lower: float, upper: float) -> str:
    """Write bounds on ω as a formula, such as "1 ≤ ω ≤ 3"."""
    if lower == upper:
        return f"ω = {lower:g}"
    if upper == math.inf:
        return f"ω ≥ {lower:g}"
    if lower == 0:
        return f"ω ≤ {upper:g}"
    return f"{lower:g} ≤ ω ≤ {upper:g}"


def assumption_labels(selection_ratio: float, omega: Bounds | None) -> list[str]:
    """Name the assumptions about publication that differ from the paper's."""
    labels = []
    if selection_ratio > 1:
        labels.append(f"selection ratio {selection_ratio:g}")
    if omega is not None:
        labels.append(describe_bounds(*omega))
    return labels
