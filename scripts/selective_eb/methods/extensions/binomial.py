"""Exact binomial intervals, as for the observed discovery rate."""

from dataclasses import replace

from scipy.special import betaincinv

from selective_eb.methods.endpoints import Endpoints, SampleSize
from selective_eb.methods.omega import Share, significant_share
from selective_eb.model.scores import Scores


def clopper_pearson(share: Share, alpha: float) -> Endpoints:
    """Return the Clopper–Pearson interval for a proportion."""
    n, lower, upper = share.n, 0.0, 1.0
    if share.lower > 0:
        lower = float(betaincinv(n * share.lower, n * (1 - share.lower) + 1, alpha / 2))
    if share.upper < 1:
        upper = float(betaincinv(n * share.upper + 1, n * (1 - share.upper), 1 - alpha / 2))
    return Endpoints(lower, upper)


def observed_discovery_rate(published: Scores, alpha: float) -> Endpoints:
    """Return the interval for the share of published results that is significant."""
    share = significant_share(published)
    size = SampleSize(published.n, published.studies, share.n)
    return replace(clopper_pearson(share, alpha), estimate=share.estimate, sample=size)
