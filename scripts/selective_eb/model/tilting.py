"""Selective tilting (the paper's Section 4.1 and Supplement D.2).

Under selection, the law of the data is not linear in the prior weights π. It is linear in the
tilted weights w_j ∝ π_j·P_j(S), so all inference works on w and untilts at the end.
"""

from dataclasses import dataclass, field

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError, require_choice
from selective_eb.model.priors import Dictionary, Prior, prior_class
from selective_eb.model.sample import Selection
from selective_eb.model.sampling import MODELS, SamplingModel, usual_cutoff


@dataclass(frozen=True, eq=False)
class Ratio:
    """The functional T(w) = N·w / D·w, held as θ = N/D and log D for each component.

    Logarithms, because at a large z the densities in D span hundreds of orders of magnitude.
    """

    values: Array
    log_denominator: Array

    @staticmethod
    def linear(values: Array) -> "Ratio":
        return Ratio(values, np.zeros_like(values))

    def __neg__(self) -> "Ratio":
        return Ratio(-self.values, self.log_denominator)

    def __call__(self, weights: Array) -> Array:
        """T at one vector of weights, or at each row of a matrix of them."""
        used = np.nonzero(weights if weights.ndim == 1 else weights.any(axis=0))[0]
        weights, values = weights[..., used], self.values[used]
        log_d = np.where(weights > 0, self.log_denominator[used], -np.inf)
        mass = weights * np.exp(log_d - log_d.max(axis=-1, keepdims=True))
        mean = mass @ values / mass.sum(axis=-1)
        return np.minimum(np.maximum(mean, values.min()), values.max())  # for rounding

    @property
    def denominator(self) -> Array:
        return np.exp(self.log_denominator - self.log_denominator.max())

    @property
    def numerator(self) -> Array:
        return self.values * self.denominator


class TiltedClass:
    """Tilt[𝒢]: a prior class seen through a sampling model and a selection set."""

    def __init__(self, dictionary: Dictionary, model: SamplingModel, selection: Selection) -> None:
        self.dictionary, self.model, self.selection = dictionary, model, selection
        self.selected = model.probability(dictionary, selection.cutoff, selection.upper_cutoff)
        if self.selected.min() < 1e-250:
            raise InputError(
                f"Some priors of the class {dictionary.name} practically never reach the "
                f"selection set {selection}. Choose a wider set."
            )

    def tilt(self, weights: Array) -> Array:
        return weights * self.selected / (weights @ self.selected)

    def untilt(self, weights: Array) -> Array:
        untilted = weights / self.selected
        return untilted / untilted.sum()

    def prior(self, weights: Array) -> Prior:
        """The one with these tilted weights."""
        return Prior(self.dictionary, self.untilt(weights))

    def tilt_ratio(self, ratio: Ratio) -> Ratio:
        return Ratio(ratio.values, ratio.log_denominator - np.log(self.selected))

    def cdf(self, points: Array) -> Array:
        """P_j(X ≤ point | X in S): one row per point, one column per component."""
        mass = self.model.probability(self.dictionary, self.selection.cutoff, points[:, None])
        return mass / self.selected

    def cells(self, lower: Array, upper: Array) -> Array:
        """P_j(lower ≤ X ≤ upper | X in S), for cells within S."""
        mass = self.model.probability(self.dictionary, lower[:, None], upper[:, None])
        return mass / self.selected

    def log_density(self, points: Array) -> Array:
        """log f_j(point | X in S)."""
        return self.model.log_density(self.dictionary, points[:, None]) - np.log(self.selected)


def tilted_class(
    prior: str | Dictionary, cutoff: float | None, upper_cutoff: float, model: str
) -> TiltedClass:
    """From the user's words."""
    require_choice("model", model, MODELS)
    cutoff = usual_cutoff(model) if cutoff is None else cutoff
    return TiltedClass(prior_class(prior), MODELS[model], Selection(cutoff, upper_cutoff))


@dataclass(frozen=True, eq=False)
class TiltedPrior:
    """Tilt[G] = Σ weights[j]·Tilt[G_j]: the law of μ among the selected studies."""

    weights: Array
    _space: TiltedClass = field(repr=False)

    def untilt(self) -> Prior:
        return self._space.prior(self.weights)


def tilt(
    prior: Prior,
    *,
    cutoff: float | None = None,
    upper_cutoff: float = np.inf,
    model: str = "normal",
) -> TiltedPrior:
    space = tilted_class(prior.dictionary, cutoff, upper_cutoff, model)
    return TiltedPrior(space.tilt(prior.weights), space)
