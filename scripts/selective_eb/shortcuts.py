"""Answers in one call: an interval from data, or an estimand's value under a known prior."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.analysis import Analysis, Points, as_estimand
from selective_eb.model.estimands import Estimand
from selective_eb.model.priors import Prior
from selective_eb.model.sample import Scores
from selective_eb.model.tilting import tilted_class
from selective_eb.results import Interval


@overload
def interval(
    z: ArrayLike | Scores, estimand: str | Estimand, at: float | None = None, **settings: Any
) -> Interval: ...


@overload
def interval(
    z: ArrayLike | Scores, estimand: str | Estimand, at: Points, **settings: Any
) -> list[Interval]: ...


def interval(
    z: ArrayLike | Scores,
    estimand: str | Estimand,
    at: float | Points | None = None,
    **settings: Any,
) -> Interval | list[Interval]:
    """From z-scores to a confidence interval, or to a list of them if `at` is a sequence."""
    how = {key: settings.pop(key) for key in ("method", "level", "pilot_alpha") if key in settings}
    return Analysis(z, **settings).interval(estimand, at, **how)


def evaluate(
    prior: Prior,
    estimand: str | Estimand,
    at: float | None = None,
    *,
    cutoff: float | None = None,
    upper_cutoff: float = np.inf,
    model: str = "normal",
) -> float:
    """T(G) for a known prior. Among the built-in estimands, only `normalized-density` uses S."""
    space = tilted_class(prior.dictionary, cutoff, upper_cutoff, model)
    return float(as_estimand(estimand).ratio(space, at)(prior.weights))
