"""Priors, as mixtures over a finite dictionary of components (the paper's Supplement D.1)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, Seed, as_vector
from selective_eb.deprecated import accepts_old_names
from selective_eb.errors import InputError
from selective_eb.model.components import Family, Normals, Uniforms
from selective_eb.notes import Note


@accepts_old_names
@dataclass(frozen=True, eq=False)
class Dictionary:
    """A finite set of distributions G₁, …, G_K for μ, whose mixtures form a prior class.

    Build one with `normals`, `points` or `uniforms`, and join several with ``+``. Pass it as
    `prior` to `Analysis` to use a class of your own. Its length is the number of components.

    Attributes
    ----------
    families : tuple
        The components, in groups of one shape.
    name : str
        The name that results show.
    z_limit : float
        The components reach true effects only up to some size. So an interval about a |z| beyond
        this limit can be too narrow, and carries a note that says so.

    Examples
    --------
    >>> import selective_eb as seb
    >>> seb.Dictionary.points(0) + seb.Dictionary.normals(0, [1, 2, 4])
    <Dictionary custom: 4 components>
    """

    families: tuple[Family, ...]
    name: str = "custom"
    z_limit: float = np.inf

    @staticmethod
    def normals(mean: ArrayLike, sd: ArrayLike) -> "Dictionary":
        """Return a dictionary of normal distributions.

        Parameters
        ----------
        mean, sd : float or array_like
            Means and standard deviations. A single value serves all components.

        Returns
        -------
        Dictionary

        Examples
        --------
        >>> len(Dictionary.normals(0, [1, 2, 4]))
        3
        """
        means, sds = _broadcast(mean, "mean", sd, "sd")
        if (sds < 0).any():
            raise InputError(f"sd must not be negative, but holds {sds.min()}.")
        return Dictionary((Normals(means, sds),))

    @staticmethod
    def points(locations: ArrayLike) -> "Dictionary":
        """Return a dictionary of point masses.

        Parameters
        ----------
        locations : float or array_like
            The values of μ.

        Returns
        -------
        Dictionary

        Examples
        --------
        >>> len(Dictionary.points(range(7)))
        7
        """
        return Dictionary.normals(locations, 0)

    @staticmethod
    def uniforms(lower: ArrayLike, upper: ArrayLike) -> "Dictionary":
        """Return a dictionary of uniform distributions.

        Parameters
        ----------
        lower, upper : float or array_like
            Limits of the supports. A single value serves all components.

        Returns
        -------
        Dictionary

        Examples
        --------
        >>> len(Dictionary.uniforms(0, [1, 5]))
        2
        """
        lowers, uppers = _broadcast(lower, "lower", upper, "upper")
        if (lowers >= uppers).any():
            raise InputError("Each uniform component needs lower < upper.")
        return Dictionary((Uniforms((lowers + uppers) / 2, (uppers - lowers) / 2),))

    def __add__(self, other: "Dictionary") -> "Dictionary":
        return Dictionary(self.families + other.families)

    def __len__(self) -> int:
        return sum(len(family.centre) for family in self.families)

    def __repr__(self) -> str:
        return f"<Dictionary {self.name}: {len(self)} components>"

    def per_component(self, quantity: Callable[[Family], Array]) -> Array:
        """Compute a quantity for each family, and join the results along the last axis."""
        return np.concatenate([quantity(family) for family in self.families], axis=-1)

    def _limit_notes(self, values: Iterable[float | None]) -> tuple[Note, ...]:
        """Serve the deprecated name `notes_on_reach`."""
        return grid_limit_notes(self, filter(None, values))


def grid_limit_notes(dictionary: Dictionary, values: Iterable[float]) -> tuple[Note, ...]:
    """Return a note if any of these values, on the scale of z, is too large for the grid."""
    if all(abs(value) <= dictionary.z_limit for value in values):
        return ()
    text = (
        f"Where z or the posterior mean goes beyond ±{dictionary.z_limit:g}, the grid of the "
        f"class {dictionary.name} can narrow intervals more than the data do."
    )
    return (Note("grid-limit", text),)


def _broadcast(a: ArrayLike, a_name: str, b: ArrayLike, b_name: str) -> tuple[Array, Array]:
    """Convert two arguments to vectors of equal length, repeating a single value."""
    first, second = as_vector(a, a_name), as_vector(b, b_name)
    lengths = len(first), len(second)
    if 0 in lengths or (1 not in lengths and len(first) != len(second)):
        raise InputError(
            f"{a_name} has {len(first)} values and {b_name} has {len(second)}. "
            "Give equally many, or a single one for either."
        )
    return np.resize(first, max(lengths)), np.resize(second, max(lengths))


@dataclass(frozen=True, eq=False)
class Prior:
    """A distribution of μ, given as the mixture G = Σⱼ weights[j]·Gⱼ.

    Parameters
    ----------
    dictionary : Dictionary
        The components Gⱼ.
    weights : array_like
        One non-negative weight for each component. They are rescaled to sum to 1.

    Examples
    --------
    >>> import selective_eb as seb
    >>> prior = seb.Prior(seb.Dictionary.normals(0, [1, 3]), [3, 1])
    >>> prior.weights
    array([0.75, 0.25])
    """

    dictionary: Dictionary
    weights: Array

    def __post_init__(self) -> None:
        weights = as_vector(self.weights, "weights")
        if len(weights) != len(self.dictionary) or weights.min() < 0 or weights.sum() <= 0:
            raise InputError(
                f"Give {len(self.dictionary)} non-negative weights, one per component, not all 0."
            )
        object.__setattr__(self, "weights", weights / weights.sum())

    def __repr__(self) -> str:
        used = int((self.weights > 1e-6).sum())
        total = len(self.weights)
        return f"<Prior in {self.dictionary.name}: {used} of {total} components have weight>"

    def symmetrized(self) -> "Prior":
        """Return Symm[G], the distribution of μ after a fair coin decides its sign.

        Returns
        -------
        Prior
            Absolute z-scores identify only this version of G (the paper's Theorem 4).

        Examples
        --------
        >>> Prior(Dictionary.points(2), [1]).symmetrized().weights
        array([0.5, 0.5])
        """
        mirrored = Dictionary(tuple(family.mirror() for family in self.dictionary.families))
        return Prior(self.dictionary + mirrored, np.tile(self.weights, 2))

    def draw(self, size: int, rng: Seed = None) -> Array:
        """Draw values of μ. Add standard normal noise to them to get z-scores.

        Parameters
        ----------
        size : int
            Number of draws.
        rng : int or numpy.random.Generator, optional
            Seed or generator.

        Returns
        -------
        numpy.ndarray

        Examples
        --------
        >>> Prior(Dictionary.points(2), [1]).draw(3)
        array([2., 2., 2.])
        """
        generator = np.random.default_rng(rng)
        component = generator.choice(len(self.weights), size, p=self.weights)
        mu = np.empty(size)
        first = 0
        for family in self.dictionary.families:
            in_family = (component >= first) & (component < first + len(family.centre))
            mu[in_family] = family.draw(component[in_family] - first, generator)
            first += len(family.centre)
        return mu
