"""The answer for one result in plain sentences, which the terminal and the report's box share."""

import math

from selective_eb.output.records import Record, outward
from selective_eb.output.words import number_range

# The report's box fills in the same blanks.
SENTENCES = {
    "effect": (
        "This effect lies at {range}, with at least 95% probability. That {verdict} {null}, "
        "the value for no effect."
    ),
    "direction": "The chance that its direction is right is {chance}.",
    "repeat": "The chance that an exact repeat is significant in that direction is {chance}.",
    "real": "For another team's repeat it is {chance}.",
    "average": (
        "Over many studies with this z, the true effect averages {share} of the reported "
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
}
WITHHELD = "We give no range for this effect, as it could be taken for a test of the margin."


def effect_sentence(result: Record, found: Record) -> str:
    effect, ends = result["effect"], found["true-z"]
    if result.get("against_margin"):
        return WITHHELD
    if not ends:
        return ""
    return SENTENCES["effect"].format(
        range=true_range(result, found),
        verdict="includes" if ends["lower"] <= 0 <= ends["upper"] else "excludes",
        null=int(bool(effect and effect["is_ratio"])),
    )


def true_range(result: Record, found: Record) -> str:
    if effect := result["effect"]:
        return number_range(**found["true-effect"], decimals=decimals(effect))
    return f"z = {number_range(**found['true-z'])}"


def chance_sentences(found: Record) -> list[str]:
    names = {"direction": "sign-agreement", "repeat": "replication"}
    return [SENTENCES[key].format(chance=percents(**found[name])) for key, name in names.items()]


def real_repeat_sentence(found: Record, in_full: bool) -> str:
    real = found["real-replication"]
    chance = SENTENCES["real"].format(chance=percents(real["lower"], real["upper"]))
    return f"{chance} {real_repeat_basis(found)}" if in_full else chance


def real_repeat_basis(found: Record) -> str:
    return str(found["real-replication"]["basis"])


def average_sentence(result: Record, found: Record) -> str:
    """As a share, which nobody can take for an interval for this study."""
    if abs(z := result["z"]) < 0.1:
        return ""
    share = percents(*sorted(end / z for end in found["posterior-mean"].values()))
    is_ratio = result["effect"] and result["effect"]["is_ratio"]
    return SENTENCES["average"].format(share=share, scale=", on the log scale" * bool(is_ratio))


def percents(lower: float, upper: float) -> str:
    """No chance is shown as certain."""
    low, high = outward(100 * lower, 100 * upper, 0)
    if upper <= 1 and low >= 99:
        return "at least 99%"
    return f"{low:.0f}% to {high:.0f}%"


def decimals(effect: Record) -> int:
    unit = effect["se"] * (min(effect["estimate"], 1) if effect["is_ratio"] else 1)
    return min(max(2, 1 - math.floor(math.log10(max(unit, 1e-12)) + 0.5)), 12)
