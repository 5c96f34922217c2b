"""One analysis's data and selection set, as the jobs after truncation receive them."""

from dataclasses import astuple, dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from selective_eb.analysis import Analysis
from selective_eb.model.estimands import ESTIMANDS, Estimand, normalized_density
from selective_eb.model.sample import Scores, Selection
from selective_eb.output.files import atomic


@dataclass(frozen=True, eq=False)
class StoredSample:
    published: Scores  # whole, since ω₁ and the histograms need the part outside the selection
    selection: Selection
    normalized_over: Selection
    lump_below: float | None
    synthetic: bool

    def save(self, path: str | Path) -> None:
        with atomic(path) as partial_file:
            np.savez(
                partial_file,
                lower=self.published.lower,
                upper=self.published.upper,
                count=self.published.count,
                selection=astuple(self.selection),
                normalized_over=astuple(self.normalized_over),
                lump_below=self.lump_below or 0,
                synthetic=self.synthetic,
            )

    @staticmethod
    def load(path: str | Path) -> "StoredSample":
        with np.load(path) as stored:
            return StoredSample(
                Scores(stored["lower"], stored["upper"], stored["count"]),
                Selection(*stored["selection"].tolist()),
                Selection(*stored["normalized_over"].tolist()),
                float(stored["lump_below"]) or None,
                bool(stored["synthetic"]),
            )

    def analysis(self, prior: str, solver: str) -> Analysis:
        return Analysis(
            self.published,
            prior=prior,
            cutoff=self.selection.cutoff,
            upper_cutoff=self.selection.upper_cutoff,
            lump_below=self.lump_below,
            solver=solver,
        )

    def estimand(self, name: str) -> str | Estimand:
        if name != "normalized-density":
            return name
        over = partial(normalized_density, over=self.normalized_over)
        return replace(ESTIMANDS[name], definition=over)
