"""The report's computations that may run in another process. Each takes the workspace first."""

from dataclasses import replace

from selective_eb.attempts import Wanted, attempt, attempt_on, by_group
from selective_eb.baselines import zcurve as baseline
from selective_eb.by_p_value import ROWS
from selective_eb.conclusion.evidence import err_by_amari, for_the_jump
from selective_eb.errors import InputError
from selective_eb.fits import ZCurve
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb.results import Interval
from selective_eb.settings import Settings
from selective_eb.summary import HEADLINE_POINTS
from selective_eb_tools.report.workers import Workspace

_READ_AS_WRITTEN = Note("face-value", "At face value: z-curve here takes rounded numbers as exact.")


def under_class(
    work: Workspace, priors: list[str], wanted: Wanted, estimate: bool = True
) -> list[Interval]:
    """Compute what is wanted under each class, with the report's own settings."""
    intervals = []
    for prior in priors:
        intervals += attempt(work.analysis(prior), prior, work.settings, wanted, estimate=estimate)
    return intervals


def headlines(work: Workspace, settings: Settings, prior: str) -> list[Interval]:
    """Compute the main intervals with other settings."""
    return attempt_on(work.scores, prior, settings, HEADLINE_POINTS, estimate=False)


def pooled(work: Workspace, scores: Scores, prior: str) -> list[Interval]:
    """Compute the main intervals from other scores."""
    return attempt_on(scores, prior, work.settings, HEADLINE_POINTS)


def amari_err(work: Workspace, prior: str) -> list[Interval]:
    """Compute the ERR by AMARI, if that succeeds."""
    return err_by_amari(work.analysis(prior), prior, work.settings)


def missing(work: Workspace, prior: str) -> tuple[float, float]:
    """Estimate the number of missing results for each published one."""
    settings = work.settings
    return work.analysis(prior).missing_results(method=settings.method, level=settings.level)


def group(
    work: Workspace, name: str, scores: Scores, priors: list[str], wanted: Wanted
) -> list[tuple[str, list[Interval]]]:
    """Compute what is wanted for one group."""
    return list(by_group({name: scores}, priors, work.settings, wanted).items())


def jump(work: Workspace, name: str, scores: Scores) -> list[tuple[str, list[Interval]]]:
    """Measure the jump at significance in one group."""
    return [(name, attempt_on(scores, "all", for_the_jump(work.settings), {"omega": [None]}))]


def by_p_value(work: Workspace, priors: list[str], estimand: str) -> list[Interval]:
    """Compute one column of the table by p-value, which is by F-localization in any case."""
    floc = replace(work, settings=replace(work.settings, method="floc"))
    return under_class(floc, priors, {estimand: list(ROWS.values())}, estimate=False)


def zcurve(work: Workspace, written: Scores | None) -> ZCurve | str:
    """Run z-curve. `written` holds the numbers as they stand, if ours allow for rounding."""
    try:
        result = baseline.zcurve(
            written or work.scores, level=work.settings.level, at_face_value=True
        )
    except InputError as refusal:
        return str(refusal)
    notes = [note for note in result.notes if note.kind == "face-value"]  # the page has the others
    if written:
        notes.insert(0, _READ_AS_WRITTEN)
    return replace(result, notes=tuple(notes))
