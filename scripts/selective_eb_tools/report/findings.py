"""What the report says, and the computation of its opening."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from selective_eb.analysis import Analysis
from selective_eb.errors import InputError, SolverError
from selective_eb.fits import GoodnessOfFit, ZCurve
from selective_eb.methods.extensions.diagnostics import is_significant_only
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.notes import Note, has_kind
from selective_eb.results import TrueEffect
from selective_eb.summary import SUMMARY
from selective_eb_reader.account import Corpus
from selective_eb_tools.comparison.strength import between_groups, over_time
from selective_eb_tools.output.records import OK, Record, answered, notes_of
from selective_eb_tools.output.words import widest
from selective_eb_tools.report.bias import Bias, weigh
from selective_eb_tools.summaries.answers import default_class
from selective_eb_tools.summaries.rows import interval_rows, intervals_or_empty
from selective_eb_tools.summaries.settings import Settings

STRICT_CUTOFF = 2.58  # p = 0.01, beyond which p-hacking does less harm
# AMARI's coverage is asymptotic, and these are the smallest samples in which it was measured.
_RESULTS_FOR_AMARI, _STUDIES_FOR_AMARI = 10, 30
_OTHER_CUTOFFS = (SIGNIFICANT, 2.1, 2.24, STRICT_CUTOFF, 3.0)


@dataclass
class Findings:
    """The results for one corpus."""

    corpus: Corpus
    settings: Settings
    analyses: Mapping[str, Analysis]  # by prior class
    name: str = ""
    command: str = ""
    carry_over: float | None = None  # if the user gives one
    as_written: Corpus | None = None  # the numbers as they stand, if `corpus` allows for rounding

    # The opening, from `summarize` and `add_figure_rows`
    fits: dict[str, GoodnessOfFit] = field(default_factory=dict)
    fitting: list[str] = field(default_factory=list)  # the classes that give intervals
    headlines: list[Record] = field(default_factory=list)
    omega_refusal: str = ""
    bias: Bias | None = None  # unless the file may list only significant results
    shorter_err: list[Record] = field(default_factory=list)  # by AMARI, under each class
    advice: dict[str, str] = field(default_factory=dict)  # for each rejected class
    missing: tuple[float, float] | None = None  # results for each published one
    fewest_run: list[float] = field(default_factory=list)  # the band's lower edge, below the cutoff
    pairs: list[Record] = field(default_factory=list)  # the comparison of the groups
    trend: list[Record] = field(default_factory=list)  # of later with earlier results
    not_compared: list[str] = field(default_factory=list)  # the reasons

    # The rest, from `investigate`. The first use of a sequence may wait for another process.
    panels: Sequence[Record] = ()
    publication: Sequence[Record] = ()
    curves: Sequence[Record] = ()  # the rows of the panels, and further points
    by_cutoff: Sequence[Record] = ()
    by_selection_ratio: Sequence[Record] = ()
    by_omega_cap: Sequence[Record] = ()
    pooled: Sequence[Record] = ()  # for comparison, if rows were not pooled
    groups: Sequence[Record] = ()
    group_jumps: Sequence[Record] = ()
    periods: Sequence[Record] = ()
    ranges: Sequence[tuple[float, TrueEffect]] = ()  # at each z, under `box_prior`
    zcurve: Callable[[], ZCurve | str] | None = None  # gives the result, or why there is none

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
        cutoffs = cutoffs_to_try(self.corpus.scores, self.settings.selection)
        nearest = min(cutoffs, key=lambda cutoff: abs(cutoff - STRICT_CUTOFF))
        return nearest if nearest > self.settings.selection.cutoff else None

    @property
    def err(self) -> Record:
        """The replication rate that the conclusion gives."""
        shorter = (row for row in self.shorter_err if row["prior"] == self.lead_prior)
        return next(shorter, None) or self.lead("err")

    @property
    def further_rows(self) -> list[Record]:
        """The conclusion's rows that are by another method or class than the headlines."""
        rows = self.shorter_err + ([self.bias.jump, self.bias.paper] if self.bias else [])
        return [row for row in rows if not any(row is other for other in self.headlines)]

    def lead(self, estimand: str, prior: str | None = None) -> Record:
        """Return a headline that is known to exist."""
        row = self.headline(estimand, prior)
        assert row is not None
        return row

    def headline(self, estimand: str, prior: str | None = None) -> Record | None:
        """Return an estimand's row under a class, by default the leading one."""
        rows = (r for r in self.headlines if r["estimand"] == estimand)
        return next((r for r in rows if r["prior"] in (None, prior or self.lead_prior)), None)


def showing_bias(rows: Sequence[Record]) -> list[str]:
    """Return the classes under which the whole interval for ω lies above 1."""
    return [row["prior"] for row in rows if row["estimand"] == "omega" and row["lower"] > 1]


def summarize(
    corpus: Corpus,
    analyses: Mapping[str, Analysis],
    settings: Settings,
    as_written: Corpus | None = None,
) -> Findings:
    """Compute all that the report's conclusion rests on."""
    findings = Findings(corpus, settings, analyses, as_written=as_written)
    _add_headlines(findings)
    if findings.fitting and not findings.omega_refusal:
        _add_bias(findings)
    if _suits_amari(corpus, settings):
        amari = replace(settings, method="amari")
        with suppress(InputError, SolverError):  # F-localization's rows then serve
            for prior in findings.fitting:
                findings.shorter_err += answered(
                    interval_rows(analyses[prior], amari, "err", [None])
                )
    if corpus.groups:
        findings.pairs = _compared(findings, between_groups)
    if corpus.usable_rows and corpus.usable_rows.trend:
        findings.trend = _compared(findings, over_time)
    return findings


def _add_headlines(findings: Findings) -> None:
    corpus, analyses, settings = findings.corpus, findings.analyses, findings.settings
    if is_significant_only(corpus.scores):
        findings.omega_refusal = (
            "Cannot estimate publication bias (ω): the file has hardly any clearly non-significant "
            "results, and may list only significant ones by design."
        )
    for prior, analysis in analyses.items():
        findings.fits[prior] = analysis.goodness_of_fit(settings.level)
        for estimand, at in SUMMARY.items():
            is_repeated = estimand == "odr" and len(findings.fits) > 1  # it needs no class
            if is_repeated or (estimand == "omega" and findings.omega_refusal):
                continue
            try:
                findings.headlines += interval_rows(analysis, settings, estimand, [at])
            except InputError as refusal:
                if estimand != "omega":
                    raise
                findings.omega_refusal = str(refusal)
        edr = findings.headline("edr", prior)
        if edr and edr["status"] == OK:
            findings.fitting.append(prior)


def _add_bias(findings: Findings) -> None:
    corpus, settings = findings.corpus, findings.settings
    paper = findings.headline("omega", "all") if settings.method == "floc" else None
    findings.bias = weigh(corpus.scores, (findings.as_written or corpus).scores, settings, paper)
    if settings.selection.upper_cutoff == math.inf:  # otherwise results are missing by design
        lead = findings.analyses[findings.lead_prior]
        findings.missing = lead.missing_results(method=settings.method, level=settings.level)


def _suits_amari(corpus: Corpus, settings: Settings) -> bool:
    """Decide whether AMARI may give the ERR. Only the kind of data enters, never a result."""
    scores, used = corpus.scores, settings.selection.inside(corpus.scores)
    if settings.method != "floc" or settings.assumptions.bounds_in_use:
        return False
    if not scores.is_exact or has_kind(corpus.notes, "looks-rounded"):
        return False
    if scores.is_clustered:
        return used.studies >= _STUDIES_FOR_AMARI
    return used.n >= _RESULTS_FOR_AMARI


def _compared(
    findings: Findings, comparison: Callable[[Corpus, Selection, float], list[Record]]
) -> list[Record]:
    """Run a comparison. If it is impossible, the rest of the report still stands."""
    try:
        return comparison(findings.corpus, findings.settings.selection, findings.settings.level)
    except InputError as refusal:
        findings.not_compared.append(str(refusal))
        return []


def add_figure_rows(findings: Findings) -> None:
    """Compute the fewest results that were run, if the verdict rests on those."""
    if findings.bias and findings.bias.showing == [findings.bias.paper]:
        floc = replace(findings.settings, method="floc")
        analysis = findings.analyses.get("all") or floc.analysis(findings.corpus.scores, "all")
        below = floc.selection.points_below()
        band = intervals_or_empty(analysis, floc, "normalized-density", below, estimate=False)
        findings.fewest_run = [interval.lower for interval in band]


def cutoffs_to_try(scores: Scores, own: Selection) -> list[float]:
    """Return the user's cutoff and others that leave some data. For a histogram they are edges."""
    others = scores.nearest_bin_edges(np.array(_OTHER_CUTOFFS))
    cutoffs = sorted({own.cutoff, *others[others < own.upper_cutoff].tolist()})
    return [cutoff for cutoff in cutoffs if Selection(cutoff, own.upper_cutoff).inside(scores).n]
