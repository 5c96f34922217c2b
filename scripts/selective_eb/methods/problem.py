"""A sample seen through a prior class: what all methods start from, and what each must offer."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import BoundsRejected, ClassRejected, InputError, SolverError
from selective_eb.methods import cells
from selective_eb.methods.band import Band, empirical_band
from selective_eb.methods.ends import Ends
from selective_eb.methods.ours.bounds import BAND_SHARE, OmegaBounds
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.priors import USUAL_JUMPS, Dictionary, prior_class
from selective_eb.model.sample import Sample, Scores, truncate
from selective_eb.model.tilting import Ratio, TiltedClass, tilted_class
from selective_eb.results import GoodnessOfFit
from selective_eb.solving.polytope import Polytope, own_workers
from selective_eb.solving.solvers import Fast, Solver, get_solver

_LARGEST_RATIO = 100.0


class Method(Protocol):
    """One file each. It is built from a `Problem` and a level, and keeps what it can reuse."""

    problem: "Problem"  # the one that it works on

    def ends(self, ratio: Ratio) -> Ends: ...


@dataclass(frozen=True, eq=False)
class Problem:
    published: Scores
    prior: str | Dictionary
    assumptions: Assumptions
    model: str = "normal"
    solver_name: str = "highs"
    jumps: tuple[float, ...] = ()  # further |μ| for the fine grid
    _polytopes: dict[tuple[float, bool], Polytope] = field(default_factory=dict, init=False)
    _fits: dict[float, GoodnessOfFit] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        _ = self.solver, self.space, self.bounds  # bad input shows at once

    @cached_property
    def solver(self) -> Solver:
        return get_solver(self.solver_name)

    @cached_property
    def space(self) -> TiltedClass:
        selection = self.assumptions.selection
        dictionary = prior_class(
            self.prior, self.assumptions.grid, self.sample.n, self.jumps, selection.upper_cutoff
        )
        return tilted_class(dictionary, selection.cutoff, selection.upper_cutoff, self.model)

    @cached_property
    def sample(self) -> Sample:
        return truncate(self.published, self.assumptions.selection, self.assumptions.lump_below)

    @cached_property
    def bounds(self) -> OmegaBounds | None:
        assumed = self.assumptions.omega
        return OmegaBounds(assumed, self.published, self.space) if assumed else None

    def with_jumps(self, jumps: Iterable[float]) -> "Problem":
        """The same, if its class has no use for these μ."""
        new = {abs(mu) for mu in jumps if 0.001 < abs(mu) < 100} - {*USUAL_JUMPS, *self.jumps}
        if new and self.assumptions.grid == "fine" and self.prior in ("unimodal", "all"):
            return replace(self, jumps=(*self.jumps, *sorted(new)))
        return self

    def exact(self, method: str) -> "Problem":
        """For the methods that need exact values and flat publication."""
        self.assumptions.require_allowed_by(method)
        return self._at_face_value or self

    @cached_property
    def _at_face_value(self) -> "Problem | None":
        if self.published.face is None:
            return None
        return replace(self, published=self.published.at_face_value, prior=self.space.dictionary)

    @cached_property
    def band(self) -> Band:
        return empirical_band(self.sample)

    def localization(self, alpha: float) -> Polytope:
        if not self._polytope(alpha).is_empty:
            return self._polytope(alpha)
        fit, name = self.fit(alpha), self.space.dictionary.name
        if not (self.bounds and fit.fits):
            raise ClassRejected(name, fit.distance, fit.radius, fit.where, fit.selection_ratio)
        fitting = self.bounds.that_fit(alpha, self.solver, self._polytope(alpha, bounded=False))
        raise BoundsRejected(name, fit.distance, fit.radius, fit.where, fitting)

    def fits(self, alpha: float) -> bool:
        with own_workers():
            return not self._polytope(alpha).is_empty

    def fit(self, alpha: float) -> GoodnessOfFit:
        """Of the class alone, whatever the bounds on ω."""
        if alpha not in self._fits:
            polytope = self._polytope(alpha, bounded=False)
            radius = self.band.radius(self._of_band(alpha))
            self._fits[alpha] = GoodnessOfFit(
                fits=not polytope.is_empty,
                distance=max(radius * (1 + polytope.excess), 0),
                radius=radius,
                where=float(self.band.points[polytope.worst_row % len(self.band.points)]),
                selection_ratio=self._ratio_that_fits(alpha) if polytope.is_empty else None,
            )
        return self._fits[alpha]

    @cached_property
    def bins(self) -> cells.Bins:
        """For the likelihood. Raises InputError where results do not fall into bins."""
        exact = self._at_face_value or self
        bins = cells.binned(exact.space, exact.sample, "The likelihood", tail=True)
        edges = np.append(self.space.selection.cutoff, bins.inner_edges)
        scores = self.published
        if scores.face is not None:
            crosses = np.searchsorted(edges, scores.lower) != np.searchsorted(edges, scores.upper)
            rounded = scores.mass[crosses & (scores.face >= 0)].sum()
            if rounded > math.sqrt(bins.counts.sum()) / 10:  # a fifth of a standard error, at most
                raise InputError(
                    "The likelihood cannot use these data: the p-values are rounded more coarsely "
                    "than its bins, and how a result was rounded can depend on its value. "
                    "F-localization (--method floc) can use them."
                )
        return bins

    @cached_property
    def best_fit(self) -> Array | None:
        """The NPMLE on `bins`, if there are any. It takes the fast path under every solver."""
        if self.bounds:  # it would ignore them
            return None
        try:
            rows, counts = self.bins.probabilities, self.bins.counts
            possible = rows.any(axis=1) & (counts > 0)
            return Fast().npmle(rows[possible], counts[possible]) if possible.any() else None
        except (InputError, SolverError):  # an interval can do without its estimate
            return None

    def closest_fit(self, alpha: float) -> Array:
        return self._polytope(alpha).closest.weights

    @cached_property
    def _cdf(self) -> Array:
        return self.space.cdf(self.band.points)

    def _of_band(self, alpha: float) -> float:
        return alpha * BAND_SHARE if self.bounds else alpha

    def _band_rows(self, alpha: float, selection_ratio: float) -> Array:
        return self.band.constraints(self._cdf, self._of_band(alpha), selection_ratio)

    def _polytope(self, alpha: float, bounded: bool = True) -> Polytope:
        alpha = float(f"{alpha:.12g}")  # 1 − 0.99 and 0.01 are one band
        bounds = self.bounds if bounded else None
        if (key := (alpha, bounds is None)) not in self._polytopes:
            rows = self._band_rows(alpha, self.assumptions.selection_ratio)
            rows = np.vstack([rows, bounds.rows(alpha)]) if bounds else rows
            self._polytopes[key] = self.solver.polytope(rows)
        return self._polytopes[key]

    def _ratio_that_fits(self, alpha: float) -> float | None:
        """To within 2%, and rounded up."""

        def fits(ratio: float) -> bool:
            try:
                return not Polytope(self._band_rows(alpha, ratio)).is_empty
            except SolverError:
                return False

        low, high = self.assumptions.selection_ratio, _LARGEST_RATIO
        if low >= high or not fits(high):
            return None
        while high > 1.02 * low:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if fits(middle) else (middle, high)
        return math.ceil(100 * high) / 100
