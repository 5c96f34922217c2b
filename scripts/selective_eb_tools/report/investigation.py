"""Start the analyses beyond the report's opening: summary, curves, sensitivity and groups."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from selective_eb.arrays import evenly_spaced
from selective_eb.attempts import Wanted
from selective_eb.by_p_value import COLUMNS
from selective_eb.conclusion.evidence import STRICT_CUTOFF
from selective_eb.methods.extensions.contradictions import is_circular
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.results import Interval
from selective_eb.settings import Settings
from selective_eb.summary import (
    HEADLINE_POINTS,
    HEADLINES,
    POWER_BINS,
    SUMMARY,
    stretch_midpoints,
)
from selective_eb_tools.comparison.periods import PERIOD_POINTS, periods
from selective_eb_tools.figures.panel_names import PANELS
from selective_eb_tools.report import tasks
from selective_eb_tools.report.details import Curves, Details, Parts, Sensitivity, Summary
from selective_eb_tools.report.opening import Opening
from selective_eb_tools.report.processes import Submit
from selective_eb_tools.report.workers import Pending, Workspace, workers

CURVE_GRID = evenly_spaced(0, 8, 0.1)
_SELECTION_RATIOS = (1, 1.25, 1.5, 2, 3)
_OMEGA_CAPS = (1, 2, 3, 5, 10, math.inf)
_OTHER_CUTOFFS = (SIGNIFICANT, 2.1, 2.24, STRICT_CUTOFF, 3.0)


class Started(NamedTuple):
    """Workers that take further tasks, and the curves on which they have begun."""

    submit: Submit
    panels: Pending


@contextmanager
def start(workspace: Workspace, jobs: int) -> Iterator[Started]:
    """Start this many processes on the curves, which need not wait for the conclusion."""
    for prior in workspace.analyses:  # so that forked workers inherit the matrices
        tasks.under_class(workspace, [prior], {"edr": [None]})
    with workers(workspace, jobs) as submit:
        shown = dict.fromkeys(PANELS, CURVE_GRID) | {"power-bin": POWER_BINS}
        yield Started(submit, _under_each_class(submit, list(workspace.analyses), shown))


def investigate(opening: Opening, started: Started) -> Details:
    """Submit the other analyses, in the order in which the figures need them."""
    corpus, submit = opening.corpus, started.submit
    summary = _summary(opening, submit)
    sensitivity = _sensitivity(opening, summary, submit)
    parts = _parts(opening, submit)
    # These two are long, and would leave the other workers idle if they came last.
    by_p_value = _by_p_value(opening, submit)
    zcurve = submit(tasks.zcurve, corpus.as_written().scores if corpus.as_written else None)
    return Details(
        summary=summary,
        curves=_curves(opening, submit, started.panels),
        by_p_value=by_p_value,
        sensitivity=sensitivity,
        parts=parts,
        zcurve=zcurve,
    )


def _under_each_class(submit: Submit, priors: list[str], wanted: Wanted) -> Pending:
    """Make one task of each estimand, since the classes share much of its computation."""
    return Pending([submit(tasks.under_class, priors, {name: wanted[name]}) for name in wanted])


def _summary(opening: Opening, submit: Submit) -> Summary:
    evidence, settings, parts = opening.evidence, opening.settings, []
    wanted = {name: [at] for name, at in SUMMARY.items() if name != "omega" or evidence.bias}
    for prior in opening.analyses:
        parts.append(submit(tasks.under_class, [prior], wanted))
        wanted = {name: at for name, at in wanted.items() if name != "odr"}  # it needs no class
    missing, assumed = None, settings.assumptions
    # Under an upper cutoff, results are missing by design.
    is_countable = assumed.upper_cutoff == math.inf and not is_circular(assumed)
    if evidence.bias and evidence.rates and is_countable:
        missing = submit(tasks.missing, evidence.lead_prior)
    by_amari = _err_by_amari(opening, submit)
    fits = {
        prior: analysis.goodness_of_fit(settings.level)
        for prior, analysis in opening.analyses.items()
        if analysis.n
    }
    return Summary(intervals=Pending(parts), err_by_amari=by_amari, fits=fits, missing=missing)


def _err_by_amari(opening: Opening, submit: Submit) -> Sequence[Interval]:
    """Give each class that fits the kind of interval for the ERR that the conclusion has."""
    rates = opening.evidence.rates
    if rates is None or rates.err.method == opening.settings.method:
        return ()
    return Pending(
        [
            _known([rates.err]) if prior == rates.err.prior else submit(tasks.amari_err, prior)
            for prior in opening.evidence.fitting
        ]
    )


def _by_p_value(opening: Opening, submit: Submit) -> Pending:
    """Submit the table under the conclusion's class, and under that of `interpret` too."""
    if opening.evidence.rates is None:
        return Pending([])
    priors = list(dict.fromkeys([opening.evidence.lead_prior, opening.one_result_prior]))
    return Pending([submit(tasks.by_p_value, priors, estimand) for estimand in COLUMNS])


def _uses_non_significant(opening: Opening) -> bool:
    """Return whether the non-significant results are there, and the leading class fits."""
    lead = opening.analyses[opening.evidence.lead_prior]
    return bool(
        opening.evidence.bias and lead.n and lead.goodness_of_fit(opening.settings.level).fits
    )


def _sensitivity(opening: Opening, summary: Summary, submit: Submit) -> Sensitivity:
    own, evidence = opening.settings, opening.evidence

    def headlines(settings: Settings, prior: str) -> Callable[[], Sequence[Interval]]:
        """Submit the main intervals, unless they are known already."""
        retest = evidence.retest
        if settings == own:
            return lambda: [summary.get(estimand, prior) for estimand in HEADLINES]
        if retest and settings == own.with_cutoff(retest.cutoff) and prior in retest.strict:
            return _known(retest.strict[prior])
        return submit(tasks.headlines, settings, prior)

    cutoffs = _cutoffs_to_try(opening.corpus.scores, own.selection)
    by_cutoff = [
        headlines(own.with_cutoff(c), prior) for c in cutoffs for prior in opening.analyses
    ]
    floc = replace(own, method="floc")
    capped = (
        [floc.assuming(omega=pair) for pair in _caps_to_try(own)]
        if _uses_non_significant(opening)
        else []
    )
    ratios = sorted({*_SELECTION_RATIOS, own.assumptions.selection_ratio})
    uneven = [floc.assuming(selection_ratio=ratio) for ratio in ratios]
    pooled = []
    if opening.corpus.pooled and evidence.rates:
        pooled = [submit(tasks.pooled, opening.corpus.pooled(), evidence.lead_prior)]
    return Sensitivity(
        by_cutoff=Pending(by_cutoff),
        by_omega_cap=Pending(
            [headlines(settings, opening.one_result_prior) for settings in capped]
        ),
        by_selection_ratio=Pending(
            [headlines(settings, opening.one_result_prior) for settings in uneven]
        ),
        pooled=Pending(pooled),
    )


def _cutoffs_to_try(scores: Scores, own: Selection) -> list[float]:
    """Return the user's cutoff and others that leave some data. For a histogram they are edges."""
    others = scores.nearest_bin_edges(np.array(_OTHER_CUTOFFS))
    cutoffs = sorted({own.cutoff, *others[others < own.upper_cutoff].tolist()})
    return [cutoff for cutoff in cutoffs if Selection(cutoff, own.upper_cutoff).inside(scores).n]


def _caps_to_try(settings: Settings) -> list[tuple[float, float] | None]:
    lower, own_cap = settings.assumptions.omega or (1, math.inf)
    pairs = [(lower, cap) for cap in sorted({*_OMEGA_CAPS, own_cap}) if cap >= lower]
    return [pair for pair in [*pairs, None] if pair != (0, math.inf)]  # which is the same as None


def _parts(opening: Opening, submit: Submit) -> Parts:
    corpus, bias, priors = opening.corpus, opening.evidence.bias, list(opening.analyses)

    def each(groups: Mapping[str, Scores], wanted: Wanted) -> Pending:
        return Pending([submit(tasks.group, name, groups[name], priors, wanted) for name in groups])

    groups, jumps, by_period = each(corpus.groups, HEADLINE_POINTS), [], {}
    if corpus.groups and bias and bias.jump_analysis:
        written = (corpus.as_written() if corpus.as_written else corpus).groups
        jumps = [submit(tasks.jump, name, scores) for name, scores in written.items()]
    if opening.trend.pairs and corpus.usable_rows:
        by_period = periods(corpus.usable_rows, opening.settings.selection)
    return Parts(groups=groups, jumps=Pending(jumps), periods=each(by_period, PERIOD_POINTS))


def _curves(opening: Opening, submit: Submit, panels: Pending) -> Curves:
    """Submit the points that the page needs beyond those of the panels."""
    priors, selection = list(opening.analyses), opening.settings.selection
    further = sorted({*selection.points_below()} - {*CURVE_GRID})
    others = _under_each_class(submit, priors, {"normalized-density": further})

    def order(each: Interval) -> tuple[int, int, float | None]:
        return priors.index(str(each.prior)), PANELS.index(each.estimand), each.at

    publication = []
    if _uses_non_significant(opening):
        wanted = {"publication": stretch_midpoints(opening.corpus.scores, selection)}
        publication = [submit(tasks.under_class, [opening.evidence.lead_prior], wanted)]
    return Curves(
        panels=panels,
        everything=Pending([lambda: sorted([*panels, *others], key=order)]),
        publication=Pending(publication),
    )


def _known(intervals: Sequence[Interval]) -> Callable[[], Sequence[Interval]]:
    return lambda: intervals
