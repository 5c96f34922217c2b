"""The DKW band around the empirical distribution of the truncated sample."""

from dataclasses import dataclass

import numpy as np

from selective_eb.arrays import Array
from selective_eb.model.sample import Sample, Scores

GRID_POINTS = 1000


@dataclass(frozen=True, eq=False)
class Band:
    """least ≤ F̂(points) ≤ most, whatever values the inexact results really have."""

    points: Array
    least: Array
    most: Array
    n: int

    def radius(self, alpha: float) -> float:
        return float(np.sqrt(np.log(2 / alpha) / (2 * self.n)))

    def constraints(self, cdf: Array, alpha: float) -> Array:
        """The matrix A for which A·w ≤ 0 says that cdf·w is in the band. Its unit is the radius."""
        gaps = np.vstack([cdf - self.most[:, None], self.least[:, None] - cdf])
        return gaps / self.radius(alpha) - 1


def empirical_band(sample: Sample) -> Band:
    inside, straddling, n = sample.inside, sample.straddling, sample.n
    points = _grid(sample)
    # A result that straddles a cutoff joins the sample exactly when that widens the band.
    may_be_below = _at_most(straddling.least, straddling.count, points)
    may_be_above = straddling.n - _at_most(straddling.most, straddling.count, points)
    most = (_at_most(inside.least, inside.count, points) + may_be_below) / (n + may_be_below)
    least = _at_most(inside.most, inside.count, points) / (n + may_be_above)
    return Band(points, least, most, n)


def _cumulative(values: Array, count: Array) -> tuple[Array, Array]:
    order = np.argsort(values, kind="stable")
    return values[order], np.cumsum(count[order])


def _at_most(values: Array, count: Array, points: Array) -> Array:
    ordered, total = _cumulative(values, count)
    return np.append(0, total)[np.searchsorted(ordered, points, side="right")]


def _quantiles(values: Array, scores: Scores) -> Array:
    ordered, total = _cumulative(values, scores.count)
    return ordered[np.searchsorted(total, np.round(np.linspace(1, scores.n, GRID_POINTS)))]


def _grid(sample: Sample) -> Array:
    """Sample quantiles. Looking only there drops constraints, which can only widen intervals."""
    groups = [scores for scores in (sample.inside, sample.straddling) if scores.n]
    points = np.concatenate([_quantiles(end, s) for s in groups for end in (s.lower, s.upper)])
    lowest = max(sample.selection.cutoff, sample.lump_below)
    points = np.clip(points, lowest, sample.selection.upper_cutoff)
    return np.unique(points[np.isfinite(points)])
