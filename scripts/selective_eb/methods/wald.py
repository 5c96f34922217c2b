"""ω₁, the odds that a published result is significant (the paper's Supplement D.5)."""

import numpy as np
from scipy.special import ndtri

from selective_eb.errors import InputError
from selective_eb.model.sample import SIGNIFICANT, Scores

_FEW = 10


def omega1(published: Scores, alpha: float) -> tuple[float, float, tuple[str, ...]]:
    """Wald's interval for the share, as odds. A result that straddles 1.96 counts either way."""
    n = published.n
    surely = int(published.count[published.lower >= SIGNIFICANT].sum())
    possibly = int(published.count[published.most >= SIGNIFICANT].sum())
    if possibly == n or surely == 0:
        missing = "non-significant" if possibly == n else "significant"
        raise InputError(
            f"ω cannot be had: it compares significant with non-significant published results, "
            f"and the data hold no {missing} ones. Supply all results, not only the significant."
        )

    def odds(count: int, sign: int) -> float:
        share = count / n
        share += sign * -ndtri(alpha / 2) * np.sqrt(share * (1 - share) / n)
        return float(max(share, 0) / (1 - share)) if share < 1 else np.inf

    notes = []
    if min(surely, n - possibly) < _FEW:
        notes.append(
            f"Fewer than {_FEW} results lie on one side of 1.96, so Wald's interval for ω₁ "
            "may cover less often than its level says."
        )
    return odds(surely, -1), odds(possibly, 1), tuple(notes)
