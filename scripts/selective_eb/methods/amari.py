"""AMARI: bias-aware tests of T = c, inverted (Ignatiadis and Wager 2022; Supplement D.4)."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.methods.cells import binned
from selective_eb.methods.ends import Ends
from selective_eb.methods.floc import FLocalization
from selective_eb.methods.problem import Problem
from selective_eb.model.tilting import Ratio

KEPT_NOTHING = (
    "AMARI's test rejected every value in the pilot interval, so that interval is reported. "
    "The class may fit the data badly."
)
_GRID = np.linspace(0, 1, 257)
_ZOOMS = 3


class Amari:
    def __init__(self, problem: Problem, level: float, pilot_alpha: float | None = None) -> None:
        self._alpha = 1 - level
        if pilot_alpha is None:
            # The result is cut to the pilot interval, which must therefore be the surer one.
            pilot_alpha = min(0.01, 0.4 * self._alpha)
        if not 0 < pilot_alpha < self._alpha:
            raise InputError(
                f"pilot_alpha must be between 0 and {self._alpha:g}, not {pilot_alpha:g}."
            )
        self.problem = problem = problem.exact("AMARI")
        bins = binned(problem.space, problem.sample, "AMARI")
        self._pilot = FLocalization(problem, 1 - pilot_alpha)
        self._n, self._clusters = bins.counts.sum(), bins.clusters
        self._observed = bins.counts / self._n
        fitted = bins.probabilities @ problem.solver.npmle(bins.probabilities, bins.counts)
        # One spread-out pseudo-observation: otherwise a huge score in an empty bin looks free.
        self._plug_in = (self._n * fitted + 1 / len(fitted)) / (self._n + 1)
        self._whitening = np.sqrt(problem.band.n / self._plug_in)
        design, polytope = (
            self._whitening[:, None] * bins.probabilities,
            problem.localization(pilot_alpha),
        )
        self._searches = [
            problem.solver.search(polytope, design, end) for end in ("lower", "upper")
        ]

    def ends(self, ratio: Ratio) -> Ends:
        pilot = self._pilot.ends(ratio)
        kept = self._kept(ratio, (pilot.lower, pilot.upper))
        return Ends(*kept) if kept else Ends(pilot.lower, pilot.upper, (KEPT_NOTHING,))

    def _kept(self, ratio: Ratio, pilot: tuple[float, float]) -> tuple[float, float] | None:
        """The hull of the pilot's values that the test keeps; None if it keeps none."""
        low, high = pilot
        if high - low <= 1e-7 * max(abs(low), abs(high), 1e-3):
            return pilot
        numerator, denominator = ratio.numerator, ratio.denominator
        if np.ptp(denominator) < 1e-12:  # linear: the two problems differ by a constant
            q, bias = self._scores(0, numerator - low * denominator)
            scores, biases = np.array([q, q - (high - low)]), np.array([bias, bias])
        else:
            fits = [self._scores(end, numerator - c * denominator) for end, c in enumerate(pilot)]
            scores, biases = np.array([q for q, _ in fits]), np.array([b for _, b in fits])
        kept = self._invert(scores, biases)
        if kept is None:
            return None
        lower, upper = np.clip(np.interp(kept, [0, 1], pilot), low, high)
        return float(lower), float(upper)

    def _scores(self, end: int, target: Array) -> tuple[Array, float]:
        scale = float(np.abs(target).max()) or 1.0
        estimator = self._searches[end].estimator(target / scale)
        return scale * (estimator.u * self._whitening + estimator.offset), scale * estimator.bias

    def _invert(self, scores: Array, biases: Array) -> tuple[float, float] | None:
        """Between the pilot's ends, t in [0, 1] mixes the scores, and so bounds the bias."""
        unit = max(np.abs(scores).max(), biases.max()) or 1.0
        scores, biases = scores / unit, biases / unit
        means = scores @ self._observed
        covariances = [
            np.cov(scores, aweights=shares, ddof=0) / self._n
            for shares in (self._observed, self._plug_in)
        ]

        def keeps(t: Array) -> Array:
            mix = np.array([1 - t, t])
            variance = np.max([(mix * (c @ mix)).sum(axis=0) for c in covariances], axis=0)
            if self._clusters:
                variance *= self._clusters.design_effect(mix.T @ scores)
            se = np.sqrt(np.maximum(variance, 1e-300))
            distance, bias = np.abs(means @ mix), biases @ mix
            return ndtr((bias - distance) / se) + ndtr((-bias - distance) / se) >= self._alpha

        grid = _GRID
        if means.min() < 0 < means.max():  # the kept set can be narrower than the grid's step
            grid = np.union1d(grid, means[0] / (means[0] - means[1]))
        if not keeps(grid).any():
            return None
        return _last_rejected(keeps, grid), _last_rejected(keeps, grid[::-1])


def _last_rejected(keeps: Callable[[Array], Array], grid: Array) -> float:
    """Walk in from one end, zooming in on the first kept point."""
    for _ in range(_ZOOMS):
        first = int(np.append(keeps(grid[:-1]), True).argmax())
        if first == 0:
            break
        grid = grid[first - 1] + _GRID * (grid[first] - grid[first - 1])
    return float(grid[0])
