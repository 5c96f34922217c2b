"""The sample as counts in cells, for the methods that need a likelihood."""

from dataclasses import dataclass

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.methods.ours.clusters import Clusters
from selective_eb.model.sample import Sample, Scores
from selective_eb.model.tilting import TiltedClass

_FEW_VALUES = 300


@dataclass(frozen=True, eq=False)
class Bins:
    """A partition of S."""

    probabilities: Array  # one row for each bin, one column for each component
    counts: Array
    inner_edges: Array
    clusters: Clusters | None


def binned(space: TiltedClass, sample: Sample, method: str, tail: bool = False) -> Bins:
    inside, selection = sample.inside, sample.selection
    inner = space.model.bin_edges(selection.cutoff, float(inside.lower.max()), tail)
    if ((inside.lower < inside.upper) & (inside.lower < inner[-1])).any():
        if not inside.is_histogram:
            if tail:  # bounds such as "z > 10" fit the shorter partition
                return binned(space, sample, method)
            raise _needs_exact_values(method, sample)
        inner = np.union1d(inside.lower, inside.upper)
    if sample.straddling.n:
        raise _needs_exact_values(method, sample)
    if np.isfinite(sample.lump_below):
        inner = _lumped(inner, sample)
    inner = inner[(inner > selection.cutoff) & (inner < selection.upper_cutoff - 1e-9)]
    edges = np.concatenate([[selection.cutoff], inner, [selection.upper_cutoff]])
    # With counts, neighbouring bins must not share an edge.
    cells = space.cells(np.append(edges[0], np.nextafter(inner, np.inf)), edges[1:])
    place = np.searchsorted(inner, inside.least, side="right")
    clusters = Clusters(inside, place, len(cells)) if inside.is_clustered else None
    return Bins(cells, np.bincount(place, inside.mass, len(cells)), inner, clusters)


def _lumped(edges: Array, sample: Sample) -> Array:
    inside, limit = sample.inside, sample.lump_below
    cut = (inside.lower < limit) & (limit < inside.upper)
    if cut.any():
        return edges[edges >= inside.upper[cut].max()]
    return np.append(np.nextafter(limit, np.inf), edges[edges > limit + 1e-9])


def likelihood(
    space: TiltedClass, sample: Sample, width: float, method: str
) -> tuple[Array, Array]:
    """Rows proportional to the likelihood of each distinct value, and their counts."""
    if sample.straddling.n or not sample.inside.is_exact:
        bins = binned(space, sample, method)
        return bins.probabilities[bins.counts > 0], bins.counts[bins.counts > 0]
    lumped = sample.inside.lower <= sample.lump_below
    values, counts = pooled(sample.inside.subset(~lumped), width)
    log_rows = space.log_density(values)
    rows = np.exp(log_rows - log_rows.max(axis=1, keepdims=True))
    if lumped.any():
        rows = np.vstack([space.cdf(np.array([sample.lump_below])), rows])
        counts = np.append(sample.inside.mass[lumped].sum(), counts)
    return rows, counts


def pooled(scores: Scores, width: float) -> tuple[Array, Array]:
    """Many exact values, merged at their mean within narrow bins. The error is O(width²)."""
    if len(scores.lower) <= _FEW_VALUES:
        return scores.lower, scores.mass
    _, place = np.unique(np.floor(scores.lower / width), return_inverse=True)
    counts = np.bincount(place, scores.mass)
    return np.bincount(place, scores.mass * scores.lower) / counts, counts


def _needs_exact_values(method: str, sample: Sample) -> InputError:
    inside = sample.inside
    inexact = inside.count[inside.lower < inside.upper].sum() + sample.straddling.n
    return InputError(
        f"{method} cannot use these data: {inexact:,} results are known only as intervals "
        "(rounded, censored, or in a bin that straddles the cutoff). It needs exact values, or "
        "bins with the cutoff on an edge, since how a result was rounded can depend on its value. "
        "F-localization (--method floc) can use them."
    )
