"""`interval`: an analysis and one of its intervals, in a single call."""

import inspect
from typing import Any, Unpack, overload

from selective_eb.analysis import Analysis, AnalysisOptions, Data, IntervalOptions, Points
from selective_eb.estimands.base import Estimand
from selective_eb.model.priors import Dictionary
from selective_eb.results import Interval, Intervals


class _Options(AnalysisOptions, IntervalOptions, total=False):
    """All the keywords of `interval`, for type checkers."""

    prior: str | Dictionary
    model: str


@overload
def interval(
    z: Data, estimand: str | Estimand, at: float | None = None, **options: Unpack[_Options]
) -> Interval: ...


@overload
def interval(
    z: Data, estimand: str | Estimand, at: Points, **options: Unpack[_Options]
) -> Intervals: ...


def interval(
    z: Data, estimand: str | Estimand, at: float | Points | None = None, **options: Any
) -> Interval | Intervals:
    """Compute a confidence interval from published z-scores, allowing for selection.

    This is ``Analysis(z, ...).interval(estimand, at, ...)`` in one call.

    Parameters
    ----------
    z : array_like, Scores or Corpus
        The published z-scores, with or without their signs, or what `read` returns.
    estimand : str or Estimand
        For example ``"edr"`` for the average power, ``"err"`` for the replication rate, or
        ``"replication"`` for that at one z-score. For type M and type S errors, use
        ``"exaggeration"`` and ``"sign-agreement"`` with ``between=1.96``. `Analysis.interval` lists
        them all.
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
    cutoff, upper_cutoff, lump_below, model, solver, selection_ratio, grid, omega
        The assumptions, as in `Analysis`. By default, results with |z| of 2.1 or more are used.
    pilot_alpha, size, estimate, carry_over, between
        As in `Analysis.interval`.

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
    names = options.keys() & IntervalOptions.__annotations__.keys()
    for_interval = {name: options.pop(name) for name in names}
    return Analysis(z, **options).interval(estimand, at, **for_interval)


def _keywords(function: Any) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters
    return {name: each for name, each in parameters.items() if each.kind == each.KEYWORD_ONLY}


def _with_every_keyword(signature: inspect.Signature) -> inspect.Signature:
    """Put the keywords and their defaults in place of `**options`, the most used ones first."""
    keywords = _keywords(Analysis) | _keywords(Analysis.interval)
    first = [keywords.pop(name) for name in ("prior", "method", "level")]
    *positional, _ = signature.parameters.values()
    return signature.replace(parameters=[*positional, *first, *keywords.values()])


# This is what help() and editors show.
interval.__signature__ = _with_every_keyword(inspect.signature(interval))  # type: ignore[attr-defined]
