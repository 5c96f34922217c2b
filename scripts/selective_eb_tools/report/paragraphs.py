"""The conclusion as journal prose, in a paragraph of methods and one of results."""

import math

from selective_eb.conclusion import rules, wording
from selective_eb.conclusion.results import findings
from selective_eb.methods.registry import METHODS
from selective_eb.phrases import ASSUMPTION_WORDS, publication_words
from selective_eb.printing import SYNTHETIC_NOTICE, p_value_words
from selective_eb.results import Interval
from selective_eb.version import __version__
from selective_eb_reader.account import Corpus, total
from selective_eb_tools.comparison import words as comparison_words
from selective_eb_tools.comparison.result import notes_on
from selective_eb_tools.report.details import Summary
from selective_eb_tools.report.opening import Opening
from selective_eb_tools.wording.terms import estimate_words, factor, interval_words, sample_words

_PER_STUDY = {
    "one": "One result was drawn at random from each study.",
    "all": "All results of a study were used, weighted so that each study counted once.",
    "pooled": "All results of each study were used, with intervals that allow for dependence.",
}
# By the reason for the verdict. {ratio} is the interval that decides.
_ON_BIAS = {
    "jump": (
        "There was evidence of publication bias or p-hacking: results just past significance were "
        "more common than those just short of it would suggest (publication ratio, {ratio})."
    ),
    "missing-results": (
        "There was evidence of publication bias or p-hacking: fewer non-significant results were "
        "published than the strong results imply (publication ratio, {ratio})."
    ),
    "no-jump": (
        "We found no discontinuity at the threshold of significance (publication ratio, {ratio}). "
        "This does not exclude selection that sets in gradually or at another threshold."
    ),
    "few-missing-results": (
        "We found no evidence of publication bias (publication ratio, {ratio}), although the "
        "results were reported too coarsely or incompletely to test for a discontinuity."
    ),
    "under-represented": (
        "Results just past significance were less common than those just short of it would "
        "suggest. As gradual selection can cause this, publication bias could be neither shown nor "
        "ruled out."
    ),
    "irregular": (
        "The selection model did not fit the distribution of the z-scores, so publication bias "
        "could be neither shown nor ruled out."
    ),
    "significant-only": (
        "Publication bias was not assessed, as the data held hardly any non-significant results."
    ),
}
_ON_EVIDENTIAL_VALUE = {
    "stronger-than-noise": (
        "The significant results were stronger than selection among null effects would produce, "
        "although p-hacking and flawed designs could give the same pattern."
    ),
    "like-noise": (
        "The significant results could not be distinguished from selection among null effects, "
        "which does not show that there is no effect."
    ),
    "weaker-than-noise": (
        "The significant results clustered closer to the threshold than even null effects would, "
        "and showed no evidential value. Such a pattern is typical of p-hacking."
    ),
}
_WHY_NO_RATES = {
    "contradicted": "the data contradicted the assumed limits on publication bias",
    "bunched": "results that cluster in this way do not follow the model",
    "no-fit": "the model did not fit the data",
}
# Each completes the sentence "These findings need caution, as …", by the kind of warning.
_LIMITATIONS = {
    "most-rows-unusable": "most rows of the data could not be used",
    "records-lost": "some records could not be read",
    "repeated-studies": "results from the same study appear to have been taken as independent",
    "implausible": "some of the numbers were implausible",
    "duplicated-rows": "many results appear to be duplicates",
    "few-df": "many tests had few degrees of freedom, which lowers power and replication",
    "sparse-events": "many results came from tables with few events",
    "looks-rounded": "the statistics appear to be coarsely rounded",
    "coarse-rounding": "coarse rounding can resemble a discontinuity",
    "face-value": "rounded results were taken as exact",
    "step-misfit": "the selection model fitted the z-scores poorly",
    "filtered-on-result": "results were included according to their outcome",
    "own-threshold": "the results appear to have been collected beyond a stricter threshold",
    "one-direction": "true effects may not be centred on zero, as was assumed",
    "barely-fits": "the model barely fitted the data, which can make intervals too short",
    "depends-on-cutoff": "some of them changed when only results with p below 0.01 were used",
    "few-studies": "some comparisons rested on few studies",
    "reviews": "some of the records appear to be reviews",
    "contradicted": "",  # the results say so themselves
}
_OTHER_LIMITATION = "it is uncertain whether the data were read as intended"


def methods(opening: Opening) -> str:
    """Describe the data, the assumptions and the methods."""
    corpus, settings, evidence = opening.corpus, opening.settings, opening.evidence
    source = f" The data were {corpus.source}. {corpus.about}" if corpus.about else ""
    sentences = [
        f"{SYNTHETIC_NOTICE}." if corpus.synthetic else "",
        f"We analysed {corpus.scores.n:,} published results, expressed as z-scores, by selective "
        "empirical Bayes (Chen, Guan, van Zwet and Ignatiadis, 2026), using the software "
        f"selective-eb {__version__}.{source}",
    ]
    if corpus.from_abstracts:
        sentences.append("The results came from abstracts, so publication means appearing in one.")
    sentences += _exclusions(corpus)
    if corpus.scores.is_clustered or corpus.scores.one_per_study:
        sentences.append(_PER_STUDY[str(corpus.scores.per_study)])
    if corpus.as_written:
        sentences.append("Each statistic was treated as the range of values that round to it.")
    used = sample_words(evidence.edr[evidence.lead_prior])
    sentences.append(
        f"We assumed that {publication_words(settings.assumptions)}, and "
        f"{_on_true_effects(evidence.lead_prior)}. The model for power and replication was "
        f"fitted to the {used} in that range of |z|."
    )
    return " ".join(filter(None, sentences + _interval_methods(opening) + _bias_methods(opening)))


def _exclusions(corpus: Corpus) -> list[str]:
    sentences = []
    if corpus.removed:
        sentences.append(
            f"We included only the results with {' and '.join(corpus.removed)}, which removed "
            f"{sum(corpus.removed.values()):,} of {corpus.rows_read:,}."
        )
    if unusable := total(corpus.unusable):
        sentences.append(f"Of {corpus.rows_read:,} entries, {unusable:,} gave no usable z-score.")
    return sentences


def _on_true_effects(prior: str) -> str:
    if prior == "all":
        return "placed no restriction on the distribution of true effects"
    return f"that {ASSUMPTION_WORDS[prior]}"


def _interval_methods(opening: Opening) -> list[str]:
    settings, rates = opening.settings, opening.evidence.rates
    text = f"Confidence intervals (CI) were obtained by {METHODS[settings.method].label}"
    if METHODS[settings.method].caveat:
        text += ", whose coverage has been assessed by simulation only"
    if rates and rates.err.method != settings.method:
        text += ", and for the replication rate by affine minimax Anderson–Rubin intervals (AMARI)"
    sentences = [f"{text}."]
    if opening.groups.pairs or opening.trend.pairs:
        sentences.append(
            "The strength of significant results was compared by the share of pairs in which one "
            "has the larger |z|, with a jackknife over studies."
        )
    return sentences


def _bias_methods(opening: Opening) -> list[str]:
    ways = {
        "step": "from the discontinuity at p = 0.05 in a step-function selection model, whose "
        "error rates have been assessed by simulation only",
        "floc": "by extrapolation from the results above the cutoff",
    }
    sentences = []
    if used := [ways[interval.method] for interval in opening.conclusion.bias.intervals]:
        sentences.append(
            "Publication bias was measured by the publication ratio, which is how many times as "
            "likely a significant result is to be published as a non-significant one. With no "
            f"restriction on the true effects, it was estimated {', and '.join(used)}."
        )
    if test := opening.conclusion.small_studies:
        clustered = ", with standard errors clustered by study" if test.studies else ""
        sentences.append(f"For comparison, we applied Egger's regression test{clustered}.")
    return sentences


def results(opening: Opening, summary: Summary) -> str:
    """State the findings, and then their limitations."""
    conclusion, odr = opening.conclusion, summary.get("odr", opening.evidence.lead_prior)
    share = interval_words(odr, 0)
    if odr.estimate is not None:
        share = f"{estimate_words(odr)} ({_ci(odr)})"
    sentences = [
        f"{SYNTHETIC_NOTICE}." if conclusion.synthetic else "",
        f"Of the published results, {share} were significant.",
        _on_bias(opening),
        _on_the_funnel(opening),
        wording.on_the_trimmed_funnel(opening.evidence),
        _ON_EVIDENTIAL_VALUE.get(conclusion.evidential_value.reason, ""),
        *_on_rates(opening, summary),
    ]
    if opening.groups.pairs:
        sentences.append(comparison_words.groups_in_numbers(opening.groups.pairs))
    if opening.trend.pairs:
        sentences.append(comparison_words.trend_in_numbers(opening.trend.pairs[0]))
    return " ".join(filter(None, [*sentences, _limitations(opening)]))


def _ci(interval: Interval) -> str:
    ends = factor(interval) if interval.estimand == "omega" else interval_words(interval, 0)
    return f"{100 * interval.level:g}% CI {ends}"


def _on_bias(opening: Opening) -> str:
    bias = opening.conclusion.bias
    deciding = [each for each in bias.intervals if bias.verdict != "shown" or each.lower > 1]
    ratio = _ci(deciding[0]) if deciding else ""
    is_informative = deciding and deciding[0].upper < math.inf
    detail = f" (publication ratio, {ratio})" if is_informative else ""
    undecided = f"The data could neither show nor rule out publication bias{detail}."
    return _ON_BIAS.get(bias.reason, undecided).format(ratio=ratio)


def _on_the_funnel(opening: Opening) -> str:
    test = opening.conclusion.small_studies
    if test is None:
        return ""
    numbers = f"intercept {test.intercept:.2f}, {p_value_words(test.p_value)}".replace("-", "−")
    if not rules.is_asymmetric(test, opening.settings.level):
        return f"Egger's test did not detect asymmetry of the funnel plot ({numbers})."
    return (
        f"Egger's test indicated that smaller studies reported {wording.small_study_effects(test)} "
        f"({numbers}), for which publication bias is one of several possible causes."
    )


def _on_rates(opening: Opening, summary: Summary) -> list[str]:
    conclusion = opening.conclusion
    if not conclusion.power.intervals:
        why = _WHY_NO_RATES[conclusion.power.reason]
        return [f"Replication and power were not estimated, because {why}."]
    (err,), (edr, *if_near_zero) = conclusion.replication.intervals, conclusion.power.intervals
    well_powered = summary.get("power-at-least", str(edr.prior))
    sentences = [
        f"The {100 * err.level:g}% CI for the share of significant results that would replicate in "
        f"an exact repetition was {interval_words(err, 0)}. That for the average power of all "
        f"{opening.corpus.scores.unit}, published or not, was {interval_words(edr, 0)}, and that "
        f"for the share with at least 80% power was {interval_words(well_powered, 0)}."
    ]
    for each in if_near_zero:
        sentences.append(
            f"Assuming that {ASSUMPTION_WORDS[str(each.prior)]}, which the data cannot confirm, "
            f"the interval for the average power narrowed to {interval_words(each, 0)}."
        )
    return sentences


def _limitations(opening: Opening) -> str:
    notes = [*opening.conclusion.notes, *notes_on(opening.groups.pairs + opening.trend.pairs)]
    notes += [note for each in findings(opening.conclusion).values() for note in each.notes]
    kinds = [note.kind for note in notes if note.is_warning]
    clauses = list(
        filter(None, dict.fromkeys(_LIMITATIONS.get(k, _OTHER_LIMITATION) for k in kinds))
    )
    if rules.lacks_studies(opening.evidence.edr[opening.evidence.lead_prior]):
        clauses.append("results from the same study were very alike, which widened the intervals")
    return f"These findings need caution, as {'; and as '.join(clauses)}." if clauses else ""
