"""How far to trust one result: the statements with which the paper opens, and three of ours."""

import math
from typing import Any

from selective_eb.errors import ClassRejected, SolverError
from selective_eb.inference import Inference
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.prior_classes import grid_limit_notes
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb_reader.sentences.statement import Effect
from selective_eb_tools.summaries import real_repeats
from selective_eb_tools.summaries.settings import Settings
from selective_eb_tools.summaries.single_result import is_too_precise, size_needed, true_effect

ANSWER_ESTIMANDS = ("posterior-mean", "replication", "sign-agreement")
AS_REPORTED = Note(
    "as-reported",
    "A result this far from no effect is stronger than nearly all in the corpus, which therefore "
    "cannot say how to shrink it. Selection for significance hardly matters there, so its own "
    "95% interval is given.",
)


def default_class(scores: Scores) -> str:
    """Choose the class for one result: `all` if the signs suggest effects away from zero."""
    return "all" if scores.direction else "unimodal"


def answer(
    inference: Inference,
    z: float,
    effect: Effect | None,
    settings: Settings,
    carry_over: float | None = None,
) -> dict[str, Any]:
    """Compute the answer for one result under one class, in the layout of `interpret`'s JSON.

    The range of the true effect and the size of a repeat come from F-localization, whatever the
    method.
    """
    intervals = {
        name: inference.interval(name, z, method=settings.method, level=settings.level)
        for name in ANSWER_ESTIMANDS
    }
    notes = [note for interval in intervals.values() for note in interval.notes]
    found: dict[str, Any] = {
        name: {"lower": interval.lower, "upper": interval.upper}
        for name, interval in intervals.items()
    }
    real = real_repeats.assumed(carry_over)
    found["real-replication"] = real | real_repeats.for_another_team(real, **found["replication"])

    problem = inference.problem
    found["true-z"] = found["size-needed"] = None
    found["as-reported"] = is_too_precise(problem, z, settings.level)
    if found["as-reported"]:
        found["true-z"] = {"lower": z - SIGNIFICANT, "upper": z + SIGNIFICANT}
        notes.append(AS_REPORTED)
    else:
        try:
            lower, upper = true_effect(problem, z, settings.level)
            found["size-needed"] = size_needed(problem, z, settings.level)
            found["true-z"] = {"lower": lower, "upper": upper}
            notes += grid_limit_notes(problem.tilted.dictionary, [lower, upper])
        except (ClassRejected, SolverError) as error:  # AMARI's pilot band may fit when this fails
            text = f"The true effect's range and the size cannot be given. {error}"
            notes.append(Note("unavailable", text))

    for name, on_z_scale in [("shrunken-effect", "posterior-mean"), ("true-effect", "true-z")]:
        found[name] = None
        if effect and found[on_z_scale]:
            found[name] = {end: _as_reported(mu, effect) for end, mu in found[on_z_scale].items()}
    estimates = {name: interval.estimate for name, interval in intervals.items()}
    estimates["shrunken-effect"] = _as_reported(estimates["posterior-mean"], effect)
    sample = intervals["replication"]
    return found | {
        "estimates": estimates,
        "notes": list(dict.fromkeys(notes)),
        "note_kinds": list(dict.fromkeys(note.kind for note in notes)),
        "n": sample.n,
        "studies": sample.studies,
        "effective_n": sample.effective_n,
    }


def _as_reported(mu: float | None, effect: Effect | None) -> float | None:
    """Convert a value on the scale of z to the scale on which the effect was reported."""
    if mu is None or effect is None:
        return None
    if effect.is_ratio:
        return math.exp(min(mu * effect.se, 700))  # larger values would overflow
    return mu * effect.se
