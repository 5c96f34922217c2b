"""The answer for one result in plain sentences, which the terminal and the app share."""

import math
from collections import Counter

from selective_eb.printing import outward
from selective_eb.results import TrueEffect
from selective_eb_reader.sentences.statement import Effect
from selective_eb_tools.one_result.answers import Answer
from selective_eb_tools.one_result.interpretation import Interpretation, Result
from selective_eb_tools.wording.terms import number_range

SENTENCES = {
    "effect": (
        "Allowing for selection, the true effect is {range}, with at least 95% probability. That "
        "{verdict} {null}, the value for no effect."
    ),
    "as-reported": (
        "The true effect is {range}, by the result's own 95% interval. We do not correct so strong "
        "a result for selection."
    ),
    "direction": "The chance that its direction is right is {chance}.",
    "repeat": "The chance that an exact repeat is significant in that direction is {chance}.",
    "real": "As a rough guide, for another team's repeat it is {chance}.",
    "average": (
        "Among results of this strength, the true {effect} averages {share} of the reported one."
    ),
}
CAUTIONS = {
    "margin": (
        "Caution: this text has a non-inferiority or equivalence margin, which our answer does "
        "not test. We pull effects towards none, which flatters such a claim. Hold the reported "
        "interval against the margin."
    ),
    "review": (
        "Caution: this looks like a meta-analysis. Our answer is for single studies, and does not "
        "correct the bias of those that it pools."
    ),
    "safety": (
        "Caution: this may be a safety signal. Harms are not selected as benefits are, and an "
        "uncertain harm is not an absent one."
    ),
    "observational": (
        "Caution: this looks like an observational study. Our answer allows for selection, but is "
        "not corrected for confounding: an association can replicate without being causal."
    ),
    "against-field": (
        "Caution: nearly all significant results in the corpus have the opposite sign to this one. "
        "Our answer ignores signs, so if both are coded the same way it is too favourable."
    ),
}
# For a result on its own, for one of several, and for more than one.
_VERDICTS = {
    "points": (
        "this result points to a real effect even after allowing for selection",
        "points to a real effect even after allowing for selection",
        "point to a real effect even after allowing for selection",
    ),
    "unsettled": (
        "this result alone does not settle whether there is an effect",
        "does not settle whether there is an effect",
        "do not settle whether there is an effect",
    ),
    "withheld": ("we give no verdict on this result", "gets no verdict", "get no verdict"),
}
WITHHELD = "We give no range for this effect, as it could be taken for a test of the margin."


def conclusion(found: Interpretation) -> str:
    """Sum up in one sentence. Of several classes, it follows the one that assumes least."""
    answered = found.answered
    verdicts = Counter(map(_verdict, answered))
    opening, ending = "In short:", "."
    if left_out := len(found.skipped) + len(found.results) - len(answered):
        opening = (
            f"In short, for only {len(answered):,} of the {len(answered) + left_out:,} results, as "
            f"we had to skip the {'one' if left_out == 1 else f'{left_out:,}'} quoted below:"
        )
    if any(result.cautions or result.query.warnings for result in answered):
        ending = " (but see the cautions below)."
    if len(answered) > 1:
        return f"{opening} taken one by one, {_counted(verdicts)}{ending}"
    (verdict,), answer = verdicts, answered[0].weakest_answer
    text = f"{opening} {_VERDICTS[verdict][0]}"
    if verdict in ("points", "unsettled") and not answer.as_reported:
        chance = percents(answer.replication.lower, answer.replication.upper)
        text += f", and the chance that an exact repeat is significant in its direction is {chance}"
    return text + ending


def _counted(verdicts: Counter[str]) -> str:
    """Say how many of several results get each verdict."""
    results = verdicts.total()
    (commonest, most), *_ = verdicts.most_common()
    if most == results:
        return f"these {results:,} results {_VERDICTS[commonest][2]}"
    parts: list[str] = []
    for verdict, count in sorted(verdicts.items()):
        of_all = "" if parts else f" of these {results:,} results"
        parts.append(f"{count:,}{of_all} {_VERDICTS[verdict][1 if count == 1 else 2]}")
    return f"{', '.join(parts[:-1])}, and {parts[-1]}"


def _verdict(result: Result) -> str:
    ends = result.weakest_answer.true_effect
    if result.query.context.is_against_margin or ends is None:
        return "withheld"
    return "unsettled" if ends.lower <= 0 <= ends.upper else "points"


def size_sentence(answer: Answer) -> str:
    """Say how large a repeat must be for an 80% chance, or why no size is enough."""
    if answer.size_needed:
        multiple = size(answer.size_needed)
        return f"For at least an 80% chance, an exact repeat needs {multiple} times the sample."
    if answer.true_effect is None:
        return ""  # the search failed, and a note says why
    reason = "the true effect may be so small that even 1,000 times the sample would not be enough"
    if answer.sign_agreement.lower < 0.8:
        reason = (
            "the chance that the direction is right may itself be below 80%, and no sample is "
            "large enough to confirm a wrong direction"
        )
    return f"We cannot name a sample size that gives a repeat an 80% chance: {reason}."


def size(multiple: float) -> str:
    """Round a multiple of the sample up, to two digits or a whole number."""
    scale = 10 ** max(1 - math.floor(math.log10(multiple)), 0)
    return f"{math.ceil(multiple * scale) / scale:g}"


def effect_sentence(result: Result, answer: Answer) -> str:
    """Say where the true effect lies, unless that is unknown or would mislead."""
    ends = answer.true_effect
    if result.query.context.is_against_margin:
        return WITHHELD
    if ends is None:
        return ""
    return SENTENCES["as-reported" if ends.as_reported else "effect"].format(
        range=true_range(result, ends),
        verdict="includes" if ends.lower <= 0 <= ends.upper else "excludes",
        null=1 if _is_ratio(result) else 0,
    )


def true_range(result: Result, ends: TrueEffect) -> str:
    """Format the range of the true effect, on the reported scale if there is one."""
    lower, upper = result.on_own_scale(ends.lower), result.on_own_scale(ends.upper)
    if effect := result.query.effect:
        text = number_range(lower, upper, decimals(effect))
        return f"r = {text}" if effect.is_correlation else text
    return f"z = {number_range(lower, upper)}"


def chances(answer: Answer) -> dict[str, str]:
    """Format the chances of the right direction, of an exact repeat and of another team's."""
    return {
        "direction": percents(answer.sign_agreement.lower, answer.sign_agreement.upper),
        "repeat": percents(answer.replication.lower, answer.replication.upper),
        "real": percents(*answer.another_team),
    }


def chance_sentences(answer: Answer) -> list[str]:
    """Give those three chances in sentences."""
    return [SENTENCES[key].format(chance=chance) for key, chance in chances(answer).items()]


def average_sentence(result: Result, answer: Answer) -> str:
    """Give the posterior mean as a share, so that nobody takes it for this study's interval."""
    if abs(result.z) < 0.1:
        return ""
    share = percents(*sorted(end / result.z for end in (answer.mean.lower, answer.mean.upper)))
    effect = "log ratio" if _is_ratio(result) else "effect"
    if result.query.effect and result.query.effect.is_correlation:
        effect = "Fisher's z"
    return SENTENCES["average"].format(share=share, effect=effect)


def _is_ratio(result: Result) -> bool:
    return result.query.effect is not None and result.query.effect.is_ratio


def percents(lower: float, upper: float) -> str:
    """Format an interval for a probability, without ever showing it as certain."""
    low, high = outward(100 * lower, 100 * upper, 0)
    if upper <= 1 and low >= 99:
        return "at least 99%"
    return f"{low:.0f}% to {high:.0f}%"


def decimals(effect: Effect) -> int:
    """Choose the number of decimals from the standard error."""
    unit = effect.se * (min(effect.estimate, 1) if effect.is_ratio else 1)
    return min(max(2, 1 - math.floor(math.log10(max(unit, 1e-12)) + 0.5)), 12)
