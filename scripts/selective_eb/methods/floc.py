"""F-localization: the range of the estimand over all priors in the band (the paper's Section
4.2)."""

from selective_eb.methods.ends import Ends
from selective_eb.methods.problem import Problem
from selective_eb.model.tilting import Ratio


class FLocalization:
    def __init__(self, problem: Problem, level: float) -> None:
        self.problem, self._polytope = problem, problem.localization(1 - level)

    def ends(self, ratio: Ratio) -> Ends:
        lower = self.problem.solver.smallest(ratio, self._polytope, "lower end")
        upper = -self.problem.solver.smallest(-ratio, self._polytope, "upper end")
        gap = max(lower.gap, upper.gap)
        return Ends(lower.bound, upper.bound, gap=gap, weights=(lower.weights, upper.weights))
