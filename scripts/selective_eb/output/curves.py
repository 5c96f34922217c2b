"""Many intervals at once, where a rejected class leaves a gap instead of stopping the rest."""

import math
from collections.abc import Sequence
from typing import Any

from selective_eb.analysis import Analysis
from selective_eb.errors import ClassRejected
from selective_eb.model.estimands import Estimand
from selective_eb.model.sample import Selection
from selective_eb.results import Interval

# The paper's Figure 4, in its order.
PANELS = (
    "marginal-density",
    "normalized-density",
    "power-bin",
    "sign-agreement",
    "posterior-mean",
    "replication",
    "future-coverage",
    "effect-replication",
)


def grid(first: float, last: float, step: float) -> list[float]:
    return [round(first + i * step, 10) for i in range(int((last - first) / step + 1e-9) + 1)]


POWER_BINS = grid(0.05, 0.95, 0.05)


def below_cutoff(selection: Selection) -> list[float]:
    return sorted({*grid(0, selection.cutoff, 0.1), selection.cutoff})


def intervals_or_gaps(
    analysis: Analysis,
    estimand: str | Estimand,
    points: Sequence[float | None],
    *,
    method: str,
    level: float,
    **options: Any,
) -> list[Interval]:
    """If the class is rejected, the ends are NaN and the note says why."""
    try:
        return [
            analysis.interval(estimand, at, method=method, level=level, **options) for at in points
        ]
    except ClassRejected as finding:
        return [
            gap(estimand, at, finding.prior, method, level, analysis.n, str(finding))
            for at in points
        ]


def gap(
    estimand: str | Estimand,
    at: float | None,
    prior: str,
    method: str,
    level: float,
    n: int,
    why: str,
) -> Interval:
    return Interval(
        estimand=estimand if isinstance(estimand, str) else estimand.name,
        at=at,
        prior=prior,
        method=method,
        level=level,
        lower=math.nan,
        upper=math.nan,
        n=n,
        notes=(why,),
    )
