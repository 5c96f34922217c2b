"""Estimands given a range of |z|, in place of one value. This is our addition.

Given |Z| = z, an estimand is a ratio N(z) / f(z), where f is the density of |Z|. Given
low ≤ |Z| < high, it is ∫N(z)dz / ∫f(z)dz over that range. Both integrals are linear in the prior,
so this is a ratio functional too, and every method applies to it.

The posterior mean takes Z as positive. Over an unbounded range it depends on where the grid ends,
and carries a note that says so.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.components import Family, Posterior
from selective_eb.model.priors import Dictionary
from selective_eb.model.sampling import FoldedNormal
from selective_eb.model.tilting import Ratio

# Takes each component's posterior and its z, as one number or as an array with one for each.
Summary: TypeAlias = Callable[[Posterior, Any], Array]
# Takes z, and returns the values of μ at which the integrand jumps. Each must rise with z.
Jumps: TypeAlias = Callable[[float], list[float]]

LARGEST_Z = 1e4

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_COMMON_EDGES = 3 * np.sinh(np.arange(0, 11, 0.6))  # about 2 apart near 0, and wider further out
_NEGLIGIBLE = 16  # a panel is left out if its log density is this far below the largest
_MOST_AT_ONCE = 5000  # nodes, since a summary may need a thousand values of μ for each
_MODEL = FoldedNormal()


class Between(NamedTuple):
    """The range low ≤ |z| < high."""

    low: float
    high: float

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"|z| ≥ {self.low:g}"
        return f"{self.low:g} ≤ |z| < {self.high:g}"


def as_between(given: Any) -> Between:
    """Convert a lower limit or a pair of limits to a valid range. An absent upper limit is ∞."""
    try:
        limits = [math.inf if limit is None else float(limit) for limit in np.ravel(given)]
        low, high = limits if len(limits) > 1 else (*limits, math.inf)
    except (TypeError, ValueError):
        low = high = math.nan
    if not (0 <= low <= LARGEST_Z and low < high):
        raise InputError(
            f"`between=` takes limits for |z|, with 0 ≤ low < high, unlike {given!r}. For all "
            "significant results, use `between=1.96`."
        )
    return Between(low, high)


def over_range(
    dictionary: Dictionary, summary: Summary, between: Between, jumps: Jumps | None
) -> Ratio:
    """Average a posterior summary over the studies whose |z| lies in the range."""

    def for_family(family: Family) -> Array:
        return _mean_and_log_mass(family, summary, between, jumps)

    return Ratio(*dictionary.per_component(for_family))


@lru_cache(maxsize=64)  # classes share families
def _mean_and_log_mass(
    family: Family, summary: Summary, between: Between, jumps: Jumps | None
) -> Array:
    """Return ∫N / ∫f and log ∫f, as two rows with an entry for each component."""
    component, z, log_weight = _quadrature(family, between, jumps)
    values = np.empty(len(z))
    for start in range(0, len(z), _MOST_AT_ONCE):
        some = slice(start, start + _MOST_AT_ONCE)
        values[some] = _summary_at(family.take(component[some]), z[some], summary)
    largest = _largest_of_each(component, log_weight)
    weight = np.exp(log_weight - largest[component])
    total = np.bincount(component, weight)
    return np.array([np.bincount(component, weight * values) / total, largest + np.log(total)])


def _summary_at(family: Family, z: Array, summary: Summary) -> Array:
    def of(posterior: Posterior) -> Array:
        return summary(posterior, z)

    return _MODEL.posterior(Dictionary((family,)), z, of)


def _quadrature(family: Family, between: Between, jumps: Jumps | None) -> tuple[Array, ...]:
    """Return Gauss–Legendre nodes z, each with its component and the log of its share of f."""

    def log_density(component: Array, z: Array) -> Array:
        return _MODEL.log_density(Dictionary((family.take(component),)), z)

    edges = _panel_edges(family, between, jumps)
    panel, component = np.nonzero(np.diff(edges, axis=0) > 0)
    start, end = edges[panel, component], edges[panel + 1, component]
    height = np.maximum(log_density(component, start), log_density(component, end))
    matters = height >= _largest_of_each(component, height)[component] - _NEGLIGIBLE

    half_width = (end - start)[matters, None] / 2
    z = (start[matters, None] + half_width * (1 + _NODES)).ravel()
    component = np.repeat(component[matters], len(_NODES))
    return component, z, np.log(half_width * _WEIGHTS).ravel() + log_density(component, z)


def _panel_edges(family: Family, between: Between, jumps: Jumps | None) -> Array:
    """Return a column of edges for each component, between which N and f are smooth."""
    low, high = between
    of_density = np.abs(family.landmarks(noise_sd=1))
    last = np.minimum(high, low + of_density.max(axis=0))
    # Far out in its tail, a density falls steeply from the start of the range.
    common = np.append(_COMMON_EDGES, low + np.array([1, 4, 16]) / max(low, 1))
    edges = [of_density, last, np.repeat(common[:, None], len(last), axis=1)]
    if jumps:
        # Under a narrow component, N changes abruptly at the z whose jump passes through it.
        # To find that z, each jump is tabulated as a function of z, and the table is inverted.
        places = np.vstack([each.landmarks(noise_sd=0) for each in (family, family.mirror())])
        for jump in np.transpose([jumps(z) for z in _COMMON_EDGES]):
            edges.append(np.interp(places, jump, _COMMON_EDGES))
    return np.sort(np.clip(np.vstack(edges), low, last), axis=0)


def _largest_of_each(component: Array, values: Array) -> Array:
    largest = np.full(component.max() + 1, -np.inf)
    np.maximum.at(largest, component, values)
    return largest
