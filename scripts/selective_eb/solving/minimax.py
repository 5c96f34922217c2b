"""The affine minimax estimator of a linear functional L·w over the polytope, by cutting planes.

With B the whitened bin probabilities, the estimator with coefficients u has variance ‖u‖² and
bias (Bᵀu − L)·w plus a constant. Its worst mean squared error is at least ω² / (4 + ‖v‖²) for any
difference d of two points of the polytope, where ω = L·d and v = B·d, and the best u attains the
largest such value (Donoho 1994).
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from selective_eb.arrays import Array
from selective_eb.solving.polytope import Polytope, Program

_RELATIVE_GAP = 1e-4  # in risk; ends move with its square root
_MAX_CUTS = 200
_REMEMBERED = 40  # vertices kept on each side, which carry over to the next functional
_EQUAL_MASS = 1e4


@dataclass(frozen=True, eq=False)
class Estimator:
    """uᵀB·w + offset is within `bias` of L·w on the whole polytope."""

    u: Array
    offset: float
    bias: float

    @property
    def risk(self) -> float:
        return self.bias**2 + float(self.u @ self.u)


def with_exact_bias(
    u: Array, target: Array, design: Array, low: Program, high: Program
) -> Estimator:
    """Two dual bounds give the bias, so it holds for any u, however it was found."""
    residual = target - u @ design
    centre = float(residual @ (low.weights + high.weights)) / 2
    scale = float(np.abs(residual - centre).max()) or 1.0
    cost = (residual - centre) / scale
    least, most = low.minimize(cost).bound, -high.minimize(-cost).bound
    return Estimator(u, centre + scale * (least + most) / 2, scale * max(most - least, 0) / 2)


class CuttingPlanes:
    def __init__(self, polytope: Polytope, design: Array, purpose: Hashable) -> None:
        self._design = design
        self._low, self._high = (polytope.program((purpose, side)) for side in ("low", "high"))
        self._lows = self._highs = polytope.closest.weights[None]
        basis, singular, _ = np.linalg.svd(design, full_matrices=False)
        self._basis = basis[:, singular > 1e-9 * singular[0]]
        self._reduced = self._basis.T @ design

    def estimator(self, target: Array) -> Estimator:
        best = None
        for _ in range(_MAX_CUTS):
            difference = self._hardest_difference(target)
            omega, v = target @ difference, self._reduced @ difference
            u = self._basis @ v * omega / (4 + v @ v)
            found = with_exact_bias(u, target, self._design, self._low, self._high)
            self._lows = np.vstack([self._lows, self._low.weights])
            self._highs = np.vstack([self._highs, self._high.weights])
            if best is None or found.risk < best.risk:
                best = found
            if best.risk <= (1 + _RELATIVE_GAP) * omega**2 / (4 + v @ v):
                break
        assert best is not None
        return best

    def _hardest_difference(self, target: Array) -> Array:
        """Maximize ω² / (4 + ‖v‖²) over mixes of known high vertices less mixes of low ones."""
        highs = len(self._highs)
        side = np.repeat([1.0, -1.0], [highs, len(self._lows)])
        vertices = np.vstack([self._highs, self._lows])
        vertices = (vertices - vertices.mean(axis=0)) * side[:, None]
        omega = vertices @ target
        if not omega.any():
            return np.zeros(len(target))
        # The ratio is homogeneous in the mix, which turns it into least squares.
        system = np.vstack(
            [
                self._reduced @ vertices.T,
                np.ones(len(side)),
                _EQUAL_MASS * side,
                omega * (10 / np.abs(omega).max()),
            ]
        )
        mix = nnls(system, np.eye(len(system))[-1], maxiter=50 * len(side))[0]
        up, down = mix[:highs], mix[highs:]
        if not (up.any() and down.any()):
            return np.zeros(len(target))
        difference = up @ self._highs / up.sum() - down @ self._lows / down.sum()
        self._highs, self._lows = _recent(self._highs, up), _recent(self._lows, down)
        return difference


def _recent(vertices: Array, mix: Array) -> Array:
    """Move the vertices in use to the end, and forget the oldest idle ones."""
    return np.vstack([vertices[mix == 0][-_REMEMBERED:], vertices[mix > 0]])
