"""The computations behind the report's conclusion and its first figure."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from selective_eb.analysis import Analysis
from selective_eb.errors import InputError, SolverError
from selective_eb.methods.extensions.diagnostics import is_significant_only
from selective_eb.model.selection import Selection
from selective_eb.notes import has_kind
from selective_eb.summary import SUMMARY
from selective_eb_reader.account import Corpus
from selective_eb_tools.comparison.strength import between_groups, over_time
from selective_eb_tools.output.records import OK, Record, answered
from selective_eb_tools.report.bias import weigh
from selective_eb_tools.report.findings import Findings
from selective_eb_tools.report.workers import Pending
from selective_eb_tools.summaries.rows import interval_rows, intervals_or_empty
from selective_eb_tools.summaries.settings import Settings

# AMARI's coverage is asymptotic, and these are the smallest samples in which it was measured.
_RESULTS_FOR_AMARI, _STUDIES_FOR_AMARI = 10, 30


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
    if suits_amari(findings):
        # It is slow, so it waits for its first use. By then a worker may have taken it over.
        lead = analyses[findings.lead_prior]
        findings.shorter_err = Pending([partial(err_by_amari, lead, settings)])
    if corpus.groups:
        findings.pairs = _compared(findings, between_groups)
    if corpus.usable_rows and corpus.usable_rows.trend:
        findings.trend = _compared(findings, over_time)
    return findings


def _add_headlines(findings: Findings) -> None:
    corpus, analyses, settings = findings.corpus, findings.analyses, findings.settings
    if is_significant_only(corpus.scores):
        findings.omega_refusal = (
            "The file has hardly any clearly non-significant results, and may list only "
            "significant ones by design."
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


def suits_amari(findings: Findings) -> bool:
    """Decide whether AMARI may give the ERR. Only the kind of data enters, never a result."""
    corpus, settings = findings.corpus, findings.settings
    scores, used = corpus.scores, settings.selection.inside(corpus.scores)
    if not findings.fitting or settings.method != "floc" or settings.assumptions.bounds_in_use:
        return False
    if not scores.is_exact or has_kind(corpus.notes, "looks-rounded"):
        return False
    if scores.is_clustered:
        return used.studies >= _STUDIES_FOR_AMARI
    return used.n >= _RESULTS_FOR_AMARI


def err_by_amari(analysis: Analysis, settings: Settings) -> list[Record]:
    """Return AMARI's row for the ERR, or none if it fails. F-localization's then serves."""
    try:
        return answered(interval_rows(analysis, replace(settings, method="amari"), "err", [None]))
    except SolverError:
        return []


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
    if findings.bias and findings.bias.rests_on_cutoff:
        floc = replace(findings.settings, method="floc")
        analysis = findings.analyses.get("all") or floc.analysis(findings.corpus.scores, "all")
        below = floc.selection.points_below()
        band = intervals_or_empty(analysis, floc, "normalized-density", below, estimate=False)
        findings.fewest_run = [interval.lower for interval in band]
