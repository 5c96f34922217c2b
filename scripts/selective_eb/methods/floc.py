"""F-localization (Ignatiadis and Wager 2022; the paper's Section 4.2 and Supplement D.3).

The distribution function of the selected data, F(w), is linear in the tilted weights w. The
interval for an estimand T runs from the minimum to the maximum of T(w) subject to

    |F(w)(t) − F̂(t)| ≤ √(log(2/α) / 2n)   for all t.

If the prior is in the class, the true w satisfies this with probability at least 1 − α. So the
intervals cover at any sample size, and for all estimands simultaneously.

Each endpoint is a bound from the dual program, which is verified against the full matrices. It
usually lies within 10⁻⁸ of an attained value, and within 10⁻⁴ at worst. An endpoint that cannot be
verified raises `SolverError`.
"""

from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.extensions.diagnostics import fit_notes
from selective_eb.methods.problem import Problem
from selective_eb.model.tilting import Ratio


class FLocalization:
    """F-localization at one confidence level. Raises `ClassRejected` if no prior fits."""

    def __init__(self, problem: Problem, level: float) -> None:
        self.problem = problem
        self._polytope = problem.localization(1 - level)
        self._notes = fit_notes(problem, level)

    def endpoints(self, ratio: Ratio) -> Endpoints:
        """Return the range of the functional over the weights within the band."""
        minimum = self.problem.backend.minimize(ratio, self._polytope, "lower")
        maximum = -self.problem.backend.minimize(-ratio, self._polytope, "upper")
        return Endpoints.from_optima(minimum, maximum, *self._notes)
