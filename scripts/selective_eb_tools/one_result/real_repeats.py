"""The carry-over behind the guide for another team's repeat, and the words for its source."""

from selective_eb.methods.extensions.carry_over import CARRY_OVER, CarryOver


def chosen(given: float | None) -> CarryOver:
    """Return the user's carry-over, or else the one that we measured."""
    return CARRY_OVER if given is None else CarryOver(given, given, given)


def basis(carry_over: CarryOver) -> str:
    """Say where the carry-over comes from."""
    source = f"You assume that {carry_over.estimate:.0%} of findings carry over to another team."
    if carry_over.pairs:
        source = (
            f"In {carry_over.pairs} real repeats, none of a clinical trial, {carry_over.lower:.0%} "
            f"to {carry_over.upper:.0%} of findings carried over to another team."
        )
    return f"{source} The guide for another team rests on that, and is no confidence interval."
