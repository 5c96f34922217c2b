"""Our addition: all rows of each study, weighted so that a study counts once.

Studies are the independent units. A study's weights add to at most 1, so by Cauchy–Schwarz a mean
over weighted rows varies no more than one over as many independent results as their total weight.
The *design effect* is the share of that safe variance which the studies really show.
"""

from functools import cache

import numpy as np

from selective_eb.arrays import Array
from selective_eb.model.sample import Scores

ALL_ROWS = (
    "All rows are used, weighted so that each study counts once. This is our addition, and any "
    "guarantee is now asymptotic in the number of studies."
)
FEW_STUDIES = 30  # up to here the safe variance is used; its share then falls as 1 / studies²
_DRAWS = 4000


class Clusters:
    """How each study spreads its weight over some cells. `place` is each entry's cell."""

    def __init__(self, scores: Scores, place: Array, cells: int) -> None:
        from scipy.sparse import csr_array

        assert scores.study is not None
        weights = csr_array((scores.mass, (scores.study, place)), (scores.study.max() + 1, cells))
        self._gram, self._counts = (weights.T @ weights).toarray(), weights.sum(axis=0)
        studies = self._counts.sum() ** 2 / self._gram.sum()  # Kish's effective number
        self._caution = min(1.0, (FEW_STUDIES / studies) ** 2)

    def design_effect(self, scores: Array) -> Array:
        """For the mean of these scores of the cells, or of each row of them."""
        centred = scores - (scores @ self._counts / self._counts.sum())[..., None]
        safe, seen = centred**2 @ self._counts, ((centred @ self._gram) * centred).sum(axis=-1)
        return self._cautious(np.divide(seen, safe, out=np.ones_like(safe), where=safe > 1e-20))

    def band_effect(self) -> float:
        """For the largest error of the distribution function, at 95%, by Gaussian multipliers."""
        total, cells = self._counts.sum(), len(self._counts)
        centring = np.tri(cells) - np.cumsum(self._counts)[:, None] / total
        covariance = centring @ self._gram @ centring.T / total
        root = np.linalg.cholesky(covariance + 1e-10 * np.eye(cells))
        largest = np.abs(root @ _normals(256)[:cells]).max(axis=0)
        return float(self._cautious(np.quantile(largest, 0.95) ** 2 / (np.log(2 / 0.05) / 2)))

    def _cautious(self, effect: Array) -> Array:
        return self._caution + (1 - self._caution) * np.clip(effect, 0, 1)


@cache
def _normals(rows: int) -> Array:
    """Always the same, so that the same data always give the same band."""
    return np.random.default_rng(0).standard_normal((rows, _DRAWS))
