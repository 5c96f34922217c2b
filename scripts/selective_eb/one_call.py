"""`interval`: an analysis and one of its intervals, in a single call."""

from typing import Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.analysis import Analysis, IntervalOptions, Points
from selective_eb.estimands.base import Estimand
from selective_eb.model.priors import Dictionary
from selective_eb.model.scores import HasScores, Scores
from selective_eb.results import Interval, Intervals


class _Options(IntervalOptions, total=False):
    """All the keywords of `interval`, for type checkers."""

    prior: str | Dictionary
    cutoff: float | None
    upper_cutoff: float
    lump_below: float | None
    model: str
    solver: str
    selection_ratio: float
    grid: str
    omega: float | tuple[float, float] | None


@overload
def interval(
    z: ArrayLike | Scores | HasScores,
    estimand: str | Estimand,
    at: float | None = None,
    **options: Unpack[_Options],
) -> Interval: ...


@overload
def interval(
    z: ArrayLike | Scores | HasScores,
    estimand: str | Estimand,
    at: Points,
    **options: Unpack[_Options],
) -> Intervals: ...


def interval(
    z: ArrayLike | Scores | HasScores,
    estimand: str | Estimand,
    at: float | Points | None = None,
    *,
    prior: str | Dictionary = "normal-scale",
    method: str = "floc",
    level: float = 0.95,
    cutoff: float | None = None,
    upper_cutoff: float = np.inf,
    lump_below: float | None = None,
    model: str = "normal",
    solver: str = "highs",
    selection_ratio: float = 1,
    grid: str = "fine",
    omega: float | tuple[float, float] | None = None,
    pilot_alpha: float | None = None,
    size: float | None = None,
    estimate: bool = True,
    carry_over: float | None = None,
) -> Interval | Intervals:
    """Compute a confidence interval from published z-scores, allowing for selection.

    This is ``Analysis(z, ...).interval(estimand, at, ...)`` in one call.

    Parameters
    ----------
    z : array_like, Scores or Corpus
        The published z-scores, with or without their signs, or what `read` returns.
    estimand : str or Estimand
        For example ``"edr"`` for the average power, ``"err"`` for the replication rate, or
        ``"replication"`` for that at one z-score. `Analysis.interval` lists them all.
    at : float or sequence of float, optional
        The z-scores or powers at which the estimand is taken, if it needs them.
    prior : str or Dictionary, default "normal-scale"
        What is assumed about the true effects. ``"normal-scale"`` and ``"unimodal"`` assume that
        they are most often near zero, and ``"all"`` assumes almost nothing.
    method : {"floc", "amari", "likelihood", "step"}, default "floc"
        F-localization covers at any sample size, and AMARI in large samples. The other two are our
        additions, and have no coverage theorem. ``"step"`` is for ``"omega"`` alone.
    level : float, default 0.95
        Confidence level.
    cutoff : float, optional
        Smallest |z| used, by default 2.1. Publication is assumed not to depend on |z| above it.
    upper_cutoff : float, default inf
        Largest |z| used.
    lump_below : float, optional
        Treat all |z| up to this as one value, for data that heap at zero.
    model : {"normal", "poisson"}, default "normal"
        The sampling model.
    solver : {"highs", "clarabel", "mosek"}, default "highs"
        The last two are much slower, and serve as a check.
    selection_ratio : float, default 1
        Let the probability of publication vary by this factor between the cutoffs.
    grid : {"fine", "paper"}, default "fine"
        How finely the built-in classes are discretized.
    omega : float or pair of float, optional
        A lower bound, or two bounds, on how many times as likely a significant result is to be
        published as a non-significant one.
    pilot_alpha : float, optional
        The α of AMARI's pilot band.
    size : float, optional
        For ``"replication"``, the sample size of the replication relative to the original.
    estimate : bool, default True
        Whether to compute a point estimate too.
    carry_over : float, optional
        The probability that the effect is still there in another team's replication.

    Returns
    -------
    Interval or Intervals
        A list if `at` is a sequence. Each has the endpoints `lower` and `upper`, a point
        `estimate`, the number `n` of results used, and `notes` with any caveats.

    Raises
    ------
    ClassRejected, InputError, SolverError
        As `Analysis.interval` does. The first means that no prior of the class fits the data.

    Warns
    -----
    SelectiveEBWarning
        For each doubt about the data or an assumption.

    Examples
    --------
    In a simulated literature with μ ~ N(0, 2²), a result with z = 2.2 replicates 44% of the time.

    >>> import numpy as np
    >>> import selective_eb as seb
    >>> z = np.random.default_rng(1).normal(0, 5**0.5, size=5000)
    >>> result = seb.interval(z, "replication", at=2.2, prior="unimodal")
    >>> result.lower < 0.44 < result.upper
    True
    """
    analysis = Analysis(
        z,
        prior=prior,
        cutoff=cutoff,
        upper_cutoff=upper_cutoff,
        lump_below=lump_below,
        model=model,
        solver=solver,
        selection_ratio=selection_ratio,
        grid=grid,
        omega=omega,
    )
    return analysis.interval(
        estimand,
        at,
        method=method,
        level=level,
        pilot_alpha=pilot_alpha,
        size=size,
        estimate=estimate,
        carry_over=carry_over,
    )
