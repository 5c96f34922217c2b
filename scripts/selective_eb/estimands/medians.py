"""Two medians, which are our addition.

A median is no ratio functional, but the probability of lying beyond any value x is one. So a median
is defined by those probabilities, and found by searching for the x at which they cross a half.

The least and the largest probability over F-localization's band give the two limits, so its
guarantee carries over. An upper limit above 100 for the exaggeration is given as infinite, since it
would depend on the grid's smallest scale.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.estimands.base import At, Estimand, given_abs_z
from selective_eb.estimands.paper import share_beyond
from selective_eb.model.components import Posterior
from selective_eb.model.power import power_tails
from selective_eb.model.tilting import Ratio, TiltedClass

# A search ends at these values, and the limit is then 0 or unbounded. Beyond them, it would depend
# on the smallest scale of the grid more than on the data.
SMALLEST, LARGEST = 0.01, 100.0


@dataclass(frozen=True)
class Median:
    """The median of a positive quantity X, or an increasing function of that median.

    `beyond` takes x, and returns the estimand P(X > x).
    """

    name: str
    beyond: Callable[[float], Estimand]
    transform: Callable[[float], float] = float

    def check(self, tilted: TiltedClass, at: At) -> None:
        """Raise `InputError` unless the median is defined for this model and point."""
        replace(self.beyond(1), name=self.name).check(tilted, at)

    def value(self, tilted: TiltedClass, at: At, weights: Array) -> float:
        """Return the median under the prior with these untilted weights."""
        from scipy.optimize import brentq  # slow to load

        def excess(log_x: float) -> float:
            return float(self.beyond(np.exp(log_x)).ratio(tilted, at)(weights)) - 0.5

        low, high = -20, 20
        if excess(low) <= 0:
            return self.transform(0)
        if excess(high) > 0:
            return self.transform(np.inf)
        return self.transform(np.exp(brentq(excess, low, high, xtol=1e-7)))


def only_by_floc(name: str) -> InputError:
    """Return the error for a median that is asked of another method."""
    return InputError(
        f'{name} is a median, for which only F-localization gives an interval. Use `method="floc"`.'
    )


def exaggerated_beyond(x: float) -> Estimand:
    """Return P(|Z| / |μ| > x given |Z| = z), the chance of an estimate over x times too large."""

    @given_abs_z
    def definition(posterior: Posterior, z: Any) -> Array:
        return posterior.probability(-z / x, z / x, noise_sd=0)

    return Estimand("exaggerated-beyond", definition, "z", jumps=lambda z: [z / x])


def effect_beyond(x: float) -> Estimand:
    """Return P(|μ| > x), among all studies."""
    return Estimand("effect-beyond", lambda tilted, _: Ratio.linear(share_beyond(tilted, x)))


def _power(mu: float) -> float:
    return float(sum(power_tails(np.array(mu))))


MEDIANS = {
    "exaggeration": Median("exaggeration", exaggerated_beyond),
    "median-power": Median("median-power", effect_beyond, transform=_power),
}
