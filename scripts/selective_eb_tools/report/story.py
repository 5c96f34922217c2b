"""The report's sentences."""

import math

from selective_eb.methods.extensions.clusters import per_study_notes
from selective_eb.methods.extensions.likelihood import NO_THEOREM
from selective_eb.methods.omega import significant_share
from selective_eb.version import __version__
from selective_eb_tools.output.records import SYNTHETIC_NOTICE, Record
from selective_eb_tools.output.words import (
    CLASS_WORDS,
    ESTIMAND_TITLES,
    estimate_words,
    interval_words,
    publication_words,
    sample_words,
)
from selective_eb_tools.report.findings import Findings, showing_bias

SENTENCES = {
    "edr": (
        "Of all {units} run, published or not, {} came out significant. This is also their "
        "average power."
    ),
    "power-at-least": "Of all {units} run, {} had at least 80% power.",
    "err": (
        "If the significant results were repeated exactly, {} would be significant again in "
        "the same direction."
    ),
    "replication": (
        "A result with p = 0.026 has a {} chance of being significant again, in the same "
        "direction, if repeated exactly."
    ),
    "soric-fdr": "By Sorić's bound, at most {} of the significant results have no true effect.",
    "file-drawer": "For each significant result, {} non-significant ones were obtained.",
    "omega": "A significant result was {} times as likely to be published as a non-significant "
    "one. A value of 1 means no publication bias.",
}
ABSTRACTS = (
    "The results come from abstracts, so “unpublished” and “missing” mean missing from the "
    "abstracts. Such results may well stand in the full papers."
)
_METHODS = {"floc": "F-localization", "amari": "AMARI", "likelihood": "profile likelihood"}


def summary(findings: Findings) -> list[str]:
    """Write the opening sentences."""
    odr, edr, power, err = (
        interval_words(_row(findings, e), 0) for e in ("odr", "edr", "power-at-least", "err")
    )
    odr = estimate_words(_row(findings, "odr")) or odr
    units = findings.corpus.scores.unit
    return [
        f"Of the published results, {odr} are significant; of all {units} run, an estimated "
        f"{edr} were.",
        _verdict(findings),
        f"Of all {units} run, {power} had the usual 80% power or more.",
        f"If the significant results were repeated exactly, {err} would be significant again.",
    ]


def _verdict(findings: Findings) -> str:
    """Say whether the data show publication bias, that is, ω above 1."""
    if findings.headline("omega") is None:
        return "This file cannot show how selective publication is."
    if not (shown_under := showing_bias(findings.headlines)):
        return "Selection is neither shown nor ruled out."
    if not (others := [prior for prior in findings.fitting if prior not in shown_under]):
        return f"Under {_classes(shown_under)}, significant results were favoured."
    return (
        f"That significant results were favoured is shown under {_classes(shown_under)}, but not "
        f"under {_classes(others)}."
    )


def _classes(priors: list[str]) -> str:
    *first, last = (f"“{prior}”" for prior in priors)
    return (
        f"the prior classes {', '.join(first)} and {last}" if first else f"the prior class {last}"
    )


def fragile(findings: Findings) -> str:
    """Say which findings do not survive a cutoff beyond most p-hacking, if any."""
    cutoff = findings.strict_cutoff
    strict = [row for row in findings.by_cutoff if row["cutoff"] == cutoff]
    lost = [
        prior for prior in showing_bias(findings.headlines) if prior not in showing_bias(strict)
    ]
    moved = [
        ESTIMAND_TITLES[row["estimand"]]
        for row in strict
        if (own := findings.headline(row["estimand"])) and own["prior"] == row["prior"]
        if row["lower"] > own["upper"] or row["upper"] < own["lower"]
    ]
    if not (strict and (lost or moved)):
        return ""
    sentences = [f"Not all of this survives a cutoff of {cutoff:g}."]
    if lost:
        sentences.append(f"Selection is then no longer shown under {_classes(lost)}.")
    cause = "The cause may be p-hacking, which we would mistake for a file drawer"
    if moved:
        sentences.append(f"These intervals then lie wholly elsewhere: {'; '.join(moved)}.")
        sentences.append(f"{cause}.")
    else:
        sentences.append(f"{cause}, or only that fewer results are left.")
    return " ".join(sentences)


def missing(findings: Findings) -> str:
    """Say how many non-significant results are missing."""
    scores, drawer = findings.corpus.scores, _row(findings, "file-drawer")
    total = float(scores.weight.sum())
    surely, possibly, _ = significant_share(scores)
    # Weighted rows add up to no count of anything.
    here = 100 if scores.is_clustered and scores.per_study == "all" else round(total)
    least = math.floor(here * max(surely * (1 + drawer["lower"]) - 1, 0))
    most = math.ceil(here * max(possibly * (1 + drawer["upper"]) - 1, 0))
    where = " from the abstracts" if findings.corpus.from_abstracts else ""
    beside = f"beside the {here:,} results here" if here == scores.n else "for every 100 results"
    return (
        f"If every significant result was published, about {least:,} to {most:,} non-significant "
        f"results are missing{where} {beside}, under {_classes([drawer['prior']])}."
    )


def paragraph(findings: Findings) -> str:
    """Write the methods and results for an author to paste."""
    corpus = findings.corpus
    sentences = [f"{SYNTHETIC_NOTICE}."] if corpus.synthetic else []
    sentences += corpus.scores.warnings
    if corpus.from_abstracts:
        sentences.append(ABSTRACTS)
    sentences += _methods(findings) + _results(findings)
    if findings.settings.method == "likelihood":
        sentences.append(NO_THEOREM)
    sentences.append(
        f"The analysis used selective-eb {__version__}, with the command: {findings.command}"
    )
    return " ".join(filter(None, sentences))


def _methods(findings: Findings) -> list[str]:
    settings, corpus, edr = findings.settings, findings.corpus, _row(findings, "edr")
    sentences = [
        f"We analysed {corpus.scores.n:,} published results by selective empirical Bayes (Chen, "
        f"Guan, van Zwet and Ignatiadis, 2026), using the {sample_words(edr)} with |z| in "
        f"{settings.selection}."
    ]
    if corpus.about:
        sentences.append(f"The data are {corpus.source}. {corpus.about}")
    sentences += per_study_notes(corpus.scores)
    grid = "fine" if edr["grid"] == "fine" else "original"
    sentences.append(
        f"We took publication as {publication_words(settings.assumptions)}, and the true effects "
        f"to follow {CLASS_WORDS[edr['prior']]}, on the {grid} grid."
    )
    if settings.assumptions.omega:
        sentences.append("Bounds on ω are an addition of selective-eb.")
    if rejected := [prior for prior in findings.fits if prior not in findings.fitting]:
        bounded = " under these bounds" if settings.assumptions.omega else ""
        sentences.append(
            f"The data rejected the class {' and the class '.join(rejected)}{bounded}."
        )
    return sentences


def _results(findings: Findings) -> list[str]:
    settings = findings.settings
    odr, edr, err, power = (
        interval_words(_row(findings, name)) for name in ("odr", "edr", "err", "power-at-least")
    )
    return [
        f"By {_METHODS[settings.method]}, the {100 * settings.level:g}% confidence intervals were "
        f"{edr} for the expected discovery rate, {err} for the expected replication rate, and "
        f"{power} for the share of studies with at least 80% power.",
        f"The observed discovery rate was {odr} (binomial interval).",
        _verdict(findings),
        fragile(findings),
    ]


def _row(findings: Findings, estimand: str) -> Record:
    row = findings.headline(estimand)
    assert row is not None
    return row
