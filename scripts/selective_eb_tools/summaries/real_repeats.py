"""Our addition: another team's repeat. The carry-over is copied from the target `validation`."""

import json
from importlib.resources import files

from selective_eb_tools.output.records import Record

MEASURED = json.loads(files(__package__).joinpath("carry-over.json").read_text(encoding="utf-8"))


def assumed(carry_over: float | None) -> Record:
    """Return the user's carry-over or ours, with a sentence on where it comes from."""
    source = "you assume"
    if carry_over is None:
        carry_over = MEASURED["carry_over"]
        source = (
            f"measured on {MEASURED['pairs']} real repeats, none of a clinical trial. It is no "
            "guarantee"
        )
    basis = f"We take {carry_over:.0%} of findings to carry over to another team, as {source}."
    return {"carry_over": carry_over, "basis": basis}
