"""Everything that the report says, computed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from selective_eb.analysis import Analysis
from selective_eb.errors import InputError
from selective_eb.methods.zcurve import zcurve
from selective_eb.model.sample import SIGNIFICANT, Scores, Selection
from selective_eb.output.curves import PANELS, POWER_BINS, grid, intervals_or_gaps
from selective_eb.output.records import Record, record
from selective_eb.reading.account import Corpus
from selective_eb.results import GoodnessOfFit, ZCurve

HEADLINES = {"power-at-least": 0.8, "edr": None, "err": None, "replication": 2.22}
CURVE_GRID = grid(0, 8, 0.1)
# The page brackets a typed z between two of these, which is valid as all three rise with z.
LOOKUP = ("posterior-mean", "replication", "sign-agreement")
LOOKUP_GRID = sorted({*grid(0, 9, 0.1), *grid(1.6, 4, 0.02)})
_OTHER_CUTOFFS = (SIGNIFICANT, 2.1, 2.24, 2.58, 3.0)


@dataclass(frozen=True)
class Settings:
    selection: Selection
    lump_below: float | None
    method: str
    level: float
    solver: str


@dataclass
class Findings:
    corpus: Corpus
    settings: Settings
    fits: dict[str, GoodnessOfFit] = field(default_factory=dict)
    headlines: list[Record] = field(default_factory=list)
    curves: list[Record] = field(default_factory=list)
    sensitivity: list[Record] = field(default_factory=list)
    omega_refusal: str = ""
    zcurve: ZCurve | str = ""  # or why there is none

    @property
    def fitting(self) -> list[str]:
        return list(dict.fromkeys(r["prior"] for r in self.curves if not np.isnan(r["lower"])))

    def records(
        self,
        analysis: Analysis,
        estimand: str,
        points: Sequence[float | None],
        selection: Selection | None = None,
    ) -> list[Record]:
        how = self.settings
        found = intervals_or_gaps(analysis, estimand, points, method=how.method, level=how.level)
        return [record(i, selection or how.selection, self.corpus.synthetic) for i in found]


def investigate(
    corpus: Corpus,
    analyses: Mapping[str, Analysis],
    settings: Settings,
    tell: Callable[[str], None],
) -> Findings:
    findings = Findings(corpus, settings)
    for step, (prior, analysis) in enumerate(analyses.items(), start=1):
        tell(f"Class {step} of {len(analyses)}: {prior}")
        findings.fits[prior] = analysis.goodness_of_fit(settings.level)
        for estimand, at in HEADLINES.items():
            findings.headlines += findings.records(analysis, estimand, [at])
        if note := findings.headlines[-1]["note"]:
            tell(note)
        try:
            findings.headlines += findings.records(analysis, "omega", [None])
        except InputError as refusal:
            findings.omega_refusal = str(refusal)
        for estimand in PANELS:
            z_points = LOOKUP_GRID if estimand in LOOKUP else CURVE_GRID
            points = POWER_BINS if estimand == "power-bin" else z_points
            findings.curves += findings.records(analysis, estimand, points)

    tell("Trying other cutoffs")
    for selection in _selections(corpus.scores, settings):
        for prior in analyses:
            findings.sensitivity += _headlines_under(selection, prior, findings)
    try:
        findings.zcurve = zcurve(corpus.scores, level=settings.level)
    except InputError as refusal:
        findings.zcurve = str(refusal)
    return findings


def _selections(scores: Scores, settings: Settings) -> list[Selection]:
    """Other cutoffs that leave some data. For a histogram they move to the nearest bin edge."""
    own, others = settings.selection, np.array(_OTHER_CUTOFFS)
    if scores.is_histogram:
        others = scores.lower[np.abs(scores.lower - others[:, None]).argmin(axis=1)]
    cutoffs = sorted({own.cutoff, *others[others < own.upper_cutoff].tolist()})
    selections = [Selection(cutoff, own.upper_cutoff) for cutoff in cutoffs]
    return [selection for selection in selections if selection.split(scores)[0].n]


def _headlines_under(selection: Selection, prior: str, findings: Findings) -> list[Record]:
    lump = findings.settings.lump_below
    analysis = Analysis(
        findings.corpus.scores,
        prior=prior,
        cutoff=selection.cutoff,
        upper_cutoff=selection.upper_cutoff,
        lump_below=lump if lump is not None and lump > selection.cutoff else None,
        solver=findings.settings.solver,
    )
    return [
        row
        for estimand, at in HEADLINES.items()
        for row in findings.records(analysis, estimand, [at], selection)
    ]
