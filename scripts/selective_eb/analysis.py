"""One sample and one prior class, joined: the verbs of the library."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, Seed, as_vector
from selective_eb.errors import check_level, require_choice
from selective_eb.methods import cells, omega, resampling
from selective_eb.methods.polytope import own_workers
from selective_eb.methods.problem import Ends, Method, Problem
from selective_eb.methods.solvers import get_solver
from selective_eb.model.estimands import (
    ESTIMANDS,
    OF_PUBLISHED,
    Estimand,
    as_estimand,
    check_argument,
)
from selective_eb.model.priors import Dictionary
from selective_eb.model.sample import Scores
from selective_eb.model.sampling import require_counts
from selective_eb.model.tilting import tilted_class
from selective_eb.results import Fit, GoodnessOfFit, Interval

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Points: TypeAlias = Sequence[float] | Array

# Each is the name of a file in methods/, and of the class in it.
METHODS = {"floc": "FLocalization", "amari": "Amari", "likelihood": "Likelihood"}
ALL_ROWS = (
    "All rows are used, weighted so that each study counts once. This is our addition, and any "
    "guarantee is now asymptotic in the number of studies."
)
_NPMLE_POOLING = 0.005


class Analysis:
    """Published z-scores, truncated and ready for inference under one prior class.

    Work is shared between calls, so keep the object when you want many intervals.
    """

    def __init__(
        self,
        z: ArrayLike | Scores,
        *,
        prior: str | Dictionary = "normal-scale",
        cutoff: float | None = None,
        upper_cutoff: float = np.inf,
        lump_below: float | None = None,
        model: str = "normal",
        solver: str = "highs",
        selection_ratio: float = 1,
    ) -> None:
        engine, space = get_solver(solver), tilted_class(prior, cutoff, upper_cutoff, model)
        if model == "poisson":
            require_counts(as_vector(z.upper if isinstance(z, Scores) else z, "counts"))
        published = z if isinstance(z, Scores) else Scores.exact(z)
        self._problem = Problem(published, space, lump_below, engine, selection_ratio)
        self._methods: dict[tuple[object, ...], Method] = {}

    def __repr__(self) -> str:
        published, space = self._problem.published, self._problem.space
        return (
            f"<Analysis of {published.n:,} {'SYNTHETIC ' * published.synthetic}results under "
            f"{space.dictionary.name}: {self.n:,} with |z| in {space.selection}>"
        )

    @property
    def n(self) -> int:
        """The size of the truncated sample."""
        return self._problem.sample.n

    @overload
    def interval(
        self, estimand: str | Estimand, at: float | None = None, **how: Any
    ) -> Interval: ...

    @overload
    def interval(self, estimand: str | Estimand, at: Points, **how: Any) -> list[Interval]: ...

    def interval(  # type: ignore[misc]
        self,
        estimand: str | Estimand,
        at: float | Points | None = None,
        *,
        method: str = "floc",
        level: float = 0.95,
        pilot_alpha: float | None = None,
        size: float | None = None,
        estimate: bool = True,
    ) -> Interval | list[Interval]:
        """A confidence interval, or a list of them if `at` is a sequence.

        Raises `ClassRejected` if no prior of the class fits the data.
        """
        require_choice("method", method, METHODS)
        check_level(level)
        with own_workers():
            if estimand in OF_PUBLISHED and size is None:
                for x in _points(at):
                    check_argument(str(estimand), None, x)
                return self._of_published(str(estimand), method, level, pilot_alpha, estimate)
            target = as_estimand(estimand, size)
            found = [
                replace(self._of_prior(target, x, method, level, pilot_alpha, estimate), size=size)
                for x in _points(at)
            ]
        return found if np.ndim(np.asarray(at)) else found[0]

    def goodness_of_fit(self, level: float = 0.95) -> GoodnessOfFit:
        check_level(level)
        with own_workers():
            return self._problem.fit(1 - level)

    def npmle(self) -> Fit:
        """The maximum likelihood prior under selection: fitted tilted, then untilted."""
        from selective_eb.methods.npmle import optimality_gap

        problem = self._problem.exact("The NPMLE")
        rows, counts = cells.likelihood(problem.space, problem.sample, _NPMLE_POOLING, "The NPMLE")
        weights = problem.solver.npmle(rows, counts)
        gap = max(float(optimality_gap(rows, counts, weights)), 0)
        return Fit(
            prior=problem.space.prior(weights),
            gap=gap,
            n=problem.sample.n,
            notes=problem.published.warnings,
        )

    def bootstrap(
        self,
        estimand: str | Estimand,
        at: float | Points | None = None,
        *,
        level: float = 0.95,
        resamples: int = 1000,
        rng: Seed = None,
    ) -> Any:
        """Percentile intervals from refitted NPMLEs. For comparison only: they can undercover."""
        check_level(level)
        target, problem = as_estimand(estimand), self._problem.exact("The bootstrap")
        refits, found = resampling.refits(problem, resamples, np.random.default_rng(rng)), []
        for x in _points(at):
            values = target.then(target.tilted(problem.space, x)(refits))
            ends = Ends(*resampling.percentiles(values, level))
            found.append(self._labelled(problem, target.name, x, "bootstrap", level, ends))
        return found if np.ndim(np.asarray(at)) else found[0]

    def summary(self, *, method: str = "floc", level: float = 0.95) -> "pd.DataFrame":
        """The headline results, one row each."""
        from selective_eb.output.headlines import summary

        return summary(self, method, level)

    def plot(
        self, ax: "Axes | None" = None, *, method: str = "floc", level: float = 0.95
    ) -> "Axes":
        """The histogram, the fitted curve, and the band of results missing below the cutoff."""
        from selective_eb.plotting.fit import plot

        return plot(self, ax, method, level)

    def _method(self, name: str, level: float, pilot_alpha: float | None) -> Method:
        options = {"pilot_alpha": pilot_alpha} if name == "amari" else {}
        if (key := (name, level, *options.values())) not in self._methods:
            kind = getattr(import_module(f"selective_eb.methods.{name}"), METHODS[name])
            self._methods[key] = kind(self._problem, level, **options)
        return self._methods[key]

    def _of_prior(
        self,
        estimand: Estimand,
        at: float | None,
        name: str,
        level: float,
        pilot_alpha: float | None,
        estimate: bool,
    ) -> Interval:
        ratio = estimand.tilted(self._problem.space, at)  # a bad `at` comes before a rejection
        method = self._method(name, level, pilot_alpha)
        if method.problem.space is not self._problem.space:
            ratio = estimand.tilted(method.problem.space, at)
        ends = method.ends(ratio)
        lower, upper = estimand.then(np.array([ends.lower, ends.upper])).tolist()
        notes = ends.notes + self._problem.space.dictionary.notes_on_reach(
            [at, lower, upper]
            if estimand.name == "posterior-mean"
            else [at] * (estimand.argument == "z")
        )
        ends = replace(ends, lower=lower, upper=upper, notes=notes)
        best = method.problem.best_fit if estimate else None
        value = None if best is None else float(estimand.then(ratio(best)))
        return self._labelled(method.problem, estimand.name, at, name, level, ends, value)

    def _of_published(
        self, estimand: str, method: str, level: float, pilot_alpha: float | None, estimate: bool
    ) -> Interval:
        problem, second_factor = self._problem, ESTIMANDS["omega2"]
        second_factor.ratio(problem.space, None)  # refuses models in which 1.96 means nothing
        surely, possibly, _ = omega.significant_share(problem.published)
        share = surely if estimate and surely == possibly else None
        odds = None if share is None else omega.odds(share)
        if estimand == "omega":
            half = (1 + level) / 2
            first = omega.omega1(problem.published, 1 - half)
            second = self._of_prior(second_factor, None, method, half, pilot_alpha, estimate)
            ends = omega.omega(first, Ends(second.lower, second.upper, second.notes))
            value = None if odds is None or second.estimate is None else odds * second.estimate
            return self._labelled(
                self._method(method, half, pilot_alpha).problem,
                estimand,
                None,
                method,
                level,
                ends,
                value,
            )
        find, name, value = (
            (omega.odr, "binomial", share) if estimand == "odr" else (omega.omega1, "wald", odds)
        )
        ends = find(problem.published, 1 - level)
        return replace(
            self._labelled(problem, estimand, None, name, level, ends, value), prior=None
        )

    def _labelled(
        self,
        problem: Problem,
        estimand: str,
        at: float | None,
        method: str,
        level: float,
        ends: Ends,
        estimate: float | None = None,
    ) -> Interval:
        inside, by_study = problem.sample.inside, problem.published.study is not None
        notes = (
            *problem.published.warnings,
            *ends.notes,
            *[ALL_ROWS] * problem.published.is_clustered,
        )
        priors = (
            [None, None] if ends.weights is None else list(map(problem.space.prior, ends.weights))
        )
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
            selection_ratio=float(problem.selection_ratio),
            studies=inside.studies if by_study else None,
            effective_n=problem.band.n if by_study else None,
        )


@overload
def interval(
    z: ArrayLike | Scores, estimand: str | Estimand, at: float | None = None, **settings: Any
) -> Interval: ...


@overload
def interval(
    z: ArrayLike | Scores, estimand: str | Estimand, at: Points, **settings: Any
) -> list[Interval]: ...


def interval(
    z: ArrayLike | Scores,
    estimand: str | Estimand,
    at: float | Points | None = None,
    **settings: Any,
) -> Interval | list[Interval]:
    """From z-scores to a confidence interval, or to a list of them if `at` is a sequence."""
    of_interval = ("method", "level", "pilot_alpha", "size", "estimate")
    how = {key: settings.pop(key) for key in of_interval if key in settings}
    return Analysis(z, **settings).interval(estimand, at, **how)


def problem_of(analysis: Analysis) -> Problem:
    """For the library's own plots and searches. It is no part of the public interface."""
    return analysis._problem


def _points(at: float | Points | None) -> list[float | None]:
    return [None] if at is None else as_vector(at, "at").tolist()
