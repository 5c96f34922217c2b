"""Families of distributions for μ, from which priors are mixed.

A family holds many components at once: each of its arrays has one entry per component, and each
method returns one value per component. Where limits are given as a column, the result has one row
for each. A limit or a z may also be an array with one entry per component.

`log_marginal` and `posterior` are for the normal model with unit noise, Z | μ ~ N(μ, 1). Other
sampling models must not call them. `probability` takes the noise as an argument.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.special import log_ndtr, ndtr

from selective_eb.arrays import Array

Function: TypeAlias = Callable[[Array], Array]
Limit: TypeAlias = float | Array

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_PANEL_EDGES = np.linspace(0, 1, 5)[:, None]
_TAIL_SDS = 9.0  # a normal has no mass beyond this many standard deviations, to double precision
_NO_BREAKS = np.empty(0)
_LANDMARK_SDS = np.array([-8.0, -4, 0, 4, 8])[:, None]


def _weighted_mean(
    h: Function, lower: Array, upper: Array, log_density: Function, breaks: Array
) -> Array:
    """Return the mean of h under an unnormalized density, by piecewise Gauss–Legendre rules."""
    equal_panels = lower + _PANEL_EDGES * (upper - lower)
    edges = np.vstack([equal_panels, np.clip(np.column_stack([breaks]), lower, upper)])
    edges.sort(axis=0)
    half_width = np.diff(edges, axis=0)[:, None] / 2
    mu = edges[:-1, None] + half_width * (1 + _NODES[:, None])
    weights = half_width * _WEIGHTS[:, None] * np.exp(log_density(mu))
    return (weights * h(mu)).sum(axis=(0, 1)) / weights.sum(axis=(0, 1))


def _symmetric_probability(cdf: Function, centre: Array, lower: Limit, upper: Limit) -> Array:
    """Return P(lower < centre + X < upper), where X is symmetric about 0 and has this CDF."""
    # Reflect the right tail onto the left, where tiny probabilities keep their precision.
    side = np.where(lower > centre, -1.0, 1.0)
    return np.abs(cdf(side * (upper - centre)) - cdf(side * (lower - centre)))


def _log_normal_mass(distance: Limit, half_width: Limit) -> Array:
    """Return the log of the mass that N(0, 1) has within distance ± half_width."""
    # The left tail has the same mass as the right, and keeps its precision.
    near, far = log_ndtr(half_width - np.abs(distance)), log_ndtr(-half_width - np.abs(distance))
    with np.errstate(divide="ignore"):  # an empty interval has no mass
        return near + np.log(-np.expm1(np.minimum(far - near, 0)))


def _integrated_normal_cdf(x: Array, sd: float) -> Array:
    """Return the integral from −∞ to x of the CDF of N(0, sd²)."""
    if sd == 0:
        return np.maximum(x, 0)
    t = np.maximum(x / sd, -40)  # avoids −∞ · 0
    return sd * (t * ndtr(t) + np.exp(-(t**2) / 2) / np.sqrt(2 * np.pi))


@dataclass(frozen=True, eq=False)
class Normals:
    """Normal components N(centre, sd²). A standard deviation of 0 gives a point mass."""

    centre: Array
    sd: Array

    def mirror(self) -> "Normals":
        """Return the distributions of −μ."""
        return Normals(-self.centre, self.sd)

    def take(self, indices: Array) -> "Normals":
        """Return the components with these indices."""
        return Normals(self.centre[indices], self.sd[indices])

    def landmarks(self, noise_sd: float) -> Array:
        """Return rows of points that span the density of μ + ε, which is smooth between them."""
        return self.centre + _LANDMARK_SDS * np.hypot(self.sd, noise_sd)

    def probability(self, lower: Limit, upper: Limit, noise_sd: float) -> Array:
        """Return P(lower < μ + ε < upper), where ε ~ N(0, noise_sd²) is independent of μ."""
        scale = np.hypot(self.sd, noise_sd)
        is_point = scale == 0
        is_inside = (lower < self.centre) & (self.centre < upper) if is_point.any() else False
        if is_point.all():
            return np.asarray(is_inside, dtype=float)
        scale = np.where(is_point, 1, scale)  # a placeholder that avoids division by zero
        mass = _symmetric_probability(lambda x: ndtr(x / scale), self.centre, lower, upper)
        return np.where(is_point, is_inside, mass) if is_point.any() else mass

    def mean(self) -> Array:
        """Return E[μ]."""
        return self.centre

    def expect(self, h: Function, breaks: Array) -> Array:
        """Return E[h(μ)], where h is smooth between the `breaks`."""
        is_point = self.sd == 0
        if is_point.all():
            return np.zeros(len(self.centre)) + h(self.centre)
        sd = np.where(is_point, 1, self.sd)
        lower = self.centre - _TAIL_SDS * sd
        upper = self.centre + _TAIL_SDS * sd

        def log_density(mu: Array) -> Array:
            return -(((mu - self.centre) / sd) ** 2) / 2

        integral = _weighted_mean(h, lower, upper, log_density, breaks)
        return np.where(is_point, h(self.centre), integral)

    def log_marginal(self, z: Limit) -> Array:
        """Return the log density of Z at z, where Z | μ ~ N(μ, 1)."""
        variance = 1 + self.sd**2
        return -((z - self.centre) ** 2 / variance + np.log(2 * np.pi * variance)) / 2

    def posterior(self, z: Limit) -> "Normals":
        """Return the distributions of μ given Z = z, where Z | μ ~ N(μ, 1)."""
        shrinkage = self.sd**2 / (1 + self.sd**2)
        return Normals(self.centre + shrinkage * (z - self.centre), np.sqrt(shrinkage))

    def draw(self, indices: Array, rng: np.random.Generator) -> Array:
        """Draw one μ from each of the components with these indices."""
        return rng.normal(self.centre[indices], self.sd[indices])


@dataclass(frozen=True, eq=False)
class Uniforms:
    """Uniform components on centre ± half_width."""

    centre: Array
    half_width: Array

    def mirror(self) -> "Uniforms":
        """Return the distributions of −μ."""
        return Uniforms(-self.centre, self.half_width)

    def take(self, indices: Array) -> "Uniforms":
        """Return the components with these indices."""
        return Uniforms(self.centre[indices], self.half_width[indices])

    def landmarks(self, noise_sd: float) -> Array:
        """Return rows of points that span the density of μ + ε, which is smooth between them."""
        ends = self.centre - self.half_width, self.centre + self.half_width
        return np.vstack([end + _LANDMARK_SDS * noise_sd for end in ends])

    def probability(self, lower: Limit, upper: Limit, noise_sd: float) -> Array:
        """Return P(lower < μ + ε < upper), where ε ~ N(0, noise_sd²) is independent of μ."""
        a = self.half_width

        def cdf(x: Array) -> Array:
            near = _integrated_normal_cdf(a - np.abs(x), noise_sd)
            far = _integrated_normal_cdf(-a - np.abs(x), noise_sd)
            tail = (near - far) / (2 * a)
            return np.where(x > 0, 1 - tail, tail)

        return _symmetric_probability(cdf, self.centre, lower, upper)

    def expect(self, h: Function, breaks: Array) -> Array:
        """Return E[h(μ)], where h is smooth between the `breaks`."""
        lower = self.centre - self.half_width
        upper = self.centre + self.half_width
        return _weighted_mean(h, lower, upper, np.zeros_like, breaks)

    def log_marginal(self, z: Limit) -> Array:
        """Return the log density of Z at z, where Z | μ ~ N(μ, 1)."""
        return _log_normal_mass(z - self.centre, self.half_width) - np.log(2 * self.half_width)

    def posterior(self, z: Limit) -> "TruncatedNormals":
        """Return the distributions of μ given Z = z, where Z | μ ~ N(μ, 1)."""
        return TruncatedNormals(z, self.centre - self.half_width, self.centre + self.half_width)

    def draw(self, indices: Array, rng: np.random.Generator) -> Array:
        """Draw one μ from each of the components with these indices."""
        return self.centre[indices] + self.half_width[indices] * rng.uniform(-1, 1, len(indices))


@dataclass(frozen=True, eq=False)
class TruncatedNormals:
    """N(z, 1) restricted to [lower, upper], which is the posterior under a uniform prior."""

    z: Limit
    lower: Array
    upper: Array

    def probability(self, lower: Limit, upper: Limit, noise_sd: float) -> Array:
        """Return P(lower < μ + ε < upper), where ε ~ N(0, noise_sd²) is independent of μ."""
        if noise_sd == 0:
            start, end = (np.clip(limit, self.lower, self.upper) for limit in (lower, upper))
            return np.exp(self._log_mass(start, end) - self._log_mass(self.lower, self.upper))
        breaks = _NO_BREAKS
        if noise_sd < 1:  # the integrand is then steep near both limits
            limits = np.broadcast_arrays(lower, upper)
            breaks = np.array([limit + k * noise_sd for limit in limits for k in (-7, 0, 7)])
        return self.expect(
            lambda mu: ndtr((upper - mu) / noise_sd) - ndtr((lower - mu) / noise_sd), breaks
        )

    def mean(self) -> Array:
        """Return E[μ]."""
        return self.expect(lambda mu: mu, _NO_BREAKS)

    def expect(self, h: Function, breaks: Array) -> Array:
        """Return E[h(μ)], where h is smooth between the `breaks`."""
        # If z is far outside the support, the mass piles up at the nearer limit. Integrate only
        # where the density is not negligible beside its value at the mode.
        mode = np.clip(self.z, self.lower, self.upper)
        distance = np.abs(self.z - mode)
        radius = np.hypot(distance, _TAIL_SDS) - distance
        lower = np.maximum(self.lower, mode - radius)
        upper = np.minimum(self.upper, mode + radius)

        def log_density(mu: Array) -> Array:
            return (mode - mu) * (mu + mode - 2 * self.z) / 2  # 0 at the mode, to avoid underflow

        return _weighted_mean(h, lower, upper, log_density, breaks)

    def _log_mass(self, start: Array, end: Array) -> Array:
        return _log_normal_mass((start + end) / 2 - self.z, (end - start) / 2)


Family: TypeAlias = Normals | Uniforms
Posterior: TypeAlias = Normals | TruncatedNormals
