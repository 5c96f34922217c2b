"""How far to trust one result: the statements with which the paper opens, and three of ours."""

from typing import Any

from selective_eb.analysis import Analysis
from selective_eb.errors import ClassRejected, SolverError
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb_tools.summaries import real_repeats
from selective_eb_tools.summaries.reported import Reported
from selective_eb_tools.summaries.settings import Settings

ANSWER_ESTIMANDS = ("posterior-mean", "replication", "sign-agreement")


def default_class(scores: Scores) -> str:
    """Choose the class for one result: `all` if the signs suggest effects away from zero."""
    return "all" if scores.direction else "unimodal"


def known_direction(scores: Scores) -> int:
    """Return the sign against which a result's own can be held, or 0 if there is none."""
    return 0 if scores.direction_is_guess else scores.direction


def answer(
    analysis: Analysis,
    result: Reported,
    settings: Settings,
    carry_over: float | None = None,
) -> dict[str, Any]:
    """Compute the answer for one result under one class, in the layout of `interpret`'s JSON.

    The range of the true effect and the size of a repeat come from F-localization, whatever the
    method.
    """
    intervals = {
        name: analysis.interval(name, result.z, method=settings.method, level=settings.level)
        for name in ANSWER_ESTIMANDS
    }
    notes = [note for interval in intervals.values() for note in interval.notes]
    found: dict[str, Any] = {
        name: {"lower": interval.lower, "upper": interval.upper}
        for name, interval in intervals.items()
    }
    real = real_repeats.chosen(carry_over)
    lower, upper = real.for_another_team(**found["replication"])
    found["real-replication"] = real_repeats.described(real) | {"lower": lower, "upper": upper}

    found |= {"true-z": None, "size-needed": None, "as-reported": False}
    try:
        true = analysis.true_effect(result.z, level=settings.level)
        found["size-needed"] = analysis.size_needed(result.z, level=settings.level)
        found["true-z"] = {"lower": true.lower, "upper": true.upper}
        found["as-reported"] = true.as_reported
        notes += true.notes
    except (ClassRejected, SolverError) as error:  # AMARI's pilot band may fit when this fails
        text = f"The true effect's range and the size cannot be given. {error}"
        notes.append(Note("unavailable", text))

    for name, on_z_scale in [("shrunken-effect", "posterior-mean"), ("true-effect", "true-z")]:
        found[name] = None
        if result.se is not None and found[on_z_scale]:
            found[name] = {end: result.effect(mu) for end, mu in found[on_z_scale].items()}
    estimates = {name: interval.estimate for name, interval in intervals.items()}
    estimates["shrunken-effect"] = None
    if result.se is not None and estimates["posterior-mean"] is not None:
        estimates["shrunken-effect"] = result.effect(estimates["posterior-mean"])
    sample = intervals["replication"]
    return found | {
        "estimates": estimates,
        "notes": list(dict.fromkeys(notes)),
        "note_kinds": list(dict.fromkeys(note.kind for note in notes)),
        "n": sample.n,
        "studies": sample.studies,
        "effective_n": sample.effective_n,
    }
