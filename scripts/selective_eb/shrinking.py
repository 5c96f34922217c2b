"""Shrink many results at once. This is our addition.

Under every symmetrized prior, the posterior's mean and quantiles, sign agreement and replication
all rise with z, and so do their limits over the band. So the limits are computed on a grid, and
each result takes the lower limit from the grid point below it and the upper from the point above.
That can only widen a range, and it costs no more for a million results than for a few thousand.

The grid is refined until the true effect's range is at most 3% wider than that for a single result.
The same holds for the chances, give or take 0.12 percentage points.

The shrunken estimate is the midpoint of the posterior mean's interval, which exists for rounded
data too. A result that is neither significant nor above the cutoff gets none. The prior is
extrapolated there, so the midpoint can be less accurate than the reported value.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from selective_eb.analysis import Analysis
from selective_eb.arrays import Array
from selective_eb.methods.extensions.search import PRECISION
from selective_eb.model.power import SIGNIFICANT
from selective_eb.notes import Note, ignore_warnings
from selective_eb.results import Interval, TrueEffect, all_notes
from selective_eb.settings import Settings

# A step of the grid is halved until it widens a range by at most 2%, or by a negligible amount.
_FIRST_STEP, _MOST_HALVINGS = 0.5, 10
_ALLOWED_WIDENING, _NEGLIGIBLE = 0.02, 0.001
_STEP_FOR_ESTIMATES = 0.125  # which are interpolated, as they promise no coverage
_ENOUGH_RESULTS = 100  # see benchmarks/ranges.py


@dataclass(frozen=True, kw_only=True, eq=False)
class Shrunken:
    """The answers for many values of |z|, in units of the standard error and with z positive.

    Each range is an array with a row of lower limits and a row of upper ones. NaN marks what is
    not given.

    Attributes
    ----------
    estimate : numpy.ndarray
        The midpoint of the posterior mean's interval. It is given only for results that are
        significant or above the cutoff. Below those, the prior is extrapolated, and the midpoint
        can be less accurate than the reported value.
    true_effect, sign_agreement, replication : numpy.ndarray
        The ranges.
    as_reported : numpy.ndarray
        Whether a result is too strong for the corpus. It then keeps its own estimate and interval,
        and gets no chances.
    notes : tuple of Note
        The caveats that apply to all results.
    """

    estimate: Array
    true_effect: Array
    sign_agreement: Array
    replication: Array
    as_reported: Array
    notes: tuple[Note, ...]


def shrunken(analysis: Analysis, settings: Settings, size: Array) -> Shrunken:
    """Answer for each |z| in `size`, where NaN stands for a row without one. It issues no warning.

    Raises `ClassRejected` if the class does not fit.
    """
    level, threshold = settings.level, analysis.as_reported_from(settings.level)
    largest = math.nextafter(threshold, 0)
    is_answered, as_reported = size < threshold, size >= threshold
    is_shrunken = is_answered & (size >= min(SIGNIFICANT, settings.selection.cutoff))
    notes: list[Note] = []

    def limits(estimand: str, points: Array) -> Array:
        found: list[Interval] | list[TrueEffect]
        if estimand == "true-effect":
            found = analysis.true_effect(points, level=level)
        else:
            found = analysis.interval(estimand, points, level=level, estimate=False)
        notes.extend(all_notes(found))
        return np.array([(each.lower, each.upper) for each in found]).T

    def band(estimand: str) -> Array:
        ranges = np.full((2, len(size)), np.nan)
        ranges[:, is_answered] = from_neighbours(
            partial(limits, estimand), size[is_answered], largest
        )
        return ranges

    estimate = np.full(len(size), np.nan)
    with warnings.catch_warnings():
        ignore_warnings()
        sign_agreement, replication = band("sign-agreement"), band("replication")
        # A search for one result may end this much further out than that for its neighbour.
        true_effect = band("true-effect") + PRECISION * np.array([[-1], [1]])
        if is_shrunken.any():
            grid = _ends_of_steps(size[is_shrunken], _STEP_FOR_ESTIMATES, largest)
            midpoints = limits("posterior-mean", grid).mean(axis=0)
            estimate[is_shrunken] = np.interp(size[is_shrunken], grid, midpoints)
    notes += _on_few_results(analysis)
    own_interval = size + SIGNIFICANT * np.array([[-1], [1]])
    return Shrunken(
        estimate=np.where(as_reported, size, estimate),
        true_effect=np.where(as_reported, own_interval, true_effect),
        sign_agreement=sign_agreement,
        replication=replication,
        as_reported=as_reported,
        notes=tuple(dict.fromkeys(notes)),
    )


def _on_few_results(analysis: Analysis) -> list[Note]:
    """Warn if the corpus is so small that a midpoint may be a poor estimate."""
    if analysis.n >= _ENOUGH_RESULTS:
        return []
    text = (
        f"only {analysis.n} results are strong enough to learn from. With fewer than "
        f"{_ENOUGH_RESULTS}, the shrunken estimates can be less accurate than the reported ones, "
        "although the ranges still hold. If a larger literature is like yours, name it with "
        "`corpus=`."
    )
    return [Note.warning("few-results", text)]


def from_neighbours(limits: Callable[[Array], Array], z: Array, largest: float) -> Array:
    """Return a range that holds `limits` at each z from 0 to `largest`, where both limits rise.

    Only the steps that hold some z are computed and halved, so a short table is quick. A result's
    neighbours do not depend on the other results.
    """
    distinct = np.unique(z)
    new = _ends_of_steps(distinct, _FIRST_STEP, largest)
    grid, known = np.empty(0), np.empty((2, 0))
    for _ in range(_MOST_HALVINGS + 1):
        if len(new) == 0:
            break
        grid, known = np.append(grid, new), np.hstack([known, limits(new)])
        order = grid.argsort()
        grid, known = grid[order], known[:, order]

        left = np.unique(_step_of(distinct, grid))
        lower, upper = known
        narrower = np.minimum((upper - lower)[left], (upper - lower)[left + 1])
        widening = upper[left + 1] - lower[left] - narrower
        too_wide = left[widening > np.maximum(_ALLOWED_WIDENING * narrower, _NEGLIGIBLE)]
        new = (grid[too_wide] + grid[too_wide + 1]) / 2
    left = _step_of(z, grid)
    return np.array([known[0, left], known[1, left + 1]])


def _ends_of_steps(z: Array, step: float, largest: float) -> Array:
    """Return the multiples of the step that lie on either side of any z, cut off at `largest`."""
    occupied = np.unique(z // step)
    return np.unique(np.minimum(step * np.append(occupied, occupied + 1), largest))


def _step_of(z: Array, grid: Array) -> Array:
    """Return the position of the grid point at or below each z, but never that of the last."""
    return np.minimum(np.searchsorted(grid, z, side="right"), len(grid) - 1) - 1
