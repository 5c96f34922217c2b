"""Our addition: another team's repeat. The carry-over is copied from the target `validation`."""

import json
from importlib.resources import files

from selective_eb.estimands.extensions import with_carry_over
from selective_eb_tools.output.records import Record

MEASURED = json.loads(files(__package__).joinpath("carry-over.json").read_text(encoding="utf-8"))


def assumed(carry_over: float | None) -> Record:
    """Return the user's carry-over, or ours with its uncertainty, and a sentence on its source."""
    if carry_over is None:
        values = {key: value for key, value in MEASURED.items() if key != "pairs"}
        source = (
            f"In {MEASURED['pairs']} real repeats, none of a clinical trial, "
            f"{MEASURED['carry_over_lower']:.0%} to {MEASURED['carry_over_upper']:.0%} of findings "
            "carried over to another team."
        )
    else:
        values = dict.fromkeys(["carry_over", "carry_over_lower", "carry_over_upper"], carry_over)
        source = f"You assume that {carry_over:.0%} of findings carry over to another team."
    basis = f"{source} The guide for another team rests on that, and is no confidence interval."
    return values | {"basis": basis}


def for_another_team(assumption: Record, lower: float, upper: float) -> Record:
    """Convert an interval for an exact repeat, taking the extremes over the carry-over's range."""
    ends = assumption["carry_over_lower"], assumption["carry_over_upper"]
    return {
        "lower": min(with_carry_over(carry_over, lower) for carry_over in ends),
        "upper": max(with_carry_over(carry_over, upper) for carry_over in ends),
    }
