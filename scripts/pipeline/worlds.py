"""The simulated literatures of the coverage map."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.special import ndtr

import selective_eb as seb
from selective_eb.arrays import Array
from selective_eb.model.priors import PRIOR_CLASSES
from selective_eb.model.tilting import tilted_class

SIZES = (10, 100, 1000, 10_000, 250_000)  # results in the selection set
STUDIES = (30, 100, 1000)
_ALIKE = 0.5  # the chance that a row shares its study's true effect, and the noise that they share


@dataclass(frozen=True, eq=False)
class World:
    prior: str
    truth: seb.Prior
    reporting: str = "exact"  # or rounded, clustered, lopsided, or off-grid: between two scales
    sizes: tuple[int, ...] = SIZES
    cutoff: float = 2.1
    upper_cutoff: float = np.inf

    @cache  # noqa: B019  (there are few worlds, and they last)
    def value(self, estimand: str, at: float | None) -> float:
        return seb.evaluate(
            self.truth, estimand, at, cutoff=self.cutoff, upper_cutoff=self.upper_cutoff
        )

    def for_zcurve(self, n: int, rng: np.random.Generator) -> seb.Scores:
        """n significant results, as z-curve takes all of those."""
        return self._significant.draw(n, rng)

    @cached_property
    def _significant(self) -> "World":
        return replace(self, cutoff=1.96, upper_cutoff=np.inf)

    def draw(self, n: int, rng: np.random.Generator) -> seb.Scores:
        if self.reporting in ("clustered", "lopsided"):
            return self._studies(n, rng)
        z = np.interp(np.sort(rng.random(n)), *self._quantiles)
        return _as_rounded_p(z) if self.reporting == "rounded" else seb.Scores.exact(z)

    @cached_property
    def _quantiles(self) -> tuple[Array, Array]:
        """Of the selected |z|. Rounding moves results across the cutoff, so then from 1.96."""
        first = 1.96 if self.reporting == "rounded" else self.cutoff
        space = tilted_class(self.truth.dictionary, first, self.upper_cutoff, "normal")
        grid = np.minimum(first + np.sinh(np.linspace(0, 7, 8000)), self.upper_cutoff)
        return space.cdf(grid) @ space.tilt(self.truth.weights), grid

    def _studies(self, count: int, rng: np.random.Generator) -> seb.Scores:
        """All rows of `count` studies."""
        rows = np.ceil(rng.lognormal(1, 1, count)).astype(int)
        if self.reporting == "lopsided":
            rows[0] = rows[1:].sum()
        study = np.repeat(np.arange(count), rows)
        shared, own = self.truth.draw(count, rng)[study], self.truth.draw(len(study), rng)
        mu = np.where(rng.random(len(study)) < _ALIKE, shared, own)
        noise = np.sqrt(_ALIKE) * rng.normal(size=count)[study]
        return seb.Scores.exact(
            mu + noise + np.sqrt(1 - _ALIKE) * rng.normal(size=len(study)), study
        )


def _as_rounded_p(z: Array) -> seb.Scores:
    """To two decimals or, below 0.01, to one digit; and read as a user's file would be."""
    import pandas as pd

    p = np.maximum(2 * ndtr(-z), 1e-300)
    return seb.read(
        pd.DataFrame({"p": [f"{x:.2f}" if x >= 0.01 else f"{x:.0e}" for x in p]})
    ).scores


def _of(prior: str, weights: dict[int, float], **settings: object) -> World:
    """A mixture of the class's own components, by their numbers."""
    dictionary = PRIOR_CLASSES[prior]
    mixture = np.bincount(list(weights), list(weights.values()), len(dictionary))
    return World(prior, seb.Prior(dictionary, mixture), **settings)  # type: ignore[arg-type]


def _midway(prior: str, component: seb.Dictionary, sizes: tuple[int, ...] = SIZES[1:4]) -> World:
    """One component midway between two scales, where the grid does its worst."""
    return World(prior, seb.Prior(component, np.ones(1)), "off-grid", sizes)


# Scale number 38 is 1.02, and four steps double it. Location number 80 is 1.
_DENSE = {k: float(np.exp(-(((k - 41) / 5) ** 2) / 2)) for k in range(28, 58)}
_SPREAD = {k: float(np.exp(-k / 160)) for k in range(0, 960, 4)}
_ZCURVES = {"cutoff": 1.96, "upper_cutoff": 6}
_G3 = seb.Prior(seb.Dictionary.normals(0, [1.6, 6.5]), np.array([0.93, 0.07]))

WORLDS = {
    "G1": _of("zcurve", {1: 0.16, 2: 0.59, 4: 0.03, 5: 0.12, 6: 0.10}, **_ZCURVES),
    "G2": _of("zcurve", {0: 0.25, 4: 0.75}, **_ZCURVES),
    "G3": World("normal-scale", _G3, "off-grid"),
    "dense-normal": _of("normal-scale", _DENSE),
    "dense-uniform": _of("unimodal", {k + 3: weight for k, weight in _DENSE.items()}),
    "dense-all": _of("all", _SPREAD, sizes=(10, 1000, 250_000)),
    "one-normal": _of("normal-scale", {42: 1}),
    "two-uniforms": _of("unimodal", {20: 0.7, 46: 0.3}),
    "two-peaks": _of("all", {80: 0.6, 320: 0.4}, sizes=(10, 1000, 250_000)),
    "atoms-1-3-5": _of("zcurve", {1: 1, 3: 1, 5: 1}),
    "atoms-3-6": _of("zcurve", {3: 1, 6: 1}),
    "off-grid-normal": _midway("normal-scale", seb.Dictionary.normals(0, 3.34)),
    "off-grid-uniform": _midway("unimodal", seb.Dictionary.uniforms(-5.77, 5.77)),
    # The most results at which the likelihood keeps the paper's small uniform scales.
    "off-grid-small": _midway("unimodal", seb.Dictionary.uniforms(-2.78, 2.78), (2500,)),
    "clustered": _of("normal-scale", _DENSE, reporting="clustered", sizes=STUDIES),
    "clustered-atoms": _of("zcurve", {1: 1, 3: 1, 5: 1}, reporting="clustered", sizes=STUDIES),
    "lopsided": _of("unimodal", {20: 0.5, 46: 0.5}, reporting="lopsided", sizes=STUDIES),
    "rounded": World("normal-scale", _G3, "rounded", (100, 1000, 10_000)),
}
