"""A choice of assumptions and method, and the rows of intervals that it gives."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeAlias

from selective_eb.errors import BoundsRejected, ClassRejected, InputError
from selective_eb.estimands.base import Estimand
from selective_eb.inference import Inference, assumption_fields
from selective_eb.methods.problem import Problem
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.notes import Note
from selective_eb.results import Interval
from selective_eb_tools.output.records import Record, record

Points: TypeAlias = Sequence[float | None]
Request: TypeAlias = Mapping[str, Points]  # the points at which each estimand is wanted

SMALLEST_GROUP = 10
PER_GROUP = Note(
    "per-group", "The level holds for each group on its own, not for all groups at once."
)
ASSUMPTION_NAMES = tuple(assumption.name for assumption in fields(Assumptions))


def assumptions_from(settings: Mapping[str, Any]) -> Assumptions:
    """Build assumptions from the keys of a mapping that name them, ignoring other keys."""
    return Assumptions(**{name: settings[name] for name in ASSUMPTION_NAMES if name in settings})


@dataclass(frozen=True)
class Settings:
    """Everything that determines an interval, other than the data and the prior class.

    The `options` of its methods are further keywords for `Inference.intervals`.
    """

    assumptions: Assumptions = field(default_factory=Assumptions)
    method: str = "floc"
    level: float = 0.95
    solver: str = "highs"

    @property
    def selection(self) -> Selection:
        """The selection set."""
        return self.assumptions.selection

    def assuming(self, **changes: Any) -> "Settings":
        """Return these settings with some assumptions changed."""
        return replace(self, assumptions=replace(self.assumptions, **changes))

    def inference(self, scores: Scores, prior: str) -> Inference:
        """Set up inference for these data under one prior class."""
        return Inference(Problem(scores, prior, self.assumptions, solver=self.solver))

    def intervals(
        self, inference: Inference, estimand: str | Estimand, points: Points, **options: Any
    ) -> list[Interval]:
        """Compute intervals. If the class is rejected, the endpoints are NaN and a note says so."""
        try:
            return inference.intervals(
                estimand, points, method=self.method, level=self.level, **options
            )
        except ClassRejected as rejection:
            kind = "bounds-rejected" if isinstance(rejection, BoundsRejected) else "class-rejected"
            note, scores = Note(kind, str(rejection)), inference.problem.published
            return self.empty_intervals(scores, rejection.prior, estimand, points, note)

    def records(
        self, inference: Inference, estimand: str | Estimand, points: Points, **options: Any
    ) -> list[Record]:
        """Compute the same intervals as rows."""
        synthetic = inference.problem.published.synthetic
        intervals = self.intervals(inference, estimand, points, **options)
        return [record(interval, self.selection, synthetic) for interval in intervals]

    def all_records(
        self, scores: Scores, prior: str, request: Request, min_n: int = 1, **options: Any
    ) -> list[Record]:
        """Compute a row for everything requested, with empty endpoints where that is impossible."""
        inference, rows = None, []
        for estimand, points in request.items():
            try:
                if self.selection.inside(scores).n < min_n:
                    raise InputError(
                        f"Too small: fewer than {min_n} results have |z| in {self.selection}."
                    )
                inference = inference or self.inference(scores, prior)
                rows += self.records(inference, estimand, points, **options)
            except InputError as error:
                rows += self.unavailable(scores, prior, estimand, points, error)
        return rows

    def unavailable(
        self, scores: Scores, prior: str, estimand: str, points: Points, error: InputError
    ) -> list[Record]:
        """Return rows with empty endpoints, whose note is the error."""
        note = Note("unavailable", str(error))
        empty = self.empty_intervals(scores, prior, estimand, points, note)
        return [record(interval, self.selection, scores.synthetic) for interval in empty]

    def by_group(
        self, groups: Mapping[str, Scores], priors: Iterable[str], request: Request, **options: Any
    ) -> list[Record]:
        """Compute rows for each group under each class."""
        return [
            row | {"group": group}
            for group, scores in groups.items()
            for prior in priors
            for row in self.all_records(scores, prior, request, SMALLEST_GROUP, **options)
        ]

    def empty_intervals(
        self, scores: Scores, prior: str, estimand: str | Estimand, points: Points, reason: Note
    ) -> list[Interval]:
        """Return intervals with NaN endpoints, whose note gives the reason."""
        n = self.selection.inside(scores).n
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
                notes=(reason,),
                **assumption_fields(scores, self.assumptions),
            )
            for at in points
        ]
