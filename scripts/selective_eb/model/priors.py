"""Prior classes as convex hulls of finite dictionaries (the paper's Supplement D.1)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, Seed, as_vector
from selective_eb.errors import InputError, require_choice
from selective_eb.model.components import Family, Normals, Uniforms


@dataclass(frozen=True, eq=False)
class Dictionary:
    """Components G₁, …, G_K whose mixtures form a prior class. Join dictionaries with `+`."""

    families: tuple[Family, ...]
    name: str = "custom"
    reach: float = np.inf  # beyond this |z| the grid, not the data, narrows intervals

    @staticmethod
    def normals(mean: ArrayLike, sd: ArrayLike) -> "Dictionary":
        means, sds = _paired(mean, "mean", sd, "sd")
        if (sds < 0).any():
            raise InputError(f"sd must not be negative, but holds {sds.min()}.")
        return Dictionary((Normals(means, sds),))

    @staticmethod
    def points(locations: ArrayLike) -> "Dictionary":
        return Dictionary.normals(locations, 0)

    @staticmethod
    def uniforms(lower: ArrayLike, upper: ArrayLike) -> "Dictionary":
        lowers, uppers = _paired(lower, "lower", upper, "upper")
        if (lowers >= uppers).any():
            raise InputError("Each uniform component needs lower < upper.")
        return Dictionary((Uniforms((lowers + uppers) / 2, (uppers - lowers) / 2),))

    def __add__(self, other: "Dictionary") -> "Dictionary":
        return Dictionary(self.families + other.families)

    def __len__(self) -> int:
        return sum(len(family.centre) for family in self.families)

    def __repr__(self) -> str:
        return f"<Dictionary {self.name}: {len(self)} components>"

    def notes_on_reach(self, values: Sequence[float | None]) -> tuple[str, ...]:
        note = (
            f"Where z or the posterior mean goes beyond ±{self.reach:g}, the grid of the "
            f"class {self.name} can narrow intervals more than the data do."
        )
        return (note,) * any(x and abs(x) > self.reach for x in values)

    def each(self, quantity: Callable[[Family], Array]) -> Array:
        """A quantity for every component, along the last axis."""
        return np.concatenate([quantity(family) for family in self.families], axis=-1)


def _paired(a: ArrayLike, a_name: str, b: ArrayLike, b_name: str) -> tuple[Array, Array]:
    first, second = as_vector(a, a_name), as_vector(b, b_name)
    if 0 in (len(first), len(second)) or len({len(first), len(second)} - {1}) > 1:
        raise InputError(
            f"{a_name} has {len(first)} values and {b_name} has {len(second)}. "
            "Give equally many, or a single one for either."
        )
    return first + 0 * second, second + 0 * first


@dataclass(frozen=True, eq=False)
class Prior:
    """The mixture G = Σ weights[j]·G_j. Only its symmetrization is identified from |z|."""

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
        return (
            f"<Prior in {self.dictionary.name}: {used} of {len(self.weights)} components have "
            "weight>"
        )

    def symmetrized(self) -> "Prior":
        """Symm[G]: the law of μ after a fair flip of its sign."""
        mirrored = Dictionary(tuple(family.mirror() for family in self.dictionary.families))
        return Prior(self.dictionary + mirrored, np.tile(self.weights, 2))

    def draw(self, size: int, rng: Seed = None) -> Array:
        generator = np.random.default_rng(rng)
        which = generator.choice(len(self.weights), size, p=self.weights)
        mu = np.empty(size)
        for family in self.dictionary.families:
            here = (which >= 0) & (which < len(family.centre))
            mu[here] = family.draw(which[here], generator)
            which -= len(family.centre)
        return mu


_LOCATIONS = np.linspace(0, 12, 961)


_CLASSES: dict[str, Callable[[Array], Dictionary]] = {
    "normal-scale": lambda scales: Dictionary.normals(0, scales),
    "unimodal": lambda scales: Dictionary.uniforms(-scales, scales),
    "all": lambda scales: Dictionary.normals(_LOCATIONS, 0.05) + Dictionary.normals(0, scales),
    "zcurve": lambda _: Dictionary.points(np.arange(7)),
}
_REACH = {"normal-scale": 100, "unimodal": 100, "all": 9, "zcurve": np.inf}


def _built(name: str, steps: int = 1, first: int = 0) -> Dictionary:
    """The paper's 65 scales, with `steps` to each of theirs from number `first` up to 39."""
    scales = 0.001 * 1.2 ** np.union1d(np.arange(65), np.arange(first * steps, 58 * steps) / steps)
    return replace(_CLASSES[name](scales), name=name, reach=_REACH[name])


def finer(dictionary: Dictionary, steps: int, first: int) -> Dictionary:
    """A built-in class with more scales. A user's own class stays as it is."""
    is_ours = PRIOR_CLASSES.get(dictionary.name) is dictionary
    return _built(dictionary.name, steps, first) if is_ours else dictionary


PRIOR_CLASSES = {name: _built(name) for name in _CLASSES}
PAPER_CLASSES = ("normal-scale", "unimodal", "all")


def prior_class(prior: str | Dictionary) -> Dictionary:
    if isinstance(prior, Dictionary):
        return prior
    require_choice("prior class", prior, PRIOR_CLASSES)
    return PRIOR_CLASSES[prior]
