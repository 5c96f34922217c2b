"""Apply a method to a problem, and label the resulting intervals."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from selective_eb.errors import require_choice, require_level
from selective_eb.estimands import catalogue
from selective_eb.estimands.base import Estimand, check_argument
from selective_eb.methods import omega
from selective_eb.methods.amari import Amari
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.extensions import diagnostics, publication
from selective_eb.methods.extensions.binomial import clopper_pearson
from selective_eb.methods.extensions.clusters import per_study_notes
from selective_eb.methods.extensions.likelihood import Likelihood
from selective_eb.methods.floc import FLocalization
from selective_eb.methods.problem import Method, Problem
from selective_eb.model.assumptions import Assumptions, describe_bounds
from selective_eb.model.prior_classes import grid_limit_notes
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb.results import GoodnessOfFit, Interval
from selective_eb.solvers.programs import isolated_highs_threads

METHODS: dict[str, Callable[..., Method]] = {
    "floc": FLocalization,
    "amari": Amari,
    "likelihood": Likelihood,
}
_CARRY_OVER = Note(
    "carry-over",
    "This is for another team's repeat, with the carry-over taken as known (our addition). The "
    "level does not cover an error in it.",
)
_PUBLICATION = Note(
    "publication",
    "This is the chance of publication relative to that of the results used (our addition). The "
    "level holds for each stretch on its own.",
)


@dataclass(frozen=True)
class _MethodChoice:
    name: str
    level: float
    pilot_alpha: float | None

    def with_half_alpha(self) -> "_MethodChoice":
        """Raise the level to 1 − α/2, for one of two factors in Bonferroni's inequality."""
        return replace(self, level=(1 + self.level) / 2)


class Inference:
    """Computes intervals for one problem, and reuses each method that it has set up."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._methods: dict[_MethodChoice, Method] = {}

    def interval(
        self, estimand: str | Estimand, at: float | None = None, **options: Any
    ) -> Interval:
        """Return the interval at a single point. The options are those of `intervals`."""
        return self.intervals(estimand, [at], **options)[0]

    def intervals(
        self,
        estimand: str | Estimand,
        points: Sequence[float | None],
        *,
        method: str = "floc",
        level: float = 0.95,
        pilot_alpha: float | None = None,
        size: float | None = None,
        carry_over: float | None = None,
        estimate: bool = True,
    ) -> list[Interval]:
        """Return an interval at each point. `Analysis.interval` documents the arguments."""
        require_choice("method", method, METHODS)
        require_level(level)
        choice = _MethodChoice(method, level, pilot_alpha if method == "amari" else None)
        with isolated_highs_threads():
            if estimand in catalogue.PUBLICATION_ESTIMANDS and size is None and carry_over is None:
                self.problem.assumptions.require_supported_by(method)
                # What the data say about publication must not echo what was assumed about it.
                inference = self._without_omega_bounds if self.problem.omega_bounds else self
                return [
                    inference._publication_interval(str(estimand), at, choice, estimate)
                    for at in points
                ]
            target = catalogue.as_estimand(estimand, size, carry_over)
            results = [self._functional_interval(target, at, choice, estimate) for at in points]
        notes = () if carry_over is None else (_CARRY_OVER,)
        return [
            replace(result, size=size, carry_over=carry_over, notes=result.notes + notes)
            for result in results
        ]

    def goodness_of_fit(self, level: float) -> GoodnessOfFit:
        """Test whether any prior of the class lies within the band at this level."""
        require_level(level)
        with isolated_highs_threads():
            return self.problem.goodness_of_fit(1 - level)

    @cached_property
    def _without_omega_bounds(self) -> "Inference":
        assumptions = replace(self.problem.assumptions, omega=None)
        return Inference(replace(self.problem, assumptions=assumptions))

    def _method(self, choice: _MethodChoice) -> Method:
        if choice not in self._methods:
            self.problem.assumptions.require_supported_by(choice.name)
            options = {} if choice.pilot_alpha is None else {"pilot_alpha": choice.pilot_alpha}
            self._methods[choice] = METHODS[choice.name](self.problem, choice.level, **options)
        return self._methods[choice]

    def _functional_interval(
        self, estimand: Estimand, at: float | None, choice: _MethodChoice, estimate: bool
    ) -> Interval:
        """Compute the interval for a functional of the prior."""
        estimand.check(self.problem.tilted, at)  # report a bad `at` before any rejection
        if estimand.jumps and at is not None:
            refined = self.problem.with_jumps(estimand.jumps(at))
            if refined is not self.problem:
                return Inference(refined)._functional_interval(estimand, at, choice, estimate)
        method = self._method(choice)
        problem = method.problem
        ratio = estimand.tilted_ratio(problem.tilted, at)
        endpoints = method.endpoints(ratio)
        lower, upper = estimand.transform(np.array([endpoints.lower, endpoints.upper])).tolist()

        on_z_scale = []
        if estimand.argument == "z" and at is not None:
            on_z_scale.append(at)
        if estimand.name == "posterior-mean":
            on_z_scale += [lower, upper]
        notes = endpoints.notes + grid_limit_notes(problem.tilted.dictionary, on_z_scale)
        notes += diagnostics.direction_notes(problem) + diagnostics.threshold_notes(problem)
        if choice.name == "floc":
            notes += diagnostics.fit_notes(problem, choice.level)
        endpoints = replace(endpoints, lower=lower, upper=upper, notes=notes)

        value = None
        if estimate and problem.npmle is not None:
            value = float(estimand.transform(ratio(problem.npmle)))
        return labelled(problem, estimand.name, at, choice.name, choice.level, endpoints, value)

    def _publication_interval(
        self, estimand: str, at: float | None, choice: _MethodChoice, estimate: bool
    ) -> Interval:
        """Compute the interval for an estimand that needs the non-significant results too."""
        check_argument(estimand, catalogue.argument_of(estimand), at)
        omega.OMEGA2_UP_TO_CUTOFF.check(self.problem.tilted, None)  # counts have no 1.96
        if at is not None:
            return self._relative_publication(at, choice, estimate)
        if estimand == "omega":
            return self._omega(choice, estimate)
        share = omega.significant_share(self.problem.published)
        value = share.lower if estimate and share.lower == share.upper else None
        if estimand == "odr":
            method, endpoints = "binomial", clopper_pearson(share, 1 - choice.level)
        else:
            value = None if value is None else omega.odds(value)
            method, endpoints = "wald", omega.omega1(self.problem.published, 1 - choice.level)
        result = labelled(self.problem, estimand, None, method, choice.level, endpoints, value)
        return replace(result, prior=None)

    def _omega(self, choice: _MethodChoice, estimate: bool) -> Interval:
        half = choice.with_half_alpha()
        published, upper_cutoff = self.problem.published, self.problem.assumptions.upper_cutoff
        omega1 = omega.omega1(published, 1 - half.level, upper_cutoff)
        omega2 = self._functional_interval(omega.OMEGA2_UP_TO_CUTOFF, None, half, estimate)
        endpoints = omega.product(omega1, Endpoints(omega2.lower, omega2.upper, omega2.notes))
        value = None
        share = omega.significant_share(published, upper_cutoff)
        if share.lower == share.upper and omega2.estimate is not None:
            value = omega.odds(share.lower) * omega2.estimate
        problem = self._method(half).problem
        return labelled(problem, "omega", None, choice.name, choice.level, endpoints, value)

    def _relative_publication(self, at: float, choice: _MethodChoice, estimate: bool) -> Interval:
        half = choice.with_half_alpha()
        published, selection = self.problem.published, self.problem.assumptions.selection
        low, high = publication.stretch_at(published, selection, at)
        after, after_estimate = publication.published_odds(
            published, selection, low, high, 1 - half.level
        )
        before = self._functional_interval(publication.prior_odds(low, high), None, half, estimate)
        lower = after.lower / before.upper if before.upper > 0 else 0
        upper = after.upper / before.lower if before.lower > 0 else math.inf
        value = None
        if after_estimate is not None and before.estimate:
            value = after_estimate / before.estimate
        endpoints = Endpoints(lower, upper, (*before.notes, _PUBLICATION))
        problem = self._method(half).problem
        result = labelled(problem, "publication", at, choice.name, choice.level, endpoints, value)
        return replace(result, stretch=f"[{low:g}, {high:g})")


def labelled(
    problem: Problem,
    estimand: str,
    at: float | None,
    method: str,
    level: float,
    endpoints: Endpoints,
    estimate: float | None = None,
) -> Interval:
    """Combine endpoints with a description of the data, the assumptions and their caveats."""
    published = problem.published
    has_studies = published.study is not None
    notes = (*published.warnings, *endpoints.notes)
    notes += tuple(assumption_notes(published, problem.assumptions))
    uses_nonsignificant = estimand in ("omega", "publication") or problem.omega_bounds
    if uses_nonsignificant and diagnostics.is_significant_only(published):
        notes += (diagnostics.SIGNIFICANT_ONLY,)
    lower_prior = upper_prior = None
    if endpoints.weights is not None:
        lower_prior, upper_prior = map(problem.tilted.prior, endpoints.weights)
    return Interval(
        estimand=estimand,
        at=at,
        prior=problem.tilted.dictionary.name,
        method=method,
        level=level,
        lower=endpoints.lower + 0.0,  # turns −0 into 0
        upper=endpoints.upper + 0.0,
        n=problem.sample.n,
        notes=tuple(dict.fromkeys(notes)),
        gap=endpoints.gap,
        lower_prior=lower_prior,
        upper_prior=upper_prior,
        estimate=estimate,
        studies=problem.sample.inside.studies if has_studies else None,
        effective_n=problem.band.n if has_studies else None,
        **assumption_fields(published, problem.assumptions),
    )


def assumption_notes(published: Scores, assumptions: Assumptions) -> list[Note]:
    """Return the notes on assumptions that go with every interval of an analysis."""
    notes = per_study_notes(published)
    if assumptions.omega:
        text = (
            f"This assumes {describe_bounds(*assumptions.omega)}, and that the file lacks no "
            "published non-significant results (our addition)."
        )
        notes.append(Note("omega-bounds", text))
    return notes


def assumption_fields(published: Scores, assumptions: Assumptions) -> dict[str, Any]:
    """Return the fields of an `Interval` that record the assumptions."""
    omega_min, omega_max = assumptions.omega or (None, None)
    return {
        "selection_ratio": float(assumptions.selection_ratio),
        "grid": assumptions.grid,
        "per_study": published.per_study,
        "omega_min": omega_min,
        "omega_max": omega_max,
    }
