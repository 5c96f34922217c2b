"""z-curve 2.0 (Bartoš and Schimmack 2022), so that its answer can stand beside ours."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from selective_eb.arrays import Array, Seed
from selective_eb.errors import InputError, check_level
from selective_eb.methods import cells
from selective_eb.model.sample import Scores, truncate
from selective_eb.model.tilting import TiltedClass, tilted_class
from selective_eb.results import ZCurve
from selective_eb.rivals import bootstrap, em

_A, _B = float(ndtri(0.975)), 6.0
_ERR_WIDENING, _EDR_WIDENING = 0.03, 0.05
_LEAST_ERR, _LEAST_EDR = 0.025, 0.05  # what studies of no effect attain
_FEWEST = 10


def zcurve(
    z: ArrayLike | Scores, *, level: float = 0.95, resamples: int = 1000, rng: Seed = 0
) -> ZCurve:
    """ERR and EDR as the R package gives them. Its intervals have no coverage guarantee."""
    check_level(level)
    scores = z.at_face_value if isinstance(z, Scores) else Scores.exact(z)
    bootstrap.require_independent(scores, "z-curve")
    if not scores.is_exact:
        raise InputError("Our z-curve needs exact values, not rounded, censored or binned ones.")
    scores = scores.subset(scores.lower > _A)
    fitted = scores.subset(scores.lower < _B)
    if fitted.n < _FEWEST:
        raise InputError(
            f"z-curve needs at least {_FEWEST} values between 1.96 and 6, and got {fitted.n}."
        )
    space = tilted_class("zcurve", _A, _B, "normal")
    generator = np.random.default_rng(rng)
    weights, high = em_fits(space, fitted, scores.n - fitted.n, resamples, generator)
    err, edr = _rates(weights, high)

    def widened(estimates: Array, by: float, floor: float) -> tuple[float, float]:
        lower, upper = bootstrap.percentiles(estimates[1:], level)
        return max(lower - by, floor), min(upper + by, 1.0)

    return ZCurve(
        err=float(err[0]),
        edr=float(edr[0]),
        err_interval=widened(err, _ERR_WIDENING, _LEAST_ERR),
        edr_interval=widened(edr, _EDR_WIDENING, _LEAST_EDR),
        level=level,
        n=fitted.n,
        notes=scores.warnings,
    )


def em_fits(
    space: TiltedClass, scores: Scores, above: int, resamples: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Tilted weights and the share above the upper cutoff: first the data's, then resamples'."""
    sample = truncate(scores, space.selection)
    rows, counts = cells.likelihood(space, sample, bootstrap.POOLING_WIDTH, "z-curve")
    start = em.fit(rows, counts, rng)
    everything = np.append(counts, above)
    draws = bootstrap.resample(everything, resamples, rng)
    weights = np.vstack([start, em.refit(rows, draws[:, :-1], start)])
    return weights, np.append(above, draws[:, -1]) / everything.sum()


def _rates(weights: Array, high: Array) -> tuple[Array, Array]:
    """The package divides by power, not by P(S), and gives values above 6 a power of 1."""
    mu = np.append(np.arange(weights.shape[1]), np.inf)
    same, opposite = ndtr(mu - _A), ndtr(-mu - _A)
    before_selection = np.column_stack([weights * (1 - high[:, None]), high]) / (same + opposite)
    return before_selection @ (same**2 + opposite**2), 1 / before_selection.sum(axis=1)
