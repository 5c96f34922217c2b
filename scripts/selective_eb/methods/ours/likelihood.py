"""Our addition: the estimand's range over all priors whose likelihood is at least α times the best.

It has no coverage theorem. The threshold is χ²₂'s quantile, as the usual χ²₁ fails under
constraints (Batlle, Patil, Stanley, Owhadi and Kuusela, arXiv 2310.02461).
"""

import numpy as np

from selective_eb.errors import SolverError
from selective_eb.methods.ends import Ends
from selective_eb.methods.problem import Problem
from selective_eb.model.tilting import Ratio
from selective_eb.solving.dinkelbach import End
from selective_eb.solving.solvers import Region

LEAST_COVERAGE = "93%"  # from `snakemake coverage_map`; a test holds it to the manual's figure
NO_THEOREM = (
    "Likelihood intervals are our addition, not the paper's, and have no coverage theorem. "
    f"In simulations with a prior of the class, the least measured coverage of a 95% "
    f"interval was {LEAST_COVERAGE}."
)
_ROUNDS = 6


class Likelihood:
    def __init__(self, problem: Problem, level: float) -> None:
        self.problem, bins = problem.exact("The likelihood"), problem.bins
        # The set is never empty, so a class that does not fit would give short, wrong intervals.
        self.problem.localization(1 - level)
        if (best := self.problem.best_fit) is None:
            raise SolverError("The class has no best fit to these data. Try a wider one, or floc.")
        self._seen = (bins.counts > 0) & bins.probabilities.any(axis=1)
        self._rows, self._clusters = bins.probabilities[self._seen], bins.clusters
        self._best = best
        self._deviance = -2 * np.log1p(-level)
        self._regions = [
            problem.solver.region(self._rows, bins.counts[self._seen], best) for _ in "lu"
        ]

    def ends(self, ratio: Ratio) -> Ends:
        lower, upper = self._end(ratio, self._regions[0]), -self._end(-ratio, self._regions[1])
        gap = max(lower.gap, upper.gap)
        return Ends(lower.bound, upper.bound, (NO_THEOREM,), gap, (lower.weights, upper.weights))

    def _end(self, ratio: Ratio, region: Region) -> End:
        """With all rows of each study, the threshold shrinks by the design effect at the end."""
        end, effect = region.smallest(ratio, self._deviance), 1.0
        for _ in range(_ROUNDS if self._clusters else 0):
            assert self._clusters
            contrast = np.zeros(len(self._seen))
            contrast[self._seen] = np.log((self._rows @ self._best) / (self._rows @ end.weights))
            previous, effect = effect, float(self._clusters.design_effect(contrast))
            if abs(effect - previous) < 0.01 * effect:
                break
            end = region.smallest(ratio, effect * self._deviance)
        return end
