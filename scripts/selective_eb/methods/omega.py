"""The publication risk ratio ω (the paper's Section 5.5 and Supplement D.5).

A significant result is ω times as likely to be published as a non-significant one. By Bayes' rule
ω = ω₁·ω₂, where

    ω₁ = P(significant | published) / P(not significant | published),
    ω₂ = P(not significant) / P(significant), over all studies.

ω₁ is estimated from all published results. ω₂ is a functional of the prior. Under an upper cutoff,
both leave out the larger results, which the file may lack.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.estimands.base import Estimand
from selective_eb.estimands.paper import omega2
from selective_eb.methods.endpoints import Endpoints, SampleSize
from selective_eb.methods.extensions.clusters import Clusters
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores
from selective_eb.notes import Note

OMEGA2_UP_TO_CUTOFF = Estimand("omega2", partial(omega2, up_to_cutoff=True))
_ENOUGH_FOR_WALD = 10
_WALD_UNRELIABLE = Note(
    "wald-unreliable",
    f"Fewer than {_ENOUGH_FOR_WALD} results lie on one side of 1.96, so Wald's interval for the "
    "published odds of significance (ω₁) may cover less often than its level says.",
)


class Share(NamedTuple):
    """An observed proportion and its effective sample size. Inexact results make it a range."""

    lower: float
    upper: float
    n: float

    @property
    def estimate(self) -> float | None:
        """The proportion, if it is known exactly."""
        return self.lower if self.lower == self.upper else None


def significant_share(published: Scores, upper_cutoff: float = np.inf) -> Share:
    """Return the share that is significant among the published results up to the upper cutoff."""
    if upper_cutoff < np.inf:
        is_counted = (published.upper <= upper_cutoff) | (published.lower < SIGNIFICANT)
        fewest = significant_share(published.subset(is_counted))
        most = significant_share(published.subset(published.smallest <= upper_cutoff))
        return Share(fewest.lower, most.upper, min(fewest.n, most.n))
    total = float(published.weight.sum())
    surely, possibly = published.lower >= SIGNIFICANT, published.largest >= SIGNIFICANT

    def share(is_significant: Array) -> float:
        if not is_significant.any():
            return 0.0
        return float(1 - published.weight[~is_significant].sum() / total)

    def design_effect(is_significant: Array) -> float:
        clusters = Clusters(published, is_significant.astype(int), 2)
        return float(clusters.design_effect(np.array([0.0, 1.0])))

    n = total
    if published.is_clustered:
        n /= max(design_effect(surely), design_effect(possibly), total / published.n)
    return Share(share(surely), share(possibly), n)


def require_both_sides(published: Scores, action: str, upper_cutoff: float = np.inf) -> None:
    """Raise `InputError` unless there are both significant and non-significant results."""
    if (published.largest >= SIGNIFICANT).all():
        missing = "non-significant"
    elif not ((published.lower >= SIGNIFICANT) & (published.upper <= upper_cutoff)).any():
        missing = "significant"
    else:
        return
    raise InputError(
        f"Cannot {action}: the data have no {missing} results. Supply all published results, "
        "significant or not."
    )


def omega1(published: Scores, alpha: float, upper_cutoff: float = np.inf) -> Endpoints:
    """Return Wald's interval for the significant share, converted to odds."""
    require_both_sides(published, "estimate ω", upper_cutoff)
    share, critical_value = significant_share(published, upper_cutoff), -ndtri(alpha / 2)

    def margin(p: float) -> float:
        return float(critical_value * np.sqrt(p * (1 - p) / share.n))

    lower = odds(share.lower - margin(share.lower))
    upper = odds(share.upper + margin(share.upper))
    is_small = share.n * min(share.lower, 1 - share.upper) < _ENOUGH_FOR_WALD - 1e-6
    return Endpoints(
        lower,
        upper,
        notes=(_WALD_UNRELIABLE,) if is_small else (),
        estimate=None if share.estimate is None else odds(share.estimate),
        sample=SampleSize(published.n, published.studies, share.n),
    )


def risk_ratio(
    published: Scores,
    upper_cutoff: float,
    alpha: float,
    functional: Callable[[Estimand], Endpoints],
) -> Endpoints:
    """Multiply intervals for ω₁ and ω₂. At level 1 − α each, they give ω at level 1 − 2α.

    `functional` returns the interval for a functional of the prior, at level 1 − α.
    """
    first = omega1(published, alpha, upper_cutoff)
    second = functional(OMEGA2_UP_TO_CUTOFF)
    upper = np.inf if first.upper == np.inf else first.upper * second.upper
    estimate = None
    if first.estimate is not None and second.estimate is not None:
        estimate = first.estimate * second.estimate
    notes = first.notes + second.notes
    return Endpoints(first.lower * second.lower, upper, notes=notes, estimate=estimate)


def odds(share: float) -> float:
    """Return share / (1 − share), with the share clipped to [0, 1]."""
    return float(max(share, 0) / (1 - share)) if share < 1 else np.inf
