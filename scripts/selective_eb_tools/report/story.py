"""The report's sentences."""

import math

from selective_eb.methods.extensions.clusters import per_study_notes
from selective_eb.methods.registry import METHODS
from selective_eb.model.power import SIGNIFICANT
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb.version import __version__
from selective_eb_reader.account import total
from selective_eb_tools.output.records import OK, notes_of
from selective_eb_tools.output.words import (
    ASSUMPTION_WORDS,
    ESTIMAND_TITLES,
    factor,
    interval_words,
    publication_words,
    sample_words,
    selection_words,
)
from selective_eb_tools.report import conclusion
from selective_eb_tools.report.findings import Findings, showing_bias

SENTENCES = {
    "err": (
        "If the significant results were repeated exactly, {} would be significant again in "
        "the same direction."
    ),
    "edr": (
        "Of all {units} run, published or not, {} were significant, against {share} here. This is "
        "their average power."
    ),
    "power-at-least": "Of all {units} run, {} had at least 80% power.",
    "replication": (
        "Such a result has a chance of {} of being significant again, in the same direction, if "
        "repeated exactly."
    ),
    "soric-fdr": "At most {} of the significant results have no true effect (Sorić's bound).",
    "file-drawer": "For each significant result, {} non-significant ones were obtained.",
    "omega": "A significant result was {} times as likely to be published as a non-significant "
    "one. A value of 1 means no publication bias.",
}
ABSTRACTS = (
    "The results come from abstracts, so “unpublished” and “missing” mean missing from the "
    "abstracts. Such results may well stand in the full papers."
)
_PASTED_WARNINGS = ("one-direction", "barely-fits")


def analysed(findings: Findings) -> list[str]:
    """Say how many records or rows there were, how many gave results, and how many were used."""
    corpus, selection = findings.corpus, findings.settings.selection
    results, inside = corpus.scores.n + corpus.repeated, selection.inside(corpus.scores)
    removed, unusable = sum(corpus.removed.values()), total(corpus.unusable)
    if corpus.searched:
        that_pass = " that meet your conditions" if removed else ""
        sentences = [
            f"We searched {corpus.searched:,} records. {corpus.studies:,} of them gave usable "
            f"results{that_pass}, {results:,} in all."
        ]
    else:
        of_studies = f", from {corpus.studies:,} studies" if corpus.studies else ""
        sentences = [
            f"We read {corpus.rows_read:,} rows, which gave {results:,} results{of_studies}."
        ]
        if removed:
            sentences.append(f"Your conditions removed {removed:,} rows.")
        if unusable:
            sentences.append(f"We could not use {unusable:,} of the rows.")
    if corpus.repeated:
        each = "record" if corpus.searched else "study"
        sentences.append(f"We drew one from each {each} at random, which left {corpus.scores.n:,}.")
    used = f"Power and replication rest on the {inside.n:,} with {selection_words(selection)}"
    if selection.cutoff >= SIGNIFICANT:
        used += ", which are the least likely to have been held back"
    return [*sentences, f"{used}."]


def small_print(findings: Findings) -> str:
    """Say what the conclusion's ranges are, and what they are not."""
    text = f"Ranges are {100 * findings.settings.level:g}% confidence intervals."
    if findings.bias and findings.bias.jump["status"] == OK:
        text += " Our test for a jump at significance has no theorem: we measured its errors."
    return f"{text} We give no corrected mean effect."


def fragile(findings: Findings) -> str:
    """Say which findings do not survive a cutoff beyond most p-hacking, if any."""
    cutoff = findings.strict_cutoff
    strict = [row for row in findings.by_cutoff if row["cutoff"] == cutoff]
    in_opening = {findings.lead_prior, findings.narrower_prior}
    retested = [row for row in strict if row["estimand"] == "omega"]
    lost = (
        findings.bias and findings.bias.rests_on_cutoff and retested and not showing_bias(retested)
    )
    moved = []
    for row in strict:
        own = findings.headline(row["estimand"], row["prior"])
        is_disjoint = own and (row["lower"] > own["upper"] or row["upper"] < own["lower"])
        if is_disjoint and row["prior"] in in_opening:
            moved.append(ESTIMAND_TITLES[row["estimand"]])
    if not (strict and (lost or moved)):
        return ""
    sentences = [f"Not all of this holds if we use only results with |z| of {cutoff:g} or more."]
    if lost:
        sentences.append("Publication bias then no longer follows.")
    cause = "The cause may be p-hacking, which we would mistake for unpublished results"
    if moved:
        titles = "; ".join(dict.fromkeys(moved))
        sentences += [f"These intervals then lie wholly elsewhere: {titles}.", f"{cause}."]
    else:
        sentences.append(f"{cause}, or only that fewer results are left.")
    return " ".join(sentences)


def missing(findings: Findings) -> str:
    """Say how many non-significant results are missing, if the file can show that."""
    if findings.missing is None:
        return ""
    scores = findings.corpus.scores
    # Weighted rows add up to no count of anything.
    here = 100 if scores.is_clustered and scores.per_study == "all" else scores.n
    fewest, most = math.floor(here * findings.missing[0]), math.ceil(here * findings.missing[1])
    where = " from the abstracts" if findings.corpus.from_abstracts else ""
    beside = f"beside the {here:,} results here" if here == scores.n else "for every 100 results"
    condition = "If every significant result was published"
    if findings.lead_prior != "all":
        condition += f", and {ASSUMPTION_WORDS[findings.lead_prior]}"
    return (
        f"{condition}, about {fewest:,} to {most:,} non-significant results are missing{where} "
        f"{beside}."
    )


def paragraph(findings: Findings) -> str:
    """Write the methods and results for an author to paste."""
    corpus = findings.corpus
    sentences = [f"{SYNTHETIC_NOTICE}."] if corpus.synthetic else []
    sentences += [note for note in corpus.scores.warnings if note.kind != "filtered"]
    if corpus.from_abstracts:
        sentences.append(ABSTRACTS)
    sentences += _methods(findings) + _results(findings)
    rows = [*findings.headlines, *findings.further_rows]
    sentences += [note for note in notes_of(rows) if note.kind == "no-theorem"]
    sentences.append(
        f"The analysis used selective-eb {__version__}, with the command: {findings.command}"
    )
    return " ".join(filter(None, sentences))


def _methods(findings: Findings) -> list[str]:
    settings, corpus, edr = findings.settings, findings.corpus, findings.lead("edr")
    sentences = [
        f"We analysed {corpus.scores.n:,} published results by selective empirical Bayes (Chen, "
        f"Guan, van Zwet and Ignatiadis, 2026), using the {sample_words(edr)} with "
        f"{selection_words(settings.selection)}."
    ]
    if corpus.about:
        sentences.append(f"The data are {corpus.source}. {corpus.about}")
    sentences += [note for note in corpus.scores.warnings if note.kind == "filtered"]
    sentences += per_study_notes(corpus.scores)
    grid = "fine" if edr["grid"] == "fine" else "original"
    sentences.append(
        f"We assumed that {publication_words(settings.assumptions)}, and that "
        f"{ASSUMPTION_WORDS[edr['prior']]} (prior class “{edr['prior']}”, on the {grid} grid)."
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
    """Name the method behind each number, and then give the conclusion's own answers."""
    settings, err = findings.settings, findings.err
    method = f"The ranges are {100 * settings.level:g}% confidence intervals, by "
    method += METHODS[settings.method].label
    if err["method"] != settings.method:
        method += f" for power and by {METHODS[err['method']].label} for replication"
    sentences = [f"{method}."]
    if findings.bias:
        tests = {"step": "a step-function selection model", "floc": "F-localization"}
        used = [f"{tests[row['method']]} ({factor(row)})" for row in findings.bias.answered]
        if used:
            sentences.append(
                "The publication risk ratio was estimated, for any distribution of true effects, "
                f"by {' and by '.join(used)}."
            )
    sentences.append(
        f"The observed discovery rate was {interval_words(findings.lead('odr'))}, and the share of "
        f"studies with at least 80% power was {interval_words(findings.lead('power-at-least'))}."
    )
    for answer in conclusion.answers(findings) + conclusion.comparisons(findings):
        sentences += answer
    sentences += [n for n in findings.lead("edr")["note"].parts if n.kind in _PASTED_WARNINGS]
    on_comparisons = notes_of(findings.pairs + findings.trend)
    sentences += [note for note in on_comparisons if note not in findings.corpus.scores.warnings]
    return [*sentences, fragile(findings)]
