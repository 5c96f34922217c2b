"""Two statements about a single result: where its effect lies, and how large a replication needs.

Each is found by a search over a family of estimands, and has F-localization's guarantee.

For the true effect, each endpoint moves out until no prior in the band leaves more than 2.5% of the
posterior beyond it. For the size, we seek the least multiple of the sample, up to 1,000, that gives
an 80% chance of replication under every prior in the band. The band holds for all estimands at
once, so neither search costs any coverage.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from selective_eb.arrays import Array
from selective_eb.estimands.base import Estimand, given_abs_z
from selective_eb.estimands.extensions import sized_replication
from selective_eb.methods.extensions.search import just_above_root, least, where_it_reaches
from selective_eb.methods.problem import Problem
from selective_eb.model.components import Posterior
from selective_eb.model.power import SIGNIFICANT
from selective_eb.notes import Note

_REPLICATION_PROBABILITY = 0.8
_ONE_SIDED_LEVEL = 0.975
_SMALLEST_SIZE, _LARGEST_SIZE = 0.01, 1000.0
_PRECISE_Z = 6.0

AS_REPORTED = Note(
    "as-reported",
    "A result this far from no effect is stronger than nearly all in the corpus, which therefore "
    "cannot say how to shrink it. Selection for significance hardly matters there, so its own "
    "95% interval is given.",
)
NO_SIZE = Note.warning(
    "as-reported",
    "no sample size is given, as this result is stronger than nearly all in the corpus. That does "
    "not mean that it would be hard to replicate.",
)


def too_precise_from(problem: Problem, level: float) -> float:
    """Return the |z| from which the corpus is too thin to say where an effect lies.

    Beyond it lies a smaller share of the corpus than the band's radius. The band then allows priors
    with no such effects at all, which pull the range ever further in. It is at least 6, where
    selection for significance hardly matters.
    """
    inside = problem.sample.inside
    share_beyond = np.cumsum(inside.weight[::-1])[::-1] / inside.weight.sum()  # entries are sorted
    well_populated = inside.lower[share_beyond >= problem.band.radius(1 - level)]
    return float(np.nextafter(well_populated, np.inf).max(initial=_PRECISE_Z))


def size_needed(problem: Problem, z: float, level: float) -> float | None:
    """Return the smallest multiple of the sample size that replicates with probability 80%.

    This holds under every prior in the band. The probability rises with the size, towards the
    probability that the sign is right, so there may be no such size. The result is then None.
    """

    def surplus(log_size: float) -> float:
        ratio = sized_replication(math.exp(log_size)).tilted_ratio(problem.tilted, z)
        probability = least(problem, ratio, level, "size")
        return 10 * (probability - _REPLICATION_PROBABILITY)  # scaled to a slope of about 1

    low, high = np.log([_SMALLEST_SIZE, _LARGEST_SIZE])
    if surplus(high) < 0:
        return None
    if surplus(low) >= 0:
        return _SMALLEST_SIZE
    return math.exp(just_above_root(surplus, 1, low, high))


def true_effects(
    problem: Problem, points: Sequence[float], level: float
) -> list[tuple[float, float]]:
    """Return a range for μ at each signed z. From `too_precise_from` on, it is z ± 1.96."""
    threshold = too_precise_from(problem, level)
    sizes = sorted({abs(z) for z in points if abs(z) < threshold})
    shrunken = dict(zip(sizes, _posterior_ranges(problem, sizes, level), strict=True))
    ranges = []
    for z in points:
        lower, upper = shrunken.get(abs(z), (abs(z) - SIGNIFICANT, abs(z) + SIGNIFICANT))
        ranges.append((-upper, -lower) if z < 0 else (lower, upper))
    return ranges


def _posterior_ranges(
    problem: Problem, points: Sequence[float], level: float
) -> list[tuple[float, float]]:
    """Return a range for μ at each of some positive z, in ascending order.

    Under every prior in the band, at most 2.5% of the posterior lies beyond each end of the range.
    """

    def below(z: float, side: int, x: float) -> float:
        """Return the least value of P(side·μ < x) over the band."""
        if side < 0:
            estimand = _posterior_probability(-x, np.inf)
        else:
            estimand = _posterior_probability(-np.inf, x)
        return least(problem, estimand.tilted_ratio(problem.tilted, z), level, f"range {side}")

    def limits(side: int) -> list[float]:
        roots: list[float] = []
        for z in points:
            guess = 2 * roots[-1] - roots[-2] if len(roots) > 1 else side * z + 2
            roots.append(where_it_reaches(partial(below, z, side), _ONE_SIDED_LEVEL, guess))
        return [side * x for x in roots]

    return list(zip(limits(-1), limits(1), strict=True))


def _posterior_probability(lower: float, upper: float) -> Estimand:
    """Return P(lower < μ < upper given |Z| = z), with signs chosen so that Z is positive."""

    @given_abs_z
    def definition(posterior: Posterior, z: float) -> Array:
        return posterior.probability(lower, upper, noise_sd=0)

    return Estimand("posterior-probability", definition, "z")
