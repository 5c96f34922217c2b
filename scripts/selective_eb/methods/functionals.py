"""Apply any method to a functional of the prior."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from selective_eb.errors import require_choice
from selective_eb.estimands.base import At, Estimand, GivenZ
from selective_eb.estimands.medians import LARGEST, Median, only_by_floc
from selective_eb.estimands.ranges import Between
from selective_eb.keywords import mention
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.extensions import diagnostics
from selective_eb.methods.extensions.search import median_limits
from selective_eb.methods.problem import Method, Problem
from selective_eb.methods.registry import METHODS, require_general, require_method
from selective_eb.model.priors import grid_limit_notes
from selective_eb.notes import Note


@dataclass(frozen=True, kw_only=True)
class MethodChoice:
    """A method's name, with all that it needs to be set up."""

    name: str
    level: float
    options: tuple[tuple[str, float], ...] = ()  # pairs, so that a choice can be a key

    @staticmethod
    def of(name: str, level: float, **given: float | None) -> tuple["MethodChoice", list[Note]]:
        """Give a method the options that it takes, and return a warning for each of the others."""
        require_choice("method", name, METHODS)
        options, unused = [], []
        for option, value in given.items():
            if value is not None and option in METHODS[name].options:
                options.append((option, value))
            elif value is not None:
                text = f"the method {name} does not use {mention({option: None})}. Leave it out."
                unused.append(Note.warning("unused-option", text))
        return MethodChoice(name=name, level=level, options=tuple(options)), unused

    def with_half_alpha(self) -> "MethodChoice":
        """Raise the level to 1 − α/2, for one of two factors in Bonferroni's inequality."""
        return replace(self, level=(1 + self.level) / 2)


class Functionals:
    """Finds endpoints for one problem, and keeps each method that it has set up."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._methods: dict[MethodChoice, Any] = {}

    @cached_property
    def without_omega_bounds(self) -> "Functionals":
        """The same for the problem that assumes nothing about ω."""
        assumptions = replace(self.problem.assumptions, omega=None)
        return Functionals(replace(self.problem, assumptions=assumptions))

    def refined_for(self, estimand: Estimand, at: At) -> "Functionals":
        """Return the same on a grid that holds the values at which the estimand jumps."""
        estimand.check(self.problem.tilted, at)
        # Averaging over a range of z smooths the jumps away.
        if not estimand.jumps or at is None or isinstance(at, Between):
            return self
        refined = self.problem.with_jumps(estimand.jumps(at))
        return self if refined is self.problem else Functionals(refined)

    def method(self, choice: MethodChoice) -> Any:
        """Return the method, set up for this problem."""
        if choice not in self._methods:
            require_method(choice.name, self.problem.assumptions)
            build = METHODS[choice.name].load()
            self._methods[choice] = build(self.problem, choice.level, **dict(choice.options))
        return self._methods[choice]

    def endpoints(
        self, estimand: Estimand, at: At, choice: MethodChoice, estimate: bool
    ) -> Endpoints:
        """Return the interval for an estimand, with its notes and, if asked, a point estimate."""
        estimand.check(self.problem.tilted, at)  # report a bad `at` before any rejection
        require_general(choice.name)
        method: Method = self.method(choice)
        problem = method.problem
        ratio = estimand.tilted_ratio(problem.tilted, at)
        endpoints = method.endpoints(ratio)
        lower, upper = estimand.transform(np.array([endpoints.lower, endpoints.upper])).tolist()

        on_z_scale = _z_scores(estimand, at)
        if estimand.name == "posterior-mean":
            on_z_scale += [lower, upper]
        notes = endpoints.notes + grid_limit_notes(problem.tilted.dictionary, on_z_scale)
        notes += diagnostics.doubts(problem)

        value = None
        if estimate and problem.npmle is not None:
            value = float(estimand.transform(ratio(problem.npmle)))
        return replace(endpoints, lower=lower, upper=upper, notes=notes, estimate=value)

    def median_endpoints(
        self, median: Median, at: At, choice: MethodChoice, estimate: bool
    ) -> Endpoints:
        """Do the same for a median. Only F-localization holds for all that its search tries."""
        problem, tilted = self.problem, self.problem.tilted
        median.check(tilted, at)
        if choice.name != "floc":
            raise only_by_floc(median.name)
        lower, upper = median_limits(problem, median, at, choice.level)
        notes = diagnostics.fit_notes(problem, choice.level)
        notes += grid_limit_notes(tilted.dictionary, _z_scores(median.beyond(1), at))
        value = None
        if estimate and problem.npmle is not None:
            value = median.value(tilted, at, tilted.untilt(problem.npmle))
            value = math.inf if value > LARGEST else value
        return Endpoints(lower, upper, notes + diagnostics.doubts(problem), estimate=value)


def _z_scores(estimand: Estimand, at: At) -> list[float]:
    """Return the z-scores that an estimand is about, which the grid of the class must reach."""
    if not isinstance(at, Between):
        return [at] if estimand.argument == "z" and at is not None else []
    # A probability settles down as z grows. A mean may be ruled by the largest z of the range.
    is_probability = isinstance(estimand.definition, GivenZ) and estimand.definition.is_probability
    return [at.low] if is_probability else [at.low, at.high]
