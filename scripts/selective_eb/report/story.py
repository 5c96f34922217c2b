"""The report's sentences."""

import math

from selective_eb import __version__
from selective_eb.methods.ours.likelihood import NO_THEOREM
from selective_eb.output.records import SYNTHETIC_NOTICE, Record, outward
from selective_eb.output.words import CLASS_WORDS, number_range, publication_words, sample_words
from selective_eb.report.findings import Findings

SENTENCES = {
    "edr": (
        "Of all studies run, published or not, {} came out significant. This is also their "
        "average power."
    ),
    "power-at-least": "Of all studies run, {} had at least 80% power.",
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
    verdict = {
        True: "so significant results were favoured",
        False: "so selection is neither shown nor ruled out",
        None: "but this file cannot show how selective publication is",
    }[shows_selection(findings)]
    return [
        f"Of the published results, {odr} are significant; of all studies run, an estimated "
        f"{edr} were, {verdict}.",
        f"Of all studies run, {power} had the usual 80% power or more.",
        f"If the significant results were repeated exactly, {err} would be significant again.",
    ]


def shows_selection(findings: Findings) -> bool | None:
    """ω is above 1 exactly if the observed discovery rate is above the expected one."""
    omega = findings.headline("omega")
    return None if omega is None or math.isnan(omega["lower"]) else bool(omega["lower"] > 1)


def selection(findings: Findings) -> str:
    odr, edr, drawer = (_row(findings, e) for e in ("odr", "edr", "file-drawer"))
    verdict = {
        True: "That shows selection: the interval for ω, which compares the two, lies above 1.",
        False: "That does not show selection: the interval for ω, which compares the two, reaches "
        "down to 1 or below. Nor does it rule selection out.",
        None: "The file holds results on one side of 1.96 only, so the two cannot be compared.",
    }[shows_selection(findings)]
    scores = findings.corpus.scores
    surely = float(scores.mass[scores.lower >= 1.96].sum())
    possibly, total = float(scores.mass[scores.most >= 1.96].sum()), float(scores.mass.sum())
    least = math.floor(max(surely * (1 + drawer["lower"]) - total, 0))
    most = math.ceil(max(possibly * (1 + drawer["upper"]) - total, 0))
    unit = "studies" if scores.is_clustered else "results"
    return (
        f"The observed discovery rate is {shown(odr)}, and the expected one {shown(edr)}. "
        f"{verdict} "
        f"If every significant result was published, about {least:,} to {most:,} non-significant "
        f"{unit} are missing beside the {total:,.0f} here."
    )


def paragraph(findings: Findings) -> str:
    """For an author to paste."""
    settings, corpus, edr = findings.settings, findings.corpus, _row(findings, "edr")
    ranges = {e: shown(_row(findings, e)) for e in ("odr", "edr", "err", "power-at-least")}
    by_study = (
        "Rows were weighted so that each study counts once, which makes coverage asymptotic "
        "in the number of studies."
    )
    rejected = [prior for prior in findings.fits if prior not in findings.fitting]
    sentences = [
        f"{SYNTHETIC_NOTICE}." * corpus.synthetic,
        *corpus.scores.warnings,
        f"We analysed {corpus.scores.n:,} published results by selective empirical Bayes "
        "(Chen, Guan, "
        f"van Zwet and Ignatiadis, 2026), using the {sample_words(edr)} with |z| in "
        f"{settings.selection}.",
        f"The data are {corpus.source}. {corpus.about}" * bool(corpus.about),
        by_study * corpus.scores.is_clustered,
        f"We took publication as {publication_words(settings.assumptions)}, "
        f"and the true effects to follow {CLASS_WORDS[edr['prior']]}.",
        f"The data rejected the class {' and the class '.join(rejected)}." * bool(rejected),
        f"By {_METHODS[settings.method]}, the {100 * settings.level:g}% confidence intervals were "
        f"{ranges['edr']} for the expected discovery rate, {ranges['err']} for the expected "
        "replication "
        f"rate, and {ranges['power-at-least']} for the share of studies with at least 80% power.",
        f"The observed discovery rate was {ranges['odr']} (binomial interval).",
        NO_THEOREM.replace("our addition, not the paper's", "an addition of this software")
        * (settings.method == "likelihood"),
        f"The analysis used selective-eb {__version__}, with the command: {findings.command}",
    ]
    return " ".join(filter(None, sentences))


def _row(findings: Findings, estimand: str) -> Record:
    row = findings.headline(estimand)
    assert row is not None
    return row
