"""The user's choices of assumptions, method, level and solver."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from selective_eb.analysis import Analysis, Data
from selective_eb.methods.registry import METHODS
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.selection import Selection

ASSUMPTION_NAMES = tuple(assumption.name for assumption in fields(Assumptions))


def assumptions_from(settings: Mapping[str, Any]) -> Assumptions:
    """Build assumptions from the keys of a mapping that name them, ignoring other keys."""
    return Assumptions(**{name: settings[name] for name in ASSUMPTION_NAMES if name in settings})


@dataclass(frozen=True)
class Settings:
    """The arguments that a command or a rule gives to `Analysis` and to its intervals."""

    assumptions: Assumptions = field(default_factory=Assumptions)
    method: str = "floc"
    level: float = 0.95
    solver: str = "highs"

    @property
    def selection(self) -> Selection:
        """The range of |z| that the method uses."""
        if self.method in METHODS and METHODS[self.method].omega_only:
            return Selection(cutoff=0)
        return self.assumptions.selection

    def assuming(self, **changes: Any) -> "Settings":
        """Return these settings with some assumptions changed."""
        return replace(self, assumptions=replace(self.assumptions, **changes))

    def with_cutoff(self, cutoff: float) -> "Settings":
        """Return these settings with another cutoff, and no lumping that lies below it."""
        lump_below = self.assumptions.lump_below
        if lump_below is not None and lump_below <= cutoff:
            lump_below = None
        return self.assuming(cutoff=cutoff, lump_below=lump_below)

    def analysis(self, z: Data, prior: str) -> Analysis:
        """Set up the analysis of these data under one prior class."""
        return Analysis(z, prior=prior, solver=self.solver, **vars(self.assumptions))
