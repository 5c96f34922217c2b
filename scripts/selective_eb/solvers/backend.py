"""The optimization problems that the methods pose, and our algorithms for them."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Protocol

from selective_eb.arrays import Array
from selective_eb.model.tilting import Ratio
from selective_eb.solvers.dinkelbach import Optimum, minimize_ratio
from selective_eb.solvers.polytope import Polytope

if TYPE_CHECKING:
    from selective_eb.solvers.minimax import Estimator


class MinimaxSearch(Protocol):
    """Finds AMARI's estimators over one polytope."""

    def estimator(self, functional: Array) -> "Estimator":
        """Return the affine estimator of functional·w that has the smallest risk."""


class LikelihoodRegion(Protocol):
    """The weights whose likelihood is near its maximum."""

    def minimize(self, ratio: Ratio, threshold: float) -> Optimum:
        """Return the minimum of the ratio over the weights with a deviance up to `threshold`."""


class Backend:
    """The default solver, on HiGHS and least squares. `CvxpyBackend` overrides every method.

    Calls with the same `key` are similar, and each starts from the last one's result. Some imports
    are deferred, since scipy.optimize takes longer to load than a band takes to solve.
    """

    def polytope(self, matrix: Array) -> Polytope:
        """Return the polytope {w ≥ 0, Σw = 1, matrix·w ≤ 0}."""
        return Polytope(matrix)

    def minimize(self, ratio: Ratio, polytope: Polytope, key: Hashable) -> Optimum:
        """Return the minimum of the ratio over the polytope."""
        return minimize_ratio(ratio, polytope.program(key))

    def minimax_search(self, polytope: Polytope, design: Array, key: Hashable) -> MinimaxSearch:
        """Prepare to find minimax estimators from bins with this design matrix."""
        from selective_eb.solvers.minimax import CuttingPlanes

        return CuttingPlanes(polytope, design, key)

    def likelihood_region(self, likelihood: Array, counts: Array, best: Array) -> LikelihoodRegion:
        """Prepare to minimize ratios near the NPMLE `best`."""
        from selective_eb.solvers.profile import ProfileLikelihood

        return ProfileLikelihood(likelihood, counts, best)

    def npmle(self, likelihood: Array, counts: Array) -> Array:
        """Return the weights that maximize the likelihood."""
        from selective_eb.solvers.npmle import fit

        return fit(likelihood, counts)

    def refit(self, likelihood: Array, resamples: Array, start: Array) -> Array:
        """Return the NPMLE for each row of counts in `resamples`."""
        from selective_eb.solvers.npmle import refit

        return refit(likelihood, resamples, start)
