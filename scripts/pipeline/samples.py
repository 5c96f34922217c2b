"""One analysis's data and selection set, as the jobs after truncation receive them."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.authors import AUTHORS_POSTERIOR_MEAN
from selective_eb.estimands.base import Estimand
from selective_eb.estimands.catalogue import ESTIMANDS
from selective_eb.estimands.paper import normalized_density
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.notes import Note
from selective_eb.settings import Settings, assumptions_from
from selective_eb_tools.output.files import atomic

# The key in the file of each array of `Scores`. Format version 1 has only the first three.
_ARRAY_KEYS = {
    "lower": "lower",
    "upper": "upper",
    "count": "count",
    "face_value": "face",
    "study": "study",
    "study_weight": "weight",
}


@dataclass(frozen=True, eq=False)
class StoredSample:
    """The published results of one analysis, with its assumptions."""

    published: Scores  # whole, since ω₁ and the histograms need the part outside the selection
    assumptions: Assumptions
    normalized_over: Selection

    @property
    def selection(self) -> Selection:
        """The selection set."""
        return self.assumptions.selection

    @property
    def synthetic(self) -> bool:
        """Whether the data are simulated."""
        return self.published.synthetic

    def save(self, path: str | Path) -> None:
        """Write the sample as a numpy archive."""
        scores = self.published
        stored: dict[str, Any] = {key: getattr(scores, name) for name, key in _ARRAY_KEYS.items()}
        stored |= vars(self.assumptions)
        with atomic(path) as partial_file:
            np.savez(
                partial_file,
                **{key: value for key, value in stored.items() if value is not None},
                normalized_over=astuple(self.normalized_over),
                synthetic=scores.synthetic,
                drawn=scores.one_per_study,
                direction=scores.direction,
                direction_is_guess=scores.direction_is_guess,
                warnings=np.array(scores.warnings, dtype=str),
                warning_kinds=np.array([note.kind for note in scores.warnings], dtype=str),
            )

    @staticmethod
    def load(path: str | Path) -> "StoredSample":
        """Read a sample in this format or any earlier one."""
        with np.load(path) as file:
            arrays: Any = {name: file[key] for name, key in _ARRAY_KEYS.items() if key in file}
            stored = {key: file[key].tolist() for key in file if key not in _ARRAY_KEYS.values()}
        if "selection" in stored:  # format versions 1 and 2
            stored["cutoff"], stored["upper_cutoff"] = stored["selection"]
            stored["lump_below"] = stored["lump_below"] or None
            stored["grid"] = "paper"
        scores = Scores(
            **arrays,
            warnings=stored_warnings(stored),
            synthetic=stored["synthetic"],
            one_per_study=stored.get("drawn", False),
            direction=stored.get("direction", 0),
            direction_is_guess=stored.get("direction_is_guess", False),
        )
        return StoredSample(scores, assumptions_from(stored), Selection(*stored["normalized_over"]))

    def settings(self, **choices: Any) -> Settings:
        """Combine the stored assumptions with a method, a level and a solver."""
        return Settings(self.assumptions, **choices)

    def estimand(self, name: str) -> str | Estimand:
        """Return the estimand of this name, with the density normalized over the stored set."""
        if name == AUTHORS_POSTERIOR_MEAN.name:
            return AUTHORS_POSTERIOR_MEAN
        if name != "normalized-density":
            return name
        over = partial(normalized_density, over=self.normalized_over)
        return replace(ESTIMANDS[name], definition=over)


def stored_warnings(stored: Mapping[str, Any]) -> tuple[Note, ...]:
    """Rebuild the warnings that a sample or a file of provenance holds."""
    texts = stored.get("warnings", [])
    # Format versions up to 3 stored no kinds, and had these two warnings, in wording now fixed.
    kinds = stored.get("warning_kinds") or [
        "most-rows-unusable" if "MOST ROWS" in text else "few-df" for text in texts
    ]
    return tuple(Note(kind, text, is_warning=True) for kind, text in zip(kinds, texts, strict=True))
