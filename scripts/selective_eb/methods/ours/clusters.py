"""Our addition: all rows of each study, pooled or weighted. Studies are the independent units.

The *design effect* is the variance of a mean over the rows, divided by that over as many
independent results as their total weight. It is estimated from how the studies differ. Where they
are few, it leans on its *safe* value, as if each study's rows were copies of one another.
"""

from functools import cache

import numpy as np

from selective_eb.arrays import Array
from selective_eb.model.sample import Scores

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
        self._safe = max(1.0, self._counts.sum() / studies)
        self._largest = max(1.0, weights.sum(axis=1).max())  # by Cauchy–Schwarz

    def design_effect(self, scores: Array) -> Array:
        """For the mean of these scores of the cells, or of each row of them."""
        centred = scores - (scores @ self._counts / self._counts.sum())[..., None]
        plain, seen = centred**2 @ self._counts, ((centred @ self._gram) * centred).sum(axis=-1)
        return self._cautious(np.divide(seen, plain, out=np.ones_like(seen), where=plain > 1e-20))

    def band_effect(self) -> float:
        """For the largest error of the distribution function, at 95%, by Gaussian multipliers."""
        total, cells = self._counts.sum(), len(self._counts)
        centring = np.tri(cells) - np.cumsum(self._counts)[:, None] / total
        covariance = centring @ self._gram @ centring.T / total
        root = np.linalg.cholesky(covariance + 1e-10 * self._largest * np.eye(cells))
        largest = np.abs(root @ _normals(256)[:cells]).max(axis=0)
        return float(self._cautious(np.quantile(largest, 0.95) ** 2 / (np.log(2 / 0.05) / 2)))

    def _cautious(self, effect: Array) -> Array:
        effect = np.clip(effect, 0, self._largest)
        return effect + self._caution * np.maximum(self._safe - effect, 0)


@cache
def _normals(rows: int) -> Array:
    """Always the same, so that the same data always give the same band."""
    return np.random.default_rng(0).standard_normal((rows, _DRAWS))


_TOGETHER = (
    "It assumes that a study's rows are published together, whatever they show. If each is shown "
    "or dropped on its own, effects are understated; --per-study pooled allows for that."
)
_ASYMPTOTIC = "This is our addition, and any guarantee is now asymptotic in the number of studies."
PER_STUDY_NOTES = {
    "one": f"The analysis draws one row of each study. {_TOGETHER}",
    "all": f"All rows are used, weighted so that each study counts once. {_ASYMPTOTIC} {_TOGETHER}",
    "pooled": f"All rows are pooled, so the findings are about results, not studies. {_ASYMPTOTIC}",
}


def per_study_notes(scores: Scores) -> list[str]:
    """What the treatment of studies assumes, where any has several rows."""
    return [PER_STUDY_NOTES[str(scores.per_study)]] if scores.is_clustered or scores.drawn else []
