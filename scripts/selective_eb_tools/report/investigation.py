"""The analyses beyond the report's opening: curves, sensitivity, groups and z-curve."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from selective_eb.arrays import evenly_spaced
from selective_eb.baselines.zcurve import zcurve
from selective_eb.errors import ClassRejected, InputError, SolverError
from selective_eb.fits import ZCurve
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb.results import TrueEffect
from selective_eb.summary import HEADLINES
from selective_eb_tools.comparison.periods import PERIOD_POINTS, periods
from selective_eb_tools.figures.panel_names import PANELS
from selective_eb_tools.output.records import Record
from selective_eb_tools.report.bias import jump_in_groups
from selective_eb_tools.report.findings import Findings, cutoffs_to_try
from selective_eb_tools.report.opening import err_by_amari, suits_amari
from selective_eb_tools.report.processes import Submit
from selective_eb_tools.report.workers import Pending, Workspace, workers
from selective_eb_tools.summaries.answers import ANSWER_ESTIMANDS
from selective_eb_tools.summaries.curves import (
    HEADLINE_POINTS,
    POWER_BINS,
    stretch_midpoints,
)
from selective_eb_tools.summaries.rows import (
    Points,
    Request,
    group_rows,
    interval_rows,
    requested_rows,
)
from selective_eb_tools.summaries.settings import Settings

CURVE_GRID = evenly_spaced(0, 8, 0.1)
# The page's box brackets a typed z between two of these. That works as its estimands rise with z.
LOOKUP_GRID = sorted({*evenly_spaced(0, 9, 0.1), *evenly_spaced(1.9, 3, 0.025)})
RANGE_GRID = evenly_spaced(0, 9, 0.25)  # likewise for the true effect's range, which costs more
_SELECTION_RATIOS = (1, 1.25, 1.5, 2, 3)
_OMEGA_CAPS = (1, 2, 3, 5, 10, math.inf)
_READ_AS_WRITTEN = Note("face-value", "At face value: z-curve here takes rounded numbers as exact.")


@contextmanager
def investigate(findings: Findings, jobs: int) -> Iterator[None]:
    """Start the remaining analyses on this many processes. Use their results inside the block.

    They start in the order in which the figures need them.
    """
    corpus, settings, priors = findings.corpus, findings.settings, list(findings.analyses)
    has_omega = not findings.omega_refusal and findings.fits[findings.lead_prior].fits
    with workers(Workspace(corpus.scores, settings, findings.analyses), jobs) as submit:
        findings.by_cutoff = _vary_cutoff(findings, submit)
        if has_omega:
            findings.by_omega_cap = _vary_omega_cap(findings, submit)
        findings.groups = _by_group(corpus.groups, priors, HEADLINE_POINTS, submit)
        _add_curves(findings, submit)

        written = findings.as_written.scores if findings.as_written else None
        findings.zcurve = submit(_zcurve, written)
        if findings.fitting:
            findings.ranges = Pending([submit(_ranges, findings.box_prior, RANGE_GRID)])
        findings.by_selection_ratio = _vary_selection_ratio(findings, submit)
        if corpus.pooled and findings.fitting:
            findings.pooled = Pending([submit(_pooled, corpus.pooled(), findings.lead_prior)])

        if has_omega:
            midpoints = stretch_midpoints(corpus.scores, settings.selection)
            lead = [findings.lead_prior]
            findings.publication = Pending([submit(_curve, lead, "publication", midpoints)])
        if findings.bias and findings.bias.jump_analysis:
            groups = (findings.as_written or corpus).groups
            findings.group_jumps = Pending([submit(_jumps, {g: groups[g]}) for g in groups])
        if suits_amari(findings):
            findings.shorter_err = Pending([submit(_shorter_err, p) for p in findings.fitting])
        if findings.trend:
            assert corpus.usable_rows is not None
            by_period = periods(corpus.usable_rows, settings.selection)
            findings.periods = _by_group(by_period, priors, PERIOD_POINTS, submit)
        yield


def _add_curves(findings: Findings, submit: Submit) -> None:
    """Submit the points that the panels show, and then the further ones that the page needs."""
    priors = list(findings.analyses)
    shown = dict.fromkeys(PANELS, CURVE_GRID) | {"power-bin": POWER_BINS}
    further = dict.fromkeys(ANSWER_ESTIMANDS, LOOKUP_GRID)
    further["normalized-density"] = findings.settings.selection.points_below()
    # One task takes an estimand under all classes, since they share much of its computation.
    findings.panels = Pending([submit(_curve, priors, name, shown[name]) for name in shown])
    others = Pending(
        [submit(_curve, priors, name, sorted({*further[name]} - {*CURVE_GRID})) for name in further]
    )

    def order(row: Record) -> tuple[int, int, float]:
        return priors.index(row["prior"]), PANELS.index(row["estimand"]), row["at"]

    findings.curves = Pending([lambda: sorted([*findings.panels, *others], key=order)])


def _by_group(
    groups: Mapping[str, Scores], priors: list[str], request: Request, submit: Submit
) -> Pending:
    return Pending([submit(_group, {name: groups[name]}, priors, request) for name in groups])


def _vary_cutoff(findings: Findings, submit: Submit) -> Pending:
    settings, parts = findings.settings, []
    is_retested = findings.bias is not None and findings.bias.rests_on_cutoff
    for cutoff in cutoffs_to_try(findings.corpus.scores, settings.selection):
        lump_below = settings.assumptions.lump_below
        if lump_below is not None and lump_below <= cutoff:
            lump_below = None
        other = settings.assuming(cutoff=cutoff, lump_below=lump_below)
        for prior in findings.analyses:
            request = dict(HEADLINE_POINTS)
            if is_retested and (cutoff, prior) == (findings.strict_cutoff, "all"):
                request["omega"] = [None]
            parts.append(_headlines_under(other, prior, findings, submit, request))
    return Pending(parts)


def _vary_selection_ratio(findings: Findings, submit: Submit) -> Pending:
    floc = replace(findings.settings, method="floc")
    ratios = sorted({*_SELECTION_RATIOS, floc.assumptions.selection_ratio})
    others = [floc.assuming(selection_ratio=ratio) for ratio in ratios]
    return Pending([_headlines_under(s, findings.box_prior, findings, submit) for s in others])


def _vary_omega_cap(findings: Findings, submit: Submit) -> Pending:
    floc = replace(findings.settings, method="floc")
    lower, own_cap = floc.assumptions.omega or (1, math.inf)
    pairs = [(lower, cap) for cap in sorted({*_OMEGA_CAPS, own_cap}) if cap >= lower]
    # The bounds 0 and infinity are the same as None.
    others = [floc.assuming(omega=pair) for pair in [*pairs, None] if pair != (0, math.inf)]
    return Pending([_headlines_under(s, findings.box_prior, findings, submit) for s in others])


def _headlines_under(
    settings: Settings,
    prior: str,
    findings: Findings,
    submit: Submit,
    request: Request = HEADLINE_POINTS,
) -> Callable[[], list[Record]]:
    if settings != findings.settings:
        return submit(_headlines, settings, prior, request)
    own = [r for r in findings.headlines if r["prior"] == prior and r["estimand"] in HEADLINES]
    return lambda: own


# The tasks, which may run in another process.


def _curve(work: Workspace, priors: list[str], estimand: str, points: Points) -> list[Record]:
    rows = []
    for prior in priors:
        rows += interval_rows(work.analysis(prior), work.settings, estimand, points)
    return rows


def _headlines(work: Workspace, settings: Settings, prior: str, request: Request) -> list[Record]:
    return requested_rows(work.scores, prior, settings, request, estimate=False)


def _group(
    work: Workspace, group: Mapping[str, Scores], priors: list[str], request: Request
) -> list[Record]:
    return group_rows(group, priors, work.settings, request)


def _jumps(work: Workspace, group: Mapping[str, Scores]) -> list[Record]:
    return jump_in_groups(group, work.settings)


def _shorter_err(work: Workspace, prior: str) -> list[Record]:
    return err_by_amari(work.analysis(prior), work.settings)


def _pooled(work: Workspace, scores: Scores, prior: str) -> list[Record]:
    return requested_rows(scores, prior, work.settings, HEADLINE_POINTS)


def _ranges(work: Workspace, prior: str, grid: list[float]) -> list[tuple[float, TrueEffect]]:
    """Return the range of the true effect at each z, up to where results are left as reported."""
    analysis, level = work.analysis(prior), work.settings.level
    threshold = analysis.as_reported_from(level)
    points = sorted({min(z, math.nextafter(threshold, 0)) for z in grid})
    try:
        return list(zip(points, analysis.true_effect(points, level=level), strict=True))
    except (ClassRejected, SolverError):  # AMARI's pilot band may fit when this one does not
        return []


def _zcurve(work: Workspace, written: Scores | None) -> ZCurve | str:
    """Run z-curve. `written` holds the numbers as they stand, if ours allow for rounding."""
    try:
        result = zcurve(written or work.scores, level=work.settings.level, at_face_value=True)
    except InputError as refusal:
        return str(refusal)
    notes = [note for note in result.notes if note.kind == "face-value"]  # the page has the others
    if written:
        notes.insert(0, _READ_AS_WRITTEN)
    return replace(result, notes=tuple(notes))
