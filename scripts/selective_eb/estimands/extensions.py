"""Estimands that are not in the paper. They are ratio functionals too, so its methods apply.

The EDR, the ERR and the bound on false discoveries are those that z-curve reports.
"""

from functools import lru_cache
from typing import TypeVar

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.estimands.base import QUADRATURE_BREAKS, Estimand, given_abs_z
from selective_eb.estimands.paper import mean_power, omega2
from selective_eb.model.components import Family, Posterior
from selective_eb.model.power import NULL_POWER, SIGNIFICANT, power_tails
from selective_eb.model.tilting import Ratio, TiltedClass

Probability = TypeVar("Probability", float, Array)


def edr(tilted: TiltedClass, _: float) -> Ratio:
    """Define the expected discovery rate E[β(μ)], which is the average power of all studies."""
    return Ratio.linear(mean_power(tilted))


def err(tilted: TiltedClass, _: float) -> Ratio:
    """Define the expected replication rate E[p₊² + p₋²] / E[β(μ)], where p± = Φ(±μ − 1.96).

    It is the probability that a significant result is significant again, with the same sign.
    """
    twice = tilted.dictionary.per_component(_significant_twice)
    once = mean_power(tilted)
    return Ratio(np.minimum(twice / once, 1), np.log(once))


@lru_cache(maxsize=16)
def _significant_twice(family: Family) -> Array:
    return family.expect(lambda mu: np.square(power_tails(mu)).sum(axis=0), QUADRATURE_BREAKS)


def soric_fdr(file_drawer_ratio: Array) -> Array:
    """Convert ω₂ to Sorić's (1989) bound on the false discovery rate, ω₂ · 0.05 / 0.95."""
    return np.minimum(file_drawer_ratio * NULL_POWER / (1 - NULL_POWER), 1)


def sized_replication(size: float) -> Estimand:
    """Return replication by a study with `size` times the sample, so that Z′ ~ N(√size·μ, 1)."""
    if not 1e-6 <= size <= 1e6:
        raise InputError(f"The size is a multiple of the sample, such as 2.5, not {size:g}.")
    noise_sd = size**-0.5  # on the scale of the original study

    @given_abs_z
    def definition(posterior: Posterior, z: float) -> Array:
        return posterior.probability(SIGNIFICANT * noise_sd, np.inf, noise_sd)

    return Estimand("replication", definition, "z")


def with_carry_over(carry_over: float, exact: Probability) -> Probability:
    """Convert the success probability of an exact replication to that of another team's.

    There the effect is the same with probability `carry_over`, and zero otherwise.
    """
    return carry_over * exact + (1 - carry_over) * NULL_POWER / 2


FURTHER_ESTIMANDS = (
    Estimand("edr", edr),
    Estimand("err", err),
    Estimand("file-drawer", omega2),
    Estimand("soric-fdr", omega2, transform=soric_fdr),
)
