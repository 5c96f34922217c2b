"""Sampling models: the distribution of an observation X under each component of a dictionary."""

from collections.abc import Callable, Hashable
from typing import Protocol, TypeAlias

import numpy as np
from scipy.special import expit, gammaln, pdtr, pdtrc

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.components import Family, Function, Limit, Normals, Posterior
from selective_eb.model.priors import Dictionary

PosteriorSummary: TypeAlias = Callable[[Posterior], Array]

_BIN_WIDTH = 0.05
_LAST_EVEN_EDGE = 8.0
_TAIL_FACTORS = 1.1 ** np.arange(1, 20)
_MAX_COUNT_BINS = 500


class SamplingModel(Hashable, Protocol):
    """What the methods need from a model. Arrays have one column for each component."""

    def probability(self, dictionary: Dictionary, lower: Limit, upper: Limit) -> Array:
        """Return P(lower ≤ X ≤ upper)."""

    def log_density(self, dictionary: Dictionary, x: Limit) -> Array:
        """Return the log of the marginal density of X at x."""

    def prior_expectation(self, dictionary: Dictionary, h: Function, breaks: Array) -> Array:
        """Return E[h(μ)] under the version of the prior that X identifies."""

    def posterior(self, dictionary: Dictionary, x: Limit, summary: PosteriorSummary) -> Array:
        """Return a posterior expectation given X = x, which `summary` computes."""

    def bin_edges(self, cutoff: float, largest: float, split_tail: bool) -> Array:
        """Return the inner edges of bins. `split_tail` starts the unbounded bin further out."""


class FoldedNormal:
    """The paper's model: X = |Z|, where Z | μ ~ N(μ, 1).

    X carries no information on the sign of μ, so expectations are taken under Symm[G]. Components
    centred at zero are symmetric already, which saves half the work.
    """

    def probability(self, dictionary: Dictionary, lower: Limit, upper: Limit) -> Array:
        """Return P(lower ≤ |Z| ≤ upper)."""

        def folded(family: Family) -> Array:
            positive = family.probability(lower, upper, noise_sd=1)
            if not family.centre.any():
                return 2 * positive
            return positive + family.mirror().probability(lower, upper, noise_sd=1)

        return dictionary.per_component(folded)

    def log_density(self, dictionary: Dictionary, x: Limit) -> Array:
        """Return the log of the marginal density of |Z| at x."""

        def folded(family: Family) -> Array:
            positive = family.log_marginal(x)
            if not family.centre.any():
                return positive + np.log(2)
            return np.logaddexp(positive, family.log_marginal(-x))

        return dictionary.per_component(folded)

    def prior_expectation(self, dictionary: Dictionary, h: Function, breaks: Array) -> Array:
        """Return E[h(μ)] under Symm[G], which is E[h(μ) + h(−μ)] / 2 under G."""
        return dictionary.per_component(
            lambda family: family.expect(lambda mu: np.mean([h(mu), h(-mu)], axis=0), breaks)
        )

    def posterior(self, dictionary: Dictionary, x: Limit, summary: PosteriorSummary) -> Array:
        """Return a posterior expectation given Z = x under Symm[G]."""

        def symmetrized(family: Family) -> Array:
            original = summary(family.posterior(x))
            if not family.centre.any():
                return original
            mirrored = summary(family.mirror().posterior(x))
            log_odds = family.log_marginal(x) - family.log_marginal(-x)
            return expit(log_odds) * original + expit(-log_odds) * mirrored

        return dictionary.per_component(symmetrized)

    def bin_edges(self, cutoff: float, largest: float, split_tail: bool) -> Array:
        """Return edges 0.05 apart up to 8. With `split_tail`, further ones grow by 10% each."""
        count = round(max(_LAST_EVEN_EDGE - cutoff, 2.0) / _BIN_WIDTH)
        edges = np.round(cutoff + _BIN_WIDTH * np.arange(1, count + 1), 10)
        if split_tail:
            return np.append(edges, edges[-1] * _TAIL_FACTORS)
        return edges


class Poisson:
    """X | μ ~ Poisson(μ), for dictionaries of positive point masses (the paper's Supplement H)."""

    def probability(self, dictionary: Dictionary, lower: Limit, upper: Limit) -> Array:
        """Return P(lower ≤ X ≤ upper)."""
        rate = _point_masses(dictionary).centre
        below, top = np.ceil(lower) - 1, np.floor(upper)
        # The two are equal, but each keeps its precision in one tail only.
        by_cdf = pdtr(top, rate) - np.where(below < 0, 0, pdtr(np.maximum(below, 0), rate))
        by_survival = pdtrc(np.maximum(below, 0), rate) - pdtrc(top, rate)
        return np.where(lower > rate, by_survival, by_cdf)

    def log_density(self, dictionary: Dictionary, x: Limit) -> Array:
        """Return log P(X = x)."""
        require_counts(np.asarray(x))
        rate = _point_masses(dictionary).centre
        return x * np.log(rate) - rate - gammaln(x + 1)

    def prior_expectation(self, dictionary: Dictionary, h: Function, breaks: Array) -> Array:
        """Return h(μ) at each point mass. Rates are positive, so nothing is symmetrized."""
        return _point_masses(dictionary).expect(h, breaks)

    def posterior(self, dictionary: Dictionary, x: Limit, summary: PosteriorSummary) -> Array:
        """Return a posterior expectation. A point mass is its own posterior."""
        return summary(_point_masses(dictionary))

    def bin_edges(self, cutoff: float, largest: float, split_tail: bool) -> Array:
        """Return edges that give each count a bin of its own."""
        return np.arange(np.ceil(cutoff), min(largest + 1, cutoff + _MAX_COUNT_BINS)) + 0.5


def require_counts(values: Array) -> None:
    """Raise `InputError` unless all values are non-negative integers."""
    bad = (values < 0) | (values != np.floor(values))
    if bad.any():
        raise InputError(f"The Poisson model takes whole numbers from 0, not {values[bad][0]:g}.")


def _point_masses(dictionary: Dictionary) -> Normals:
    for family in dictionary.families:
        if not isinstance(family, Normals) or family.sd.any() or family.centre.min() <= 0:
            raise InputError("The Poisson model needs prior=Dictionary.points(...), all above 0.")
    rates = dictionary.per_component(lambda family: family.centre)
    return Normals(rates, np.zeros_like(rates))


MODELS: dict[str, SamplingModel] = {"normal": FoldedNormal(), "poisson": Poisson()}
