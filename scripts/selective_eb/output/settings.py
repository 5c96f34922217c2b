"""The model's settings, as the command line and the report pass them around."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from selective_eb.analysis import Analysis
from selective_eb.errors import InputError
from selective_eb.model.estimands import Estimand
from selective_eb.model.sample import Scores, Selection
from selective_eb.output.curves import gap, intervals_or_gaps
from selective_eb.output.records import Record, record

FEWEST_IN_A_GROUP = 10
PER_GROUP = "The level holds for each group on its own, not for all groups at once."


@dataclass(frozen=True)
class Settings:
    selection: Selection
    lump_below: float | None = None
    method: str = "floc"
    level: float = 0.95
    solver: str = "highs"
    selection_ratio: float = 1

    def analysis(self, scores: Scores, prior: str) -> Analysis:
        return Analysis(
            scores,
            prior=prior,
            cutoff=self.selection.cutoff,
            upper_cutoff=self.selection.upper_cutoff,
            lump_below=self.lump_below,
            solver=self.solver,
            selection_ratio=self.selection_ratio,
        )

    def records(
        self,
        analysis: Analysis,
        estimand: str | Estimand,
        points: Sequence[float | None],
        synthetic: bool,
        **how: Any,
    ) -> list[Record]:
        """A rejected class leaves empty ends and a note."""
        found = intervals_or_gaps(
            analysis, estimand, points, method=self.method, level=self.level, **how
        )
        return [
            record(
                replace(i, selection_ratio=float(self.selection_ratio)), self.selection, synthetic
            )
            for i in found
        ]

    def by_group(
        self,
        groups: Mapping[str, Scores],
        priors: Iterable[str],
        asked: Mapping[str, Sequence[float | None]],
        **how: Any,
    ) -> list[Record]:
        """One analysis for each group. One that cannot be had leaves empty ends and a note."""
        return [
            row | {"group": group}
            for group, scores in groups.items()
            for prior in priors
            for row in self.rows_or_gaps(scores, prior, asked, FEWEST_IN_A_GROUP, **how)
        ]

    def rows_or_gaps(
        self,
        scores: Scores,
        prior: str,
        asked: Mapping[str, Sequence[float | None]],
        fewest: int = 1,
        **how: Any,
    ) -> list[Record]:
        n, analysis, rows = self.selection.split(scores)[0].n, None, []
        for estimand, points in asked.items():
            try:
                if n < fewest:
                    raise InputError(
                        f"Too small: fewer than {fewest} results have |z| in {self.selection}."
                    )
                analysis = analysis or self.analysis(scores, prior)
                rows += self.records(analysis, estimand, points, scores.synthetic, **how)
            except InputError as why:
                gaps = (
                    gap(estimand, at, prior, self.method, self.level, n, str(why)) for at in points
                )
                rows += [record(i, self.selection, scores.synthetic) for i in gaps]
        return rows
