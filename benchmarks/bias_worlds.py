"""Synthetic meta-analyses of standardized effects, with about 40 people in each arm."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

import selective_eb as seb
from selective_eb.arrays import Array

Design = Callable[[int, np.random.Generator], tuple[Array, Array]]  # true effects, people an arm
_LOG_ODDS = np.pi / np.sqrt(3)  # for each unit of a standardized effect


def _arms(n: int, rng: np.random.Generator) -> Array:
    return np.maximum(rng.lognormal(np.log(40), 0.6, n), 8)


def normal(n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    return rng.normal(0.3, 0.2, n), _arms(n, rng)


def skewed(n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    return rng.exponential(0.3, n), _arms(n, rng)


def two_point(n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    return rng.choice([0, 0.6], n), _arms(n, rng)


def null(n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    return np.zeros(n), _arms(n, rng)


def planned(n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Each sample is planned for 80% power, from a guess that overstates the effect by a third."""
    effect = rng.lognormal(np.log(0.33), 0.5, n)
    guess = effect * rng.lognormal(np.log(4 / 3), 0.2, n)
    return effect, np.clip(2 * (2.8 / guess) ** 2, 8, 2000)


def small_are_larger(n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    arms = _arms(n, rng)
    return rng.normal(1.5 * np.sqrt(2 / arms), 0.1), arms


# The chance of publication, from the two-sided p-value
PUBLICATION: dict[str, Callable[[Array], Array]] = {
    "none": np.ones_like,
    "step": lambda p: np.where(p < 0.05, 1, 0.2),
    "two steps": lambda p: np.select([p < 0.05, p < 0.1], [1, 0.6], 0.15),
    "smooth": lambda p: np.exp(-8.45 * p),
}


@dataclass(frozen=True)
class World:
    design: Design
    bias: str = "none"
    reported_as: str = "exact"  # or one of ROUNDINGS
    is_clustered: bool = False

    def __str__(self) -> str:
        parts = [self.design.__name__.replace("_", " "), self.reported_as]
        return ", ".join([*parts, "pooled"] if self.is_clustered else parts)

    def draw(self, n: int, rng: np.random.Generator) -> tuple[seb.Scores, pd.DataFrame]:
        """Return n published results as our reader gives them, and as `yi` and `sei`."""
        run = 30 * n
        effect, arms = self.design(run, rng)
        noise, study = rng.normal(size=run), np.arange(run)
        if self.is_clustered:  # the rows of a study share its effect, and half their noise
            study = np.repeat(study, rng.geometric(0.25, run))[:run]
            effect, arms = effect[study], arms[study]
            noise = (noise[study] + rng.normal(size=run)) / np.sqrt(2)
        se = np.sqrt(2 / arms)
        table = pd.DataFrame({"yi": effect + se * noise, "sei": se, "study": study})
        table["p"] = 2 * ndtr(-abs(table["yi"] / se))
        table = table[rng.random(run) < PUBLICATION[self.bias](table["p"].to_numpy())].head(n)
        return self._as_reported(table)

    def _as_reported(self, table: pd.DataFrame) -> tuple[seb.Scores, pd.DataFrame]:
        if self.reported_as == "exact":
            study = table["study"] if self.is_clustered else None
            return seb.Scores.exact(table["yi"] / table["sei"], study, "pooled"), table
        if self.reported_as.startswith("p "):
            p = table["p"].map("{:.1e}".format)
            if self.reported_as == "p to 2 decimals":
                p = p.where(table["p"] < 0.005, table["p"].map("{:.2f}".format))
            if self.reported_as == "p < .001":  # as the APA's style has it
                p = table["p"].map("{:.3f}".format).where(table["p"] >= 0.001, "<.001")
            return seb.read(pd.DataFrame({"p": p})).scores, table
        decimals = int(self.reported_as[0])
        lower, upper = (
            np.exp(_LOG_ODDS * (table["yi"] + z * table["sei"])).round(decimals)
            for z in (-1.96, 1.96)
        )
        limits = pd.DataFrame({"lower": lower, "upper": upper})
        logs = np.log(limits[(lower > 0) & (lower < upper)])
        table = pd.DataFrame(
            {"yi": logs.mean(axis=1), "sei": (logs["upper"] - logs["lower"]) / 3.92}
        )
        return seb.read(limits, lower="lower", upper="upper", scale="ratio").scores, table


# The first two are of a ratio's limits.
ROUNDINGS = ("2 decimals", "1 decimal", "p to 2 digits", "p to 2 decimals", "p < .001")
DESIGNS = (normal, skewed, two_point, planned, small_are_larger)
WITHOUT_BIAS = [
    *(World(design) for design in (*DESIGNS, null)),
    *(World(normal, reported_as=way) for way in ROUNDINGS),
    World(normal, is_clustered=True),
]
WITH_BIAS = [
    *(World(design, "step") for design in DESIGNS),
    World(normal, "step", is_clustered=True),
    World(normal, "step", "1 decimal"),
    World(normal, "step", "p < .001"),
    World(normal, "two steps"),
    World(normal, "smooth"),
]
