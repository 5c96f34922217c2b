"""One sample and one prior class, joined: the verbs of the library."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, Seed, as_vector
from selective_eb.errors import ClassRejected, InputError, require_choice
from selective_eb.methods import cells, resampling, wald
from selective_eb.methods.band import Band, empirical_band
from selective_eb.methods.polytope import Polytope
from selective_eb.methods.solvers import get_solver
from selective_eb.model.estimands import ESTIMANDS, Estimand, check_argument
from selective_eb.model.priors import Dictionary, Prior
from selective_eb.model.sample import Scores, truncate
from selective_eb.model.sampling import require_counts
from selective_eb.model.tilting import Ratio, tilted_class
from selective_eb.results import Fit, GoodnessOfFit, Interval

if TYPE_CHECKING:
    from selective_eb.methods.amari import Amari

Points: TypeAlias = Sequence[float] | Array

METHODS = ("floc", "amari")
ESTIMAND_NAMES = (*ESTIMANDS, "omega1", "omega")
KEPT_NOTHING = (
    "AMARI's test rejected every value in the pilot interval, so that interval is reported. "
    "The class may fit the data badly."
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
    ) -> None:
        self._solver = get_solver(solver)
        self._space = tilted_class(prior, cutoff, upper_cutoff, model)
        if model == "poisson":
            require_counts(as_vector(z.upper if isinstance(z, Scores) else z, "counts"))
        self._published = z if isinstance(z, Scores) else Scores.exact(z)
        self._sample = truncate(self._published, self._space.selection, lump_below)
        self._polytopes: dict[float, Polytope] = {}
        self._amaris: dict[float, Amari] = {}

    @property
    def n(self) -> int:
        """The size of the truncated sample."""
        return self._sample.n

    @overload
    def interval(
        self,
        estimand: str | Estimand,
        at: float | None = None,
        *,
        method: str = "floc",
        level: float = 0.95,
        pilot_alpha: float | None = None,
    ) -> Interval: ...

    @overload
    def interval(
        self,
        estimand: str | Estimand,
        at: Points,
        *,
        method: str = "floc",
        level: float = 0.95,
        pilot_alpha: float | None = None,
    ) -> list[Interval]: ...

    def interval(
        self,
        estimand: str | Estimand,
        at: float | Points | None = None,
        *,
        method: str = "floc",
        level: float = 0.95,
        pilot_alpha: float | None = None,
    ) -> Interval | list[Interval]:
        """A confidence interval, or a list of them if `at` is a sequence.

        Raises `ClassRejected` if no prior of the class fits the data.
        """
        require_choice("method", method, METHODS)
        check_level(level)
        found = [self._one(estimand, x, method, level, pilot_alpha) for x in _points(at)]
        return found if np.ndim(np.asarray(at)) else found[0]

    def goodness_of_fit(self, level: float = 0.95) -> GoodnessOfFit:
        check_level(level)
        polytope, radius = self._polytope(1 - level), self._band.radius(1 - level)
        return GoodnessOfFit(
            fits=not polytope.is_empty,
            distance=max(radius * (1 + polytope.excess), 0),
            radius=radius,
            where=float(self._band.points[polytope.worst_row % len(self._band.points)]),
        )

    def npmle(self) -> Fit:
        """The maximum likelihood prior under selection: fitted tilted, then untilted."""
        from selective_eb.methods.npmle import optimality_gap

        rows, counts = cells.likelihood(self._space, self._sample, _NPMLE_POOLING, "The NPMLE")
        weights = self._solver.npmle(rows, counts)
        gap = max(float(optimality_gap(rows, counts, weights)), 0)
        return Fit(prior=self._untilted(weights), gap=gap, n=self.n)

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
        target, width = as_estimand(estimand), resampling.POOLING_WIDTH
        rows, counts = cells.likelihood(self._space, self._sample, width, "The bootstrap")
        draws = resampling.resample(counts, resamples, np.random.default_rng(rng))
        fits = self._solver.refit(rows, draws, self._solver.npmle(rows, counts))
        found = []
        for x in _points(at):
            ends = resampling.percentiles(self._ratio(target, x)(fits), level)
            found.append(self._labelled(target, x, "bootstrap", level, ends))
        return found if np.ndim(np.asarray(at)) else found[0]

    def _one(
        self,
        estimand: str | Estimand,
        at: float | None,
        method: str,
        level: float,
        pilot_alpha: float | None,
    ) -> Interval:
        if estimand in ("omega1", "omega"):
            check_argument(str(estimand), None, at)
            self._ratio(ESTIMANDS["omega2"], None)  # refuses models in which 1.96 means nothing
            if estimand == "omega1":
                return self._omega1(level)
            half = (1 + level) / 2  # Bonferroni
            first, second = self._omega1(half), self._one("omega2", None, method, half, pilot_alpha)
            upper = np.inf if first.upper == np.inf else first.upper * second.upper
            ends, notes = (first.lower * second.lower, upper), first.notes + second.notes
            return replace(
                self._labelled(ESTIMANDS["omega2"], None, method, level, ends, notes),
                estimand="omega",
            )
        target = as_estimand(estimand)
        if method == "floc":
            return self._floc(target, at, level)
        return self._amari(target, at, level, pilot_alpha)

    def _floc(self, estimand: Estimand, at: float | None, level: float) -> Interval:
        ratio, polytope = self._ratio(estimand, at), self._localization(1 - level)
        lower = self._solver.smallest(ratio, polytope, "lower end")
        upper = -self._solver.smallest(-ratio, polytope, "upper end")
        return replace(
            self._labelled(estimand, at, "floc", level, (lower.bound, upper.bound)),
            gap=max(lower.gap, upper.gap),
            lower_prior=self._untilted(lower.weights),
            upper_prior=self._untilted(upper.weights),
        )

    def _amari(
        self, estimand: Estimand, at: float | None, level: float, pilot_alpha: float | None
    ) -> Interval:
        alpha = 1 - level
        if pilot_alpha is None:
            # The result is cut to the pilot interval, which must therefore be the surer one.
            pilot_alpha = min(0.01, 0.4 * alpha)
        if not 0 < pilot_alpha < alpha:
            raise InputError(f"pilot_alpha must be between 0 and {alpha:g}, not {pilot_alpha:g}.")
        if pilot_alpha not in self._amaris:
            from selective_eb.methods.amari import Amari

            bins, counts = cells.binned(self._space, self._sample, "AMARI")
            polytope = self._localization(pilot_alpha)
            fitted = bins @ self._solver.npmle(bins, counts)
            self._amaris[pilot_alpha] = Amari(polytope, bins, counts, fitted, self._solver.search)
        pilot = self._floc(estimand, at, 1 - pilot_alpha)
        ends = pilot.lower, pilot.upper
        kept = self._amaris[pilot_alpha].interval(self._ratio(estimand, at), ends, alpha)
        notes = () if kept else (KEPT_NOTHING,)
        return self._labelled(estimand, at, "amari", level, kept or ends, notes)

    def _omega1(self, level: float) -> Interval:
        lower, upper, notes = wald.omega1(self._published, 1 - level)
        return Interval(
            estimand="omega1",
            at=None,
            prior=None,
            method="wald",
            level=level,
            lower=lower,
            upper=upper,
            n=self.n,
            notes=notes,
        )

    @cached_property
    def _band(self) -> Band:
        return empirical_band(self._sample)

    def _polytope(self, alpha: float) -> Polytope:
        alpha = float(f"{alpha:.12g}")  # 1 − 0.99 and 0.01 are one band
        if alpha not in self._polytopes:
            rows = self._band.constraints(self._space.cdf(self._band.points), alpha)
            self._polytopes[alpha] = self._solver.polytope(rows)
        return self._polytopes[alpha]

    def _localization(self, alpha: float) -> Polytope:
        if self._polytope(alpha).is_empty:
            fit = self.goodness_of_fit(1 - alpha)
            raise ClassRejected(self._space.dictionary.name, fit.distance, fit.radius, fit.where)
        return self._polytope(alpha)

    def _ratio(self, estimand: Estimand, at: float | None) -> Ratio:
        return self._space.tilt_ratio(estimand.ratio(self._space, at))

    def _untilted(self, weights: Array) -> Prior:
        return Prior(self._space.dictionary, self._space.untilt(weights))

    def _labelled(
        self,
        estimand: Estimand,
        at: float | None,
        method: str,
        level: float,
        ends: tuple[float, float],
        notes: tuple[str, ...] = (),
    ) -> Interval:
        dictionary = self._space.dictionary
        on_z_scale = (at, *ends) if estimand.name == "posterior-mean" else (at,)
        if estimand.argument == "z" and any(x and abs(x) > dictionary.reach for x in on_z_scale):
            notes += (
                f"Where z or the posterior mean goes beyond ±{dictionary.reach:g}, the grid of the "
                f"class {dictionary.name} can narrow intervals more than the data do.",
            )
        return Interval(
            estimand=estimand.name,
            at=at,
            prior=dictionary.name,
            method=method,
            level=level,
            lower=ends[0] + 0.0,  # never −0
            upper=ends[1] + 0.0,
            n=self.n,
            notes=notes,
        )


def as_estimand(estimand: str | Estimand) -> Estimand:
    if isinstance(estimand, Estimand):
        return estimand
    if estimand in ("omega1", "omega"):
        raise InputError(f"{estimand} is not a function of the prior. Use `interval` for it.")
    require_choice("estimand", estimand, ESTIMAND_NAMES)
    return ESTIMANDS[estimand]


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise InputError(f"The level must lie between 0 and 1, such as 0.95, not {level:g}.")


def _points(at: float | Points | None) -> list[float | None]:
    return [None] if at is None else as_vector(at, "at").tolist()
