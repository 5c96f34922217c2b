"""The estimands of the paper's Section 5, then ours. Each is a `Ratio` over a class's
components."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, as_vector
from selective_eb.errors import InputError, require_choice
from selective_eb.model.components import Family, Function, Posterior
from selective_eb.model.power import NULL_POWER, mu_with_power, power_tails
from selective_eb.model.priors import Dictionary, Prior
from selective_eb.model.sample import SIGNIFICANT, Selection
from selective_eb.model.sampling import FoldedNormal, SamplingModel
from selective_eb.model.tilting import Ratio, TiltedClass, tilted_class

Definition: TypeAlias = Callable[[TiltedClass, float], Ratio]

POWER_BIN_WIDTH = 0.05
LARGEST_Z = 1e4
# Functions of μ vary on the scale of the noise, while some components are 100 times wider.
_UNIT_BREAKS = np.sinh(np.linspace(-5, 5, 61))


@dataclass(frozen=True)
class Estimand:
    """A ratio functional T(G). `argument` says what its `at` means."""

    name: str
    definition: Definition
    argument: Literal["z", "power"] | None = None
    any_model: bool = False
    then: Function = np.positive  # a rising function of the ratio, which an interval passes through
    jumps: Callable[[float], list[float]] | None = None  # the μ at which it does, given `at`

    @staticmethod
    def of_prior(h: Function, *, name: str = "custom", breaks: ArrayLike = ()) -> "Estimand":
        """E[h(μ)] under Symm[G]. h takes arrays; `breaks` lists the |μ| where it jumps or bends."""

        def definition(space: TiltedClass, _: float) -> Ratio:
            signs = (1, -1) if isinstance(space.model, FoldedNormal) else (1,)

            def integrate(edges: Array) -> Array:
                return space.dictionary.each(
                    lambda g: g.expect(lambda mu: np.mean([h(s * mu) for s in signs], 0), edges)
                )

            return Ratio.linear(_verified_integral(integrate, breaks, name))

        return Estimand(name, definition, any_model=True)

    @staticmethod
    def of_posterior(h: Function, *, name: str = "custom", breaks: ArrayLike = ()) -> "Estimand":
        """E[h(μ) | Z = at] under Symm[G]. The arguments are those of `of_prior`."""

        def definition(space: TiltedClass, z: float) -> Ratio:
            def integrate(edges: Array) -> Array:
                return space.model.posterior(space.dictionary, z, lambda p: p.expect(h, edges))

            values = _verified_integral(integrate, breaks, name)
            return Ratio(values, space.model.log_density(space.dictionary, z))

        return Estimand(name, definition, "z", any_model=True)

    def tilted(self, space: TiltedClass, at: float | None) -> Ratio:
        """T as a function of the tilted weights."""
        return space.tilt_ratio(self.ratio(space, at))

    def ratio(self, space: TiltedClass, at: float | None) -> Ratio:
        """T as a function of the untilted weights."""
        self.check(space, at)
        return self.definition(space, np.nan if at is None else at)

    def check(self, space: TiltedClass, at: float | None) -> None:
        if not self.any_model and not isinstance(space.model, FoldedNormal):
            raise InputError(f"{self.name} is defined for z-scores only.")
        check_argument(self.name, self.argument, at)


def check_argument(name: str, argument: str | None, at: float | None) -> None:
    if argument is None:
        if at is not None:
            raise InputError(f"{name} is a single number. Leave out `at` (--at).")
    elif at is None:
        example = 2.22 if argument == "z" and name != "publication" else 0.8
        raise InputError(f"{name} is taken at a {argument}. Give one, such as --at {example}.")
    elif argument == "power" and not NULL_POWER <= at < 1:
        raise InputError(f"{name} needs a power from 0.05 to below 1, such as 0.8, not {at:g}.")
    elif not abs(at) <= LARGEST_Z:
        raise InputError(f"{name} needs a z within ±{LARGEST_Z:g}, not {at:g}.")


def _verified_integral(integrate: Function, breaks: ArrayLike, name: str) -> Array:
    """Integrate on two unrelated grids: they disagree where a jump was not declared."""
    declared = as_vector(breaks, "breaks")
    first, second = (
        integrate(np.concatenate([_UNIT_BREAKS * stretch + shift, declared, -declared, [0]]))
        for stretch, shift in [(1, 0), (1.07, 0.0613)]
    )
    if not (np.isfinite(first).all() and np.allclose(first, second, rtol=1e-6, atol=1e-6)):
        raise InputError(
            f"The function behind {name} cannot be integrated accurately. It must be finite, and "
            "`breaks` must list each |μ| at which it jumps or has a kink."
        )
    return first


def _given_z(probability: Callable[[Posterior, float], Array]) -> Definition:
    """A probability given |Z| = z, written for the posterior at the positive z."""

    @lru_cache(maxsize=1024)  # classes share families, and quadrature is slow
    def under(family: Family, model: SamplingModel, z: float) -> Array:
        return model.posterior(Dictionary((family,)), z, lambda p: probability(p, z))

    def definition(space: TiltedClass, z: float) -> Ratio:
        z = abs(z)
        values = space.dictionary.each(lambda family: under(family, space.model, z))
        return Ratio(np.clip(values, 0, 1), space.model.log_density(space.dictionary, z))

    return definition


@_given_z
def sign_agreement(posterior: Posterior, z: float) -> Array:
    """P(μ·Z > 0)."""
    return posterior.probability(0, np.inf, noise=0)


@_given_z
def replication(posterior: Posterior, z: float) -> Array:
    """P(|Z′| > 1.96 and Z·Z′ > 0)."""
    return posterior.probability(SIGNIFICANT, np.inf, noise=1)


@_given_z
def future_coverage(posterior: Posterior, z: float) -> Array:
    """P(Z in Z′ ± 1.96)."""
    return posterior.probability(z - SIGNIFICANT, z + SIGNIFICANT, noise=1)


@_given_z
def effect_replication(posterior: Posterior, z: float) -> Array:
    """P(|Z′| ≥ |Z|)."""
    return 1 - posterior.probability(-z, z, noise=1)


@_given_z
def conditional_coverage(posterior: Posterior, z: float) -> Array:
    """P(μ in Z ± 1.96)."""
    reach = SIGNIFICANT + 1e-12  # an atom on the limit is covered
    return posterior.probability(z - reach, z + reach, noise=0)


def _limits(z: float) -> list[float]:
    return [z - SIGNIFICANT, z + SIGNIFICANT]


def posterior_mean(space: TiltedClass, z: float) -> Ratio:
    """E[μ | Z = z] under Symm[G]."""
    values = space.model.posterior(space.dictionary, z, lambda p: p.mean())
    return Ratio(values, space.model.log_density(space.dictionary, z))


def marginal_density(space: TiltedClass, z: float) -> Ratio:
    """f_G(z)."""
    return Ratio.linear(np.exp(space.model.log_density(space.dictionary, z)))


def normalized_density(space: TiltedClass, z: float, over: Selection | None = None) -> Ratio:
    """f_G(z) / P(|Z| in S). `over` names another set than the one selected on."""
    selected = TiltedClass(space.dictionary, space.model, over).selected if over else space.selected
    return Ratio(marginal_density(space, z).values / selected, np.log(selected))


def _share_with_power(space: TiltedClass, power: float) -> Array:
    if power <= NULL_POWER or power >= 1:
        return np.full(len(space.dictionary), float(power < 1))
    mu = mu_with_power(power)
    return space.dictionary.each(
        lambda g: g.probability(mu, np.inf, 0) + g.mirror().probability(mu, np.inf, 0)
    )


def power_at_least(space: TiltedClass, power: float) -> Ratio:
    """P(β(μ) ≥ power)."""
    return Ratio.linear(np.clip(_share_with_power(space, power), 0, 1))


def power_bin(space: TiltedClass, power: float) -> Ratio:
    """P(power ≤ β(μ) < power + 0.05)."""
    end = round(power + POWER_BIN_WIDTH, 12)
    share = _share_with_power(space, power) - _share_with_power(space, end)
    return Ratio.linear(np.clip(share, 0, 1))


def _edges(power: float) -> list[float]:
    ends = power, round(power + POWER_BIN_WIDTH, 12)
    return [mu_with_power(end) for end in ends if NULL_POWER < end < 1]


def _mean_power(space: TiltedClass) -> Array:
    return np.minimum(space.model.probability(space.dictionary, SIGNIFICANT, np.inf), 1)


def edr(space: TiltedClass, _: float) -> Ratio:
    """E[β(μ)]: the expected discovery rate."""
    return Ratio.linear(_mean_power(space))


@lru_cache(maxsize=16)
def _twice_significant(family: Family) -> Array:
    return family.expect(lambda mu: np.square(power_tails(mu)).sum(axis=0), _UNIT_BREAKS)


def err(space: TiltedClass, _: float) -> Ratio:
    """E[p₊² + p₋²] / E[β(μ)]: how often a significant result replicates, with its sign."""
    twice = space.dictionary.each(_twice_significant)
    once = _mean_power(space)
    return Ratio(np.minimum(twice / once, 1), np.log(once))


def omega2(space: TiltedClass, _: float) -> Ratio:
    """P(|Z| < 1.96) / P(|Z| ≥ 1.96)."""
    significant = _mean_power(space)
    return Ratio((1 - significant) / significant, np.log(significant))


# Our additions


def soric_fdr(omega2: Array) -> Array:
    """Sorić's (1989) bound on the share of significant results that are false."""
    return np.minimum(omega2 * NULL_POWER / (1 - NULL_POWER), 1)


def sized_replication(size: float) -> Estimand:
    """Replication by a study with `size` times the sample: Z′ ~ N(√size·μ, 1)."""
    if not 1e-6 <= size <= 1e6:
        raise InputError(f"The size is a multiple of the sample, such as 2.5, not {size:g}.")
    noise = size**-0.5
    chance = _given_z(
        lambda posterior, _: posterior.probability(SIGNIFICANT * noise, np.inf, noise)
    )
    return Estimand("replication", chance, "z")


def carried_over(chance: float, exact: Any) -> Any:
    """Another team's repeat, if a finding holds there with this chance and is null otherwise."""
    return chance * exact + (1 - chance) * NULL_POWER / 2


def posterior_mass(lower: float, upper: float) -> Estimand:
    """P(lower < μ < upper), signed so that the observed z is positive."""
    return Estimand(
        "mass", _given_z(lambda posterior, _: posterior.probability(lower, upper, 0)), "z"
    )


ESTIMANDS = {
    estimand.name: estimand
    for estimand in [
        Estimand("marginal-density", marginal_density, "z", any_model=True),
        Estimand("normalized-density", normalized_density, "z", any_model=True),
        Estimand("sign-agreement", sign_agreement, "z"),
        Estimand("posterior-mean", posterior_mean, "z", any_model=True),
        Estimand("replication", replication, "z"),
        Estimand("future-coverage", future_coverage, "z"),
        Estimand("effect-replication", effect_replication, "z"),
        Estimand("conditional-coverage", conditional_coverage, "z", jumps=_limits),
        Estimand("power-at-least", power_at_least, "power", jumps=lambda at: _edges(at)[:1]),
        Estimand("power-bin", power_bin, "power", jumps=_edges),
        Estimand("edr", edr),
        Estimand("err", err),
        Estimand("omega2", omega2),
        Estimand("file-drawer", omega2),
        Estimand("soric-fdr", omega2, then=soric_fdr),
    ]
}
OF_PUBLISHED = ("omega1", "omega", "odr", "publication")  # not functions of the prior alone
ESTIMAND_NAMES = (*ESTIMANDS, *OF_PUBLISHED)


def as_estimand(
    estimand: str | Estimand, size: float | None = None, carry_over: float | None = None
) -> Estimand:
    if carry_over is not None:
        if estimand not in ("replication", "err"):
            raise InputError("`carry_over` (--carry-over) applies to replication and err only.")
        if not 0 <= carry_over <= 1:
            raise InputError(f"--carry-over is a chance, such as 0.7, not {carry_over:g}.")
        return replace(as_estimand(estimand, size), then=partial(carried_over, carry_over))
    if size is not None:
        if estimand != "replication":
            raise InputError("`size` (--size) applies to the estimand replication only.")
        return sized_replication(size)
    if isinstance(estimand, Estimand):
        return estimand
    if estimand in OF_PUBLISHED:
        raise InputError(f"{estimand} is not a function of the prior. Use `interval` for it.")
    require_choice("estimand", estimand, ESTIMAND_NAMES)
    return ESTIMANDS[estimand]


def evaluate(
    prior: Prior,
    estimand: str | Estimand,
    at: float | None = None,
    *,
    cutoff: float | None = None,
    upper_cutoff: float = np.inf,
    model: str = "normal",
    size: float | None = None,
) -> float:
    """T(G) for a known prior. Among the built-in estimands, only `normalized-density` uses S."""
    space, target = (
        tilted_class(prior.dictionary, cutoff, upper_cutoff, model),
        as_estimand(estimand, size),
    )
    return float(target.then(target.ratio(space, at)(prior.weights)))


def argument_of(name: str) -> str | None:
    """What `at` means."""
    return ESTIMANDS[name].argument if name in ESTIMANDS else "z" if name == "publication" else None
