"""Families of distributions for μ, vectorized: each array has one entry per component.

Throughout, Z = μ + ε with standard normal ε. `probability` is about μ (noise 0) or about a fresh Z
(noise 1; in a posterior, any). Its limits may be columns, which gives one row of output for each.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.special import log_ndtr, ndtr

from selective_eb.arrays import Array

Function: TypeAlias = Callable[[Array], Array]
Limit: TypeAlias = float | Array
Noise: TypeAlias = float

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_PANELS = np.linspace(0, 1, 5)[:, None]
_REACH = 9.0  # standard deviations that hold all the mass, to double precision
_NO_BREAKS, _STEPS = np.empty(0), np.array([-7.0, 0, 7])


def _average(h: Function, lower: Array, upper: Array, log_shape: Function, breaks: Array) -> Array:
    """Mean of h under a density ∝ exp(log_shape), by Gauss–Legendre panels split at `breaks`."""
    edges = np.vstack([lower + _PANELS * (upper - lower), np.clip(breaks[:, None], lower, upper)])
    edges.sort(axis=0)
    half = np.diff(edges, axis=0)[:, None] / 2
    mu = edges[:-1, None] + half * (1 + _NODES[:, None])
    weights = half * _WEIGHTS[:, None] * np.exp(log_shape(mu))
    return (weights * h(mu)).sum(axis=(0, 1)) / weights.sum(axis=(0, 1))


def _between(cdf: Function, centre: Array, lower: Limit, upper: Limit) -> Array:
    """Mass of a symmetric law, taken from its nearer tail so that tiny values keep their digits."""
    side = np.where(lower > centre, -1.0, 1.0)
    return np.abs(cdf(side * (upper - centre)) - cdf(side * (lower - centre)))


@dataclass(frozen=True, eq=False)
class Normals:
    """N(centre, sd²). A standard deviation of 0 is a point mass."""

    centre: Array
    sd: Array

    def mirror(self) -> "Normals":
        return Normals(-self.centre, self.sd)

    def probability(self, lower: Limit, upper: Limit, noise: Noise) -> Array:
        """P(lower < μ + noise·ε < upper)."""
        scale = np.hypot(self.sd, noise)
        atom = scale == 0
        mass = _between(lambda x: ndtr(x / (scale + atom)), self.centre, lower, upper)
        if atom.any():
            return np.where(atom, (lower < self.centre) & (self.centre < upper), mass)
        return mass

    def mean(self) -> Array:
        return self.centre

    def expect(self, h: Function, breaks: Array) -> Array:
        atom = self.sd == 0
        sd = self.sd + atom
        ends = self.centre - _REACH * sd, self.centre + _REACH * sd
        smooth = _average(h, *ends, lambda mu: -(((mu - self.centre) / sd) ** 2) / 2, breaks)
        return np.where(atom, h(self.centre), smooth)

    def log_marginal(self, z: Limit) -> Array:
        variance = 1 + self.sd**2
        return -((z - self.centre) ** 2 / variance + np.log(2 * np.pi * variance)) / 2

    def posterior(self, z: float) -> "Normals":
        shrink = self.sd**2 / (1 + self.sd**2)
        return Normals(self.centre + shrink * (z - self.centre), np.sqrt(shrink))

    def draw(self, which: Array, rng: np.random.Generator) -> Array:
        return rng.normal(self.centre[which], self.sd[which])


@dataclass(frozen=True, eq=False)
class Uniforms:
    """Uniform on centre ± half_width."""

    centre: Array
    half_width: Array

    def mirror(self) -> "Uniforms":
        return Uniforms(-self.centre, self.half_width)

    def probability(self, lower: Limit, upper: Limit, noise: Noise) -> Array:
        """P(lower < μ + noise·ε < upper)."""
        a = self.half_width

        def ramp(x: Array) -> Array:
            """The integral of the noise's distribution function up to x."""
            if noise == 0:
                return np.maximum(x, 0)
            x = np.maximum(x, -40)
            return x * ndtr(x) + np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)

        def cdf(x: Array) -> Array:
            tail = (ramp(a - np.abs(x)) - ramp(-a - np.abs(x))) / (2 * a)
            return np.where(x > 0, 1 - tail, tail)

        return _between(cdf, self.centre, lower, upper)

    def expect(self, h: Function, breaks: Array) -> Array:
        ends = self.centre - self.half_width, self.centre + self.half_width
        return _average(h, *ends, np.zeros_like, breaks)

    def log_marginal(self, z: Limit) -> Array:
        a, distance = self.half_width, np.abs(z - self.centre)
        near, far = log_ndtr(a - distance), log_ndtr(-a - distance)
        return near + np.log(-np.expm1(far - near) / (2 * a))

    def posterior(self, z: float) -> "TruncatedNormals":
        return TruncatedNormals(z, self.centre - self.half_width, self.centre + self.half_width)

    def draw(self, which: Array, rng: np.random.Generator) -> Array:
        return self.centre[which] + self.half_width[which] * rng.uniform(-1, 1, len(which))


@dataclass(frozen=True, eq=False)
class TruncatedNormals:
    """N(z, 1) restricted to [lower, upper]: the posterior under a uniform prior."""

    z: float
    lower: Array
    upper: Array

    def probability(self, lower: float, upper: float, noise: Noise) -> Array:
        if noise == 0:
            return self.expect(lambda mu: (lower < mu) & (mu < upper), np.array([lower, upper]))
        steep = _NO_BREAKS if noise >= 1 else np.add.outer([lower, upper], noise * _STEPS).ravel()
        return self.expect(
            lambda mu: ndtr((upper - mu) / noise) - ndtr((lower - mu) / noise), steep
        )

    def mean(self) -> Array:
        return self.expect(lambda mu: mu, _NO_BREAKS)

    def expect(self, h: Function, breaks: Array) -> Array:
        # Far from z the mass hugs the nearer end, so the nodes must go there too.
        mode = np.clip(self.z, self.lower, self.upper)
        distance = np.abs(self.z - mode)
        reach = np.hypot(distance, _REACH) - distance
        ends = np.maximum(self.lower, mode - reach), np.minimum(self.upper, mode + reach)
        return _average(h, *ends, lambda mu: (mode - mu) * (mu + mode - 2 * self.z) / 2, breaks)


Family: TypeAlias = Normals | Uniforms
Posterior: TypeAlias = Normals | TruncatedNormals
