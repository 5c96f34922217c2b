"""The estimands of the paper's Section 5.

Z′ is the z-score of an exact replication, which is independent of Z given μ. β(μ) is the power.
"""

import numpy as np

from selective_eb.arrays import Array
from selective_eb.estimands.base import Estimand, GivenZ, given_abs_z
from selective_eb.model.components import Posterior
from selective_eb.model.power import NULL_POWER, SIGNIFICANT, mu_with_power
from selective_eb.model.selection import Selection
from selective_eb.model.tilting import Ratio, TiltedClass

POWER_BIN_WIDTH = 0.05


def marginal_density(tilted: TiltedClass, z: float) -> Ratio:
    """Define f_G(z), the density of |Z| before selection (Section 5.1)."""
    return Ratio.linear(np.exp(tilted.model.log_density(tilted.dictionary, z)))


def normalized_density(tilted: TiltedClass, z: float, over: Selection | None = None) -> Ratio:
    """Define f_G(z) / P(|Z| in S) (Section 5.1). `over` replaces S by another set."""
    if over is not None:
        tilted = TiltedClass(tilted.dictionary, tilted.model, over)
    in_set = tilted.selection_probability
    return Ratio(marginal_density(tilted, z).values / in_set, np.log(in_set))


def power_at_least(tilted: TiltedClass, power: float) -> Ratio:
    """Define P(β(μ) ≥ power) (Section 5.1)."""
    return Ratio.linear(np.clip(_share_with_power(tilted, power), 0, 1))


def power_bin(tilted: TiltedClass, power: float) -> Ratio:
    """Define P(power ≤ β(μ) < power + 0.05) (Section 5.1)."""
    share = _share_with_power(tilted, power) - _share_with_power(tilted, _bin_end(power))
    return Ratio.linear(np.clip(share, 0, 1))


@given_abs_z
def sign_agreement(posterior: Posterior, z: float) -> Array:
    """Define P(μZ > 0 given |Z| = z) (Section 5.2)."""
    return posterior.probability(0, np.inf, noise_sd=0)


@GivenZ
def posterior_mean(posterior: Posterior, z: float) -> Array:
    """Define E[μ | Z = z] under Symm[G] (Section 5.3)."""
    return posterior.mean()


@given_abs_z
def replication(posterior: Posterior, z: float) -> Array:
    """Define P(|Z′| > 1.96 and ZZ′ > 0 given |Z| = z) (Section 5.4)."""
    return posterior.probability(SIGNIFICANT, np.inf, noise_sd=1)


@given_abs_z
def future_coverage(posterior: Posterior, z: float) -> Array:
    """Define P(Z in Z′ ± 1.96 given |Z| = z) (Section 5.4)."""
    return posterior.probability(z - SIGNIFICANT, z + SIGNIFICANT, noise_sd=1)


@given_abs_z
def effect_replication(posterior: Posterior, z: float) -> Array:
    """Define P(|Z′| ≥ |Z| given |Z| = z) (Section 5.4)."""
    return 1 - posterior.probability(-z, z, noise_sd=1)


@given_abs_z
def conditional_coverage(posterior: Posterior, z: float) -> Array:
    """Define P(μ in Z ± 1.96 given |Z| = z) (a footnote to Section 5.4)."""
    half_width = SIGNIFICANT + 1e-12  # so that a point mass on the limit is covered
    return posterior.probability(z - half_width, z + half_width, noise_sd=0)


def omega2(tilted: TiltedClass, _: float, up_to_cutoff: bool = False) -> Ratio:
    """Define ω₂ = P(|Z| < 1.96) / P(|Z| ≥ 1.96), over all studies (Section 5.5)."""
    significant = counted = mean_power(tilted)
    upper_cutoff = tilted.selection.upper_cutoff
    if up_to_cutoff and upper_cutoff < np.inf:
        counted = tilted.model.probability(tilted.dictionary, SIGNIFICANT, upper_cutoff)
    return Ratio((1 - significant) / counted, np.log(counted))


def mean_power(tilted: TiltedClass) -> Array:
    """Return E[β(μ)] = P(|Z| ≥ 1.96) under each component."""
    return np.minimum(tilted.model.probability(tilted.dictionary, SIGNIFICANT, np.inf), 1)


def share_beyond(tilted: TiltedClass, mu: float) -> Array:
    """Return P(|μ| > mu) under each component."""
    return tilted.dictionary.per_component(
        lambda family: (
            family.probability(mu, np.inf, noise_sd=0)
            + family.mirror().probability(mu, np.inf, noise_sd=0)
        )
    )


def _share_with_power(tilted: TiltedClass, power: float) -> Array:
    """Return P(β(μ) ≥ power) under each component."""
    if power <= NULL_POWER:
        return np.ones(len(tilted.dictionary))
    if power >= 1:
        return np.zeros(len(tilted.dictionary))
    return share_beyond(tilted, mu_with_power(power))


def _bin_end(power: float) -> float:
    return round(power + POWER_BIN_WIDTH, 12)


def _power_jumps(power: float) -> list[float]:
    return [mu_with_power(power)] if NULL_POWER < power < 1 else []


def _power_bin_jumps(power: float) -> list[float]:
    return _power_jumps(power) + _power_jumps(_bin_end(power))


def _coverage_jumps(z: float) -> list[float]:
    return [z - SIGNIFICANT, z + SIGNIFICANT]


PAPER_ESTIMANDS = (
    Estimand("marginal-density", marginal_density, "z", any_model=True),
    Estimand("normalized-density", normalized_density, "z", any_model=True),
    Estimand("sign-agreement", sign_agreement, "z"),
    Estimand("posterior-mean", posterior_mean, "z", any_model=True),
    Estimand("replication", replication, "z"),
    Estimand("future-coverage", future_coverage, "z"),
    Estimand("effect-replication", effect_replication, "z"),
    Estimand("conditional-coverage", conditional_coverage, "z", jumps=_coverage_jumps),
    Estimand("power-at-least", power_at_least, "power", jumps=_power_jumps),
    Estimand("power-bin", power_bin, "power", jumps=_power_bin_jumps),
    Estimand("omega2", omega2),
)
