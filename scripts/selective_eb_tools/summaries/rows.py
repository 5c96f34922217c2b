"""Fill result tables from an `Analysis`. Where it gives no interval, the row stays and says why."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from selective_eb.analysis import Analysis
from selective_eb.errors import BoundsRejected, ClassRejected, InputError, SelectiveEBError
from selective_eb.estimands.base import Estimand
from selective_eb.labels import assumption_fields
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb.results import Interval
from selective_eb_tools.output.records import Record, record
from selective_eb_tools.summaries.settings import Settings

Points: TypeAlias = Sequence[float | None]  # [None] for an estimand that is a single number
Request: TypeAlias = Mapping[str, Points]  # the points at which each estimand is wanted

SMALLEST_GROUP = 10
PER_GROUP = Note(
    "per-group", "The level holds for each group on its own, not for all groups at once."
)


def intervals_or_empty(
    analysis: Analysis, settings: Settings, estimand: str | Estimand, points: Points, **options: Any
) -> list[Interval]:
    """Call `Analysis.interval`. If the class is rejected, return NaN endpoints with a note."""
    options |= {"method": settings.method, "level": settings.level}
    try:
        if list(points) == [None]:
            return [analysis.interval(estimand, None, **options)]
        return analysis.interval(estimand, [at for at in points if at is not None], **options)
    except ClassRejected as rejection:
        kind = "bounds-rejected" if isinstance(rejection, BoundsRejected) else "class-rejected"
        note = Note(kind, str(rejection))
        return empty_intervals(analysis.scores, rejection.prior, settings, estimand, points, note)


def interval_rows(
    analysis: Analysis, settings: Settings, estimand: str | Estimand, points: Points, **options: Any
) -> list[Record]:
    """Return the same intervals as rows."""
    return list(map(record, intervals_or_empty(analysis, settings, estimand, points, **options)))


def requested_rows(
    scores: Scores, prior: str, settings: Settings, request: Request, min_n: int = 1, **options: Any
) -> list[Record]:
    """Return a row for everything requested, with empty endpoints where that is impossible."""
    analysis, rows = None, []
    for estimand, points in request.items():
        try:
            if settings.selection.inside(scores).n < min_n:
                raise InputError(
                    f"Too small: fewer than {min_n} results have |z| in {settings.selection}."
                )
            analysis = analysis or settings.analysis(scores, prior)
            rows += interval_rows(analysis, settings, estimand, points, **options)
        except InputError as error:
            rows += unavailable_rows(scores, prior, settings, estimand, points, error)
    return rows


def group_rows(
    groups: Mapping[str, Scores],
    priors: Iterable[str],
    settings: Settings,
    request: Request,
    **options: Any,
) -> list[Record]:
    """Return the requested rows for each group under each class."""
    return [
        row | {"group": group}
        for group, scores in groups.items()
        for prior in priors
        for row in requested_rows(scores, prior, settings, request, SMALLEST_GROUP, **options)
    ]


def unavailable_rows(
    scores: Scores,
    prior: str,
    settings: Settings,
    estimand: str,
    points: Points,
    error: SelectiveEBError,
) -> list[Record]:
    """Return rows with empty endpoints, whose note is the error."""
    note = Note("unavailable", str(error))
    return list(map(record, empty_intervals(scores, prior, settings, estimand, points, note)))


def empty_intervals(
    scores: Scores,
    prior: str,
    settings: Settings,
    estimand: str | Estimand,
    points: Points,
    reason: Note,
) -> list[Interval]:
    """Return intervals with NaN endpoints, whose note gives the reason."""
    n = settings.selection.inside(scores).n
    return [
        Interval(
            estimand=estimand if isinstance(estimand, str) else estimand.name,
            at=at,
            prior=prior,
            method=settings.method,
            level=settings.level,
            lower=math.nan,
            upper=math.nan,
            n=n,
            notes=(reason,),
            cutoff=settings.selection.cutoff,
            upper_cutoff=settings.selection.upper_cutoff,
            synthetic=scores.synthetic,
            **assumption_fields(scores, settings.assumptions),
        )
        for at in points
    ]
