"""Everything that the report says, computed."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from selective_eb.errors import ClassRejected, InputError, SolverError
from selective_eb.inference import Inference
from selective_eb.methods.ours.publication import middles
from selective_eb.methods.ours.searches import true_effects
from selective_eb.model.sample import SIGNIFICANT, Scores, Selection
from selective_eb.output.records import Record
from selective_eb.reading.account import Corpus
from selective_eb.results import GoodnessOfFit, ZCurve
from selective_eb.rivals.zcurve import zcurve
from selective_eb.summaries.curves import PANELS, POWER_BINS, below_cutoff, grid
from selective_eb.summaries.headlines import FURTHER, HEADLINE_POINTS, HEADLINES
from selective_eb.summaries.settings import Asked, Settings

CURVE_GRID = grid(0, 8, 0.1)
# The page brackets a typed z between two of these, which is valid as all three rise with z.
LOOKUP = ("posterior-mean", "replication", "sign-agreement")
LOOKUP_GRID = sorted({*grid(0, 9, 0.1), *grid(1.9, 3, 0.025)})
STRICT_CUTOFF = 2.58  # p = 0.01, beyond which p-hacking does less harm
RANGE_GRID = grid(0, 9, 0.25)  # likewise for the true effect's range, which costs more
_OTHER_CUTOFFS = (SIGNIFICANT, 2.1, 2.24, STRICT_CUTOFF, 3.0)
_WITH_OMEGA: Asked = HEADLINE_POINTS | {"omega": [None]}
_RATIOS = (1, 1.25, 1.5, 2, 3)
_CAPS = (1, 2, 3, 5, 10, math.inf)


@dataclass
class Findings:
    corpus: Corpus
    settings: Settings
    analyses: Mapping[str, Inference]
    name: str = ""
    command: str = ""
    carry_over: float | None = None  # the user's own
    fits: dict[str, GoodnessOfFit] = field(default_factory=dict)
    headlines: list[Record] = field(default_factory=list)
    curves: list[Record] = field(default_factory=list)
    sensitivity: list[Record] = field(default_factory=list)
    uneven: list[Record] = field(default_factory=list)  # as the selection ratio grows
    capped: list[Record] = field(default_factory=list)  # as the assumed cap on ω grows
    publication: list[Record] = field(default_factory=list)
    pooled: list[Record] = field(default_factory=list)  # where the rows were not
    groups: list[Record] = field(default_factory=list)
    advice: dict[str, str] = field(default_factory=dict)  # for each rejected class
    ranges: list[tuple[float, float]] = field(default_factory=list)  # under `box_prior`
    omega_refusal: str = ""
    zcurve: ZCurve | str = ""  # or why there is none

    @property
    def fitting(self) -> list[str]:
        return list(dict.fromkeys(r["prior"] for r in self.curves if not math.isnan(r["lower"])))

    @property
    def contradictions(self) -> list[str]:
        """Of the assumed bounds on ω, by classes that would fit without them."""
        notes = (
            r["note"] for r in self.curves if math.isnan(r["lower"]) and self.fits[r["prior"]].fits
        )
        return list(dict.fromkeys(notes)) if self.settings.assumptions.omega else []

    @property
    def answered_groups(self) -> bool:
        return any(not math.isnan(row["lower"]) for row in self.groups)

    @property
    def box_prior(self) -> str:
        """As `interpret` has it, if that class fits."""
        return "unimodal" if "unimodal" in self.fitting else self.fitting[0]

    @property
    def strict_cutoff(self) -> float | None:
        """Or the bin edge next to it. None if the user's own is as strict."""
        cutoffs = _cutoffs(self.corpus.scores, self.settings.selection)
        nearest = min(cutoffs, key=lambda cutoff: abs(cutoff - STRICT_CUTOFF))
        return nearest if nearest > self.settings.selection.cutoff else None

    def headline(self, estimand: str) -> Record | None:
        """Under the first class that fits, which the page's sentences use."""
        rows = (r for r in self.headlines if r["estimand"] == estimand)
        return next((r for r in rows if r["prior"] in (None, *self.fitting[:1])), None)


def favouring(rows: Sequence[Record]) -> list[str]:
    """The classes under which ω lies above 1, so that significant results were favoured."""
    return [row["prior"] for row in rows if row["estimand"] == "omega" and row["lower"] > 1]


def investigate(
    corpus: Corpus,
    analyses: Mapping[str, Inference],
    settings: Settings,
    tell: Callable[[str], None],
) -> Findings:
    findings = Findings(corpus, settings, analyses)
    for step, (prior, inference) in enumerate(analyses.items(), start=1):
        tell(f"Class {step} of {len(analyses)}: {prior}")
        _add_class(findings, prior, inference, tell)
    tell("Trying other cutoffs, and uneven publication")
    own = settings.assumptions
    for cutoff in _cutoffs(corpus.scores, settings.selection):
        lump = own.lump_below if (own.lump_below or 0) > cutoff else None
        other = replace(settings, assumptions=replace(own, cutoff=cutoff, lump_below=lump))
        for prior in analyses:
            is_tested = cutoff == findings.strict_cutoff and prior in favouring(findings.headlines)
            asked = _WITH_OMEGA if is_tested else HEADLINE_POINTS
            findings.sensitivity += _under(other, prior, findings, asked)
    lead = (findings.fitting or list(analyses))[0]
    for ratio in sorted({*_RATIOS, own.selection_ratio}):
        other = replace(settings, method="floc", assumptions=replace(own, selection_ratio=ratio))
        findings.uneven += _under(other, lead, findings)
    if not findings.omega_refusal and findings.fits[lead].fits:
        stretches = middles(corpus.scores, settings.selection)
        findings.publication = settings.records(analyses[lead], "publication", stretches)
        least, most = own.omega or (1, math.inf)
        caps = sorted(cap for cap in {*_CAPS, most} if cap >= least and (least or cap < math.inf))
        for bounds in [*((least, cap) for cap in caps), None]:
            other = replace(settings, method="floc", assumptions=replace(own, omega=bounds))
            findings.capped += _under(other, lead, findings)
    if findings.fitting:
        with suppress(ClassRejected, SolverError):  # AMARI's own test of fit is a milder one
            problem = analyses[findings.box_prior].problem
            findings.ranges = true_effects(problem, RANGE_GRID, settings.level)
    if corpus.pooled and findings.fitting:
        findings.pooled = settings.rows_or_gaps(corpus.pooled(), lead, HEADLINE_POINTS)
    if corpus.groups:
        tell(f"Comparing {len(corpus.groups):,} groups")
        findings.groups = settings.by_group(corpus.groups, analyses, HEADLINE_POINTS)
    findings.zcurve = _zcurve(corpus.scores, settings.level)
    return findings


def _add_class(
    findings: Findings, prior: str, inference: Inference, tell: Callable[[str], None]
) -> None:
    settings = findings.settings
    findings.fits[prior] = inference.goodness_of_fit(settings.level)
    for estimand, at in (HEADLINES | dict.fromkeys(FURTHER)).items():
        try:
            if estimand != "odr" or len(findings.fits) == 1:  # the same under every class
                findings.headlines += settings.records(inference, estimand, [at])
        except InputError as refusal:
            if estimand != "omega":
                raise
            findings.omega_refusal = str(refusal)
    points = dict.fromkeys(LOOKUP, LOOKUP_GRID) | {
        "power-bin": POWER_BINS,
        "normalized-density": sorted({*CURVE_GRID, *below_cutoff(settings.selection)}),
    }
    for estimand in PANELS:
        findings.curves += settings.records(inference, estimand, points.get(estimand, CURVE_GRID))
    if prior not in findings.fitting:
        tell(findings.curves[-1]["note"])


def _cutoffs(scores: Scores, own: Selection) -> list[float]:
    """Those that leave some data. For a histogram they move to the nearest bin edge."""
    others = scores.at_bin_edges(np.array(_OTHER_CUTOFFS))
    cutoffs = sorted({own.cutoff, *others[others < own.upper_cutoff].tolist()})
    return [cutoff for cutoff in cutoffs if Selection(cutoff, own.upper_cutoff).split(scores)[0].n]


def _under(
    settings: Settings, prior: str, findings: Findings, asked: Asked = HEADLINE_POINTS
) -> list[Record]:
    """The headline intervals under other settings."""
    if settings == findings.settings:
        return [r for r in findings.headlines if r["prior"] == prior and r["estimand"] in HEADLINES]
    return settings.rows_or_gaps(findings.corpus.scores, prior, asked, estimate=False)


def _zcurve(scores: Scores, level: float) -> ZCurve | str:
    try:
        return zcurve(scores, level=level)
    except InputError as refusal:
        return str(refusal)
