"""Histograms of absolute z-scores, which may be weighted or known only as intervals."""

import numpy as np

from selective_eb.arrays import Array
from selective_eb.model.scores import Scores

LAST_EDGE = 10.0


def bin_edges(scores: Scores, cutoff: float) -> Array:
    """Choose bins that suit the sample size, with an edge at the cutoff."""
    if scores.is_histogram and len(scores.count) > 2:
        edges = np.union1d(scores.lower, scores.upper)
        return edges[np.isfinite(edges)]
    n = scores.weight.sum()
    if n > 3000:
        width = 0.1
    elif n > 300:
        width = 0.25
    else:
        width = 0.5
    return np.union1d(0, np.round(np.arange(cutoff % width, LAST_EDGE + width, width), 10))


def heights(scores: Scores, edges: Array) -> Array:
    """Return results per unit of |z|. Intervals are spread evenly, and unbounded ones left out."""
    is_exact = scores.lower == scores.upper
    counts, _ = np.histogram(scores.lower[is_exact], edges, weights=scores.weight[is_exact])
    spread = scores.subset(~is_exact & np.isfinite(scores.upper))
    length = spread.upper - spread.lower
    below = [spread.weight @ np.clip((edge - spread.lower) / length, 0, 1) for edge in edges]
    return (counts + np.diff(below)) / np.diff(edges)


def height_label(scores: Scores) -> str:
    """Return the label of the vertical axis."""
    if scores.is_clustered and scores.per_study == "all":
        return "weighted results per unit of |z|"
    return "results per unit of |z|"
