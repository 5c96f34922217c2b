"""What the user assumes. The flags, a corpus's keys and a stored sample all follow this."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from selective_eb.errors import InputError, require_choice
from selective_eb.model.priors import GRIDS
from selective_eb.model.sample import DEFAULT_CUTOFF, Selection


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
    grid: str = _assumed(
        "fine", "of the prior classes: ours (default), or the paper's", type=str, choices=GRIDS
    )

    def __post_init__(self) -> None:
        require_choice("grid", self.grid, GRIDS)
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
        if method != "floc" and self.selection_ratio > 1:
            raise InputError(f"{method} cannot allow for --selection-ratio. Use --method floc.")


ASSUMED = tuple(each.name for each in fields(Assumptions))
