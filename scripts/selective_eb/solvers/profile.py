"""Minimize a ratio T(w) = N·w / D·w over the weights whose deviance is at most a threshold.

The minimum is bracketed by `proven`, a certified lower bound, and `attained`, the value of T at
weights inside the region. Until the two meet, the search repeats these steps:

1. Take a Newton step towards the best fit that has T ≤ target, that is, (N − target·D)·w ≤ 0.
2. If the fit's deviance exceeds the threshold, try to prove T ≥ target on the region, and so raise
   `proven`.
3. Pull the fit back into the region, which may lower `attained`.
4. Unless the fit needs more steps, move the target to where the deviance should just exceed the
   threshold.

Steps 1 and 4 are heuristics, which affect only the speed. The proof in step 2 uses Jensen's
inequality: for any fitted bin probabilities f, the whole region lies in the half-space

    Σᵢ pᵢ (L·w)ᵢ / fᵢ ≥ exp((deviance(f) − threshold) / 2n),

where p holds the observed shares of the bins and L their probabilities under each component.
"""

from dataclasses import dataclass

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import SolverError
from selective_eb.model.tilting import Ratio
from selective_eb.solvers.constrained_npmle import ConstrainedNpmle, Step
from selective_eb.solvers.dinkelbach import Optimum

# Tolerances are shares of the distance from the point estimate to the endpoint.
_TOLERANCE = 3e-4
_LOOSEST_TOLERANCE = 3e-2
_STEPS_PER_TOLERANCE = 40  # after which rounding error is assumed, and the tolerance is tripled
_MAX_STEPS = 600
_MAX_STEPS_PER_TARGET = 8
_FALLBACK_SHARE = 0.7  # its powers place the targets ever nearer the lower end of the bracket

# Where the estimand hardly varies, these shares of its size replace the tolerances above.
_NEGLIGIBLE_GAP, _ROUNDING_GAP = 1e-9, 1e-6
_SMALLEST_SIZE = 1e-3  # so that an estimand near zero has a size too

# The heuristics, which affect only the speed
_USEFUL_GUESS = 1e-3  # the share of the possible fall in T that a warm start must achieve
_MISSED_SHARE = 0.1  # of the intended fall in T, beyond which a step has missed its target
_COLLAPSE = 0.01  # a fall in D·w to this share is progress, even if T has not moved
_ERROR_SHARE = 0.3  # of the deviance's distance from its aim, which leaves its side known
_MOVE_FACTOR = 4  # by which the target's next move grows after a success, or shrinks after a miss
_FLAT_DEVIANCE = 1e-6  # below this, the deviance gives no slope to extrapolate from


class ProfileLikelihood:
    """The region of high likelihood around the NPMLE `best`, and the minima of ratios over it."""

    def __init__(self, likelihood: Array, counts: Array, best: Array) -> None:
        self._npmle = ConstrainedNpmle(likelihood, counts, best)
        self._best = best
        self._previous_minimizer = best

    def minimize(self, ratio: Ratio, threshold: float) -> Optimum:
        """Return the minimum of the ratio over the weights with a deviance up to `threshold`."""
        search = _Search(self._npmle, self._best, ratio, threshold, self._previous_minimizer)
        optimum = search.run()
        self._previous_minimizer = optimum.weights
        return optimum


@dataclass(frozen=True, eq=False)
class _Fit:
    """The outcome of one Newton step. `denominator` is D·w, on the scale of that step's costs."""

    step: Step
    value: float
    deviance: float
    denominator: float
    previous_denominator: float


class _Search:
    """The state of the search for one minimum. The module's docstring gives the algorithm."""

    def __init__(
        self, npmle: ConstrainedNpmle, best: Array, ratio: Ratio, threshold: float, guess: Array
    ) -> None:
        self.npmle, self.best, self.ratio, self.threshold = npmle, best, ratio, threshold
        self.estimate = float(ratio(best))
        self.size = abs(self.estimate) + _SMALLEST_SIZE
        self.proven = float(ratio.values.min())
        self.attained, self.minimizer = self.estimate, best
        self.weights, self.target = self._starting_point(guess)
        self.tolerance = _TOLERANCE
        self.max_move = 2 * (self.estimate - self.target)  # of the target, below `attained`
        self.fallback_share = _FALLBACK_SHARE
        self.steps_at_target = 0

    def run(self) -> Optimum:
        for number in range(1, _MAX_STEPS):
            allowed_gap = self.tolerance * (self.estimate - self.attained)
            allowed_gap += _NEGLIGIBLE_GAP * self.size
            if self.attained - self.proven <= allowed_gap:
                return Optimum.between(self.proven, self.attained, self.minimizer)
            if number % _STEPS_PER_TOLERANCE == 0:
                self.tolerance = min(3 * self.tolerance, _LOOSEST_TOLERANCE)
            fit = self._newton_step()
            self._raise_proven(fit)
            self._lower_attained(fit)
            if self.attained - self.proven > allowed_gap:
                self._update_target(fit, allowed_gap)
        # Where the estimand hardly varies, rounding can keep the two bounds this far apart.
        if self.attained - self.proven <= _ROUNDING_GAP * self.size:
            return Optimum.between(self.proven, self.attained, self.minimizer)
        raise SolverError(
            "An endpoint of the likelihood interval could only be placed between "
            f"{self.proven:.6g} and {self.attained:.6g}, up to sign. Try a less extreme `at=`, or "
            '`method="floc"`.'
        )

    def _starting_point(self, guess: Array) -> tuple[Array, float]:
        """Start from the guess if it lowers T, and otherwise from the NPMLE."""
        span, value = self.estimate - self.proven, float(self.ratio(guess))
        if self.proven < value < self.estimate - _USEFUL_GUESS * span:
            return guess, value
        share = min(0.5, np.sqrt(self.threshold / self.npmle.n) / 2)
        return self.best, self.estimate - span * share

    def _newton_step(self) -> _Fit:
        denominator = _scaled_denominator(self.ratio, self.target, self.weights)
        cost = denominator * (self.ratio.values - self.target)
        previous = self.weights
        step = self.npmle.step(previous, cost, self.threshold)
        self.weights = step.weights
        return _Fit(
            step,
            value=float(self.ratio(step.weights)),
            deviance=self.npmle.deviance(step.weights),
            denominator=float(denominator @ step.weights),
            previous_denominator=float(denominator @ previous),
        )

    def _raise_proven(self, fit: _Fit) -> None:
        if fit.deviance <= self.threshold:
            return
        npmle = self.npmle
        level = np.exp(min((fit.deviance - self.threshold) / (2 * npmle.n), 500))
        fitted = npmle.likelihood @ fit.step.weights
        half_space = (npmle.shares / fitted) @ npmle.likelihood - level
        if _is_lower_bound(self.ratio, self.target, half_space):
            self.proven = max(self.proven, self.target)

    def _lower_attained(self, fit: _Fit) -> None:
        # The deviance is convex, so this point between the fit and the NPMLE is in the region.
        shrinkage = 1 - self.threshold / max(fit.deviance, self.threshold)
        point = fit.step.weights + shrinkage * (self.best - fit.step.weights)
        value = float(self.ratio(point))
        if value < self.attained:
            self.attained, self.minimizer = value, point

    def _update_target(self, fit: _Fit, allowed_gap: float) -> None:
        """Keep the target if the fit needs more Newton steps, and otherwise choose the next."""
        aim = self.threshold * (1 + self.tolerance / 2)  # a proof is possible only outside
        intended_fall = max(self.attained - self.target, allowed_gap)
        missed = fit.value - self.target > _MISSED_SHARE * intended_fall
        if missed and fit.denominator < _COLLAPSE * fit.previous_denominator:
            return
        self.steps_at_target += 1
        out_of_steps = self.steps_at_target > _MAX_STEPS_PER_TARGET
        took_full_step = fit.step.error < np.inf
        is_far_outside = fit.deviance > 2 * self.threshold
        unconverged = missed or not self._is_accurate(fit, aim)

        if missed and (is_far_outside or took_full_step or out_of_steps):
            self._retreat(allowed_gap)
            proposal = -np.inf
        elif unconverged and self.proven < self.target < self.attained and not out_of_steps:
            return
        else:
            proposal = self._extrapolate(fit, aim)

        if out_of_steps or not self.proven - allowed_gap < proposal < self.attained + allowed_gap:
            proposal = self._fallback(reached=fit.deviance <= self.threshold and not missed)
        lowest = max(self.attained - self.max_move, self.proven + allowed_gap / 2)
        self.target = min(max(proposal, lowest), self.attained - allowed_gap / 2)
        self.steps_at_target = 0

    def _is_accurate(self, fit: _Fit, aim: float) -> bool:
        """Return whether the fit's deviance is known well enough to choose the next target."""
        negligible = 0.1 * self.tolerance * self.threshold  # a tenth of what the tolerance allows
        return fit.step.error <= _ERROR_SHARE * abs(fit.deviance - aim) + negligible

    def _retreat(self, allowed_gap: float) -> None:
        """Return to the best point inside the region, and take smaller moves from there."""
        self.weights = self.minimizer
        failed_move = self.attained - max(self.target, self.proven)
        self.max_move = max(failed_move / _MOVE_FACTOR, allowed_gap / 2)

    def _extrapolate(self, fit: _Fit, aim: float) -> float:
        """Predict the target at which the deviance equals `aim`, or return −∞ if there is none."""
        if fit.deviance <= self.threshold:
            self.max_move *= _MOVE_FACTOR
        # The square root of the deviance is nearly linear in the target. The multiplier gives the
        # slope of the deviance.
        slope = 2 * self.npmle.n * fit.step.multiplier * fit.denominator
        if slope <= 0 or fit.deviance <= _FLAT_DEVIANCE:
            return -np.inf
        return float(self.target - 2 * (np.sqrt(aim * fit.deviance) - fit.deviance) / slope)

    def _fallback(self, reached: bool) -> float:
        """Bisect the bracket. While targets keep being reached, go ever nearer its lower end."""
        if reached:  # the minimum may be the smallest value that the estimand can take
            self.fallback_share **= 2
        else:
            self.fallback_share = _FALLBACK_SHARE
        return self.proven + min(self.fallback_share, 0.5) * (self.attained - self.proven)


def _is_lower_bound(ratio: Ratio, target: float, half_space: Array) -> bool:
    """Return whether T ≥ target for all weights with half_space·w ≥ 0.

    That holds if N − target·D ≥ y·half_space in every entry, for some y ≥ 0. Entries where the
    left side is negative bound y from below. Those where half_space is positive bound it above.
    """
    distance = ratio.values - target
    bounds_below, bounds_above = distance < 0, half_space > 0
    if (bounds_below & (half_space >= 0)).any() or (bounds_above & (distance == 0)).any():
        return False
    with np.errstate(divide="ignore", invalid="ignore"):
        log_y = ratio.log_denominator + np.log(np.abs(distance)) - np.log(np.abs(half_space))
    return bool(log_y[bounds_below].max(initial=-np.inf) <= log_y[bounds_above].min(initial=np.inf))


def _scaled_denominator(ratio: Ratio, target: float, weights: Array) -> Array:
    """Scale D so that no term of (N − target·D)·w exceeds 1 at these weights."""
    relevance = weights * np.abs(ratio.values - target)
    used = relevance > 0
    log_scale = (ratio.log_denominator[used] + np.log(relevance[used])).max() if used.any() else 0
    return np.exp(np.clip(ratio.log_denominator - log_scale, -300, 300))
