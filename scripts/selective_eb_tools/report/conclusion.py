"""The report's conclusion, as answers to the reader's questions."""

import math
from typing import NamedTuple

from selective_eb.model.power import NULL_POWER, SIGNIFICANT
from selective_eb.notes import has_kind
from selective_eb_tools.comparison import words as comparison_words
from selective_eb_tools.output.records import OK, Record
from selective_eb_tools.output.words import (
    ASSUMPTION_WORDS,
    factor,
    interval_words,
    narrowing_words,
)
from selective_eb_tools.report.findings import Findings

_NULL_ERR = NULL_POWER / 2
_EVIDENTIAL_ERR = 0.03  # the first whole percentage above that of results with no true effect
_HUGE_FACTOR = 10  # ruling out only a larger bias tells the reader nothing
_FEWEST_TO_RULE_OUT = 20  # results; coverage was not measured below that
_WORTH_TELLING = 0.8  # an assumption must leave at most this share of a range's width

_NO_JUMP = "No jump does not mean no bias: selection that sets in gradually would go unseen."


class Answer(NamedTuple):
    """A reader's question with our reply."""

    question: str
    reply: str


def premise(findings: Findings) -> str:
    """State the assumptions that make the ranges narrower, if there are any."""
    assumed = narrowing_words(findings.lead_prior, findings.settings.assumptions)
    if not assumed:
        return ""
    # Only an answer from the paper's ω rests on what is assumed about publication.
    scope = "Except for the answer on publication bias, this"
    if narrowing_words("all", findings.settings.assumptions):
        scope = "Except for the test for a jump at significance, this"
    return f"{scope} assumes that {', and that '.join(assumed)}, which these data cannot confirm."


def answers(findings: Findings) -> list[Answer]:
    """Answer the questions about the literature as a whole."""
    if _tells_nothing(findings):
        used = findings.lead("edr")["n"]
        reply = (
            f"Too little. From the {used:,} strong enough to use, we cannot tell whether there is "
            "publication bias, whether they would replicate, or how well powered the studies were. "
            "That takes dozens of significant results, as exact statistics, and the "
            "non-significant ones beside them."
        )
        return [Answer("What do these results show?", reply)]
    return [
        Answer("Is there publication bias?", _bias(findings)),
        Answer("Could that alone explain the results?", _evidential_value(findings)),
        Answer("Would they replicate?", _replication(findings.err)),
        Answer("How well powered were the studies?", _power(findings)),
    ]


def comparisons(findings: Findings) -> list[Answer]:
    """Answer the questions that the user asked about groups or a trend."""
    found = []
    if findings.pairs:
        found.append(Answer("Do the groups differ?", comparison_words.on_groups(findings.pairs)))
    if findings.trend:
        found.append(Answer("Is there a trend?", comparison_words.on_trend(findings.trend[0])))
    return found + [Answer("Why is there no comparison?", why) for why in findings.not_compared]


def _tells_nothing(findings: Findings) -> bool:
    bias = findings.bias
    says_something_on_bias = bias and (bias.showing or _largest_factor(findings) < _HUGE_FACTOR)
    return not (
        says_something_on_bias
        or findings.err["lower"] >= _EVIDENTIAL_ERR
        or not _is_wide(findings.err, _NULL_ERR)
        or not _is_wide(findings.lead("edr"), NULL_POWER)
    )


def _is_wide(row: Record, least_possible: float) -> bool:
    """Return whether an interval for a rate covers most of the values that it can have."""
    return bool(row["upper"] - row["lower"] > (1 - least_possible) / 2)


def _largest_factor(findings: Findings) -> float:
    """Return the upper limit of ω by the step, or by the paper's method if that is all we have."""
    answered = findings.bias.answered if findings.bias else []
    if not answered or findings.corpus.scores.n < _FEWEST_TO_RULE_OUT:
        return math.inf
    return float(answered[0]["upper"])


def _bias(findings: Findings) -> str:
    bias = findings.bias
    if bias is None:
        return f"We give no verdict. {findings.omega_refusal}"
    if bias.showing:
        row = bias.showing[0]
        text = f"Yes. Significant results are over-represented, by a factor of {factor(row)}"
        if has_kind(row["note"].parts, "step-misfit"):
            text += " (roughly, as their pattern is irregular)"
        return f"{text}. Unpublished results can cause that, and so can p-hacking."

    largest = _largest_factor(findings)
    limit = f"{math.ceil(10 * largest) / 10:g}" if largest < math.inf else ""
    if bias.jump["status"] != OK:
        text = "These results cannot tell."
        if largest < _HUGE_FACTOR:
            text = (
                f"None is shown, and a factor above {limit} in favour of significance is ruled out."
            )
        return f"{text} {bias.jump['note']}"
    if largest >= _HUGE_FACTOR and has_kind(bias.jump["note"].parts, "coarse-rounding"):
        return (
            "These results cannot tell, as they are coarsely rounded. Statistics with more digits "
            "would help, and so would more results."
        )
    if largest >= _HUGE_FACTOR:
        return (
            "There are too few results near significance to tell. Finding even a fivefold bias "
            "can take 200 results, significant or not."
        )
    if largest < 1:
        return (
            "Not in favour of significance. Significant results are even under-represented, by a "
            f"factor of {factor(bias.jump)}. Check how the results were chosen and read."
        )
    return (
        "None is shown. The data rule out a jump at significance by a factor of more than "
        f"{limit}. {_NO_JUMP}"
    )


def _evidential_value(findings: Findings) -> str:
    assumed = findings.settings.assumptions
    if assumed.cutoff < SIGNIFICANT or (assumed.omega and assumed.omega[1] < math.inf):
        return "We cannot test that, as your own assumptions limit publication bias."
    if findings.err["lower"] >= _EVIDENTIAL_ERR:
        return (
            "No, they are too strong. This does not show that the effects are real, as p-hacking "
            "and flawed designs can look the same."
        )
    return "These results do not rule that out. Nor do they show that there is no effect."


def _replication(err: Record) -> str:
    rate = interval_words(err, 0)
    if _is_wide(err, _NULL_ERR):
        return (
            f"These results cannot tell ({rate} would be significant again). More significant "
            "results, given as exact statistics, would help."
        )
    return (
        f"Repeated exactly, flaws included, {rate} of the significant results would be significant "
        "again. Other teams' repeats succeed less often."
    )


def _power(findings: Findings) -> str:
    edr = findings.lead("edr")
    text = f"Their average power was {interval_words(edr, 0)}, counting unpublished ones too."
    if _is_wide(edr, NULL_POWER):
        text = (
            f"These results cannot tell (average power {interval_words(edr, 0)}). That would take "
            "far more results, or a further assumption."
        )
    return " ".join(filter(None, [text, _if_near_zero(findings, edr)]))


def _if_near_zero(findings: Findings, edr: Record) -> str:
    """Give the average power if most true effects are near zero, where that says more."""
    prior = findings.narrower_prior
    if prior is None:
        return ""
    narrower = findings.lead("edr", prior)
    if narrower["upper"] - narrower["lower"] > _WORTH_TELLING * (edr["upper"] - edr["lower"]):
        return ""
    return (
        f"If {ASSUMPTION_WORDS[prior]}, which these data cannot confirm, it was "
        f"{interval_words(narrower, 0)}."
    )
