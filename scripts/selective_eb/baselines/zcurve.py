"""z-curve 2.0 (Bartoš and Schimmack 2022), for comparison with our intervals."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from selective_eb.arrays import Array, Seed
from selective_eb.baselines import bootstrap, em
from selective_eb.baselines.face_value import taken_as_exact
from selective_eb.errors import InputError, require_level
from selective_eb.fits import ZCurve
from selective_eb.methods.binning import likelihood_matrix
from selective_eb.model.scores import HasScores, Scores, as_scores
from selective_eb.model.selection import truncate
from selective_eb.model.tilting import TiltedClass, tilted_class
from selective_eb.notes import issue_warnings

_CUTOFF, _UPPER_CUTOFF = float(ndtri(0.975)), 6.0
_ERR_WIDENING, _EDR_WIDENING = 0.03, 0.05
_NULL_ERR, _NULL_EDR = 0.025, 0.05  # the rates if no study has an effect
_MIN_RESULTS = 10


def zcurve(
    z: ArrayLike | Scores | HasScores,
    *,
    level: float = 0.95,
    resamples: int = 1000,
    rng: Seed = 0,
    at_face_value: bool = False,
) -> ZCurve:
    """Estimate the expected replication and discovery rates by z-curve 2.0.

    As in the R package (Bartoš and Schimmack 2022), point masses at μ = 0, 1, …, 6 are fitted
    to the |z| between 1.96 and 6. Larger values get a power of 1. The intervals are bootstrap
    percentiles, widened by 0.03 for the ERR and 0.05 for the EDR. They have no coverage guarantee.

    Parameters
    ----------
    z : array_like, Scores or Corpus
        Exact, independent z-scores. Non-significant ones are ignored.
    level : float, default 0.95
        Nominal level of the intervals.
    resamples : int, default 1000
        Number of bootstrap resamples.
    rng : int or numpy.random.Generator, default 0
        Seed or generator for the random starts and the resamples.
    at_face_value : bool, default False
        Take rounded, bounded and binned results as exact, and the rows of a study as independent.
        The answer can then be wrong, and a warning says what was done.

    Returns
    -------
    ZCurve
        With the estimates `err` and `edr`, the pairs `err_interval` and `edr_interval`, `level`,
        the number `n` of values fitted, and `notes`.

    Raises
    ------
    InputError
        If fewer than 10 values lie between 1.96 and 6, or the results are inexact or clustered
        and not taken at face value.

    Examples
    --------
    Simulated studies with μ = 3, whose power is 85%:

    >>> import numpy as np
    >>> import selective_eb as seb
    >>> result = seb.zcurve(np.random.default_rng(1).normal(3, 1, size=500))
    >>> result.err_interval[0] < 0.85 < result.err_interval[1]
    True
    """
    require_level(level)
    scores = taken_as_exact(as_scores(z)) if at_face_value else as_scores(z).at_face_value
    bootstrap.require_independent(scores, "z-curve")
    if not scores.is_exact:
        raise InputError("Our z-curve needs exact values, not rounded, censored or binned ones.")
    significant = scores.subset(scores.lower > _CUTOFF)
    fitted = significant.subset(significant.lower < _UPPER_CUTOFF)
    if fitted.n < _MIN_RESULTS:
        raise InputError(
            f"z-curve needs at least {_MIN_RESULTS} values between 1.96 and 6, and got {fitted.n}."
        )
    tilted = tilted_class("zcurve", _CUTOFF, _UPPER_CUTOFF, "normal")
    generator = np.random.default_rng(rng)
    err, edr = _rates(*em_fits(tilted, fitted, significant.n - fitted.n, resamples, generator))

    def widened(estimates: Array, by: float, floor: float) -> tuple[float, float]:
        lower, upper = bootstrap.percentiles(estimates, level)
        return max(lower - by, floor), min(upper + by, 1.0)

    issue_warnings(scores.warnings)
    return ZCurve(
        err=float(err[0]),
        edr=float(edr[0]),
        err_interval=widened(err[1:], _ERR_WIDENING, _NULL_ERR),
        edr_interval=widened(edr[1:], _EDR_WIDENING, _NULL_EDR),
        level=level,
        n=fitted.n,
        notes=scores.warnings,
        synthetic=scores.synthetic,
    )


def em_fits(
    tilted: TiltedClass, scores: Scores, n_above: int, resamples: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Return tilted weights and the share above the upper cutoff: the fit, then each refit."""
    sample = truncate(scores, tilted.selection)
    likelihood, counts = likelihood_matrix(tilted, sample, bootstrap.POOLING_WIDTH, "z-curve")
    fit = em.fit(likelihood, counts, rng)
    all_counts = np.append(counts, n_above)
    resampled = bootstrap.resample(all_counts, resamples, rng)
    weights = np.vstack([fit, em.refit(likelihood, resampled[:, :-1], fit)])
    return weights, np.append(n_above, resampled[:, -1]) / all_counts.sum()


def _rates(weights: Array, share_above: Array) -> tuple[Array, Array]:
    """Return the ERR and the EDR. As in the R package, weights are untilted by power, not P(S)."""
    mu = np.append(np.arange(weights.shape[1]), np.inf)
    same_sign, opposite_sign = ndtr(mu - _CUTOFF), ndtr(-mu - _CUTOFF)
    after_selection = np.column_stack([weights * (1 - share_above[:, None]), share_above])
    before_selection = after_selection / (same_sign + opposite_sign)
    return before_selection @ (same_sign**2 + opposite_sign**2), 1 / before_selection.sum(axis=1)
