"""Our addition: assumed bounds on ω, as further rows of F-localization's polytope.

As ω = ω₁·ω₂, a confidence bound on ω₁ turns a bound on ω into one on ω₂, which is linear in the
weights. The band and ω₁ share α, so the guarantee carries over by Bonferroni's inequality.
"""

import math

import numpy as np

from selective_eb.arrays import Array
from selective_eb.methods import omega
from selective_eb.model.assumptions import Bounds
from selective_eb.model.estimands import ESTIMANDS
from selective_eb.model.sample import Scores
from selective_eb.model.tilting import TiltedClass
from selective_eb.solving.polytope import Polytope
from selective_eb.solving.solvers import Solver

BAND_SHARE = 0.8


class OmegaBounds:
    def __init__(self, assumed: Bounds, published: Scores, space: TiltedClass) -> None:
        self._second = ESTIMANDS["omega2"].tilted(space, None)
        omega.require_both_sides(published, "--omega cannot be used")
        (self._least, self._most), self._published = assumed, published

    def rows(self, alpha: float) -> Array:
        """A·w ≤ 0 says that least / ω₁ ≤ ω₂ ≤ most / ω₁ for some ω₁ of its interval."""
        lower, upper = self._first(alpha)
        numerator, denominator = self._second.numerator, self._second.denominator
        rows = [self._least / upper * denominator - numerator]
        if self._most < math.inf:
            rows.append(numerator * lower / self._most - denominator)
        return np.array(rows)

    def that_fit(self, alpha: float, solver: Solver, band: Polytope) -> Bounds:
        """Bounds of this form leave a prior exactly if they reach into this range."""
        lower, upper = self._first(alpha)
        return (
            lower * solver.smallest(self._second, band, "lower end").bound,
            upper * -solver.smallest(-self._second, band, "upper end").bound,
        )

    def _first(self, alpha: float) -> Bounds:
        """Clopper and Pearson's bounds. If only one is needed, it gets all that is left of α."""
        needed = (self._least > 0) + (self._most < math.inf)
        share = omega.odr(self._published, 2 * (1 - BAND_SHARE) * alpha / needed)
        return omega.odds(share.lower), omega.odds(share.upper)
