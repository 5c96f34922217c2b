"""The `Estimand` class, and the ways of defining one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, as_vector
from selective_eb.deprecated import accepts_old_names
from selective_eb.errors import InputError
from selective_eb.estimands.ranges import LARGEST_Z, Between, Jumps, Summary, as_between, over_range
from selective_eb.model.components import Family, Function, Posterior
from selective_eb.model.power import NULL_POWER
from selective_eb.model.priors import Dictionary
from selective_eb.model.sampling import FoldedNormal, SamplingModel
from selective_eb.model.tilting import Ratio, TiltedClass

# Takes the class and the point `at`, and returns T as a function of the untilted weights.
Definition: TypeAlias = Callable[[TiltedClass, float], Ratio]
# Where an estimand is taken: at a z or a power, over a range of |z|, or nowhere.
At: TypeAlias = float | Between | None


# Edges of quadrature panels, about 0.17 apart near 0 and wider further out. Functions of μ are
# assumed to vary on the scale of the unit noise, while some components are 100 times wider.
QUADRATURE_BREAKS = np.sinh(np.linspace(-5, 5, 61))


def _identity(values: Array) -> Array:
    return values


@accepts_old_names
@dataclass(frozen=True)
class Estimand:
    """A quantity T(G) to be estimated: a ratio of two linear functionals of the prior G.

    Built-in estimands are chosen by name; see `Analysis.interval`. Define your own with `of_prior`
    or `of_posterior`.

    Attributes
    ----------
    name : str
        The name that results show.
    definition : callable
        Takes the prior class and the point `at`, and returns T as a function of the weights.
    argument : {"z", "power"} or None
        What `at` means, if the estimand takes it.
    any_model : bool
        Whether it is defined for counts as well as z-scores.
    transform : callable
        An increasing function that is applied to the ratio, and so to both endpoints.
    jumps : callable or None
        Takes `at`, and returns the values of |μ| at which the integrand jumps.

    Examples
    --------
    >>> import selective_eb as seb
    >>> second_moment = seb.Estimand.of_prior(lambda mu: mu**2)
    >>> round(seb.evaluate(seb.Prior(seb.Dictionary.normals(0, 3), [1]), second_moment), 4)
    9.0
    """

    name: str
    definition: Definition
    argument: Literal["z", "power"] | None = None
    any_model: bool = False
    transform: Function = _identity
    jumps: Jumps | None = None

    @staticmethod
    def of_prior(h: Function, *, name: str = "custom", breaks: ArrayLike = ()) -> "Estimand":
        """Define the estimand E[h(μ)], an average over all studies, published or not.

        Parameters
        ----------
        h : callable
            A function of μ that works elementwise on arrays.
        name : str, default "custom"
            The name that results show.
        breaks : array_like, optional
            The values of |μ| at which h jumps or has a kink.

        Returns
        -------
        Estimand

        Notes
        -----
        Under the normal model, μ is the true effect in units of its standard error, so that
        Z | μ ~ N(μ, 1). Absolute z-scores do not identify its sign, and the expectation is taken
        under the symmetrized prior: an odd function has expectation 0. Under the Poisson model, μ
        is the rate and nothing is symmetrized.

        The quadrature assumes that h varies on a scale of about 1 or more between its breaks. It
        is checked on a second grid, and using the estimand raises `InputError` if the two differ.

        Examples
        --------
        The share of studies with |μ| < 1, if μ ~ N(0, 1):

        >>> import selective_eb as seb
        >>> small = seb.Estimand.of_prior(lambda mu: abs(mu) < 1, name="small", breaks=[1])
        >>> round(seb.evaluate(seb.Prior(seb.Dictionary.normals(0, 1), [1]), small), 4)
        0.6827
        """

        def definition(tilted: TiltedClass, _: float) -> Ratio:
            def integrate(edges: Array) -> Array:
                return tilted.model.prior_expectation(tilted.dictionary, h, edges)

            return Ratio.linear(_checked_integral(integrate, breaks, name))

        return Estimand(name, definition, any_model=True)

    @staticmethod
    def of_posterior(h: Function, *, name: str = "custom", breaks: ArrayLike = ()) -> "Estimand":
        """Define the estimand E[h(μ) | Z = at], an average over the studies with one z-score.

        With `between` in place of `at`, it is the average over a range of |z|, with Z positive.

        Parameters
        ----------
        h, name, breaks
            As in `of_prior`, whose notes on the sampling model apply here too.

        Returns
        -------
        Estimand

        Examples
        --------
        If μ ~ N(0, 1), the posterior mean is half the z-score.

        >>> import selective_eb as seb
        >>> mean = seb.Estimand.of_posterior(lambda mu: mu)
        >>> round(seb.evaluate(seb.Prior(seb.Dictionary.normals(0, 1), [1]), mean, at=3), 4)
        1.5
        """

        def summary(posterior: Posterior, _: float) -> Array:
            return _checked_integral(partial(posterior.expect, h), breaks, name)

        return Estimand(name, GivenZ(summary), "z", any_model=True)

    def ratio(self, tilted: TiltedClass, at: At) -> Ratio:
        """Return T as a function of the prior weights π."""
        self.check(tilted, at)
        if isinstance(at, Between):
            assert isinstance(self.definition, GivenZ)
            return self.definition.over(tilted, at, self.jumps)
        return self.definition(tilted, np.nan if at is None else at)

    def tilted_ratio(self, tilted: TiltedClass, at: At) -> Ratio:
        """Return T as a function of the tilted weights w."""
        return tilted.tilt_ratio(self.ratio(tilted, at))

    def check(self, tilted: TiltedClass, at: At) -> None:
        """Raise `InputError` unless the estimand is defined for this model and point."""
        # The definitions assume unit normal noise, which a subclass of the model may not have.
        if type(tilted.model) is not FoldedNormal:
            if not self.any_model:
                raise InputError(f"{self.name} is defined for z-scores only.")
            if isinstance(at, Between):
                raise InputError("`between=` is for z-scores only. For counts, use `at=`.")
        check_argument(self.name, self.argument, at, isinstance(self.definition, GivenZ))


def check_argument(name: str, argument: str | None, at: At, takes_range: bool = False) -> None:
    """Raise `InputError` unless `at` suits an estimand that takes this kind of argument."""
    if isinstance(at, Between):
        if not takes_range:
            raise InputError(
                f"{name} does not describe the studies with a given |z|, so it takes no range. "
                "Leave out `between=`."
            )
    elif argument is None:
        if at is not None:
            raise InputError(f"{name} is a single number. Leave out `at=`.")
    elif at is None:
        example = 2.22 if argument == "z" and name != "publication" else 0.8
        or_range = ", or a range, such as `between=1.96`" if takes_range else ""
        needed = "z-score" if argument == "z" else "level of power"
        raise InputError(f"{name} needs a {needed}. Give one, such as `at={example}`{or_range}.")
    elif argument == "power" and not NULL_POWER <= at < 1:
        raise InputError(f"{name} needs a power from 0.05 to below 1, such as 0.8, not {at:g}.")
    elif not abs(at) <= LARGEST_Z:
        raise InputError(f"{name} needs a z within ±{LARGEST_Z:g}, not {at:g}.")


def point_or_range(at: At, between: object) -> At:
    """Return whichever of the two arguments is given."""
    if between is None:
        return at
    if at is not None:
        raise InputError("Give either `at=` or `between=`, not both.")
    return as_between(between)


def _checked_integral(integrate: Function, breaks: ArrayLike, name: str) -> Array:
    """Integrate on two unrelated grids, which disagree if a jump was not declared."""
    declared = as_vector(breaks, "breaks")
    fixed = np.concatenate([declared, -declared, [0]])
    first = integrate(np.concatenate([QUADRATURE_BREAKS, fixed]))
    second = integrate(np.concatenate([1.07 * QUADRATURE_BREAKS + 0.0613, fixed]))
    if not (np.isfinite(first).all() and np.allclose(first, second, rtol=1e-6, atol=1e-6)):
        raise InputError(
            f"The function behind {name} cannot be integrated accurately. It must be finite, and "
            "`breaks` must list each |μ| at which it jumps or has a kink."
        )
    return first


class GivenZ:
    """The definition of a posterior expectation given Z = z, under the symmetrized prior.

    `summary` takes the posterior of μ under each component, and z. By Bayes' rule, the estimand is
    the mean of its values over the components, weighted by πⱼfⱼ(z). Over a range of |z|, the
    summary gets an array of z, so it must work elementwise.
    """

    def __init__(self, summary: Summary, *, is_probability: bool = False) -> None:
        self._summary, self.is_probability = summary, is_probability
        # Classes share families, and quadrature is slow.
        self._for_family = lru_cache(maxsize=1024)(self._summarize)

    def __call__(self, tilted: TiltedClass, z: float) -> Ratio:
        """Return the estimand at one z. A probability takes the sign of z as positive."""
        if self.is_probability:
            z = abs(z)
        values = tilted.dictionary.per_component(
            lambda family: self._for_family(family, tilted.model, z)
        )
        return self._within_limits(Ratio(values, tilted.model.log_density(tilted.dictionary, z)))

    def over(self, tilted: TiltedClass, between: Between, jumps: Jumps | None) -> Ratio:
        """Return the estimand over a range of |z|, with the sign of z taken as positive."""
        return self._within_limits(over_range(tilted.dictionary, self._summary, between, jumps))

    def _summarize(self, family: Family, model: SamplingModel, z: float) -> Array:
        return model.posterior(Dictionary((family,)), z, lambda post: self._summary(post, z))

    def _within_limits(self, ratio: Ratio) -> Ratio:
        return replace(ratio, values=np.clip(ratio.values, 0, 1)) if self.is_probability else ratio


def given_abs_z(probability: Summary) -> GivenZ:
    """Turn a posterior probability given Z = z > 0 into the definition of one given |Z| = z."""
    return GivenZ(probability, is_probability=True)
