"""Publication bias: how often published results are significant, against how often studies are.

ω₁ and ω are the paper's (Supplement D.5). The observed discovery rate is our addition.
"""

import numpy as np
from scipy.special import betaincinv, ndtri

from selective_eb.errors import InputError
from selective_eb.methods.ends import Ends
from selective_eb.methods.ours.clusters import Clusters
from selective_eb.model.sample import SIGNIFICANT, Scores

_FEW = 10


def significant_share(published: Scores) -> tuple[float, float, float]:
    """Its least and its largest value, as results that straddle 1.96 count either way; and n."""
    n = float(published.mass.sum())
    flags = published.lower >= SIGNIFICANT, published.most >= SIGNIFICANT
    surely, possibly = (
        float(1 - published.mass[~flag].sum() / n if flag.any() else 0) for flag in flags
    )
    if published.is_clustered:
        effects = (
            Clusters(published, flag.astype(int), 2).design_effect(np.arange(2.0)) for flag in flags
        )
        n /= max(*map(float, effects), n / published.n)
    return surely, possibly, n


def require_both_sides(published: Scores, refusal: str) -> None:
    surely, possibly = published.lower >= SIGNIFICANT, published.most >= SIGNIFICANT
    if possibly.all() or not surely.any():
        missing = "non-significant" if possibly.all() else "significant"
        raise InputError(
            f"{refusal}: it compares significant with non-significant published results, "
            f"and the data hold no {missing} ones. Supply all results, not only the significant."
        )


def omega1(published: Scores, alpha: float) -> Ends:
    """Wald's interval for the share, as odds."""
    require_both_sides(published, "ω cannot be had")
    surely, possibly, n = significant_share(published)

    def end(share: float, sign: int) -> float:
        return odds(share + sign * -ndtri(alpha / 2) * np.sqrt(share * (1 - share) / n))

    notes = []
    if n * min(surely, 1 - possibly) < _FEW - 1e-6:
        notes.append(
            f"Fewer than {_FEW} results lie on one side of 1.96, so Wald's interval for ω₁ "
            "may cover less often than its level says."
        )
    return Ends(end(surely, -1), end(possibly, 1), tuple(notes))


def omega(first: Ends, second: Ends) -> Ends:
    """From its two factors, each at half the α (Bonferroni)."""
    upper = np.inf if first.upper == np.inf else first.upper * second.upper
    return Ends(first.lower * second.lower, upper, first.notes + second.notes)


def odr(published: Scores, alpha: float) -> Ends:
    return clopper_pearson(*significant_share(published), alpha)


def clopper_pearson(surely: float, possibly: float, n: float, alpha: float) -> Ends:
    """For a share of n that was seen to lie between these two."""
    lower = betaincinv(n * surely, n * (1 - surely) + 1, alpha / 2) if surely > 0 else 0
    upper = betaincinv(n * possibly + 1, n * (1 - possibly), 1 - alpha / 2) if possibly < 1 else 1
    return Ends(float(lower), float(upper))


def odds(share: float) -> float:
    return float(max(share, 0) / (1 - share)) if share < 1 else np.inf
