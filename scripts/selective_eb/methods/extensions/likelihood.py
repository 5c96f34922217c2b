"""Profile likelihood intervals. These have no coverage theorem; their coverage is measured.

With ℓ the log-likelihood of the binned sample and ŵ its maximizer, the interval is the range of the
estimand T(w) subject to

    2·(ℓ(ŵ) − ℓ(w)) ≤ −2 log α.

The threshold is the quantile of χ² with two degrees of freedom. The usual one, with one degree,
undercovers when parameters are constrained (Batlle, Patil, Stanley, Owhadi and Kuusela,
arXiv 2310.02461).

Use it on the fine grid. A true scale can lie between two of the paper's, and the likelihood soon
tells it from any mixture of them.

Each endpoint is certified, usually to 0.03% of its distance from the estimate, and to 3% at worst.
Histograms are accepted. Coarsely rounded and censored results are refused, because how a result was
coarsened can depend on its value, as with "p < 0.05".
"""

import numpy as np

from selective_eb.errors import SolverError
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.problem import Problem
from selective_eb.methods.registry import LOWEST_COVERAGE
from selective_eb.model.tilting import Ratio
from selective_eb.notes import Note
from selective_eb.solvers.backend import LikelihoodRegion
from selective_eb.solvers.dinkelbach import Optimum

NO_THEOREM = Note(
    "no-theorem",
    "Likelihood intervals are an addition of selective-eb, and their coverage is not proved. In "
    "simulations with a prior of the class, the lowest measured coverage of a 95% interval was "
    f"{LOWEST_COVERAGE}.",
)
_DESIGN_EFFECT_ROUNDS = 6


class Likelihood:
    """Profile likelihood intervals at one level. Raises `ClassRejected` if no prior fits."""

    def __init__(self, problem: Problem, level: float) -> None:
        self.problem = problem.at_face_value("The likelihood")
        bins = problem.bins
        # The region is never empty, so a class that does not fit would give short, wrong
        # intervals. This call raises ClassRejected in that case.
        self.problem.localization(1 - level)
        best = self.problem.npmle
        if best is None:
            raise SolverError("The class has no best fit to these data. Try a wider one, or floc.")
        self._best = best
        self._is_observed = (bins.counts > 0) & bins.probabilities.any(axis=1)
        self._probabilities = bins.probabilities[self._is_observed]
        self._clusters = bins.clusters
        self._threshold = -2 * np.log1p(-level)
        counts = bins.counts[self._is_observed]
        # Each side keeps its own warm start.
        self._lower_region = problem.backend.likelihood_region(self._probabilities, counts, best)
        self._upper_region = problem.backend.likelihood_region(self._probabilities, counts, best)

    def endpoints(self, ratio: Ratio) -> Endpoints:
        """Return the range of the functional over the weights of high likelihood."""
        minimum = self._minimize(ratio, self._lower_region)
        maximum = -self._minimize(-ratio, self._upper_region)
        return Endpoints.from_optima(minimum, maximum, NO_THEOREM)

    def _minimize(self, ratio: Ratio, region: LikelihoodRegion) -> Optimum:
        minimum = region.minimize(ratio, self._threshold)
        if self._clusters is None:
            return minimum
        # With several rows per study, the threshold is multiplied by the design effect of the log
        # likelihood ratio at the endpoint. Each depends on the other, so iterate.
        effect = 1.0
        for _ in range(_DESIGN_EFFECT_ROUNDS):
            log_ratio = np.zeros(len(self._is_observed))
            log_ratio[self._is_observed] = np.log(
                (self._probabilities @ self._best) / (self._probabilities @ minimum.weights)
            )
            previous, effect = effect, float(self._clusters.design_effect(log_ratio))
            if abs(effect - previous) < 0.01 * effect:
                break
            minimum = region.minimize(ratio, effect * self._threshold)
        return minimum
