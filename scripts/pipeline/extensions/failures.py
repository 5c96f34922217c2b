"""Ways in which real literatures come about. Each turns true effects into published results."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from scipy import special

from selective_eb.arrays import Array
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.priors import Prior
from selective_eb.model.scores import Scores

Process: TypeAlias = Callable[[Prior, int, Generator], Scores]  # for a number of studies run


def clustered(lopsided: bool = False, per_study: str = "all") -> Process:
    """Publish all rows. Half of them share their study's effect, and all share half their noise."""

    def draw(truth: Prior, count: int, rng: Generator) -> Scores:
        rows = np.ceil(rng.lognormal(1, 1, count)).astype(int)
        if lopsided:
            rows[0] = rows[1:].sum()
        study = np.repeat(np.arange(count), rows)
        noise = (rng.normal(size=count)[study] + rng.normal(size=len(study))) / np.sqrt(2)
        return Scores.exact(_effects(truth, study, 0.5, rng) + noise, study, per_study)

    return draw


def row_by_row(rows: int, shown: float, alike: float = 1, per_study: str = "pooled") -> Process:
    """Publish a non-significant row with probability `shown`, whatever the other rows show."""

    def draw(truth: Prior, count: int, rng: Generator) -> Scores:
        study = np.repeat(np.arange(count), rows)
        z = _effects(truth, study, alike, rng) + rng.normal(size=len(study))
        kept = (np.abs(z) >= SIGNIFICANT) | (rng.random(len(z)) < shown)
        if per_study != "one":
            return Scores.exact(z[kept], study[kept], per_study)
        order = rng.permutation(np.flatnonzero(kept))
        return Scores.exact(z[order[np.unique(study[order], return_index=True)[1]]])

    return draw


def unselected(truth: Prior, count: int, rng: Generator) -> Scores:
    """Publish every study."""
    return Scores.exact(truth.draw(count, rng) + rng.normal(size=count))


def expected_direction_only(truth: Prior, count: int, rng: Generator) -> Scores:
    """Publish significant results only if they are positive, and a tenth of the others."""
    z = truth.draw(count, rng) + rng.normal(size=count)
    return Scores.exact(
        z[(z >= SIGNIFICANT) | ((np.abs(z) < SIGNIFICANT) & (rng.random(count) < 0.1))]
    )


def focal_row(truth: Prior, count: int, rng: Generator) -> Scores:
    """Publish all eight rows of a study if its first is significant. They share one effect."""
    z = truth.draw(count, rng)[:, None] + rng.normal(size=(count, 8))
    published = z[np.abs(z[:, 0]) >= SIGNIFICANT]
    return Scores.exact(published.ravel(), np.repeat(np.arange(len(published)), 8), "pooled")


def optional_stopping(truth: Prior, count: int, rng: Generator) -> Scores:
    """Add a quarter of the planned sample until the result is significant, up to four times."""
    size = np.linspace(1, 2, 5)
    noise = (rng.normal(size=(count, 5)) * np.sqrt(np.diff(size, prepend=0))).cumsum(axis=1)
    return _first_significant((truth.draw(count, rng)[:, None] * size + noise) / np.sqrt(size))


def first_of_three(truth: Prior, count: int, rng: Generator) -> Scores:
    """Report the first significant outcome of three."""
    return _first_significant(_three_outcomes(truth, count, rng))


def best_of_three(truth: Prior, count: int, rng: Generator) -> Scores:
    """Report the most significant outcome of three."""
    return Scores.exact(np.abs(_three_outcomes(truth, count, rng)).max(axis=1))


def small_errors(truth: Prior, count: int, rng: Generator) -> Scores:
    """Report standard errors that are too small by a factor of 1.3."""
    return Scores.exact(1.3 * (truth.draw(count, rng) + rng.normal(size=count)))


def t_tests(df: int) -> Process:
    """Report t-tests, converted to z through their p-values."""

    def draw(truth: Prior, count: int, rng: Generator) -> Scores:
        z = truth.draw(count, rng) + rng.normal(size=count)
        t = np.abs(z) / np.sqrt(rng.chisquare(df, count) / df)
        return Scores.exact(special.ndtri(special.stdtr(df, -t)))

    return draw


def _effects(truth: Prior, study: Array, alike: float, rng: Generator) -> Array:
    shared, own = truth.draw(study.max() + 1, rng)[study], truth.draw(len(study), rng)
    return np.where(rng.random(len(study)) < alike, shared, own)


def _three_outcomes(truth: Prior, count: int, rng: Generator) -> Array:
    """Draw three z-scores of one true effect, with a correlation of 0.5."""
    noise = (rng.normal(size=(count, 1)) + rng.normal(size=(count, 3))) / np.sqrt(2)
    return truth.draw(count, rng)[:, None] + noise


def _first_significant(tries: Array) -> Scores:
    """Take the first significant try in each row, or else the last."""
    stops = np.abs(tries) >= SIGNIFICANT
    stops[:, -1] = True
    return Scores.exact(tries[np.arange(len(tries)), stops.argmax(axis=1)])
