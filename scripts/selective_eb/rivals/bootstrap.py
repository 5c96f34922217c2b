"""The percentile bootstrap, shared by the two methods that the coverage study criticizes."""

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.methods import cells
from selective_eb.methods.problem import Problem
from selective_eb.model.sample import Scores

POOLING_WIDTH = 0.01  # 0.05 would shorten these methods' intervals by several percent


def require_independent(scores: Scores, method: str) -> None:
    if scores.is_clustered:
        raise InputError(
            f"{method} resamples independent results, so it needs one row of each study."
        )


def resample(counts: Array, resamples: int, rng: np.random.Generator) -> Array:
    if resamples < 1:
        raise InputError(f"resamples must be at least 1, not {resamples}.")
    n = int(counts.sum())
    return rng.multinomial(n, counts / n, size=resamples)


def refits(problem: Problem, resamples: int, rng: np.random.Generator) -> Array:
    """The NPMLE of each resample."""
    require_independent(problem.published, "The bootstrap")
    rows, counts = cells.likelihood(problem.space, problem.sample, POOLING_WIDTH, "The bootstrap")
    return problem.solver.refit(
        rows, resample(counts, resamples, rng), problem.solver.npmle(rows, counts)
    )


def percentiles(estimates: Array, level: float) -> tuple[float, float]:
    lower, upper = np.quantile(estimates, [(1 - level) / 2, (1 + level) / 2])
    return float(lower), float(upper)
