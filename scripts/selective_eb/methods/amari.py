"""AMARI: bias-aware tests of T = c, inverted (Ignatiadis and Wager 2022; Supplement D.4)."""

from collections.abc import Callable, Hashable
from typing import Protocol

import numpy as np
from scipy.special import ndtr

from selective_eb.arrays import Array
from selective_eb.methods.minimax import Estimator
from selective_eb.methods.polytope import Polytope
from selective_eb.model.tilting import Ratio

_GRID = np.linspace(0, 1, 257)
_ZOOMS = 3


class Search(Protocol):
    def estimator(self, target: Array) -> Estimator: ...


class Amari:
    """`cells` and `counts` describe the bins; `fitted` is the NPMLE's probability for each."""

    def __init__(
        self,
        pilot: Polytope,
        cells: Array,
        counts: Array,
        fitted: Array,
        search: Callable[[Polytope, Array, Hashable], Search],
    ) -> None:
        self._n = counts.sum()
        self._observed = counts / self._n
        # One spread-out pseudo-observation: otherwise a huge score in an empty bin looks free.
        self._plug_in = (self._n * fitted + 1 / len(counts)) / (self._n + 1)
        self._whitening = np.sqrt(self._n / self._plug_in)
        design = self._whitening[:, None] * cells
        self._searches = [search(pilot, design, end) for end in ("lower", "upper")]

    def interval(
        self, ratio: Ratio, pilot: tuple[float, float], alpha: float
    ) -> tuple[float, float] | None:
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
        kept = self._invert(scores, biases, alpha)
        if kept is None:
            return None
        lower, upper = np.clip(np.interp(kept, [0, 1], pilot), low, high)
        return float(lower), float(upper)

    def _scores(self, end: int, target: Array) -> tuple[Array, float]:
        scale = float(np.abs(target).max()) or 1.0
        estimator = self._searches[end].estimator(target / scale)
        return scale * (estimator.u * self._whitening + estimator.offset), scale * estimator.bias

    def _invert(self, scores: Array, biases: Array, alpha: float) -> tuple[float, float] | None:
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
            se = np.sqrt(np.maximum(variance, 1e-300))
            distance, bias = np.abs(means @ mix), biases @ mix
            return ndtr((bias - distance) / se) + ndtr((-bias - distance) / se) >= alpha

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
