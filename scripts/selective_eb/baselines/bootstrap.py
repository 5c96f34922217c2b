"""The percentile bootstrap: refit the prior to resamples, and take quantiles of the estimand."""

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.methods.binning import likelihood_matrix
from selective_eb.methods.problem import Problem
from selective_eb.model.scores import Scores

POOLING_WIDTH = 0.01  # merging values within 0.05 would shorten the intervals by several percent


def require_independent(scores: Scores, method: str) -> None:
    """Raise `InputError` if any study has several rows."""
    if scores.is_clustered:
        raise InputError(
            f"{method} resamples independent results, so it needs one row of each study."
        )


def resample(counts: Array, resamples: int, rng: np.random.Generator) -> Array:
    """Resample values that were seen `counts` times, giving one row of counts per resample."""
    if resamples < 1:
        raise InputError(f"resamples must be at least 1, not {resamples}.")
    n = int(counts.sum())
    return rng.multinomial(n, counts / n, size=resamples)


def refits(problem: Problem, resamples: int, rng: np.random.Generator) -> Array:
    """Return the tilted weights of the NPMLE, with one row for each resample."""
    require_independent(problem.published, "The bootstrap")
    likelihood, counts = likelihood_matrix(
        problem.tilted, problem.sample, POOLING_WIDTH, "The bootstrap"
    )
    resampled = resample(counts, resamples, rng)
    return problem.backend.refit(likelihood, resampled, problem.backend.npmle(likelihood, counts))


def percentiles(estimates: Array, level: float) -> tuple[float, float]:
    """Return the central interval that holds the share `level` of the estimates."""
    lower, upper = np.quantile(estimates, [(1 - level) / 2, (1 + level) / 2])
    return float(lower), float(upper)
