"""The report's sentences around the conclusion."""

import math

from selective_eb.model.power import SIGNIFICANT
from selective_eb.phrases import ASSUMPTION_WORDS, selection_words
from selective_eb_reader.account import total
from selective_eb_tools.comparison import words as comparison_words
from selective_eb_tools.report.details import Summary
from selective_eb_tools.report.opening import Opening
from selective_eb_tools.wording.terms import CLASS_LABELS

CARDS = {
    "err": (
        "If the significant results were repeated exactly, {} would be significant again in "
        "the same direction."
    ),
    "edr": (
        "The average power of all {units} run, published or not, was {}. That is the share of them "
        "that would be significant, against {share} of the results that we read."
    ),
    "power-at-least": "Of all {units} run, {} had at least 80% power.",
    "replication": (
        "Such a result has a chance of {} of being significant again, in the same direction, if "
        "repeated exactly."
    ),
    "soric-fdr": (
        "Sorić's ceiling on the share of significant results with no true effect is {}. The share "
        "itself may be anything below that, even zero."
    ),
    "file-drawer": "For each significant result, {} non-significant ones were obtained.",
    "omega": "A significant result was {} times as likely to be published as a non-significant "
    "one. A value of 1 means no publication bias.",
}
ABSTRACTS = (
    "The results come from abstracts, so “unpublished” and “missing” mean missing from the "
    "abstracts. Such results may well stand in the full papers."
)
_NONE = "We could not compare them. "


def analysed(opening: Opening) -> list[str]:
    """Say how many records or rows there were, how many gave results, and how many were used."""
    corpus, selection = opening.corpus, opening.settings.selection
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
    if opening.evidence.rates is None:
        return sentences
    used = f"Power and replication rest on the {inside.n:,} with {selection_words(selection)}"
    if selection.cutoff >= SIGNIFICANT:
        used += ", which are the least likely to have been held back"
    return [*sentences, f"{used}."]


def comparisons(opening: Opening) -> list[tuple[str, str]]:
    """Answer the questions that the user asked about groups or a trend."""
    groups, trend, found = opening.groups, opening.trend, []
    if groups.pairs or groups.refusal:
        answer = (
            comparison_words.on_groups(groups.pairs) if groups.pairs else _NONE + groups.refusal
        )
        found.append(("Do the groups differ?", answer))
    if trend.pairs or trend.refusal:
        answer = comparison_words.on_trend(trend.pairs[0]) if trend.pairs else _NONE + trend.refusal
        found.append(("Is there a trend?", answer))
    return found


def advice(opening: Opening) -> str:
    """Say what would make the rejected assumptions about true effects fit."""
    return opening.remedies.advice(opening.rejected, lambda prior: f"“{CLASS_LABELS[prior]}”")


def missing(opening: Opening, summary: Summary) -> str:
    """Say how many non-significant results are missing, if the file can show that."""
    if summary.missing is None:
        return ""
    scores, lead = opening.corpus.scores, opening.evidence.lead_prior
    least, largest = summary.missing()
    # Weighted rows add up to no count of anything.
    here = 100 if scores.is_clustered and scores.per_study == "all" else scores.n
    fewest, most = math.floor(here * least), math.ceil(here * largest)
    where = " from the abstracts" if opening.corpus.from_abstracts else ""
    beside = f"beside the {here:,} results here" if here == scores.n else "for every 100 results"
    condition = "If every significant result was published"
    if lead != "all":
        condition += f", and {ASSUMPTION_WORDS[lead]}"
    return (
        f"{condition}, about {fewest:,} to {most:,} non-significant results are missing{where} "
        f"{beside}."
    )
