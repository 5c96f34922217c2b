"""The simulated literatures of the coverage map."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.special import ndtr

import selective_eb as seb
from pipeline.extensions import failures
from selective_eb.arrays import Array
from selective_eb.model.prior_classes import PRIOR_CLASSES
from selective_eb.model.tilting import tilted_class

SIZES = (10, 100, 1000, 10_000, 250_000)  # results in the selection set
FEW_SIZES = (10, 1000, 250_000)  # for the classes that are slow
STUDIES = (30, 100, 1000)


@dataclass(frozen=True, eq=False)
class World:
    """A true prior, a way of reporting results, and the class under which they are analysed."""

    prior: str
    truth: seb.Prior
    # exact, off-grid (between the paper's scales), rounded, clustered or broken (an assumption)
    reporting: str = "exact"
    sizes: tuple[int, ...] = SIZES  # with a `process`, of studies run
    cutoff: float = 2.1
    upper_cutoff: float = np.inf
    process: failures.Process | None = None
    selection_ratio: float = 1

    @cache  # noqa: B019  (there are few worlds, and they last)
    def value(self, estimand: str, at: float | None) -> float:
        """Return the true value of an estimand."""
        return seb.evaluate(
            self.truth, estimand, at, cutoff=self.cutoff, upper_cutoff=self.upper_cutoff
        )

    def for_zcurve(self, n: int, rng: np.random.Generator) -> seb.Scores:
        """Draw n significant results, as z-curve uses all of those."""
        return self._significant.draw(n, rng)

    @cached_property
    def _significant(self) -> "World":
        return replace(self, cutoff=1.96, upper_cutoff=np.inf)

    def draw(self, n: int, rng: np.random.Generator) -> seb.Scores:
        """Draw a literature of n selected results or, with a `process`, of n studies run."""
        if self.process:
            return self.process(self.truth, n, rng)
        z = np.interp(np.sort(rng.random(n)), *self._quantiles)
        return _as_rounded_p(z) if self.reporting == "rounded" else seb.Scores.exact(z)

    @cached_property
    def _quantiles(self) -> tuple[Array, Array]:
        """The quantiles of the selected |z|, from 1.96 if rounding can cross the cutoff."""
        first = 1.96 if self.reporting == "rounded" else self.cutoff
        tilted = tilted_class(self.truth.dictionary, first, self.upper_cutoff, "normal")
        grid = np.minimum(first + np.sinh(np.linspace(0, 7, 8000)), self.upper_cutoff)
        return tilted.cdf(grid) @ tilted.tilt(self.truth.weights), grid


def _as_rounded_p(z: Array) -> seb.Scores:
    """Round p to two decimals, or to one digit below 0.01, and read it as a user's file."""
    import pandas as pd

    p = np.maximum(2 * ndtr(-z), 1e-300)
    return seb.read(
        pd.DataFrame({"p": [f"{x:.2f}" if x >= 0.01 else f"{x:.0e}" for x in p]})
    ).scores


def _of(prior: str, weights: dict[int, float], **settings: object) -> World:
    """Build a world from a mixture of the class's own components, given by their numbers."""
    dictionary = PRIOR_CLASSES[prior]
    mixture = np.bincount(list(weights), list(weights.values()), len(dictionary))
    return World(prior, seb.Prior(dictionary, mixture), **settings)  # type: ignore[arg-type]


def _midway(prior: str, components: seb.Dictionary, n: int) -> World:
    """Build a world whose truth lies between the paper's grid points."""
    return World(prior, seb.Prior(components, np.ones(len(components))), "off-grid", (n,))


def _real(process: failures.Process, studies: int, reporting: str, cutoff: float = 2.1) -> World:
    truth = seb.Prior(seb.Dictionary.normals(0, [1, 2.5, 5]), np.array([0.5, 0.35, 0.15]))
    return World("normal-scale", truth, reporting, (studies,), cutoff, process=process)


def one_topic(mean: float, sd: float) -> seb.Prior:
    """Return the prior of μ for standardized effects N(mean, sd²), with 20 to 90 people an arm."""
    inverse_se = np.sqrt(np.array([20, 30, 40, 45, 50, 60, 90]) / 2)
    return seb.Prior(seb.Dictionary.normals(mean * inverse_se, sd * inverse_se), np.ones(7))


# Meta-analyses of a treatment that works: the mean and SD of its effect, and the number of studies.
ONE_TOPIC = [(0.5, 0.1, 100), (0.5, 0.2, 400), (0.7, 0.3, 400), (0.3, 0.15, 1000)]
# A field in which four of five effects are null, and the others lie in the expected direction.
_MOSTLY_NULL = seb.Prior(seb.Dictionary.normals([0, 2.5], [0.001, 1]), np.array([0.8, 0.2]))

# Scale number 38 is 1.02, and four steps double it. Location number 80 is 1.
_DENSE = {k: float(np.exp(-(((k - 41) / 5) ** 2) / 2)) for k in range(28, 58)}
_SPREAD = {k: float(np.exp(-k / 160)) for k in range(0, 960, 4)}
_ZCURVES = {"cutoff": 1.96, "upper_cutoff": 6}
_TWO, _CLUSTERED = {20: 0.5, 46: 0.5}, {"reporting": "clustered", "sizes": STUDIES}
_G3 = seb.Prior(seb.Dictionary.normals(0, [1.6, 6.5]), np.array([0.93, 0.07]))

WORLDS = {
    "G1": _of("zcurve", {1: 0.16, 2: 0.59, 4: 0.03, 5: 0.12, 6: 0.10}, **_ZCURVES),
    "G2": _of("zcurve", {0: 0.25, 4: 0.75}, **_ZCURVES),
    "G3": World("normal-scale", _G3, "off-grid"),
    "dense-normal": _of("normal-scale", _DENSE),
    "dense-uniform": _of(
        "unimodal", {k + 3: weight for k, weight in _DENSE.items()}, sizes=FEW_SIZES
    ),
    "dense-all": _of("all", _SPREAD, sizes=FEW_SIZES),
    "one-normal": _of("normal-scale", {42: 1}),
    "two-uniforms": _of("unimodal", {20: 0.7, 46: 0.3}, sizes=FEW_SIZES),
    "two-peaks": _of("all", {80: 0.6, 320: 0.4}, sizes=FEW_SIZES),
    "atoms-1-3-5": _of("zcurve", {1: 1, 3: 1, 5: 1}),
    "atoms-3-6": _of("zcurve", {3: 1, 6: 1}),
    "off-grid-normal": _midway("normal-scale", seb.Dictionary.normals(0, 3.34), 250_000),
    "off-grid-uniform": _midway("unimodal", seb.Dictionary.uniforms(-5.77, 5.77), 10_000),
    "off-grid-small": _midway("unimodal", seb.Dictionary.uniforms(-2.78, 2.78), 2500),
    "off-grid-point": _midway("all", seb.Dictionary.points(2.756), 2500),
    "off-grid-far": _midway("all", seb.Dictionary.points([1, 15]), 2500),
    "rounded": World("normal-scale", _G3, "rounded", (100, 1000, 10_000)),
    "clustered": _of("normal-scale", _DENSE, **_CLUSTERED, process=failures.clustered()),
    "clustered-atoms": _of(
        "zcurve", {1: 1, 3: 1, 5: 1}, **_CLUSTERED, process=failures.clustered()
    ),
    "lopsided": _of("unimodal", _TWO, **_CLUSTERED, process=failures.clustered(True)),
    "clustered-pooled": _of(
        "normal-scale", _DENSE, **_CLUSTERED, process=failures.clustered(False, "pooled")
    ),
    "lopsided-pooled": _of(
        "unimodal", _TWO, **_CLUSTERED, process=failures.clustered(True, "pooled")
    ),
    "rows-significant": _real(failures.row_by_row(8, 0), 3000, "clustered"),
    "rows-three": _real(failures.row_by_row(3, 0.3), 3000, "clustered"),
    "rows-eight": replace(_real(failures.row_by_row(8, 0.1), 0, "clustered"), sizes=(60, 300)),
    "rows-half-alike": _real(failures.row_by_row(8, 0.1, 0.5), 3000, "clustered"),
    "rows-weighted": _real(failures.row_by_row(3, 0.3, per_study="all"), 3000, "broken"),
    "rows-drawn": _real(failures.row_by_row(3, 0.3, per_study="one"), 3000, "broken"),
    **{
        f"{name}{suffix}": _real(process, studies, "broken", cutoff)
        for name, process, studies in [
            ("optional-stopping", failures.optional_stopping, 3000),
            ("first-of-three", failures.first_of_three, 30_000),
            ("best-of-three", failures.best_of_three, 30_000),
        ]
        for suffix, cutoff in [("", 2.1), ("-strict", 2.58)]
    },
    **{
        f"one-topic-{mean}-{sd}-{prior}": World(
            prior, one_topic(mean, sd), "broken", (studies,), process=failures.unselected
        )
        for mean, sd, studies in ONE_TOPIC
        for prior in ("normal-scale", "unimodal", "all")
    },
    **{
        f"one-sided-ratio-{ratio}": World(
            "all",
            _MOSTLY_NULL,
            "broken",
            (30_000,),
            process=failures.expected_direction_only,
            selection_ratio=ratio,
        )
        for ratio in (1, 2)
    },
    "focal-row": _real(failures.focal_row, 3000, "broken"),
    "small-errors": _real(failures.small_errors, 30_000, "broken"),
    "t-10": _real(failures.t_tests(10), 2000, "broken"),
    "t-30": _real(failures.t_tests(30), 2000, "broken"),
}
