"""The carry-over behind the guide for another team's repeat, and the words for its source."""

from selective_eb.methods.extensions.carry_over import CARRY_OVER, CarryOver
from selective_eb_tools.output.records import Record


def chosen(given: float | None) -> CarryOver:
    """Return the user's carry-over, or else the one that we measured."""
    return CARRY_OVER if given is None else CarryOver(given, given, given)


def described(carry_over: CarryOver) -> Record:
    """Return the carry-over in the layout of `interpret`'s JSON, with a sentence on its source."""
    source = f"You assume that {carry_over.estimate:.0%} of findings carry over to another team."
    if carry_over.pairs:
        source = (
            f"In {carry_over.pairs} real repeats, none of a clinical trial, {carry_over.lower:.0%} "
            f"to {carry_over.upper:.0%} of findings carried over to another team."
        )
    return {
        "carry_over": carry_over.estimate,
        "carry_over_lower": carry_over.lower,
        "carry_over_upper": carry_over.upper,
        "basis": f"{source} The guide for another team rests on that, and is no confidence "
        "interval.",
    }
