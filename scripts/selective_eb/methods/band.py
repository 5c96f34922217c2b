"""The confidence band for the distribution function F of the truncated sample.

By the Dvoretzky–Kiefer–Wolfowitz (DKW) inequality, with probability at least 1 − α,

    |F(t) − F̂(t)| ≤ √(log(2/α) / 2n)   for all t,

where F̂ is the empirical distribution function (the paper's Section 4.2). Three of our additions
widen the band.

**Inexact results.** Rounded numbers, bounds and bins give only an interval for |z|. Let n results
lie surely in the selection set. At a point t, let a of them be surely at most t, and b possibly so.
Of the results that straddle a cutoff, let u be possibly at most t, and v possibly above it. Adding
a value above t can only lower F̂(t), and adding one below can only raise it. So for the unrounded
sample,

    a / (n + v)  ≤  F̂(t)  ≤  (b + u) / (n + u).

That sample has at least n results, so its DKW radius is at most the one for n. Widening both bounds
by that radius gives a band that contains the paper's band for the unrounded data, provided that
each true value lies in its interval. For exact data the two bands are the same.

**Uneven publication.** If the probability of publication varies by a factor R over the selection
set, the odds of F(t) are within a factor R of the published odds. Both edges of the band are moved
out by that factor, which is valid but not sharp. The point estimate still takes R = 1.

**Several rows per study.** The radius is taken at an effective n, which `clusters` explains.
"""

from dataclasses import dataclass

import numpy as np

from selective_eb.arrays import Array
from selective_eb.methods.extensions.clusters import Clusters
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Sample

_GRID_POINTS = 1000
_CLUSTERED_GRID_POINTS = 250
_AUTHORS_USE_ALL_UP_TO = 1010  # distinct values


@dataclass(frozen=True, eq=False)
class Band:
    """The empirical distribution function at a grid of points.

    It lies between `lower` and `upper`, which differ only if some results are inexact. `n` is the
    sample size, or the effective sample size if studies have several rows.
    """

    points: Array
    lower: Array
    upper: Array
    n: float

    def radius(self, alpha: float) -> float:
        """Return the DKW radius."""
        return float(np.sqrt(np.log(2 / alpha) / (2 * self.n)))

    def constraints(self, cdf: Array, alpha: float, selection_ratio: float = 1) -> Array:
        """Return A such that A·w ≤ 0 if and only if cdf·w is in the band, in units of the radius.

        The upper limits come first, with one row for each point, and then the lower limits.
        """
        radius, lower, upper = self.radius(alpha), self.lower, self.upper
        if selection_ratio > 1:  # uneven publication changes the odds of F by at most this factor
            upper = upper + _change_by_odds_ratio(upper + radius, selection_ratio)
            lower = lower + _change_by_odds_ratio(lower - radius, 1 / selection_ratio)
        matrix = np.empty((2, *cdf.shape))  # filled in place, as it can take 30 MB
        np.subtract(cdf, (upper + radius)[:, None], out=matrix[0])
        np.subtract((lower - radius)[:, None], cdf, out=matrix[1])
        matrix /= radius
        return matrix.reshape(-1, cdf.shape[1])


def _change_by_odds_ratio(probability: Array, odds_ratio: float) -> Array:
    """Return how much a probability rises when its odds are multiplied by `odds_ratio`."""
    p = np.clip(probability, 0, 1)
    return p * odds_ratio / (1 + p * (odds_ratio - 1)) - p


def empirical_band(sample: Sample, grid: str = "fine") -> Band:
    """Bound the empirical distribution function, whatever values the inexact results have.

    The band is checked at some points only (the paper's Supplement D.3). That drops constraints,
    which can only widen an interval. On the paper's grid, data like the paper's get its authors'
    points, so that their digits come back.
    """
    inside, straddling = sample.inside, sample.straddling
    is_like_the_papers = inside.is_exact and not inside.is_clustered and straddling.n == 0
    if grid == "paper" and is_like_the_papers:
        points = _authors_points(sample)
    else:
        points = _quantile_points(sample)
    n = inside.weight.sum()
    surely_below = _weight_up_to(points, inside.largest, inside.weight)
    possibly_below = _weight_up_to(points, inside.smallest, inside.weight)
    # A result that straddles a cutoff is counted as selected wherever that widens the band.
    extra_below = _weight_up_to(points, straddling.smallest, straddling.weight)
    extra_above = straddling.weight.sum() - _weight_up_to(
        points, straddling.largest, straddling.weight
    )
    lower = surely_below / (n + extra_above)
    upper = (possibly_below + extra_below) / (n + extra_below)
    if inside.is_clustered:
        n = _effective_n(inside, points)
    return Band(points, lower, upper, float(n))


def _effective_n(scores: Scores, points: Array) -> float:
    """Divide the total weight by the design effect, up to at most the number of rows."""
    total = scores.weight.sum()
    extremes = [scores.smallest] if scores.is_exact else [scores.smallest, scores.largest]
    effect = max(
        Clusters(scores, np.searchsorted(points, values), len(points) + 1).band_effect()
        for values in extremes
    )
    return float(total / max(effect, total / scores.n))


def _sorted_with_cumulative_weight(values: Array, weight: Array) -> tuple[Array, Array]:
    order = np.argsort(values, kind="stable")
    return values[order], np.cumsum(weight[order])


def _weight_up_to(points: Array, values: Array, weight: Array) -> Array:
    """Return the total weight of the values at or below each point."""
    ordered, cumulative = _sorted_with_cumulative_weight(values, weight)
    return np.append(0, cumulative)[np.searchsorted(ordered, points, side="right")]


def _quantiles(values: Array, scores: Scores, count: int) -> Array:
    """Return `count` quantiles at evenly spaced ranks, from the minimum to the maximum."""
    ordered, cumulative = _sorted_with_cumulative_weight(values, scores.weight)
    ranks = np.linspace(min(cumulative[0], 1), cumulative[-1], count)
    if not scores.is_clustered:
        ranks = np.round(ranks)
    return ordered[np.searchsorted(cumulative, ranks)]


def _authors_points(sample: Sample) -> Array:
    """Return the smallest and largest distinct values, and 1,000 to 2,000 of those between."""
    values = np.unique(np.maximum(sample.inside.lower, sample.lump_below))
    if len(values) <= _AUTHORS_USE_ALL_UP_TO:
        return values
    step = (len(values) - 2) // _GRID_POINTS
    return np.concatenate([values[:1], values[1:-1:step], values[-1:]])


def _quantile_points(sample: Sample) -> Array:
    """Return evenly spaced quantiles of the results, or of both limits of inexact ones."""
    limits = []
    for scores in (sample.inside, sample.straddling):
        if scores.n > 0:
            limits.append((scores.lower, scores))
        if not scores.is_exact:
            limits.append((scores.upper, scores))
    count = _CLUSTERED_GRID_POINTS // len(limits) if sample.inside.is_clustered else _GRID_POINTS
    points = np.concatenate([_quantiles(values, scores, count) for values, scores in limits])
    lowest = max(sample.selection.cutoff, sample.lump_below)
    points = np.clip(points, lowest, sample.selection.upper_cutoff)
    return np.unique(points[np.isfinite(points)])
