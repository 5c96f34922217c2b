"""A choice of assumptions and method, and the rows of intervals that it gives."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from selective_eb.errors import ClassRejected, InputError
from selective_eb.inference import Inference, context
from selective_eb.methods.problem import Problem
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.estimands import Estimand
from selective_eb.model.sample import Scores, Selection
from selective_eb.output.records import Record, record
from selective_eb.results import Interval

Asked: TypeAlias = Mapping[str, Sequence[float | None]]  # estimand → its points

FEWEST_IN_A_GROUP = 10
PER_GROUP = "The level holds for each group on its own, not for all groups at once."


@dataclass(frozen=True)
class Settings:
    assumptions: Assumptions = field(default_factory=Assumptions)
    method: str = "floc"
    level: float = 0.95
    solver: str = "highs"

    @property
    def selection(self) -> Selection:
        return self.assumptions.selection

    def inference(self, scores: Scores, prior: str) -> Inference:
        return Inference(Problem(scores, prior, self.assumptions, solver_name=self.solver))

    def intervals(
        self,
        inference: Inference,
        estimand: str | Estimand,
        points: Sequence[float | None],
        **how: Any,
    ) -> list[Interval]:
        """If the class is rejected, the ends are NaN and the note says why."""
        try:
            return inference.intervals(
                estimand, points, method=self.method, level=self.level, **how
            )
        except ClassRejected as finding:
            return self._gaps(estimand, points, finding.prior, inference.problem.published, finding)

    def records(
        self,
        inference: Inference,
        estimand: str | Estimand,
        points: Sequence[float | None],
        **how: Any,
    ) -> list[Record]:
        synthetic = inference.problem.published.synthetic
        found = self.intervals(inference, estimand, points, **how)
        return [record(interval, self.selection, synthetic) for interval in found]

    def by_group(
        self, groups: Mapping[str, Scores], priors: Iterable[str], asked: Asked, **how: Any
    ) -> list[Record]:
        return [
            row | {"group": group}
            for group, scores in groups.items()
            for prior in priors
            for row in self.rows_or_gaps(scores, prior, asked, FEWEST_IN_A_GROUP, **how)
        ]

    def rows_or_gaps(
        self, scores: Scores, prior: str, asked: Asked, fewest: int = 1, **how: Any
    ) -> list[Record]:
        """An interval that cannot be had, for whatever reason, leaves empty ends and a note."""
        n, inference, rows = self.selection.split(scores)[0].n, None, []
        for estimand, points in asked.items():
            try:
                if n < fewest:
                    raise InputError(
                        f"Too small: fewer than {fewest} results have |z| in {self.selection}."
                    )
                inference = inference or self.inference(scores, prior)
                rows += self.records(inference, estimand, points, **how)
            except InputError as why:
                gaps = self._gaps(estimand, points, prior, scores, why)
                rows += [record(gap, self.selection, scores.synthetic) for gap in gaps]
        return rows

    def _gaps(
        self,
        estimand: str | Estimand,
        points: Sequence[float | None],
        prior: str,
        scores: Scores,
        why: Exception,
    ) -> list[Interval]:
        n = self.selection.split(scores)[0].n
        return [
            Interval(
                estimand=estimand if isinstance(estimand, str) else estimand.name,
                at=at,
                prior=prior,
                method=self.method,
                level=self.level,
                lower=math.nan,
                upper=math.nan,
                n=n,
                notes=(str(why),),
                **context(self.assumptions, scores),
            )
            for at in points
        ]
