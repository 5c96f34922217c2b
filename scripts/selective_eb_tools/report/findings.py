"""Compute everything that the report says."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from selective_eb.arrays import evenly_spaced
from selective_eb.baselines.zcurve import zcurve
from selective_eb.errors import ClassRejected, InputError, SolverError
from selective_eb.inference import Inference
from selective_eb.methods.extensions.diagnostics import is_significant_only
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.notes import Note
from selective_eb.results import GoodnessOfFit, ZCurve
from selective_eb.summary import HEADLINES, SUMMARY
from selective_eb_reader.account import Corpus
from selective_eb_tools.comparison.periods import by_period
from selective_eb_tools.comparison.strength import between_groups, over_time
from selective_eb_tools.output.records import OK, Record, answered, notes_of
from selective_eb_tools.summaries.answers import ANSWER_ESTIMANDS, default_class
from selective_eb_tools.summaries.curves import (
    HEADLINE_POINTS,
    PANELS,
    POWER_BINS,
    stretch_midpoints,
)
from selective_eb_tools.summaries.settings import Request, Settings, widest
from selective_eb_tools.summaries.single_result import true_effects

CURVE_GRID = evenly_spaced(0, 8, 0.1)
# The page's box brackets a typed z between two of these. That works as its estimands rise with z.
LOOKUP_GRID = sorted({*evenly_spaced(0, 9, 0.1), *evenly_spaced(1.9, 3, 0.025)})
RANGE_GRID = evenly_spaced(0, 9, 0.25)  # likewise for the true effect's range, which costs more
STRICT_CUTOFF = 2.58  # p = 0.01, beyond which p-hacking does less harm
_OTHER_CUTOFFS = (SIGNIFICANT, 2.1, 2.24, STRICT_CUTOFF, 3.0)
_SELECTION_RATIOS = (1, 1.25, 1.5, 2, 3)
_OMEGA_CAPS = (1, 2, 3, 5, 10, math.inf)


@dataclass
class Findings:
    """The results for one corpus, which `investigate` fills in."""

    corpus: Corpus
    settings: Settings
    analyses: Mapping[str, Inference]  # by prior class
    name: str = ""
    command: str = ""
    carry_over: float | None = None  # if the user gives one
    fits: dict[str, GoodnessOfFit] = field(default_factory=dict)
    fitting: list[str] = field(default_factory=list)  # the classes that give intervals
    headlines: list[Record] = field(default_factory=list)
    curves: list[Record] = field(default_factory=list)
    by_cutoff: list[Record] = field(default_factory=list)
    by_selection_ratio: list[Record] = field(default_factory=list)
    by_omega_cap: list[Record] = field(default_factory=list)
    publication: list[Record] = field(default_factory=list)
    pooled: list[Record] = field(default_factory=list)  # for comparison, if rows were not pooled
    groups: list[Record] = field(default_factory=list)
    pairs: list[Record] = field(default_factory=list)  # the comparison of the groups
    trend: list[Record] = field(default_factory=list)  # of later with earlier results
    periods: list[Record] = field(default_factory=list)
    not_compared: list[str] = field(default_factory=list)  # the reasons
    advice: dict[str, str] = field(default_factory=dict)  # for each rejected class
    ranges: list[tuple[float, float]] = field(default_factory=list)  # under `box_prior`
    omega_refusal: str = ""
    zcurve: ZCurve | str = ""  # or the reason why there is none

    @property
    def contradictions(self) -> list[Note]:
        """The rejections of the assumed bounds on ω, by classes that would fit without them."""
        return [note for note in notes_of(self.headlines) if note.kind == "bounds-rejected"]

    @property
    def answered_groups(self) -> bool:
        """Whether any group has an interval."""
        return bool(answered(self.groups))

    @property
    def lead_prior(self) -> str:
        """The class behind the headlines: of those that fit, the one that assumes least."""
        return widest(self.fitting or self.analyses)

    @property
    def narrower_prior(self) -> str | None:
        """The zero-centred class to show after `all`, unless the signs speak against it."""
        zero_centred = [prior for prior in self.fitting if prior in ZERO_CENTRED]
        if self.lead_prior != "all" or not zero_centred or self.corpus.scores.direction:
            return None
        return widest(zero_centred)

    @property
    def box_prior(self) -> str:
        """The class for the page's box and its details: that of `interpret`, if it fits."""
        default = default_class(self.corpus.scores)
        return default if default in self.fitting else self.lead_prior

    @property
    def strict_cutoff(self) -> float | None:
        """2.58 or the nearest bin edge, or None if the user's own cutoff is as strict."""
        cutoffs = _cutoffs(self.corpus.scores, self.settings.selection)
        nearest = min(cutoffs, key=lambda cutoff: abs(cutoff - STRICT_CUTOFF))
        return nearest if nearest > self.settings.selection.cutoff else None

    def headline(self, estimand: str, prior: str | None = None) -> Record | None:
        """Return an estimand's row under a class, by default the leading one."""
        rows = (r for r in self.headlines if r["estimand"] == estimand)
        return next((r for r in rows if r["prior"] in (None, prior or self.lead_prior)), None)


def showing_bias(rows: Sequence[Record]) -> list[str]:
    """Return the classes under which the whole interval for ω lies above 1."""
    return [row["prior"] for row in rows if row["estimand"] == "omega" and row["lower"] > 1]


def summarize(corpus: Corpus, analyses: Mapping[str, Inference], settings: Settings) -> Findings:
    """Compute the headline intervals under each class, on which the report's opening rests."""
    findings = Findings(corpus, settings, analyses)
    if is_significant_only(corpus.scores):
        findings.omega_refusal = (
            "Cannot estimate ω: the file has hardly any clearly non-significant results, and may "
            "list only significant ones by design."
        )
    for prior, inference in analyses.items():
        findings.fits[prior] = inference.goodness_of_fit(settings.level)
        for estimand, at in SUMMARY.items():
            is_repeated = estimand == "odr" and len(findings.fits) > 1  # it needs no class
            if is_repeated or (estimand == "omega" and findings.omega_refusal):
                continue
            try:
                findings.headlines += settings.records(inference, estimand, [at])
            except InputError as refusal:
                if estimand != "omega":
                    raise
                findings.omega_refusal = str(refusal)
        edr = findings.headline("edr", prior)
        if edr and edr["status"] == OK:
            findings.fitting.append(prior)
    return findings


def investigate(
    corpus: Corpus,
    analyses: Mapping[str, Inference],
    settings: Settings,
    tell: Callable[[str], None],
) -> Findings:
    """Run all the analyses of the report, and `tell` the user of the progress."""
    findings = summarize(corpus, analyses, settings)
    for step, (prior, inference) in enumerate(analyses.items(), start=1):
        tell(f"Class {step} of {len(analyses)}: {prior}")
        _add_curves(findings, inference)
        if prior not in findings.fitting:
            tell(findings.curves[-1]["note"])
    tell("Trying other cutoffs, and uneven publication")
    lead = findings.lead_prior
    _vary_cutoff(findings)
    _vary_selection_ratio(findings, findings.box_prior)
    if not findings.omega_refusal and findings.fits[lead].fits:
        points = stretch_midpoints(corpus.scores, settings.selection)
        findings.publication = settings.records(analyses[lead], "publication", points)
        _vary_omega_cap(findings, findings.box_prior)
    if findings.fitting:
        with suppress(ClassRejected, SolverError):  # AMARI's pilot band may fit when this does not
            problem = analyses[findings.box_prior].problem
            findings.ranges = true_effects(problem, RANGE_GRID, settings.level)
    if corpus.pooled and findings.fitting:
        findings.pooled = settings.all_records(corpus.pooled(), lead, HEADLINE_POINTS)
    if corpus.groups:
        tell(f"Comparing {len(corpus.groups):,} groups")
        findings.groups = settings.by_group(corpus.groups, analyses, HEADLINE_POINTS)
        findings.pairs = _compared(findings, between_groups, tell)
    if corpus.usable_rows and corpus.usable_rows.trend:
        tell("Comparing later results with earlier ones")
        findings.trend = _compared(findings, over_time, tell)
        if findings.trend:
            findings.periods = by_period(corpus.usable_rows, settings, analyses)
    try:
        findings.zcurve = zcurve(corpus.scores, level=settings.level)
    except InputError as refusal:
        findings.zcurve = str(refusal)
    return findings


def _compared(
    findings: Findings,
    comparison: Callable[[Corpus, Selection, float], list[Record]],
    tell: Callable[[str], None],
) -> list[Record]:
    """Run a comparison. If it is impossible, the rest of the report still stands."""
    try:
        return comparison(findings.corpus, findings.settings.selection, findings.settings.level)
    except InputError as refusal:
        findings.not_compared.append(str(refusal))
        tell(str(refusal))
        return []


def _add_curves(findings: Findings, inference: Inference) -> None:
    settings = findings.settings
    points = dict.fromkeys(ANSWER_ESTIMANDS, LOOKUP_GRID) | {
        "power-bin": POWER_BINS,
        "normalized-density": sorted({*CURVE_GRID, *settings.selection.points_below()}),
    }
    for estimand in PANELS:
        findings.curves += settings.records(inference, estimand, points.get(estimand, CURVE_GRID))


def _vary_cutoff(findings: Findings) -> None:
    settings = findings.settings
    for cutoff in _cutoffs(findings.corpus.scores, settings.selection):
        lump_below = settings.assumptions.lump_below
        if lump_below is not None and lump_below <= cutoff:
            lump_below = None
        other = settings.assuming(cutoff=cutoff, lump_below=lump_below)
        for prior in findings.analyses:
            request = dict(HEADLINE_POINTS)
            if cutoff == findings.strict_cutoff and prior in showing_bias(findings.headlines):
                request["omega"] = [None]
            findings.by_cutoff += _headlines_under(other, prior, findings, request)


def _vary_selection_ratio(findings: Findings, prior: str) -> None:
    floc = replace(findings.settings, method="floc")
    for ratio in sorted({*_SELECTION_RATIOS, floc.assumptions.selection_ratio}):
        other = floc.assuming(selection_ratio=ratio)
        findings.by_selection_ratio += _headlines_under(other, prior, findings)


def _vary_omega_cap(findings: Findings, prior: str) -> None:
    floc = replace(findings.settings, method="floc")
    lower, own_cap = floc.assumptions.omega or (1, math.inf)
    pairs = [(lower, cap) for cap in sorted({*_OMEGA_CAPS, own_cap}) if cap >= lower]
    for bounds in [*pairs, None]:
        if bounds != (0, math.inf):  # which is the same as None
            findings.by_omega_cap += _headlines_under(floc.assuming(omega=bounds), prior, findings)


def _cutoffs(scores: Scores, own: Selection) -> list[float]:
    """Return the cutoffs to try that leave some data. For a histogram they are bin edges."""
    others = scores.nearest_bin_edges(np.array(_OTHER_CUTOFFS))
    cutoffs = sorted({own.cutoff, *others[others < own.upper_cutoff].tolist()})
    return [cutoff for cutoff in cutoffs if Selection(cutoff, own.upper_cutoff).inside(scores).n]


def _headlines_under(
    settings: Settings, prior: str, findings: Findings, request: Request = HEADLINE_POINTS
) -> list[Record]:
    if settings == findings.settings:
        return [r for r in findings.headlines if r["prior"] == prior and r["estimand"] in HEADLINES]
    return settings.all_records(findings.corpus.scores, prior, request, estimate=False)
