"""Prior classes as convex hulls of finite dictionaries (the paper's Supplement D.1)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, Seed, as_vector
from selective_eb.errors import InputError, require_choice
from selective_eb.model.components import Family, Normals, Uniforms
from selective_eb.model.power import mu_with_power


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


PAPER_CLASSES = ("normal-scale", "unimodal", "all")
CLASS_NAMES = (*PAPER_CLASSES, "zcurve")
GRIDS = ("fine", "paper")
# Where an estimand jumps, a grid without that |μ| errs by a whole step. These are the power bins'.
USUAL_JUMPS = tuple(mu_with_power(k / 20) for k in range(2, 20))


def _on_papers_grid() -> dict[str, Dictionary]:
    scales = 0.001 * 1.2 ** np.arange(65)
    normals, locations = Dictionary.normals(0, scales), np.linspace(0, 12, 961)
    return _named(
        normals,
        Dictionary.uniforms(-scales, scales),
        replace(Dictionary.normals(locations, 0.05) + normals, reach=9),
    )


@lru_cache(maxsize=8)
def _on_fine_grid(steps: int, jumps: tuple[float, ...], last: float) -> dict[str, Dictionary]:
    """Our addition: `steps` scales to each of the paper's from 0.08 up, and points for `all`."""
    scales = 0.001 * 1.2 ** np.append(np.arange(24), np.arange(24 * steps, 64 * steps + 1) / steps)
    edges = np.array(USUAL_JUMPS + jumps)
    widths = np.union1d(scales, edges)
    normals, uniforms = Dictionary.normals(0, scales), Dictionary.uniforms(-widths, widths)
    near = np.linspace(0, 12, 60 * steps + 1)[1:]
    far = np.geomspace(12, scales[-1], 29 * steps)
    # A point at exactly 0 has no sign to agree with.
    points = np.unique(np.concatenate([[0.001], near, far, edges - 1e-9, edges + 1e-9]))
    anything = Dictionary.points(points[points <= last]) + normals + uniforms
    return _named(normals, uniforms, replace(anything, reach=last - 3))


def fine_steps(n: int) -> int:
    """A true scale between two of the grid's costs a deviance in proportion to n / steps⁴."""
    return max(8, math.ceil((n / 30) ** 0.25))


def _named(*dictionaries: Dictionary) -> dict[str, Dictionary]:
    return {
        name: replace(dictionary, name=name, reach=min(dictionary.reach, 100))
        for name, dictionary in zip(PAPER_CLASSES, dictionaries, strict=True)
    } | {"zcurve": replace(Dictionary.points(np.arange(7)), name="zcurve")}


PRIOR_CLASSES = _on_papers_grid()


def prior_class(
    prior: str | Dictionary,
    grid: str = "paper",
    n: int = 0,
    jumps: tuple[float, ...] = (),
    upper_cutoff: float = math.inf,
) -> Dictionary:
    """For a sample of n results. A user's own class stays as it is."""
    if isinstance(prior, Dictionary):
        return prior
    require_choice("prior class", prior, CLASS_NAMES)
    if grid == "paper":
        return PRIOR_CLASSES[prior]
    last = max(12, upper_cutoff + 6)  # a point further out is practically never selected
    return _on_fine_grid(fine_steps(n), jumps, last)[prior]
