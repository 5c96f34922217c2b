"""Assumptions about publication that the data contradict, or that an answer only echoes.

Bounds on ω limit the jump at significance, and so does a cutoff below 1.96. The band can fit under
limits that are far from true, and then gives short, wrong intervals. So we measure the jump too.

This check is not proved. With few results it misses false bounds, and under gradual selection it
can doubt a true lower bound.
"""

from functools import lru_cache

from selective_eb.errors import InputError, SolverError
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.extensions.jump_profile import JumpProfile, any_effects
from selective_eb.model.assumptions import Assumptions, Bounds, describe_bounds
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores
from selective_eb.notes import Note, has_kind
from selective_eb.printing import factors

_LEVEL = 0.95  # whatever that of the intervals, so that a warning does not come and go with it

CIRCULAR = Note.warning(
    "circular",
    "with `cutoff=` below 1.96, this answer is circular. Such a cutoff assumes that "
    "non-significant results above it are published as readily as significant ones, and the "
    "answer echoes that. To learn about publication bias, use the default cutoff.",
)


def is_circular(assumptions: Assumptions) -> bool:
    """Return whether the selection set assumes away the publication bias that ω measures."""
    return assumptions.cutoff < SIGNIFICANT


def contradictions(published: Scores, assumptions: Assumptions) -> tuple[Note, ...]:
    """Warn of each assumed limit on publication bias that lies outside the jump's interval."""
    limits: dict[str, Bounds] = {}
    if assumptions.omega:
        limits[f"{describe_bounds(*assumptions.omega)} (`omega=`)"] = assumptions.omega
    if is_circular(assumptions):
        ratio = assumptions.selection_ratio
        limits["a cutoff below 1.96 (`cutoff=`)"] = (1 / ratio, ratio)
    jump = _jump(published) if limits and not assumptions.hides_jump else None
    if jump is None:
        return ()
    notes = []
    for assumption, (least, most) in limits.items():
        is_smaller = jump.upper < least and not has_kind(jump.notes, "step-misfit")
        if jump.lower > most or is_smaller:
            text = (
                f"the data contradict your assumption of {assumption}. Results just past "
                f"significance are {factors(jump.lower, jump.upper)} times as common as those just "
                "short of it would suggest, which that assumption does not allow. Ranges that rest "
                "on it can be short and wrong, so leave it out."
            )
            notes.append(Note.warning("contradicted", text))
    return tuple(notes)


@lru_cache(maxsize=2)  # the same results are often analysed under several assumptions
def _jump(published: Scores) -> Endpoints | None:
    try:
        return JumpProfile(published, any_effects(published)).interval(_LEVEL)
    except (InputError, SolverError):
        return None
