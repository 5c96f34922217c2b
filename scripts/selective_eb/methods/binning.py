"""Group the sample into bins, for the methods that need a likelihood."""

from dataclasses import dataclass

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.methods.extensions.clusters import Clusters
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Sample
from selective_eb.model.tilting import TiltedClass

_MERGE_ABOVE = 300  # distinct values


@dataclass(frozen=True, eq=False)
class Bins:
    """A partition of S, with the count in each bin and its probability under each component."""

    probabilities: Array
    counts: Array
    inner_edges: Array
    clusters: Clusters | None


def binned(tilted: TiltedClass, sample: Sample, method: str, split_tail: bool = False) -> Bins:
    """Bin the sample. Raise `InputError`, naming `method`, if some result's bin is unknown."""
    inside, selection = sample.inside, sample.selection
    edges = _inner_edges(tilted, sample, split_tail)
    if edges is None or sample.straddling.n:
        raise InputError(
            f"{method} cannot use these data: {inside.inexact + sample.straddling.n:,} results "
            "are known only as intervals (rounded, censored, or in a bin that straddles the "
            "cutoff). It needs exact values, or bins with the cutoff on an edge, since how a "
            'result was rounded can depend on its value. F-localization (`method="floc"`) can use '
            "them."
        )
    if np.isfinite(sample.lump_below):
        edges = _with_lowest_bins_merged(edges, sample)
    edges = edges[(edges > selection.cutoff) & (edges < selection.upper_cutoff - 1e-9)]
    # Each bin starts just above the last, so that no Poisson count falls in two.
    lower = np.append(selection.cutoff, np.nextafter(edges, np.inf))
    upper = np.append(edges, selection.upper_cutoff)
    which = np.searchsorted(edges, inside.smallest, side="right")
    return Bins(
        probabilities=tilted.bin_probabilities(lower, upper),
        counts=np.bincount(which, inside.weight, len(lower)),
        inner_edges=edges,
        clusters=Clusters(inside, which, len(lower)) if inside.is_clustered else None,
    )


def _inner_edges(tilted: TiltedClass, sample: Sample, split_tail: bool) -> Array | None:
    """Choose edges that put each result in a single bin, or return None if there are none."""
    inside = sample.inside
    edges = tilted.model.bin_edges(sample.selection.cutoff, float(inside.lower.max()), split_tail)
    is_inexact = inside.lower < inside.upper
    if (inside.lower[is_inexact] >= edges[-1]).all():
        return edges
    if inside.is_histogram:
        return np.union1d(inside.lower, inside.upper)
    if split_tail:  # a result such as "z > 10" may still lie within an unsplit tail
        return _inner_edges(tilted, sample, split_tail=False)
    return None


def _with_lowest_bins_merged(edges: Array, sample: Sample) -> Array:
    inside, limit = sample.inside, sample.lump_below
    holds_limit = (inside.lower < limit) & (limit < inside.upper)
    if holds_limit.any():  # a bin of a histogram cannot be split
        return edges[edges >= inside.upper[holds_limit].max()]
    return np.append(np.nextafter(limit, np.inf), edges[edges > limit + 1e-9])


def likelihood_matrix(
    tilted: TiltedClass, sample: Sample, width: float, method: str
) -> tuple[Array, Array]:
    """Return the likelihood of each distinct value, up to a factor for each row, and its count.

    Exact values closer than `width` are merged. Inexact ones are binned.
    """
    inside = sample.inside
    if sample.straddling.n or not inside.is_exact:
        bins = binned(tilted, sample, method)
        return bins.probabilities[bins.counts > 0], bins.counts[bins.counts > 0]
    is_lumped = inside.lower <= sample.lump_below
    values, counts = merge_close_values(inside.subset(~is_lumped), width)
    log_likelihood = tilted.log_density(values)
    likelihood = np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True))
    if is_lumped.any():
        likelihood = np.vstack([tilted.cdf(np.array([sample.lump_below])), likelihood])
        counts = np.append(inside.weight[is_lumped].sum(), counts)
    return likelihood, counts


def merge_close_values(scores: Scores, width: float) -> tuple[Array, Array]:
    """Replace the values in each bin of this width by their mean. The error is O(width²)."""
    if len(scores.lower) <= _MERGE_ABOVE:
        return scores.lower, scores.weight
    _, which = np.unique(np.floor(scores.lower / width), return_inverse=True)
    counts = np.bincount(which, scores.weight)
    return np.bincount(which, scores.weight * scores.lower) / counts, counts
