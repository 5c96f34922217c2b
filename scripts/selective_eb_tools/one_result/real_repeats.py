"""The carry-over behind the guide for another team's repeat, and the words for its source."""

from selective_eb.methods.extensions.carry_over import CARRY_OVER, CarryOver


def chosen(given: float | None) -> CarryOver:
    """Return the user's carry-over, or else the one that we measured."""
    return CARRY_OVER if given is None else CarryOver(given, given, given)


def basis(carry_over: CarryOver) -> str:
    """Say where the carry-over comes from."""
    share, source = f"{carry_over.estimate:.0%}", "You chose that share."
    if carry_over.pairs:
        share = f"{carry_over.lower:.0%} to {carry_over.upper:.0%}"
        source = (
            f"We estimated that from {carry_over.pairs} real repeats, none of a clinical trial."
        )
    return (
        "The guide for another team is not a confidence interval. It assumes that the true effect "
        f"is the same in their study {share} of the time, and zero otherwise. {source}"
    )
