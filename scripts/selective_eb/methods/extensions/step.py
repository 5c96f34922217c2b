"""The method `step`, which gives ω from the jump at significance. `jump_profile` has its model.

It refuses bounds on ω, a selection ratio, an upper cutoff, lumping, another solver, and a cutoff
outside 1.96 to 2.1. The conclusion looks for the jump whatever is assumed about publication, except
under an upper cutoff or lumping.
"""

from dataclasses import replace

from selective_eb.errors import InputError
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.extensions.diagnostics import direction_notes
from selective_eb.methods.extensions.jump_profile import JumpProfile, any_effects
from selective_eb.methods.problem import Problem
from selective_eb.notes import Note

_NARROW_CLASS = Note.warning(
    "narrow-class",
    "if true effects are not as this prior class assumes, step can find a jump where there is "
    'none. To test for publication bias, use `prior="all"`.',
)


class Step:
    """The step model at one confidence level. Under `all`, it does not use the selection set."""

    def __init__(self, problem: Problem, level: float) -> None:
        if problem.solver != "highs":
            raise InputError("The method step has only our own solver. Leave out `solver=`.")
        dictionary = problem.tilted.dictionary
        if problem.prior == "all" and problem.assumptions.grid == "fine":
            dictionary = any_effects(problem.published)
        self.profile, self._level = JumpProfile(problem.published, dictionary), level
        self._notes: tuple[Note, ...] = ()
        if problem.prior != "all":
            problem.localization(1 - level)  # a class that does not fit would give a wrong interval
            self._notes = (_NARROW_CLASS, *direction_notes(problem))

    def omega(self) -> Endpoints:
        """Return the interval for ω. Either endpoint can be unbounded."""
        endpoints = self.profile.interval(self._level)
        return replace(endpoints, notes=endpoints.notes + self._notes)
