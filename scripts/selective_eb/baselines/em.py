"""EM for mixture weights, with the stopping rules of the R package zcurve.

The rules (Bartoš and Schimmack 2022) stop short of the maximum. We keep them, since they are part
of the method under study.
"""

from typing import NamedTuple

import numpy as np

from selective_eb.arrays import Array


class _StoppingRule(NamedTuple):
    tolerance: float  # for the absolute change in the total log-likelihood
    max_steps: int


_STARTS = 100
_FOR_STARTS = _StoppingRule(1e-3, 100)
_FOR_FIT = _StoppingRule(1e-6, 20_000)  # the paper's authors doubled the package's 10,000
_FOR_RESAMPLES = _StoppingRule(1e-5, 1000)
_BATCH = 125  # keeps the working arrays in the processor's cache


def fit(likelihood: Array, counts: Array, rng: np.random.Generator) -> Array:
    """Run EM briefly from random starts, and then to convergence from the best of them."""
    starts = rng.dirichlet(np.full(likelihood.shape[1], 0.5), _STARTS)
    starts = _iterate(likelihood, np.tile(counts, (_STARTS, 1)), starts, _FOR_STARTS)
    best = (np.log(starts @ likelihood.T) @ counts).argmax()
    return _iterate(likelihood, counts[None], starts[[best]], _FOR_FIT)[0]


def refit(likelihood: Array, counts: Array, start: Array) -> Array:
    """Return one fit for each row of `counts`, all from the same starting weights."""
    batches = np.split(counts, range(_BATCH, len(counts), _BATCH))
    fits = [_iterate(likelihood, b, np.tile(start, (len(b), 1)), _FOR_RESAMPLES) for b in batches]
    return np.vstack(fits)


def _iterate(likelihood: Array, counts: Array, weights: Array, rule: _StoppingRule) -> Array:
    """Run EM for all rows of `counts` together, and drop each row as it converges."""
    result = weights.copy()
    active = np.flatnonzero(counts.any(axis=1))
    counts, weights = counts[active].astype(float), weights[active]
    n = counts.sum(axis=1)
    shares = counts / n[:, None]
    transposed = likelihood.T.copy()
    previous, previous_gradient = weights, weights  # not used in the first step
    for step in range(rule.max_steps):
        fitted = weights @ transposed
        gradient = np.divide(shares, fitted, out=fitted) @ likelihood
        # The trapezoid rule gives the gain in log-likelihood without logarithms. Near the
        # tolerance it is right to about 10⁻¹⁰.
        gain = n * np.vecdot(gradient + previous_gradient, weights - previous) / 2
        continues = (np.abs(gain) >= rule.tolerance) | (step == 0)
        previous, previous_gradient = weights, gradient
        weights = weights * gradient
        weights[weights < 1e-200] = 0  # subnormal numbers are very slow
        if not continues.all():
            result[active] = weights
            active, shares, n = active[continues], shares[continues], n[continues]
            weights, previous = weights[continues], previous[continues]
            previous_gradient = previous_gradient[continues]
            if len(active) == 0:
                break
    result[active] = weights
    return result
