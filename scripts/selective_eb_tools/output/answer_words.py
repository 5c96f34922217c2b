"""The answer for one result in plain sentences, which the terminal and the report's box share."""

import math

from selective_eb_tools.output.records import Record
from selective_eb_tools.output.words import number_range, outward

# The report's box fills in the same blanks.
SENTENCES = {
    "effect": (
        "This effect lies at {range}, with at least 95% probability. That {verdict} {null}, "
        "the value for no effect."
    ),
    "as-reported": (
        "This effect lies at {range}, which is its own 95% interval: we do not shrink so strong a "
        "result."
    ),
    "direction": "The chance that its direction is right is {chance}.",
    "repeat": "The chance that an exact repeat is significant in that direction is {chance}.",
    "real": "As a rough guide, for another team's repeat it is {chance}.",
    "average": (
        "Over many studies with this |z|, the true effect averages {share} of the reported "
        "one{scale}."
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
WITHHELD = "We give no range for this effect, as it could be taken for a test of the margin."


def effect_sentence(result: Record, answer: Record) -> str:
    """Say where the true effect lies, unless that is unknown or would mislead."""
    ends = answer["true-z"]
    if result.get("against_margin"):
        return WITHHELD
    if not ends:
        return ""
    return SENTENCES["as-reported" if answer["as-reported"] else "effect"].format(
        range=true_range(result, answer),
        verdict="includes" if ends["lower"] <= 0 <= ends["upper"] else "excludes",
        null=1 if _is_ratio(result) else 0,
    )


def true_range(result: Record, answer: Record) -> str:
    """Format the range of the true effect, on the reported scale if there is one."""
    if effect := result["effect"]:
        return number_range(**answer["true-effect"], decimals=decimals(effect))
    return f"z = {number_range(**answer['true-z'])}"


def chance_sentences(answer: Record) -> list[str]:
    """Give the probabilities of the right direction and of an exact replication."""
    names = {"direction": "sign-agreement", "repeat": "replication"}
    return [SENTENCES[key].format(chance=percents(**answer[name])) for key, name in names.items()]


def real_repeat_sentence(answer: Record, in_full: bool) -> str:
    """Give the probability for another team, and `in_full` also what it rests on."""
    real = answer["real-replication"]
    chance = SENTENCES["real"].format(chance=percents(real["lower"], real["upper"]))
    return f"{chance} {real_repeat_basis(answer)}" if in_full else chance


def real_repeat_basis(answer: Record) -> str:
    """Say where the carry-over comes from."""
    return str(answer["real-replication"]["basis"])


def average_sentence(result: Record, answer: Record) -> str:
    """Give the posterior mean as a share, so that nobody takes it for this study's interval."""
    if abs(z := result["z"]) < 0.1:
        return ""
    share = percents(*sorted(end / z for end in answer["posterior-mean"].values()))
    scale = ", on the log scale" if _is_ratio(result) else ""
    return SENTENCES["average"].format(share=share, scale=scale)


def _is_ratio(result: Record) -> bool:
    return result["effect"] is not None and result["effect"]["is_ratio"]


def percents(lower: float, upper: float) -> str:
    """Format an interval for a probability, without ever showing it as certain."""
    low, high = outward(100 * lower, 100 * upper, 0)
    if upper <= 1 and low >= 99:
        return "at least 99%"
    return f"{low:.0f}% to {high:.0f}%"


def decimals(effect: Record) -> int:
    """Choose the number of decimals from the standard error."""
    unit = effect["se"] * (min(effect["estimate"], 1) if effect["is_ratio"] else 1)
    return min(max(2, 1 - math.floor(math.log10(max(unit, 1e-12)) + 0.5)), 12)
