"""EM with the stopping rules of the R package zcurve (Bartoš and Schimmack 2022).

These rules stop short of the maximum. That is part of the method under study, so it stays.
"""

import numpy as np

from selective_eb.arrays import Array

_STARTS = 100
# Absolute change in the total log-likelihood, and most steps.
_START_RULE = 1e-3, 100
_FIT_RULE = 1e-6, 20_000  # the package allows 10,000 steps; the paper's authors doubled that
_RESAMPLE_RULE = 1e-5, 1000
_BATCH = 125  # keeps the working arrays in the processor's cache


def fit(likelihood: Array, counts: Array, rng: np.random.Generator) -> Array:
    starts = rng.dirichlet(np.full(likelihood.shape[1], 0.5), _STARTS)
    starts = _iterate(likelihood, np.tile(counts, (_STARTS, 1)), starts, *_START_RULE)
    best = (np.log(starts @ likelihood.T) @ counts).argmax()
    return _iterate(likelihood, counts[None], starts[[best]], *_FIT_RULE)[0]


def refit(likelihood: Array, counts: Array, start: Array) -> Array:
    """One fit for each row of `counts`, all from the same starting weights."""
    return np.vstack(
        [
            _iterate(likelihood, batch, np.tile(start, (len(batch), 1)), *_RESAMPLE_RULE)
            for batch in np.split(counts, range(_BATCH, len(counts), _BATCH))
        ]
    )


def _iterate(
    likelihood: Array, counts: Array, weights: Array, criterion: float, most_steps: int
) -> Array:
    result = weights.copy()
    running = np.flatnonzero(counts.any(axis=1))
    counts, weights = counts[running].astype(float), weights[running]
    shares = counts / (n := counts.sum(axis=1))[:, None]
    previous, slope_before, columns = weights, weights, likelihood.T.copy()
    for step in range(most_steps):
        fitted = weights @ columns
        slope = np.divide(shares, fitted, out=fitted) @ likelihood
        # The trapezoid rule needs no logarithms. Near the criterion it is right to about 10⁻¹⁰.
        gain = n * np.vecdot(slope + slope_before, weights - previous) / 2
        going = (np.abs(gain) >= criterion) | (step == 0)
        previous, slope_before, weights = weights, slope, weights * slope
        weights[weights < 1e-200] = 0  # subnormal numbers are very slow
        if not going.all():
            result[running] = weights
            running, shares, weights, n, previous, slope_before = (
                array[going] for array in (running, shares, weights, n, previous, slope_before)
            )
            if len(running) == 0:
                break
    result[running] = weights
    return result
