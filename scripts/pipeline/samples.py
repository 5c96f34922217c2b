"""One analysis's data and selection set, as the jobs after truncation receive them."""

from dataclasses import astuple, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from selective_eb.analysis import Analysis
from selective_eb.model.estimands import ESTIMANDS, Estimand, normalized_density
from selective_eb.model.sample import Scores, Selection
from selective_eb.output.files import atomic
from selective_eb.output.settings import Settings

# Only lower, upper and count are always there, so a file of format version 1 opens as it is.
_ARRAYS = ("lower", "upper", "count", "face", "study", "weight")


@dataclass(frozen=True, eq=False)
class StoredSample:
    published: Scores  # whole, since ω₁ and the histograms need the part outside the selection
    selection: Selection
    normalized_over: Selection
    lump_below: float | None
    synthetic: bool
    selection_ratio: float = 1

    def save(self, path: str | Path) -> None:
        arrays: dict[str, Any] = {name: getattr(self.published, name) for name in _ARRAYS}
        with atomic(path) as partial_file:
            np.savez(
                partial_file,
                **{name: array for name, array in arrays.items() if array is not None},
                selection=astuple(self.selection),
                normalized_over=astuple(self.normalized_over),
                lump_below=self.lump_below or 0,
                synthetic=self.synthetic,
                selection_ratio=self.selection_ratio,
                warnings=np.array(self.published.warnings, dtype=str),
            )

    @staticmethod
    def load(path: str | Path) -> "StoredSample":
        with np.load(path) as file:
            stored = dict(file)
        arrays = {name: stored[name] for name in _ARRAYS if name in stored}
        return StoredSample(
            Scores(**arrays, warnings=tuple(map(str, stored.get("warnings", ())))),
            Selection(*stored["selection"].tolist()),
            Selection(*stored["normalized_over"].tolist()),
            float(stored["lump_below"]) or None,
            bool(stored["synthetic"]),
            float(stored.get("selection_ratio", 1)),
        )

    def settings(self, solver: str, **how: Any) -> Settings:
        return Settings(
            self.selection,
            self.lump_below,
            solver=solver,
            selection_ratio=self.selection_ratio,
            **how,
        )

    def analysis(self, prior: str, solver: str) -> Analysis:
        return self.settings(solver).analysis(self.published, prior)

    def estimand(self, name: str) -> str | Estimand:
        if name != "normalized-density":
            return name
        over = partial(normalized_density, over=self.normalized_over)
        return replace(ESTIMANDS[name], definition=over)
