"""The conclusion in plain words. These functions describe a decision, and make none."""

import math

from selective_eb.baselines.egger import SmallStudies
from selective_eb.conclusion import rules
from selective_eb.conclusion.evidence import Evidence
from selective_eb.notes import Note, has_kind
from selective_eb.phrases import ASSUMPTION_WORDS, ESTIMAND_TITLES, narrowing_words
from selective_eb.printing import factors, p_value_words, percent_range
from selective_eb.results import OK, Interval, status

BIAS = "Is there publication bias?"
EVIDENTIAL_VALUE = "Are the significant results stronger than chance and selection would give?"
REPLICATION = "Would the significant results replicate?"
POWER = "How well powered were the studies?"
BOTH_RATES = "Would the significant results replicate, and how well powered were the studies?"
EVERYTHING = "What do these results show?"

_WHAT_A_JUMP_IS = (
    "The usual sign would be a jump at significance, with results just past p = 0.05 more common "
    "than those just short of it would suggest."
)
_IRREGULAR_JUMP = (
    " One jump does not explain their whole pattern, so its size is rough, and the real threshold "
    "may lie elsewhere."
)
# {factor} is the interval that decides, and {largest} its upper limit.
_ON_BIAS = {
    "jump": (
        "Yes. There is a jump at significance: results just past p = 0.05 are {factor} times as "
        "common as those just short of it would suggest. Unpublished results can cause that, and "
        "so can p-hacking.{if_irregular}"
    ),
    "missing-results": (
        "Yes. The strong results imply more non-significant ones than were published, so that "
        "significant results are over-represented by a factor of {factor}. Unpublished results "
        "can cause that, and so can p-hacking."
    ),
    "no-jump": (
        f"We found no evidence of it. {_WHAT_A_JUMP_IS} The data rule out a jump by a factor of "
        "more than {largest}. No jump does not mean no bias: selection that sets in gradually, or "
        "at another threshold such as p = 0.10, would go unseen."
    ),
    "few-missing-results": (
        "We found no evidence of it, and can rule out that significant results were more than "
        "{largest} times as likely to be published as others. "
        f"{_WHAT_A_JUMP_IS} {{why_no_jump}}"
    ),
    "under-represented": (
        "These results cannot tell, and we rule nothing out. Results just past p = 0.05 are less "
        "common than those just short of it would suggest. Selection can cause that, if it sets in "
        "gradually or at a looser threshold. So can a fault in how the results were collected."
    ),
    "irregular": (
        "These results cannot tell, and we rule nothing out. Their pattern is irregular: neither "
        "an absence of bias nor a preference for p below 0.05 explains it. Selection at another "
        "threshold, such as p = 0.10, can cause that. So can p-hacking, and numbers that are "
        "coarsely rounded."
    ),
    "jump-unavailable": f"These results cannot tell. {_WHAT_A_JUMP_IS} {{why_no_jump}}",
    "coarse-rounding": (
        "These results cannot tell, as they are coarsely rounded. Statistics with more digits "
        "would help, and so would more results."
    ),
    "too-few-results": (
        "There are too few results near significance to tell. Finding even a fivefold bias can "
        "take 200 results, significant or not."
    ),
    "too-few-studies": (
        "There are too few studies to tell, as the rows of one study count for little more than "
        "one result. Finding even a fivefold bias can take 200 independent results."
    ),
    "significant-only": (
        "We give no verdict. The data have hardly any clearly non-significant results, and may "
        "list only significant ones by design."
    ),
}
_NO_RANGES = {
    "contradicted": (
        "We give no range, as the data contradict what you assumed about publication bias. Leave "
        "that assumption out, as the warning below explains."
    ),
    "bunched": (
        "We give no range. Results that bunch like this do not follow our model, so nothing can be "
        "learnt from them about either."
    ),
    "no-fit": (
        "We cannot say, as none of the assumptions about true effects that we tried fits these "
        "data. Check that the right columns were read. Other causes are rounded numbers, several "
        "rows from one study, and p-hacking."
    ),
}
_ON_EVIDENTIAL_VALUE = _NO_RANGES | {
    "stronger-than-noise": (
        "Yes, they are too strong to be only the lucky ones among studies of no effect. This does "
        "not show that the effects are real, as p-hacking and flawed designs can look the same."
    ),
    "like-noise": (
        "We cannot conclude that. They could be only the lucky ones among studies of no effect. "
        "Nor does this show that there is no effect."
    ),
    "weaker-than-noise": (
        "No. They bunch just past significance, and are weaker than even pure noise would be, so "
        "they show no evidential value. The likeliest cause is p-hacking. Coarse rounding can do "
        "it too, and so can a list that leaves out its strong results or, rarely, chance."
    ),
    "assumed": "We cannot test that, as your own assumptions limit publication bias.",
    "contradicted": "We cannot test that, as the data contradict your own assumptions.",
    "no-fit": "We cannot test that, as our model does not fit these data.",
}


def on_bias(reason: str, evidence: Evidence) -> str:
    """Answer the question about publication bias."""
    bias, largest = evidence.bias, rules.largest_factor(evidence)
    if bias is None:
        return _ON_BIAS[reason]
    deciding = (bias.showing or [bias.jump])[0]
    is_rough = has_kind(deciding.notes, "step-misfit")
    return _ON_BIAS[reason].format(
        factor=factors(deciding.lower, deciding.upper) if status(deciding) == OK else "",
        if_irregular=_IRREGULAR_JUMP if is_rough else "",
        largest=rounded_up(largest),
        why_no_jump=" ".join(bias.jump.notes),
    )


def rounded_up(factor: float) -> str:
    """Write an upper limit with one decimal."""
    return f"{math.ceil(10 * factor) / 10:g}" if factor < math.inf else "∞"


def on_the_funnel(bias_verdict: str, evidence: Evidence) -> str:
    """Say what Egger's test finds, if that differs from our verdict or rests on a few rows."""
    test, is_shown = evidence.small_studies, bias_verdict == "shown"
    if test is None:
        return ""
    p, if_trimmed = p_value_words(test.p_value), on_the_trimmed_funnel(evidence)
    is_asymmetric = rules.is_asymmetric(test, evidence.settings.level)
    if is_asymmetric == is_shown and (is_shown or not if_trimmed):
        return ""
    if is_asymmetric:
        text = (
            f"However, smaller studies report {small_study_effects(test)} (Egger's test of the "
            f"funnel, {p}). If they all estimate the same thing, publication bias is one possible "
            "cause. Real differences between small and large studies are another."
        )
    else:
        text = f"Egger's test does not find that smaller studies report other effects ({p})."
        if is_shown:
            text += " It looks for a different sign of bias, so that does not undo this finding."
    return f"{text} {if_trimmed}".strip()


def on_the_trimmed_funnel(evidence: Evidence) -> str:
    """Say what Egger's test finds without the most precise results, if that is something else."""
    trimmed = evidence.small_studies_trimmed
    if trimmed is None or not rules.funnel_rests_on_few_rows(evidence):
        return ""
    found = "the test is not significant"
    if rules.is_asymmetric(trimmed, evidence.settings.level):
        found = f"smaller studies report {small_study_effects(trimmed)}"
    return (
        "Egger's test is unstable here: without the most precise 1% of the results, "
        f"{found} ({p_value_words(trimmed.p_value)})."
    )


def small_study_effects(test: SmallStudies) -> str:
    """Complete the words "smaller studies report"."""
    return "larger effects" if test.are_larger else "smaller or opposite effects"


def on_evidential_value(reason: str) -> str:
    """Answer the question whether selection alone could give the results."""
    return _ON_EVIDENTIAL_VALUE[reason]


def on_replication(reason: str, evidence: Evidence) -> str:
    """Answer the question about replication."""
    if evidence.rates is None:
        return _NO_RANGES[reason]
    err = evidence.rates.err
    if reason == "too-wide":
        more = "studies" if rules.lacks_studies(err) else "significant results"
        return (
            f"These results cannot tell ({_percents(err)} would be significant again). More "
            f"{more} would help, and so would exact statistics in place of any rounded p-values."
        )
    return (
        f"Repeated exactly, flaws included, {_percents(err)} of the significant results would be "
        "significant again. Other teams' repeats succeed less often."
    )


def on_power(reason: str, evidence: Evidence) -> str:
    """Answer the question about power."""
    if evidence.rates is None:
        return _NO_RANGES[reason]
    edr = _percents(evidence.rates.edr)
    text = f"Their average power was {edr}, counting unpublished ones too."
    if reason == "too-wide":
        text = (
            f"These results cannot tell (average power {edr}). That would take far more results, "
            "or a further assumption."
        )
    if near_zero := rules.power_if_near_zero(evidence.rates):
        text += (
            f" If {ASSUMPTION_WORDS[str(near_zero.prior)]}, which these data cannot confirm, it "
            f"was {_percents(near_zero)}. That assumption suits a whole field, but not studies of "
            "one treatment."
        )
    return text


def on_too_little(evidence: Evidence) -> str:
    """Give the one answer for data that cannot settle any question."""
    edr = evidence.edr[evidence.lead_prior]
    unknown = (
        "we cannot tell whether there is publication bias, whether the results would replicate, or "
        "how well powered the studies were."
    )
    if rules.lacks_studies(edr):
        return (
            f"Too little, as there are too few studies. The {edr.n:,} results that are strong "
            f"enough to use come from only {edr.studies:,} of the studies. Counted as "
            f"independent results, they are worth about {edr.effective_n:,.0f}. So {unknown} More "
            "rows from the same studies would not help."
        )
    return (
        f"Too little. With only {edr.n:,} of the results strong enough to use, {unknown} That "
        "takes dozens of significant results, as exact statistics, and the non-significant ones "
        "beside them."
    )


def premise(evidence: Evidence) -> str:
    """State the assumptions that make the ranges narrower, if there are any."""
    assumed = narrowing_words(evidence.lead_prior, evidence.settings.assumptions)
    if not assumed or evidence.rates is None:
        return ""
    return (
        f"What we say about the strength, replication and power of these results assumes that "
        f"{', and that '.join(assumed)}, which these data cannot confirm."
    )


def small_print(evidence: Evidence) -> str:
    """Say what the ranges are, and what the conclusion leaves to others."""
    sentences = []
    if evidence.rates or (evidence.bias and evidence.bias.usable):
        level = f"{100 * evidence.settings.level:g}%"
        sentences.append(f"Ranges are {level} confidence intervals, rounded outwards.")
    if evidence.bias and status(evidence.bias.jump) == OK:
        sentences.append(
            "The error rates of our test for publication bias come from simulations, "
            "and are not proved."
        )
    sentences.append("Positive and negative results count alike.")
    sentences.append("We give no pooled or corrected effect; for those, use the R package metafor.")
    return " ".join(sentences)


def on_the_strict_cutoff(evidence: Evidence) -> list[Note]:
    """Warn of any finding that does not survive a cutoff beyond most p-hacking."""
    is_lost, moved = rules.loses_bias_when_strict(evidence), rules.moved_when_strict(evidence)
    if evidence.retest is None or not (is_lost or moved):
        return []
    cutoff = evidence.retest.cutoff
    sentences = [f"Some findings change if we use only results with |z| of {cutoff:g} or more."]
    if is_lost:
        sentences.append("The evidence of publication bias then disappears.")
    cause = "The cause may be p-hacking, which we would mistake for unpublished results"
    if moved:
        titles = "; ".join(ESTIMAND_TITLES[estimand] for estimand in moved)
        sentences += [
            f"These intervals then do not overlap the ones given here: {titles}.",
            f"{cause}.",
        ]
    else:
        sentences.append(f"{cause}, or only that fewer results are left.")
    return [Note("depends-on-cutoff", " ".join(sentences), is_warning=True)]


def _percents(interval: Interval) -> str:
    return percent_range(interval.lower, interval.upper, 0)
