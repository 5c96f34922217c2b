"""The DKW band around the empirical distribution of the truncated sample."""

from dataclasses import dataclass

import numpy as np

from selective_eb.arrays import Array
from selective_eb.methods.ours.clusters import Clusters
from selective_eb.model.sample import Sample, Scores

GRID_POINTS, CLUSTERED_POINTS = 1000, 250


@dataclass(frozen=True, eq=False)
class Band:
    """least ≤ F̂(points) ≤ most, whatever values the inexact results really have."""

    points: Array
    least: Array
    most: Array
    n: float  # the effective number, where studies have several rows

    def radius(self, alpha: float) -> float:
        return float(np.sqrt(np.log(2 / alpha) / (2 * self.n)))

    def constraints(self, cdf: Array, alpha: float, selection_ratio: float = 1) -> Array:
        """The matrix A for which A·w ≤ 0 says that cdf·w is in the band. Its unit is the radius."""
        radius, least, most = self.radius(alpha), self.least, self.most
        if selection_ratio > 1:  # uneven publication moves the odds of F by at most this factor
            most = most + _shift(most + radius, selection_ratio)
            least = least + _shift(least - radius, 1 / selection_ratio)
        rows = np.empty((2, *cdf.shape))  # filled in place, as it can take 30 MB
        np.subtract(cdf, (most + radius)[:, None], out=rows[0])
        np.subtract((least - radius)[:, None], cdf, out=rows[1])
        rows /= radius
        return rows.reshape(-1, cdf.shape[1])


def _shift(edge: Array, odds_ratio: float) -> Array:
    share = np.clip(edge, 0, 1)
    return share * odds_ratio / (1 + share * (odds_ratio - 1)) - share


def empirical_band(sample: Sample) -> Band:
    inside, straddling = sample.inside, sample.straddling
    points, n = _grid(sample), inside.mass.sum()
    # A result that straddles a cutoff joins the sample exactly when that widens the band.
    may_be_below = _at_most(straddling.least, straddling.mass, points)
    may_be_above = straddling.mass.sum() - _at_most(straddling.most, straddling.mass, points)
    most = (_at_most(inside.least, inside.mass, points) + may_be_below) / (n + may_be_below)
    least = _at_most(inside.most, inside.mass, points) / (n + may_be_above)
    if inside.is_clustered:
        ends = [inside.least] if inside.is_exact else [inside.least, inside.most]
        places = (np.searchsorted(points, end) for end in ends)
        effect = max(Clusters(inside, place, len(points) + 1).band_effect() for place in places)
        n = n / max(effect, n / inside.n)
    return Band(points, least, most, float(n))


def _cumulative(values: Array, mass: Array) -> tuple[Array, Array]:
    order = np.argsort(values, kind="stable")
    return values[order], np.cumsum(mass[order])


def _at_most(values: Array, mass: Array, points: Array) -> Array:
    ordered, total = _cumulative(values, mass)
    return np.append(0, total)[np.searchsorted(ordered, points, side="right")]


def _quantiles(values: Array, scores: Scores, count: int) -> Array:
    ordered, total = _cumulative(values, scores.mass)
    ranks = np.linspace(min(total[0], 1), total[-1], count)
    return ordered[np.searchsorted(total, ranks if scores.is_clustered else np.round(ranks))]


def _grid(sample: Sample) -> Array:
    """Sample quantiles. Looking only there drops constraints, which can only widen intervals."""
    groups = [scores for scores in (sample.inside, sample.straddling) if scores.n]
    ends = [(end, s) for s in groups for end in ([s.lower] if s.is_exact else [s.lower, s.upper])]
    count = CLUSTERED_POINTS // len(ends) if sample.inside.is_clustered else GRID_POINTS
    points = np.concatenate([_quantiles(end, scores, count) for end, scores in ends])
    lowest = max(sample.selection.cutoff, sample.lump_below)
    points = np.clip(points, lowest, sample.selection.upper_cutoff)
    return np.unique(points[np.isfinite(points)])
