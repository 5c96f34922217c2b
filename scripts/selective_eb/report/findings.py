"""Everything that the report says, computed."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from selective_eb.analysis import Analysis
from selective_eb.errors import InputError
from selective_eb.methods.zcurve import zcurve
from selective_eb.model.sample import SIGNIFICANT, Scores, Selection
from selective_eb.output.curves import PANELS, POWER_BINS, below_cutoff, grid
from selective_eb.output.headlines import FURTHER, HEADLINES
from selective_eb.output.records import Record
from selective_eb.output.settings import Settings
from selective_eb.reading.account import Corpus
from selective_eb.report.beside import beside
from selective_eb.results import GoodnessOfFit, ZCurve

CURVE_GRID = grid(0, 8, 0.1)
# The page brackets a typed z between two of these, which is valid as all three rise with z.
LOOKUP = ("posterior-mean", "replication", "sign-agreement")
LOOKUP_GRID = sorted({*grid(0, 9, 0.1), *grid(1.9, 3, 0.025)})
_OTHER_CUTOFFS = (SIGNIFICANT, 2.1, 2.24, 2.58, 3.0)
_RATIOS = (1, 1.25, 1.5, 2, 3)
_OWN_PANELS = 5  # a second process computes the rest


@dataclass
class Findings:
    corpus: Corpus
    settings: Settings
    analyses: Mapping[str, Analysis]
    name: str = ""
    command: str = ""
    fits: dict[str, GoodnessOfFit] = field(default_factory=dict)
    headlines: list[Record] = field(default_factory=list)
    curves: list[Record] = field(default_factory=list)
    sensitivity: list[Record] = field(default_factory=list)
    uneven: list[Record] = field(default_factory=list)  # as the selection ratio grows
    groups: list[Record] = field(default_factory=list)
    omega_refusal: str = ""
    zcurve: ZCurve | str = ""  # or why there is none

    @property
    def fitting(self) -> list[str]:
        return list(dict.fromkeys(r["prior"] for r in self.curves if not math.isnan(r["lower"])))

    @property
    def answered_groups(self) -> bool:
        return any(not math.isnan(row["lower"]) for row in self.groups)

    def headline(self, estimand: str) -> Record | None:
        """Under the first class that fits, which the page's sentences use."""
        rows = (r for r in self.headlines if r["estimand"] == estimand)
        return next((r for r in rows if r["prior"] in (None, *self.fitting[:1])), None)


def investigate(
    corpus: Corpus,
    analyses: Mapping[str, Analysis],
    settings: Settings,
    tell: Callable[[str], None],
) -> Findings:
    findings = Findings(corpus, settings, analyses)
    with beside(partial(_other_half, corpus.scores, settings, list(analyses))) as other_half:
        for step, (prior, analysis) in enumerate(analyses.items(), start=1):
            tell(f"Class {step} of {len(analyses)}: {prior}")
            _add_class(findings, prior, analysis, tell)
        tell("Trying other cutoffs, and uneven publication")
        for selection in _selections(corpus.scores, settings):
            lump = settings.lump_below if (settings.lump_below or 0) > selection.cutoff else None
            other = replace(settings, selection=selection, lump_below=lump)
            findings.sensitivity += [
                r for prior in analyses for r in _under(other, prior, findings)
            ]
        lead = (findings.fitting or list(analyses))[0]
        for ratio in sorted({*_RATIOS, settings.selection_ratio}):
            findings.uneven += _under(
                replace(settings, method="floc", selection_ratio=ratio), lead, findings
            )
        if corpus.groups:
            tell(f"Comparing {len(corpus.groups):,} groups")
            findings.groups = settings.by_group(
                corpus.groups, analyses, {e: [at] for e, at in HEADLINES.items()}
            )
        curves, findings.zcurve = other_half()
    place = list(analyses).index
    findings.curves = sorted(
        findings.curves + curves, key=lambda r: (place(r["prior"]), PANELS.index(r["estimand"]))
    )
    return findings


def _add_class(
    findings: Findings, prior: str, analysis: Analysis, tell: Callable[[str], None]
) -> None:
    settings, synthetic = findings.settings, findings.corpus.synthetic
    findings.fits[prior] = analysis.goodness_of_fit(settings.level)
    for estimand, at in (HEADLINES | dict.fromkeys(FURTHER)).items():
        try:
            if estimand != "odr" or len(findings.fits) == 1:  # the same under every class
                findings.headlines += settings.records(analysis, estimand, [at], synthetic)
        except InputError as refusal:
            if estimand != "omega":
                raise
            findings.omega_refusal = str(refusal)
    findings.curves += _curves(settings, analysis, PANELS[:_OWN_PANELS], synthetic)
    if prior not in findings.fitting:
        tell(findings.curves[-1]["note"])


def _other_half(
    scores: Scores, settings: Settings, priors: list[str]
) -> tuple[list[Record], ZCurve | str]:
    analyses = (settings.analysis(scores, prior) for prior in priors)
    panels = PANELS[_OWN_PANELS:]
    curves = [r for a in analyses for r in _curves(settings, a, panels, scores.synthetic)]
    return curves, _zcurve(scores, settings.level)


def _curves(
    settings: Settings, analysis: Analysis, estimands: Sequence[str], synthetic: bool
) -> list[Record]:
    points = dict.fromkeys(LOOKUP, LOOKUP_GRID) | {
        "power-bin": POWER_BINS,
        "normalized-density": sorted({*CURVE_GRID, *below_cutoff(settings.selection)}),
    }
    return [
        row
        for estimand in estimands
        for row in settings.records(analysis, estimand, points.get(estimand, CURVE_GRID), synthetic)
    ]


def _selections(scores: Scores, settings: Settings) -> list[Selection]:
    """Other cutoffs that leave some data. For a histogram they move to the nearest bin edge."""
    own, others = settings.selection, np.array(_OTHER_CUTOFFS)
    if scores.is_histogram and scores.face is None:
        others = scores.lower[np.abs(scores.lower - others[:, None]).argmin(axis=1)]
    cutoffs = sorted({own.cutoff, *others[others < own.upper_cutoff].tolist()})
    selections = [Selection(cutoff, own.upper_cutoff) for cutoff in cutoffs]
    return [selection for selection in selections if selection.split(scores)[0].n]


def _under(settings: Settings, prior: str, findings: Findings) -> list[Record]:
    """The headline intervals under other settings."""
    if settings == findings.settings:
        return [r for r in findings.headlines if r["prior"] == prior and r["estimand"] in HEADLINES]
    asked = {estimand: [at] for estimand, at in HEADLINES.items()}
    return settings.rows_or_gaps(findings.corpus.scores, prior, asked, estimate=False)


def _zcurve(scores: Scores, level: float) -> ZCurve | str:
    try:
        return zcurve(scores, level=level)
    except InputError as refusal:
        return str(refusal)
