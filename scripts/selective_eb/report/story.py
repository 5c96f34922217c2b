"""The report's sentences."""

import math

from selective_eb import __version__
from selective_eb.methods.omega import significant_share
from selective_eb.methods.ours.clusters import per_study_notes
from selective_eb.methods.ours.likelihood import NO_THEOREM
from selective_eb.output.records import SYNTHETIC_NOTICE, Record, outward
from selective_eb.output.words import CLASS_WORDS, number_range, publication_words, sample_words
from selective_eb.report.findings import Findings, favouring
from selective_eb.summaries.headlines import TITLES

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


def shown(row: Record, decimals: int = 1) -> str:
    if math.isnan(row["lower"]):
        return "rejected" if "reject" in row["note"] else "no answer"
    if row["estimand"] in ("omega", "file-drawer"):
        return number_range(row["lower"], row["upper"])
    lower, upper = outward(100 * row["lower"], 100 * row["upper"], decimals)
    return f"{lower:.{decimals}f}% to {upper:.{decimals}f}%"


def estimated(row: Record) -> str:
    if row["estimate"] is None:
        return ""
    return format(row["estimate"], ".2f" if row["estimand"] in ("omega", "file-drawer") else ".0%")


def summary(findings: Findings) -> list[str]:
    odr, edr, power, err = (
        shown(_row(findings, e), 0) for e in ("odr", "edr", "power-at-least", "err")
    )
    odr = estimated(_row(findings, "odr")) or odr
    units = findings.corpus.scores.unit
    return [
        f"Of the published results, {odr} are significant; of all {units} run, an estimated "
        f"{edr} were.",
        _verdict(findings),
        f"Of all {units} run, {power} had the usual 80% power or more.",
        f"If the significant results were repeated exactly, {err} would be significant again.",
    ]


def _verdict(findings: Findings) -> str:
    """ω is above 1 exactly if the observed discovery rate is above the expected one."""
    if findings.headline("omega") is None:
        return "This file cannot show how selective publication is."
    if not (shown_under := favouring(findings.headlines)):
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
    """What does not survive a cutoff beyond most p-hacking; empty if all does."""
    cutoff = findings.strict_cutoff
    strict = [row for row in findings.sensitivity if row["cutoff"] == cutoff]
    lost = [prior for prior in favouring(findings.headlines) if prior not in favouring(strict)]
    moved = [
        TITLES[row["estimand"]]
        for row in strict
        if (own := findings.headline(row["estimand"])) and own["prior"] == row["prior"]
        if row["lower"] > own["upper"] or row["upper"] < own["lower"]
    ]
    if not (strict and (lost or moved)):
        return ""
    sentences = [
        f"Not all of this survives a cutoff of {cutoff:g}.",
        f"Selection is then no longer shown under {_classes(lost)}." if lost else "",
        f"These intervals then lie wholly elsewhere: {'; '.join(moved)}." * bool(moved),
        "The cause may be p-hacking, which we would mistake for a file drawer",
    ]
    return " ".join(filter(None, sentences)) + (
        "." if moved else ", or only that fewer results are left."
    )


def missing(findings: Findings) -> str:
    scores, drawer = findings.corpus.scores, _row(findings, "file-drawer")
    total = float(scores.mass.sum())
    surely, possibly, _ = significant_share(scores)
    # Weighted rows add up to no count of anything.
    here = 100 if scores.is_clustered and scores.per_study == "all" else round(total)
    least = math.floor(here * max(surely * (1 + drawer["lower"]) - 1, 0))
    most = math.ceil(here * max(possibly * (1 + drawer["upper"]) - 1, 0))
    where = " from the abstracts" * findings.corpus.from_abstracts
    beside = f"beside the {here:,} results here" if here == scores.n else "for every 100 results"
    return (
        f"If every significant result was published, about {least:,} to {most:,} non-significant "
        f"results are missing{where} {beside}, under {_classes([drawer['prior']])}."
    )


def paragraph(findings: Findings) -> str:
    """For an author to paste."""
    settings, corpus, edr = findings.settings, findings.corpus, _row(findings, "edr")
    ranges = {e: shown(_row(findings, e)) for e in ("odr", "edr", "err", "power-at-least")}
    rejected = [prior for prior in findings.fits if prior not in findings.fitting]
    bounded = " under these bounds" * bool(settings.assumptions.omega)
    sentences = [
        f"{SYNTHETIC_NOTICE}." * corpus.synthetic,
        *corpus.scores.warnings,
        ABSTRACTS * corpus.from_abstracts,
        f"We analysed {corpus.scores.n:,} published results by selective empirical Bayes "
        "(Chen, Guan, "
        f"van Zwet and Ignatiadis, 2026), using the {sample_words(edr)} with |z| in "
        f"{settings.selection}.",
        f"The data are {corpus.source}. {corpus.about}" * bool(corpus.about),
        *(
            note.replace("our addition", "an addition of this software")
            for note in per_study_notes(corpus.scores)
        ),
        f"We took publication as {publication_words(settings.assumptions)}, "
        f"and the true effects to follow {CLASS_WORDS[edr['prior']]}, on the "
        f"{'fine' if edr['grid'] == 'fine' else 'original'} grid.",
        "Bounds on ω are an addition of this software." * bool(bounded),
        f"The data rejected the class {' and the class '.join(rejected)}{bounded}."
        * bool(rejected),
        f"By {_METHODS[settings.method]}, the {100 * settings.level:g}% confidence intervals were "
        f"{ranges['edr']} for the expected discovery rate, {ranges['err']} for the expected "
        "replication "
        f"rate, and {ranges['power-at-least']} for the share of studies with at least 80% power.",
        f"The observed discovery rate was {ranges['odr']} (binomial interval).",
        _verdict(findings),
        fragile(findings),
        NO_THEOREM.replace("our addition, not the paper's", "an addition of this software")
        * (settings.method == "likelihood"),
        f"The analysis used selective-eb {__version__}, with the command: {findings.command}",
    ]
    return " ".join(filter(None, sentences))


def _row(findings: Findings, estimand: str) -> Record:
    row = findings.headline(estimand)
    assert row is not None
    return row
