"""Selective tilting (the paper's Section 4.1 and Supplement D.2).

Let G = Σ πⱼGⱼ, and let Pⱼ(S) be the probability that a study from Gⱼ falls in the selection set.
The distribution of the selected data is not linear in π, but it is linear in the tilted weights

    wⱼ = πⱼPⱼ(S) / Σₖ πₖPₖ(S).

So every method works with w, and converts back to π ("untilts") only to report a prior.
"""

from dataclasses import dataclass, field

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError, require_choice
from selective_eb.model.prior_classes import prior_class
from selective_eb.model.priors import Dictionary, Prior
from selective_eb.model.sampling import MODELS, SamplingModel
from selective_eb.model.selection import Selection, default_cutoff


@dataclass(frozen=True, eq=False)
class Ratio:
    """A ratio functional T(w) = N·w / D·w of the mixture weights w.

    `values` holds N / D, the value of T under each single component. D is stored as its logarithm,
    because at a large z it spans hundreds of orders of magnitude.
    """

    values: Array
    log_denominator: Array

    @staticmethod
    def linear(values: Array) -> "Ratio":
        """Return the linear functional T(w) = values·w."""
        return Ratio(values, np.zeros_like(values))

    def __neg__(self) -> "Ratio":
        return Ratio(-self.values, self.log_denominator)

    def __call__(self, weights: Array) -> Array:
        """Evaluate T at a vector of weights, or at each row of a matrix of weights."""
        used = np.nonzero(weights > 0 if weights.ndim == 1 else weights.any(axis=0))[0]
        weights, values = weights.take(used, axis=-1), self.values[used]
        log_d = np.where(weights > 0, self.log_denominator[used], -np.inf)
        mass = weights * np.exp(log_d - log_d.max(axis=-1, keepdims=True))
        mean = mass @ values / mass.sum(axis=-1)
        # Rounding can push a weighted mean just outside the range of its values.
        return np.minimum(np.maximum(mean, values.min()), values.max())

    @property
    def denominator(self) -> Array:
        """D, scaled so that its largest entry is 1."""
        return np.exp(self.log_denominator - self.log_denominator.max())

    @property
    def numerator(self) -> Array:
        """N, on the same scale as `denominator`."""
        return self.values * self.denominator


class TiltedClass:
    """Tilt[𝒢]: a prior class with a model and a selection set. Matrix columns are components."""

    def __init__(self, dictionary: Dictionary, model: SamplingModel, selection: Selection) -> None:
        self.dictionary = dictionary
        self.model = model
        self.selection = selection
        self.selection_probability = model.probability(
            dictionary, selection.cutoff, selection.upper_cutoff
        )
        if self.selection_probability.min() < 1e-250:
            raise InputError(
                f"Some priors of the class {dictionary.name} practically never reach the "
                f"selection set {selection}. Choose a wider set."
            )

    def tilt(self, weights: Array) -> Array:
        """Convert prior weights π to tilted weights w."""
        return weights * self.selection_probability / (weights @ self.selection_probability)

    def untilt(self, weights: Array) -> Array:
        """Convert tilted weights w to prior weights π (the paper's Remark 8)."""
        untilted = weights / self.selection_probability
        return untilted / untilted.sum()

    def prior(self, weights: Array) -> Prior:
        """Return the prior that has these tilted weights."""
        return Prior(self.dictionary, self.untilt(weights))

    def tilt_ratio(self, ratio: Ratio) -> Ratio:
        """Express a functional of π as one of w (the paper's Proposition 10)."""
        return Ratio(ratio.values, ratio.log_denominator - np.log(self.selection_probability))

    def cdf(self, points: Array) -> Array:
        """Return Pⱼ(X ≤ point | X in S), with one row for each point."""
        mass = self.model.probability(self.dictionary, self.selection.cutoff, points[:, None])
        return mass / self.selection_probability

    def bin_probabilities(self, lower: Array, upper: Array) -> Array:
        """Return Pⱼ(lower ≤ X ≤ upper | X in S), with one row for each bin within S."""
        mass = self.model.probability(self.dictionary, lower[:, None], upper[:, None])
        return mass / self.selection_probability

    def log_density(self, points: Array) -> Array:
        """Return the log of fⱼ(point) / Pⱼ(S), with one row for each point."""
        log_density = self.model.log_density(self.dictionary, points[:, None])
        return log_density - np.log(self.selection_probability)


def tilted_class(
    prior: str | Dictionary, cutoff: float | None, upper_cutoff: float, model: str
) -> TiltedClass:
    """Build a `TiltedClass` from the arguments that public functions take."""
    require_choice("model", model, MODELS)
    if cutoff is None:
        cutoff = default_cutoff(model)
    return TiltedClass(prior_class(prior), MODELS[model], Selection(cutoff, upper_cutoff))


@dataclass(frozen=True, eq=False)
class TiltedPrior:
    """Tilt[G] = Σⱼ weights[j]·Tilt[Gⱼ], the distribution of μ among the selected studies.

    Attributes
    ----------
    weights : numpy.ndarray
        The share of the selected studies that comes from each component of the prior.

    Examples
    --------
    >>> import selective_eb as seb
    >>> tilted = seb.tilt(seb.Prior(seb.Dictionary.points([0, 3]), [0.5, 0.5]))
    >>> tilted.weights.round(2)
    array([0.04, 0.96])
    """

    weights: Array
    _tilted: TiltedClass = field(repr=False)

    def untilt(self) -> Prior:
        """Undo the selection.

        Returns
        -------
        Prior
            The distribution G of μ among all studies.

        Examples
        --------
        >>> tilt(Prior(Dictionary.points([0, 3]), [0.5, 0.5])).untilt().weights
        array([0.5, 0.5])
        """
        return self._tilted.prior(self.weights)


def tilt(
    prior: Prior,
    *,
    cutoff: float | None = None,
    upper_cutoff: float = np.inf,
    model: str = "normal",
) -> TiltedPrior:
    """Compute the distribution of μ among the studies that fall in the selection set.

    This is Tilt[G](dμ) ∝ P(|Z| in S | μ) G(dμ), from the paper's Section 4.1.

    Parameters
    ----------
    prior : Prior
        The distribution G of μ among all studies.
    cutoff, upper_cutoff : float, optional
        The selection set S. The default is [2.1, ∞) for z-scores, and [1, ∞) for counts.
    model : {"normal", "poisson"}, default "normal"
        The sampling model.

    Returns
    -------
    TiltedPrior
        Its `weights` give the share of the selected studies that comes from each component. Its
        method `untilt` returns G.

    Examples
    --------
    If half of all studies have no effect and half have μ = 3, few selected ones have no effect.

    >>> import selective_eb as seb
    >>> tilted = seb.tilt(seb.Prior(seb.Dictionary.points([0, 3]), [0.5, 0.5]))
    >>> tilted.weights.round(2)
    array([0.04, 0.96])
    >>> tilted.untilt().weights
    array([0.5, 0.5])
    """
    tilted = tilted_class(prior.dictionary, cutoff, upper_cutoff, model)
    return TiltedPrior(tilted.tilt(prior.weights), tilted)
