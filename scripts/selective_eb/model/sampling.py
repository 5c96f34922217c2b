"""Sampling models: the law of an observation X under each component of a dictionary."""

from collections.abc import Callable, Hashable
from typing import Protocol, TypeAlias

import numpy as np
from scipy.special import expit, gammaln, pdtr, pdtrc

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.components import Family, Limit, Normals, Posterior
from selective_eb.model.priors import Dictionary
from selective_eb.model.sample import DEFAULT_CUTOFF

Summary: TypeAlias = Callable[[Posterior], Array]

_BIN_WIDTH, _LAST_EDGE = 0.05, 8.0
_TAIL = 1.1 ** np.arange(1, 20)
_MOST_COUNT_BINS = 500


class SamplingModel(Hashable, Protocol):
    def probability(self, dictionary: Dictionary, lower: Limit, upper: Limit) -> Array:
        """P(lower ≤ X ≤ upper)."""

    def log_density(self, dictionary: Dictionary, x: Limit) -> Array:
        """log f(x)."""

    def posterior(self, dictionary: Dictionary, x: float, summary: Summary) -> Array:
        """A posterior expectation given X = x."""

    def bin_edges(self, cutoff: float, largest: float, tail: bool) -> Array:
        """Inner edges for observations between `cutoff` and `largest`. `tail` splits AMARI's
        last."""


class FoldedNormal:
    """X = |Z| with Z ~ N(μ, 1). Conditioning on |Z| under G is conditioning on Z under Symm[G]."""

    def probability(self, dictionary: Dictionary, lower: Limit, upper: Limit) -> Array:
        def folded(g: Family) -> Array:
            own = g.probability(lower, upper, 1)
            return own + (g.mirror().probability(lower, upper, 1) if g.centre.any() else own)

        return dictionary.each(folded)

    def log_density(self, dictionary: Dictionary, x: Limit) -> Array:
        def folded(g: Family) -> Array:
            own = g.log_marginal(x)
            return np.logaddexp(own, g.log_marginal(-x)) if g.centre.any() else own + np.log(2)

        return dictionary.each(folded)

    def posterior(self, dictionary: Dictionary, x: float, summary: Summary) -> Array:
        def symmetrized(g: Family) -> Array:
            own = summary(g.posterior(x))
            if not g.centre.any():
                return own
            odds = g.log_marginal(x) - g.log_marginal(-x)
            return expit(odds) * own + expit(-odds) * summary(g.mirror().posterior(x))

        return dictionary.each(symmetrized)

    def bin_edges(self, cutoff: float, largest: float, tail: bool) -> Array:
        span = max(_LAST_EDGE - cutoff, 2.0)
        edges = np.round(cutoff + _BIN_WIDTH * np.arange(1, round(span / _BIN_WIDTH) + 1), 10)
        return np.append(edges, edges[-1] * _TAIL) if tail else edges


class Poisson:
    """X ~ Poisson(μ), for dictionaries of positive point masses."""

    def probability(self, dictionary: Dictionary, lower: Limit, upper: Limit) -> Array:
        rate = _atoms(dictionary).centre
        below, top = np.ceil(lower) - 1, np.floor(upper)
        from_left = pdtr(top, rate) - np.where(below < 0, 0, pdtr(np.maximum(below, 0), rate))
        from_right = pdtrc(np.maximum(below, 0), rate) - pdtrc(top, rate)
        return np.where(lower > rate, from_right, from_left)

    def log_density(self, dictionary: Dictionary, x: Limit) -> Array:
        require_counts(np.asarray(x))
        rate = _atoms(dictionary).centre
        return x * np.log(rate) - rate - gammaln(x + 1)

    def posterior(self, dictionary: Dictionary, x: float, summary: Summary) -> Array:
        return summary(_atoms(dictionary))

    def bin_edges(self, cutoff: float, largest: float, tail: bool) -> Array:
        return np.arange(np.ceil(cutoff), min(largest + 1, cutoff + _MOST_COUNT_BINS)) + 0.5


def require_counts(values: Array) -> None:
    bad = (values < 0) | (values != np.floor(values))
    if bad.any():
        raise InputError(f"The Poisson model takes whole numbers from 0, not {values[bad][0]:g}.")


def _atoms(dictionary: Dictionary) -> Normals:
    if not all(
        isinstance(g, Normals) and not g.sd.any() and g.centre.min() > 0
        for g in dictionary.families
    ):
        raise InputError("The Poisson model needs prior=Dictionary.points(...), all above 0.")
    rates = dictionary.each(lambda g: g.centre)
    return Normals(rates, np.zeros_like(rates))


MODELS: dict[str, SamplingModel] = {"normal": FoldedNormal(), "poisson": Poisson()}


def usual_cutoff(model: str) -> float:
    """Counts lose their zeros."""
    return 1 if model == "poisson" else DEFAULT_CUTOFF
