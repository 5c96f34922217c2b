"""How far to trust one result: the three statements with which the paper opens, and two of ours."""

import math
from typing import Any

from selective_eb.errors import ClassRejected, SolverError
from selective_eb.inference import Inference
from selective_eb.methods.ours.searches import size_needed, true_effect
from selective_eb.model.estimands import carried_over
from selective_eb.reading.sentences.statement import Effect
from selective_eb.summaries import real_repeats
from selective_eb.summaries.settings import Settings

ESTIMANDS = ("posterior-mean", "replication", "sign-agreement")
_SAMPLE = ("n", "studies", "effective_n")


def answer(
    inference: Inference,
    z: float,
    effect: Effect | None,
    settings: Settings,
    carry_over: float | None = None,
) -> dict[str, Any]:
    """The range of the true effect and the size come from F-localization, whatever the method."""

    def reported(mu: float) -> float:
        assert effect
        return math.exp(min(mu * effect.se, 700)) if effect.is_ratio else mu * effect.se

    found = [
        inference.interval(e, z, method=settings.method, level=settings.level) for e in ESTIMANDS
    ]
    said: dict[str, Any] = {i.estimand: {"lower": i.lower, "upper": i.upper} for i in found}
    real = real_repeats.assumed(carry_over)
    said["real-replication"] = real | {
        end: carried_over(real["carry_over"], exact) for end, exact in said["replication"].items()
    }
    problem, estimates = inference.problem, {i.estimand: i.estimate for i in found}
    notes = [note for i in found for note in i.notes]
    try:
        lower, upper = true_effect(problem, z, settings.level)
        said |= {"true-z": {"lower": lower, "upper": upper}}
        said["size-needed"] = size_needed(problem, z, settings.level)
        notes += problem.space.dictionary.notes_on_reach([lower, upper])
    except (ClassRejected, SolverError) as why:  # AMARI's own test of fit is a milder one
        said |= {"true-z": None, "size-needed": None}
        notes.append(f"The true effect's range and the size cannot be given. {why}")
    for name, on_z_scale in {"shrunken-effect": "posterior-mean", "true-effect": "true-z"}.items():
        ends = said[on_z_scale]
        said[name] = effect and ends and {end: reported(mu) for end, mu in ends.items()}
    mean = estimates["posterior-mean"]
    estimates["shrunken-effect"] = reported(mean) if effect and mean is not None else None
    return said | {
        "estimates": estimates,
        "notes": list(dict.fromkeys(notes)),
        **{key: getattr(found[0], key) for key in _SAMPLE},
    }
