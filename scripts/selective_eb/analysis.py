"""The public verbs: one sample and one prior class, joined."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, Seed, as_vector
from selective_eb.errors import check_level
from selective_eb.inference import Inference, labelled
from selective_eb.methods import cells
from selective_eb.methods.ends import Ends
from selective_eb.methods.problem import Problem
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.estimands import Estimand, as_estimand
from selective_eb.model.priors import Dictionary
from selective_eb.model.sample import Scores
from selective_eb.model.sampling import require_counts, usual_cutoff
from selective_eb.results import Fit, GoodnessOfFit, Interval
from selective_eb.rivals import bootstrap
from selective_eb.summaries.headlines import summary

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Points: TypeAlias = Sequence[float] | Array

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
        grid: str = "fine",
        omega: float | tuple[float, float] | None = None,
    ) -> None:
        cutoff = usual_cutoff(model) if cutoff is None else cutoff
        published = z if isinstance(z, Scores) else Scores.exact(z)
        self._problem = Problem(published, prior, Assumptions.among(locals()), model, solver)
        if model == "poisson":
            require_counts(as_vector(z.upper if isinstance(z, Scores) else z, "counts"))
        self._inference = Inference(self._problem)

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
        carry_over: float | None = None,
    ) -> Interval | list[Interval]:
        """A confidence interval, or a list of them if `at` is a sequence.

        Raises `ClassRejected` if no prior of the class fits the data.
        """
        found = self._inference.intervals(
            estimand,
            _points(at),
            method=method,
            level=level,
            pilot_alpha=pilot_alpha,
            size=size,
            carry_over=carry_over,
            estimate=estimate,
        )
        return found if np.ndim(np.asarray(at)) else found[0]

    def goodness_of_fit(self, level: float = 0.95) -> GoodnessOfFit:
        return self._inference.goodness_of_fit(level)

    def npmle(self) -> Fit:
        """The maximum likelihood prior under selection: fitted tilted, then untilted."""
        from selective_eb.solving.npmle import optimality_gap  # scipy.optimize is slow to load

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
        refits, found = bootstrap.refits(problem, resamples, np.random.default_rng(rng)), []
        for x in _points(at):
            values = target.then(target.tilted(problem.space, x)(refits))
            ends = Ends(*bootstrap.percentiles(values, level))
            found.append(labelled(problem, target.name, x, "bootstrap", level, ends))
        return found if np.ndim(np.asarray(at)) else found[0]

    def summary(self, *, method: str = "floc", level: float = 0.95) -> "pd.DataFrame":
        """The headline results, one row each."""
        return summary(self._inference, method, level)

    def plot(
        self, ax: "Axes | None" = None, *, method: str = "floc", level: float = 0.95
    ) -> "Axes":
        """The histogram, the fitted curve, and the band of results missing below the cutoff."""
        from selective_eb.plotting.fit import plot  # matplotlib is slow to load

        return plot(self._inference, ax, method, level)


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
    of_interval = ("method", "level", "pilot_alpha", "size", "carry_over", "estimate")
    how = {key: settings.pop(key) for key in of_interval if key in settings}
    return Analysis(z, **settings).interval(estimand, at, **how)


def _points(at: float | Points | None) -> list[float | None]:
    return [None] if at is None else as_vector(at, "at").tolist()
