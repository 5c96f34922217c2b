"""Assumed bounds on ω, as further constraints for F-localization.

Since ω = ω₁·ω₂, a confidence interval for ω₁ turns bounds on ω into bounds on ω₂ = N·w / D·w:

    lower bound on ω / upper limit of ω₁  ≤  ω₂  ≤  upper bound on ω / lower limit of ω₁.

These are linear constraints on w. The band and ω₁ share α, so the guarantee of F-localization
carries over by Bonferroni's inequality.
"""

import math

import numpy as np

from selective_eb.arrays import Array
from selective_eb.methods import omega
from selective_eb.methods.extensions.binomial import clopper_pearson
from selective_eb.model.assumptions import Bounds
from selective_eb.model.scores import Scores
from selective_eb.model.tilting import TiltedClass
from selective_eb.solvers.backend import Backend
from selective_eb.solvers.polytope import Polytope

BAND_SHARE_OF_ALPHA = 0.8


class OmegaBounds:
    """The assumption that ω lies within `bounds`, applied to one sample and prior class."""

    def __init__(self, bounds: Bounds, published: Scores, tilted: TiltedClass) -> None:
        omega.OMEGA2_UP_TO_CUTOFF.check(tilted, None)
        omega.require_both_sides(published, "use `omega=`", tilted.selection.upper_cutoff)
        self._omega2 = omega.OMEGA2_UP_TO_CUTOFF.tilted_ratio(tilted, None)
        self._share = omega.significant_share(published, tilted.selection.upper_cutoff)
        self._lower, self._upper = bounds

    def constraints(self, alpha: float) -> Array:
        """Return the rows to add to the constraint matrix A, for which A·w ≤ 0."""
        omega1_lower, omega1_upper = self._omega1(alpha)
        numerator, denominator = self._omega2.numerator, self._omega2.denominator
        rows = [self._lower / omega1_upper * denominator - numerator]
        if self._upper < math.inf:
            rows.append(numerator * omega1_lower / self._upper - denominator)
        return np.array(rows)

    def compatible_range(self, alpha: float, backend: Backend, band: Polytope) -> Bounds:
        """Return the range of ω that the bounds must overlap for any prior in the band to fit."""
        omega1_lower, omega1_upper = self._omega1(alpha)
        minimum = backend.minimize(self._omega2, band, "lower")
        maximum = -backend.minimize(-self._omega2, band, "upper")
        return omega1_lower * minimum.bound, omega1_upper * maximum.bound

    def _omega1(self, alpha: float) -> Bounds:
        """Return limits for ω₁. If only one is needed, it gets all the α that the band leaves."""
        sides = 2 if self._lower > 0 and self._upper < math.inf else 1
        two_sided_alpha = 2 * (1 - BAND_SHARE_OF_ALPHA) * alpha / sides
        share = clopper_pearson(self._share, two_sided_alpha)
        return omega.odds(share.lower), omega.odds(share.upper)
