"""AMARI (Ignatiadis and Wager 2022; the paper's Section 4.2 and Supplement D.4).

AMARI stands for affine minimax Anderson–Rubin intervals. The estimand T = N·w / D·w equals c if
and only if the linear functional (N − c·D)·w is zero. To test that, each bin of |z| gets a score,
chosen so that the mean score estimates the functional with the smallest worst-case mean squared
error over a pilot F-localization. A value c is accepted if its `p_value` is at least α.

The interval spans the accepted values within the pilot interval. Scores are optimized for the two
endpoints of the pilot interval, and interpolated between them. Coverage is asymptotic, and holds
for one estimand at a time.

The bound on the bias holds only if the pilot band contains the truth. Its α is not deducted, so the
guarantee is 1 − α − α_pilot. A histogram is accepted if the cutoff is one of its edges. Rounded
p-values are taken as exact, with a warning, and other inexact results are refused.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.methods.binning import binned
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.floc import FLocalization
from selective_eb.methods.problem import Problem
from selective_eb.model.tilting import Ratio
from selective_eb.notes import Note
from selective_eb.solvers.backend import MinimaxSearch

PILOT_REPORTED = Note(
    "pilot-reported",
    "AMARI's test rejected every value in the pilot interval, so that interval is reported. "
    "The class may fit the data badly.",
    is_warning=True,
)
_GRID = np.linspace(0, 1, 257)
_REFINEMENTS = 3


def p_value(mean_score: Array, bias: Array, se: Array) -> Array:
    """Test that a functional is zero, from a normal estimate of it whose bias is at most b.

    The p-value is Φ((b − |mean score|) / s) + Φ((−b − |mean score|) / s), with s the standard
    error. That is the chance of so large an estimate if the bias is at its worst.
    """
    distance = np.abs(mean_score)
    return ndtr((bias - distance) / se) + ndtr((-bias - distance) / se)


class Amari:
    """AMARI at one confidence level, with a pilot band at level 1 − `pilot_alpha`."""

    def __init__(self, problem: Problem, level: float, pilot_alpha: float | None = None) -> None:
        self._alpha = 1 - level
        if pilot_alpha is None:
            # The result is cut to the pilot interval, which must therefore have the higher level.
            pilot_alpha = min(0.01, 0.4 * self._alpha)
        if not 0 < pilot_alpha < self._alpha:
            raise InputError(
                f"pilot_alpha must be between 0 and {self._alpha:g}, not {pilot_alpha:g}."
            )
        problem = problem.at_face_value("AMARI")
        self.problem = problem
        bins = binned(problem.tilted, problem.sample, "AMARI")
        self._pilot = FLocalization(problem, 1 - pilot_alpha)
        self._clusters = bins.clusters
        self._n = bins.counts.sum()
        self._observed = bins.counts / self._n

        # Variances come from the NPMLE, plus one pseudo-observation spread over all bins. Without
        # that, a huge score in an empty bin would seem to add no variance.
        fitted = bins.probabilities @ problem.backend.npmle(bins.probabilities, bins.counts)
        self._fitted = (self._n * fitted + 1 / len(fitted)) / (self._n + 1)
        self._inverse_sd = np.sqrt(problem.band.n / self._fitted)
        design = self._inverse_sd[:, None] * bins.probabilities
        polytope = problem.localization(pilot_alpha)
        self._lower_search = problem.backend.minimax_search(polytope, design, "lower")
        self._upper_search = problem.backend.minimax_search(polytope, design, "upper")

    def endpoints(self, ratio: Ratio) -> Endpoints:
        """Return the smallest and the largest value of the functional that the test accepts."""
        pilot = self._pilot.endpoints(ratio)
        low, high = pilot.lower, pilot.upper
        if high - low <= 1e-7 * max(abs(low), abs(high), 1e-3):
            return Endpoints(low, high)
        accepted = self._accepted_range(*self._scores_at_endpoints(ratio, low, high))
        if accepted is None:
            return Endpoints(low, high, notes=(PILOT_REPORTED,))
        lower, upper = np.clip(np.interp(accepted, [0, 1], [low, high]), low, high)
        return Endpoints(float(lower), float(upper))

    def _scores_at_endpoints(self, ratio: Ratio, low: float, high: float) -> tuple[Array, Array]:
        """Return the bins' scores for c = low and c = high, and the two worst-case biases."""
        numerator, denominator = ratio.numerator, ratio.denominator
        low_scores, low_bias = self._scores(self._lower_search, numerator - low * denominator)
        if np.ptp(denominator) < 1e-12:  # T is linear, so the two functionals differ by a constant
            high_scores, high_bias = low_scores - (high - low), low_bias
        else:
            functional = numerator - high * denominator
            high_scores, high_bias = self._scores(self._upper_search, functional)
        return np.array([low_scores, high_scores]), np.array([low_bias, high_bias])

    def _scores(self, search: MinimaxSearch, functional: Array) -> tuple[Array, float]:
        scale = float(np.abs(functional).max()) or 1.0
        estimator = search.estimator(functional / scale)
        return scale * (estimator.u * self._inverse_sd + estimator.offset), scale * estimator.bias

    def _accepted_range(self, scores: Array, biases: Array) -> tuple[float, float] | None:
        """Invert the test over c = (1 − t)·low + t·high, and return the range of t, if any.

        Mixing the two scores in these proportions gives a bias of at most the mixed biases.
        """
        scale = max(np.abs(scores).max(), biases.max()) or 1.0
        scores, biases = scores / scale, biases / scale
        means = scores @ self._observed
        covariances = [
            np.cov(scores, aweights=shares, ddof=0) / self._n
            for shares in (self._observed, self._fitted)
        ]

        def accepts(t: Array) -> Array:
            mix = np.array([1 - t, t])
            # To be safe, take the larger of the sample variance and the fitted one.
            variance = np.max([(mix * (cov @ mix)).sum(axis=0) for cov in covariances], axis=0)
            if self._clusters:
                variance *= self._clusters.design_effect(mix.T @ scores)
            se = np.sqrt(np.maximum(variance, 1e-300))
            return p_value(means @ mix, biases @ mix, se) >= self._alpha

        grid = _GRID
        if means.min() < 0 < means.max():
            # The accepted set may be narrower than a step, but holds the root of the mean score.
            grid = np.union1d(grid, means[0] / (means[0] - means[1]))
        if not accepts(grid).any():
            return None
        return _last_rejected(accepts, grid), _last_rejected(accepts, grid[::-1])


def _last_rejected(accepts: Callable[[Array], Array], grid: Array) -> float:
    """Return the point just before the first accepted one, refining the grid around it."""
    for _ in range(_REFINEMENTS):
        first = int(np.append(accepts(grid[:-1]), True).argmax())
        if first == 0:
            break
        grid = grid[first - 1] + _GRID * (grid[first] - grid[first - 1])
    return float(grid[0])
