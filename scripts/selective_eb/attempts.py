"""Ask an `Analysis` for many intervals. One that cannot be given stays empty, and says why."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from selective_eb.analysis import Analysis
from selective_eb.errors import BoundsRejected, ClassRejected, InputError, SelectiveEBError
from selective_eb.estimands.base import At, Estimand
from selective_eb.estimands.ranges import Between
from selective_eb.labels import assumption_fields, point_fields
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb.results import Interval
from selective_eb.settings import Settings

Points: TypeAlias = Sequence[At]  # z-scores or powers, ranges of |z|, or else [None]
Wanted: TypeAlias = Mapping[str, Points]  # the points at which each estimand is wanted
ByGroup: TypeAlias = Mapping[str, Sequence[Interval]]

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
        numbers = [at for at in points if at is not None and not isinstance(at, Between)]
        if len(numbers) == len(points):
            return analysis.interval(estimand, numbers, **options)
        ranges = [at if isinstance(at, Between) else None for at in points]
        return [analysis.interval(estimand, between=between, **options) for between in ranges]
    except ClassRejected as rejection:
        kind = "bounds-rejected" if isinstance(rejection, BoundsRejected) else "class-rejected"
        note = Note(kind, str(rejection))
        return empty_intervals(analysis.scores, rejection.prior, settings, estimand, points, note)


def attempt(
    analysis: Analysis, prior: str, settings: Settings, wanted: Wanted, **options: Any
) -> list[Interval]:
    """Return all that is wanted. It is also empty where the data do not suit an estimand."""
    intervals = []
    for estimand, points in wanted.items():
        try:
            intervals += intervals_or_empty(analysis, settings, estimand, points, **options)
        except InputError as error:
            intervals += unavailable(analysis.scores, prior, settings, {estimand: points}, error)
    return intervals


def attempt_on(
    scores: Scores, prior: str, settings: Settings, wanted: Wanted, min_n: int = 1, **options: Any
) -> list[Interval]:
    """Set up an analysis of at least `min_n` results, and return all that is wanted from it."""
    try:
        if settings.selection.inside(scores).n < min_n:
            raise InputError(
                f"Too small: fewer than {min_n} results have {settings.selection.in_words}."
            )
        analysis = settings.analysis(scores, prior)
    except InputError as error:
        return unavailable(scores, prior, settings, wanted, error)
    return attempt(analysis, prior, settings, wanted, **options)


def by_group(
    groups: Mapping[str, Scores],
    priors: Iterable[str],
    settings: Settings,
    wanted: Wanted,
    **options: Any,
) -> dict[str, list[Interval]]:
    """Return what is wanted for each group, under each class."""
    found: dict[str, list[Interval]] = {name: [] for name in groups}
    for prior in priors:
        for name, scores in groups.items():
            found[name] += attempt_on(scores, prior, settings, wanted, SMALLEST_GROUP, **options)
    return found


def unavailable(
    scores: Scores, prior: str, settings: Settings, wanted: Wanted, error: SelectiveEBError
) -> list[Interval]:
    """Return empty intervals, whose note is the error."""
    note = Note("unavailable", str(error))
    return [
        interval
        for estimand, points in wanted.items()
        for interval in empty_intervals(scores, prior, settings, estimand, points, note)
    ]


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
            **point_fields(at),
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
