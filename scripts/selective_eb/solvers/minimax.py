"""The affine minimax estimator of a linear functional L·w over a polytope, for AMARI.

Let the design B hold the bin probabilities, scaled so that the bin frequencies have unit variance.
The estimator with coefficients u has variance ‖u‖², and bias (Bᵀu − L)·w plus a constant. Its risk
is its largest mean squared error over the polytope.

For any difference d of two points of the polytope, the risk of every u is at least

    (L·d)² / (4 + ‖B·d‖²),

and the best u attains the largest of these bounds (Donoho 1994). The search alternates between
finding the hardest d among the vertices seen so far, and finding the two vertices at which the
resulting u is most biased. It stops when the risk meets the bound.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from selective_eb.arrays import Array
from selective_eb.solvers.polytope import Polytope
from selective_eb.solvers.programs import Program

_RISK_TOLERANCE = 1e-4  # relative; the endpoints move with its square root
_MAX_CUTS = 200
_UNUSED_VERTICES_KEPT = 40  # on each side, as they often serve the next functional
_EQUALITY_WEIGHT = 1e4  # makes a row of a least squares problem act as a constraint


@dataclass(frozen=True, eq=False)
class Estimator:
    """An affine estimator, whose mean uᵀB·w + offset is within `bias` of L·w on the polytope."""

    u: Array
    offset: float
    bias: float

    @property
    def risk(self) -> float:
        """The largest mean squared error."""
        return self.bias**2 + float(self.u @ self.u)


def with_exact_bias(
    u: Array, functional: Array, design: Array, low: Program, high: Program
) -> Estimator:
    """Bound the bias by two linear programs, so that it is valid however u was found."""
    residual = functional - u @ design
    centre = float(residual @ (low.weights + high.weights)) / 2
    scale = float(np.abs(residual - centre).max()) or 1.0
    cost = (residual - centre) / scale
    minimum = low.minimize(cost).bound
    maximum = -high.minimize(-cost).bound
    offset = centre + scale * (minimum + maximum) / 2
    return Estimator(u, offset, bias=scale * max(maximum - minimum, 0) / 2)


class CuttingPlanes:
    """Finds minimax estimators for a sequence of similar functionals, reusing the vertices."""

    def __init__(self, polytope: Polytope, design: Array, key: Hashable) -> None:
        self._design = design
        self._low = polytope.program((key, "low"))
        self._high = polytope.program((key, "high"))
        self._low_vertices = self._high_vertices = polytope.closest.weights[None]
        # The design is smooth and so has a low numerical rank. Work in that many dimensions.
        basis, singular, _ = np.linalg.svd(design, full_matrices=False)
        self._basis = basis[:, singular > 1e-9 * singular[0]]
        self._reduced_design = self._basis.T @ design

    def estimator(self, functional: Array) -> Estimator:
        """Return the estimator of functional·w that has the smallest risk."""
        best = None
        for _ in range(_MAX_CUTS):
            difference = self._hardest_difference(functional)
            change, v = functional @ difference, self._reduced_design @ difference
            u = self._basis @ v * change / (4 + v @ v)
            candidate = with_exact_bias(u, functional, self._design, self._low, self._high)
            self._low_vertices = np.vstack([self._low_vertices, self._low.weights])
            self._high_vertices = np.vstack([self._high_vertices, self._high.weights])
            if best is None or candidate.risk < best.risk:
                best = candidate
            if best.risk <= (1 + _RISK_TOLERANCE) * change**2 / (4 + v @ v):
                break
        assert best is not None
        return best

    def _hardest_difference(self, functional: Array) -> Array:
        """Maximize the bound over d = (mixture of high vertices) − (mixture of low vertices)."""
        n_high = len(self._high_vertices)
        side = np.repeat([1.0, -1.0], [n_high, len(self._low_vertices)])
        vertices = np.vstack([self._high_vertices, self._low_vertices])
        vertices = (vertices - vertices.mean(axis=0)) * side[:, None]
        change = vertices @ functional
        if not change.any():
            return np.zeros(len(functional))
        # Each mixture has mass 1, so 4 is the squared total mass, and the bound does not depend on
        # the scale of the mixtures. Fixing L·d then leaves non-negative least squares.
        system = np.vstack(
            [
                self._reduced_design @ vertices.T,  # B·d is small,
                np.ones(len(side)),  # the total mass is small,
                _EQUALITY_WEIGHT * side,  # both sides have equal mass,
                change * (10 / np.abs(change).max()),  # and L·d is near a constant
            ]
        )
        response = np.zeros(len(system))
        response[-1] = 1
        mixture = nnls(system, response, maxiter=50 * len(side))[0]
        high, low = mixture[:n_high], mixture[n_high:]
        if not (high.any() and low.any()):
            return np.zeros(len(functional))
        difference = high @ self._high_vertices / high.sum() - low @ self._low_vertices / low.sum()
        self._high_vertices = _recently_used(self._high_vertices, high)
        self._low_vertices = _recently_used(self._low_vertices, low)
        return difference


def _recently_used(vertices: Array, mixture: Array) -> Array:
    """Move the vertices in use to the end, and drop the oldest of the others."""
    return np.vstack([vertices[mixture == 0][-_UNUSED_VERTICES_KEPT:], vertices[mixture > 0]])
