"""One analysis's data and selection set, as the jobs after truncation receive them."""

from dataclasses import astuple, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from selective_eb.model.assumptions import Assumptions
from selective_eb.model.estimands import ESTIMANDS, Estimand, normalized_density
from selective_eb.model.sample import Scores, Selection
from selective_eb.output.files import atomic
from selective_eb.summaries.settings import Settings

# Only lower, upper and count are always there, so a file of format version 1 opens as it is.
_ARRAYS = ("lower", "upper", "count", "face", "study", "weight")


@dataclass(frozen=True, eq=False)
class StoredSample:
    published: Scores  # whole, since ω₁ and the histograms need the part outside the selection
    assumptions: Assumptions
    normalized_over: Selection

    @property
    def selection(self) -> Selection:
        return self.assumptions.selection

    @property
    def synthetic(self) -> bool:
        return self.published.synthetic

    def save(self, path: str | Path) -> None:
        stored: dict[str, Any] = {name: getattr(self.published, name) for name in _ARRAYS}
        stored |= vars(self.assumptions)
        with atomic(path) as partial_file:
            np.savez(
                partial_file,
                **{name: value for name, value in stored.items() if value is not None},
                normalized_over=astuple(self.normalized_over),
                synthetic=self.synthetic,
                drawn=self.published.drawn,
                warnings=np.array(self.published.warnings, dtype=str),
            )

    @staticmethod
    def load(path: str | Path) -> "StoredSample":
        with np.load(path) as file:
            arrays: Any = {name: file[name] for name in _ARRAYS if name in file}
            stored = {name: file[name].tolist() for name in file if name not in arrays}
        if "selection" in stored:  # format versions 1 and 2
            stored["cutoff"], stored["upper_cutoff"] = stored["selection"]
            stored["lump_below"] = stored["lump_below"] or None
            stored["grid"] = "paper"
        warnings = tuple(stored.get("warnings", ()))
        return StoredSample(
            Scores(
                **arrays,
                warnings=warnings,
                synthetic=stored["synthetic"],
                drawn=stored.get("drawn", False),
            ),
            Assumptions.among(stored),
            Selection(*stored["normalized_over"]),
        )

    def settings(self, **how: Any) -> Settings:
        return Settings(self.assumptions, **how)

    def estimand(self, name: str) -> str | Estimand:
        if name != "normalized-density":
            return name
        over = partial(normalized_density, over=self.normalized_over)
        return replace(ESTIMANDS[name], definition=over)
