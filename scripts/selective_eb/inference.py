"""From a problem to labelled intervals, by any method."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from selective_eb.errors import check_level, require_choice
from selective_eb.methods import omega
from selective_eb.methods.amari import Amari
from selective_eb.methods.ends import Ends
from selective_eb.methods.floc import FLocalization
from selective_eb.methods.ours import publication
from selective_eb.methods.ours.clusters import per_study_notes
from selective_eb.methods.ours.likelihood import Likelihood
from selective_eb.methods.problem import Method, Problem
from selective_eb.model.assumptions import Assumptions, bounds_words
from selective_eb.model.estimands import (
    ESTIMANDS,
    OF_PUBLISHED,
    Estimand,
    argument_of,
    as_estimand,
    check_argument,
)
from selective_eb.model.sample import Scores
from selective_eb.results import GoodnessOfFit, Interval
from selective_eb.solving.polytope import own_workers

METHODS: dict[str, Callable[..., Method]] = {
    "floc": FLocalization,
    "amari": Amari,
    "likelihood": Likelihood,
}
BOUNDED = (
    "This assumes {}, and that the file lacks no published non-significant results (our addition)."
)
CARRIED_OVER = (
    "This is for another team's repeat, with the carry-over taken as known (our addition). The "
    "level does not cover an error in it."
)
PUBLICATION = (
    "This is the chance of publication relative to that of the results used (our addition). The "
    "level holds for each stretch on its own."
)


@dataclass(frozen=True)
class _How:
    method: str
    level: float
    pilot_alpha: float | None


class Inference:
    """Keeps each method that it has set up, so that many intervals share the work."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._methods: dict[_How, Method] = {}

    def interval(self, estimand: str | Estimand, at: float | None = None, **how: Any) -> Interval:
        return self.intervals(estimand, [at], **how)[0]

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
        require_choice("method", method, METHODS)
        check_level(level)
        how = _How(method, level, pilot_alpha if method == "amari" else None)
        repeat = {"size": size, "carry_over": carry_over}
        with own_workers():
            if (
                isinstance(estimand, str)
                and estimand in OF_PUBLISHED
                and size is carry_over is None
            ):
                self.problem.assumptions.require_allowed_by(method)
                return [self._unbounded._of_published(estimand, at, how, estimate) for at in points]
            target = as_estimand(estimand, **repeat)
            found = [self._of_prior(target, at, how, estimate) for at in points]
        notes = (CARRIED_OVER,) * (carry_over is not None)
        return [replace(i, size=size, carry_over=carry_over, notes=i.notes + notes) for i in found]

    def goodness_of_fit(self, level: float) -> GoodnessOfFit:
        check_level(level)
        with own_workers():
            return self.problem.fit(1 - level)

    @cached_property
    def _without_bounds(self) -> "Inference":
        assumptions = replace(self.problem.assumptions, omega=None)
        return Inference(replace(self.problem, assumptions=assumptions))

    @property
    def _unbounded(self) -> "Inference":
        """What the data say about publication must not echo what was assumed about it."""
        return self._without_bounds if self.problem.bounds else self

    def _method(self, how: _How) -> Method:
        if how not in self._methods:
            self.problem.assumptions.require_allowed_by(how.method)
            pilot = [] if how.pilot_alpha is None else [how.pilot_alpha]
            self._methods[how] = METHODS[how.method](self.problem, how.level, *pilot)
        return self._methods[how]

    def _of_prior(
        self, estimand: Estimand, at: float | None, how: _How, estimate: bool
    ) -> Interval:
        estimand.check(self.problem.space, at)  # a bad `at` comes before a rejection
        if estimand.jumps and at is not None:
            finer = self.problem.with_jumps(estimand.jumps(at))
            if finer is not self.problem:
                return Inference(finer)._of_prior(estimand, at, how, estimate)
        method = self._method(how)
        problem = method.problem
        ratio = estimand.tilted(problem.space, at)
        ends = method.ends(ratio)
        lower, upper = estimand.then(np.array([ends.lower, ends.upper])).tolist()
        on_z_scale = [at] * (estimand.argument == "z")
        on_z_scale += [lower, upper] * (estimand.name == "posterior-mean")
        notes = ends.notes + problem.space.dictionary.notes_on_reach(on_z_scale)
        ends = replace(ends, lower=lower, upper=upper, notes=notes)
        best = problem.best_fit if estimate else None
        value = None if best is None else float(estimand.then(ratio(best)))
        return labelled(problem, estimand.name, at, how.method, how.level, ends, value)

    def _of_published(self, estimand: str, at: float | None, how: _How, estimate: bool) -> Interval:
        check_argument(estimand, argument_of(estimand), at)
        problem, second_factor = self.problem, ESTIMANDS["omega2"]
        second_factor.check(problem.space, None)  # refuses models in which 1.96 means nothing
        if at is not None:
            return self._publication(at, how, estimate)
        surely, possibly, _ = omega.significant_share(problem.published)
        share = surely if estimate and surely == possibly else None
        odds = None if share is None else omega.odds(share)
        if estimand == "omega":
            half = replace(how, level=(1 + how.level) / 2)
            first = omega.omega1(problem.published, 1 - half.level)
            second = self._of_prior(second_factor, None, half, estimate)
            ends = omega.omega(first, Ends(second.lower, second.upper, second.notes))
            value = None if odds is None or second.estimate is None else odds * second.estimate
            problem = self._method(half).problem
            return labelled(problem, estimand, None, how.method, how.level, ends, value)
        find, name, value = (
            (omega.odr, "binomial", share) if estimand == "odr" else (omega.omega1, "wald", odds)
        )
        ends = find(problem.published, 1 - how.level)
        return replace(labelled(problem, estimand, None, name, how.level, ends, value), prior=None)

    def _publication(self, at: float, how: _How, estimate: bool) -> Interval:
        """Each of its two factors gets half the α."""
        half = replace(how, level=(1 + how.level) / 2)
        published, selection = self.problem.published, self.problem.assumptions.selection
        low, high = publication.stretch_at(published, selection, at)
        seen, odds = publication.published_odds(published, selection, low, high, 1 - half.level)
        run = self._of_prior(publication.prior_odds(low, high), None, half, estimate)
        upper = seen.upper / run.lower if run.lower > 0 else math.inf
        ends = Ends(seen.lower / run.upper if run.upper > 0 else 0, upper, run.notes)
        value = odds / run.estimate if odds is not None and run.estimate else None
        problem = self._method(half).problem
        found = labelled(problem, "publication", at, how.method, how.level, ends, value)
        return replace(found, stretch=f"[{low:g}, {high:g})", notes=(*found.notes, PUBLICATION))


def labelled(
    problem: Problem,
    estimand: str,
    at: float | None,
    method: str,
    level: float,
    ends: Ends,
    estimate: float | None = None,
) -> Interval:
    published, by_study = problem.published, problem.published.study is not None
    notes = (*published.warnings, *ends.notes, *standing_notes(published, problem.assumptions))
    priors = [None, None] if ends.weights is None else list(map(problem.space.prior, ends.weights))
    return Interval(
        estimand=estimand,
        at=at,
        prior=problem.space.dictionary.name,
        method=method,
        level=level,
        lower=ends.lower + 0.0,  # never −0
        upper=ends.upper + 0.0,
        n=problem.sample.n,
        notes=tuple(dict.fromkeys(notes)),
        gap=ends.gap,
        lower_prior=priors[0],
        upper_prior=priors[1],
        estimate=estimate,
        studies=problem.sample.inside.studies if by_study else None,
        effective_n=problem.band.n if by_study else None,
        **context(problem.assumptions, published),
    )


def standing_notes(published: Scores, assumptions: Assumptions) -> list[str]:
    """What every interval of an analysis says that it assumes."""
    bounds = [BOUNDED.format(bounds_words(*assumptions.omega))] if assumptions.omega else []
    return [*per_study_notes(published), *bounds]


def context(assumptions: Assumptions, published: Scores) -> dict[str, Any]:
    """The fields of an `Interval` that say what was assumed."""
    return {
        "selection_ratio": float(assumptions.selection_ratio),
        "grid": assumptions.grid,
        "per_study": published.per_study,
        **dict(zip(("omega_min", "omega_max"), assumptions.omega or (None, None), strict=True)),
    }
