"""What the user assumes. The flags, a corpus's keys and a stored sample all follow this."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

import numpy as np

from selective_eb.errors import InputError, require_choice
from selective_eb.model.priors import GRIDS
from selective_eb.model.sample import DEFAULT_CUTOFF, Selection

Bounds: TypeAlias = tuple[float, float]


def _assumed(default: Any, meaning: str, **flag: Any) -> Any:
    """`flag` holds argparse's keywords."""
    return field(default=default, metadata={"help": meaning, "type": float, **flag})


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    cutoff: float = _assumed(DEFAULT_CUTOFF, "least |z| used (default %(default)s)")
    upper_cutoff: float = _assumed(math.inf, "largest |z| used (default inf)")
    lump_below: float | None = _assumed(None, "treat all |z| up to X as one value", metavar="X")
    selection_ratio: float = _assumed(
        1.0,
        "let the chance of publication vary by a factor R above the cutoff (default 1)",
        metavar="R",
    )
    omega: tuple[float, float] | None = _assumed(
        None,
        "a significant result is MIN to MAX times as likely to be published as another; "
        "1 is a mild choice (default: no bounds)",
        type=str,
        metavar="MIN[,MAX]",
    )
    grid: str = _assumed(
        "fine", "of the prior classes: ours (default), or the paper's", type=str, choices=GRIDS
    )

    def __post_init__(self) -> None:
        require_choice("grid", self.grid, GRIDS)
        if self.omega is not None:
            object.__setattr__(self, "omega", _bounds(self.omega))
        selection, lump = self.selection, self.lump_below
        if lump is not None and not self.cutoff < lump < self.upper_cutoff:
            raise InputError(
                f"Cannot lump below {lump:g}: that is not inside the selection set {selection}. "
                "Lower the cutoff, or do not lump."
            )
        if not 1 <= self.selection_ratio < math.inf:
            raise InputError(
                f"The selection ratio must be 1 or more, not {self.selection_ratio:g}."
            )

    @staticmethod
    def among(settings: Mapping[str, Any]) -> "Assumptions":
        return Assumptions(**{name: settings[name] for name in ASSUMED if name in settings})

    @property
    def selection(self) -> Selection:
        return Selection(self.cutoff, self.upper_cutoff)

    def require_allowed_by(self, method: str) -> None:
        used = {"--selection-ratio": self.selection_ratio > 1, "--omega": self.omega}
        if method != "floc" and (flags := " or ".join(flag for flag in used if used[flag])):
            raise InputError(f"{method} cannot allow for {flags}. Use --method floc.")


def bounds_words(least: float, most: float) -> str:
    if least == most:
        return f"ω = {least:g}"
    if most == math.inf:
        return f"ω ≥ {least:g}"
    return f"{least:g} ≤ ω ≤ {most:g}" if least else f"ω ≤ {most:g}"


def _bounds(given: Any) -> Bounds:
    """From one number, two, or the text of a flag."""
    try:
        parts = given.split(",") if isinstance(given, str) else np.ravel(given)
        least, most = [*map(float, parts), *[math.inf] * (len(parts) == 1)]
    except (TypeError, ValueError):
        least = most = math.nan
    if not (0 <= least <= most > 0 and least < math.inf) or (least, most) == (0, math.inf):
        raise InputError(
            f"--omega takes MIN or MIN,MAX, such as 1 or 1,2.5, with 0 ≤ MIN ≤ MAX and at least "
            f"one of them a real bound, not {given!r}."
        )
    return least, most


ASSUMED = tuple(each.name for each in fields(Assumptions))
