"""One sample under one prior class, and the computations that all methods share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import (
    BoundsRejected,
    ClassRejected,
    InputError,
    SolverError,
    WeakerThanNoise,
)
from selective_eb.fits import GoodnessOfFit
from selective_eb.keywords import mention
from selective_eb.methods.band import Band, empirical_band
from selective_eb.methods.binning import Bins, binned
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.extensions.bunching import is_weaker_than_noise
from selective_eb.methods.extensions.omega_bounds import BAND_SHARE_OF_ALPHA, OmegaBounds
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.face_values import is_written
from selective_eb.model.prior_classes import POWER_BIN_JUMPS, WIDER_CLASSES, prior_class
from selective_eb.model.priors import Dictionary
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Sample, truncate
from selective_eb.model.tilting import Ratio, TiltedClass, tilted_class
from selective_eb.solvers.backend import Backend
from selective_eb.solvers.choice import get_backend
from selective_eb.solvers.polytope import Polytope

_LARGEST_SELECTION_RATIO = 100.0


class Method(Protocol):
    """A way of computing intervals. It is constructed from a `Problem` and a confidence level.

    Its `problem` is the one that it works on, which may take rounded results at face value.
    """

    problem: "Problem"

    def endpoints(self, ratio: Ratio) -> Endpoints:
        """Return the confidence interval for a functional of the tilted weights."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Published results, a prior class and assumptions. Everything derived from them is cached.

    `jumps` lists values of |μ| that the fine grid must hold for some estimand. `as_written` holds
    the same results at face value, if `published` allows for the rounding of every number.
    """

    published: Scores
    prior: str | Dictionary
    assumptions: Assumptions
    model: str = "normal"
    solver: str = "highs"
    jumps: tuple[float, ...] = ()
    as_written: Scores | None = None
    _polytopes: dict[tuple[float, bool], Polytope] = field(default_factory=dict, init=False)
    _fits: dict[float, GoodnessOfFit] = field(default_factory=dict, init=False)
    _wider: dict[float, str | None] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        # Compute these now, so that bad input is reported at once.
        _ = self.backend, self.tilted, self.omega_bounds

    @cached_property
    def backend(self) -> Backend:
        """The solver."""
        return get_backend(self.solver)

    @cached_property
    def sample(self) -> Sample:
        """The results in the selection set. Raises `InputError` if there are none."""
        return truncate(self.published, self.assumptions.selection, self.assumptions.lump_below)

    @cached_property
    def tilted(self) -> TiltedClass:
        """The tilted prior class."""
        assumed = self.assumptions
        n = assumed.selection.inside(self.published).n
        dictionary = prior_class(self.prior, assumed.grid, n, self.jumps, assumed.upper_cutoff)
        return tilted_class(dictionary, assumed.cutoff, assumed.upper_cutoff, self.model)

    @cached_property
    def omega_bounds(self) -> OmegaBounds | None:
        """The constraints from assumed bounds on ω, if there are any."""
        if self.assumptions.omega is None:
            return None
        return OmegaBounds(self.assumptions.omega, self.published, self.tilted)

    # Variants of the problem

    def with_jumps(self, jumps: Iterable[float]) -> "Problem":
        """Add these values of μ to the fine grid. Return `self` if that changes nothing."""
        within_grid = {abs(mu) for mu in jumps if 0.001 < abs(mu) < 100}
        new = within_grid - {*POWER_BIN_JUMPS, *self.jumps}
        if new and self.assumptions.grid == "fine" and self.prior in ("unimodal", "all"):
            return replace(self, jumps=(*self.jumps, *sorted(new)))
        return self

    def at_face_value(self, method: str) -> "Problem":
        """Take rounded p-values as exact, for a method that needs the plain model to hold."""
        if in_use := self.assumptions.bounds_in_use:
            options = mention(dict.fromkeys(in_use))
            raise InputError(f"{method} cannot allow for {options}. Only F-localization can.")
        return self._face_value_problem or self

    @cached_property
    def _face_value_problem(self) -> "Problem | None":
        # None rather than self: a reference cycle would keep the large matrices in memory.
        if self.published.face_value is None:
            return None
        return replace(self, published=self.published.at_face_value, prior=self.tilted.dictionary)

    # The band, and the weights that lie within it

    @cached_property
    def band(self) -> Band:
        """The empirical distribution function of the sample."""
        return empirical_band(self.sample, self.assumptions.grid)

    def polytope(self, alpha: float, with_omega_bounds: bool = True) -> Polytope:
        """Return the weights within the band and any bounds on ω. There may be none."""
        alpha = float(f"{alpha:.12g}")  # so that 1 − 0.99 and 0.01 share a polytope
        bounds = self.omega_bounds if with_omega_bounds else None
        key = (alpha, bounds is not None)
        if key not in self._polytopes:
            matrix = self._band_constraints(alpha, self.assumptions.selection_ratio)
            if bounds:
                matrix = np.vstack([matrix, bounds.constraints(alpha)])
            self._polytopes[key] = self.backend.polytope(matrix)
        return self._polytopes[key]

    def localization(self, alpha: float) -> Polytope:
        """Return the weights that fit the data at level 1 − α, or raise `ClassRejected`."""
        polytope = self.polytope(alpha)
        if not polytope.is_empty:
            return polytope
        fit, name = self.goodness_of_fit(alpha), self.tilted.dictionary.name
        if self.omega_bounds and fit.fits:
            band_only = self.polytope(alpha, with_omega_bounds=False)
            omega = self.omega_bounds.compatible_range(alpha, self.backend, band_only)
            raise BoundsRejected(name, fit.distance, fit.radius, fit.where, omega)
        if self.model == "normal" and is_weaker_than_noise(self.band, self.assumptions, alpha):
            raise WeakerThanNoise(name, fit.distance, fit.radius, fit.where, fit.selection_ratio)
        wider = self._wider_class_that_fits(alpha)
        raise ClassRejected(name, fit.distance, fit.radius, fit.where, fit.selection_ratio, wider)

    def forget_warm_starts(self) -> None:
        """Make the next solves start afresh. The matrices and the closest fits are kept."""
        for polytope in self._polytopes.values():
            polytope.programs.clear()
        if self._face_value_problem:
            self._face_value_problem.forget_warm_starts()

    def goodness_of_fit(self, alpha: float) -> GoodnessOfFit:
        """Compare the closest prior of the class with the band, ignoring any bounds on ω."""
        if alpha not in self._fits:
            polytope = self.polytope(alpha, with_omega_bounds=False)
            radius, points = self.band.radius(self._band_alpha(alpha)), self.band.points
            self._fits[alpha] = GoodnessOfFit(
                fits=not polytope.is_empty,
                distance=max(radius * (1 + polytope.excess), 0),
                radius=radius,
                where=float(points[polytope.worst_row % len(points)]),
                selection_ratio=self._smallest_fitting_ratio(alpha) if polytope.is_empty else None,
                synthetic=self.published.synthetic,
            )
        return self._fits[alpha]

    @cached_property
    def _cdf(self) -> Array:
        return self.tilted.cdf(self.band.points)

    def _band_alpha(self, alpha: float) -> float:
        return alpha * BAND_SHARE_OF_ALPHA if self.omega_bounds else alpha

    def _band_constraints(self, alpha: float, selection_ratio: float) -> Array:
        return self.band.constraints(self._cdf, self._band_alpha(alpha), selection_ratio)

    def _wider_class_that_fits(self, alpha: float) -> str | None:
        """Return the narrowest of the wider built-in classes that fits, if any does."""

        def fits(prior: str) -> bool:
            try:
                return not replace(self, prior=prior).polytope(alpha).is_empty
            except (InputError, SolverError):
                return False

        if alpha not in self._wider:
            candidates = WIDER_CLASSES.get(self.tilted.dictionary.name, ())
            self._wider[alpha] = next(filter(fits, candidates), None)
        return self._wider[alpha]

    def _smallest_fitting_ratio(self, alpha: float) -> float | None:
        """Find the smallest selection ratio under which the class fits, to 2% and rounded up."""

        def fits(ratio: float) -> bool:
            try:
                return not Polytope(self._band_constraints(alpha, ratio)).is_empty
            except SolverError:
                return False

        low, high = self.assumptions.selection_ratio, _LARGEST_SELECTION_RATIO
        if low >= high or not fits(high):
            return None
        while high > 1.02 * low:
            middle = math.sqrt(low * high)
            if fits(middle):
                high = middle
            else:
                low = middle
        return math.ceil(100 * high) / 100

    # The likelihood, and the point estimate

    @cached_property
    def bins(self) -> Bins:
        """The binned sample. Raises `InputError` if results are too inexact to be binned."""
        exact = self._face_value_problem or self
        bins = binned(exact.tilted, exact.sample, "The likelihood", split_tail=True)
        scores = self.published
        if scores.face_value is not None:
            edges = np.append(self.assumptions.cutoff, bins.inner_edges)
            crosses = np.searchsorted(edges, scores.lower) != np.searchsorted(edges, scores.upper)
            in_doubt = scores.weight[crosses & is_written(scores.face_value)].sum()
            # Fewer than this move the distribution function by a fifth of a standard error.
            if in_doubt > math.sqrt(bins.counts.sum()) / 10:
                raise InputError(
                    "The likelihood cannot use these data: the p-values are rounded more coarsely "
                    "than its bins, and how a result was rounded can depend on its value. "
                    'F-localization (`method="floc"`) can use them.'
                )
        return bins

    @cached_property
    def npmle(self) -> Array | None:
        """The tilted weights that maximize the likelihood of `bins`, or None if there are none."""
        if self.omega_bounds:  # the fit would ignore them
            return None
        try:
            probabilities, counts = self.bins.probabilities, self.bins.counts
            usable = probabilities.any(axis=1) & (counts > 0)
            if not usable.any():
                return None
            return Backend().npmle(probabilities[usable], counts[usable])
        except (InputError, SolverError):  # an interval is still valid without a point estimate
            return None
