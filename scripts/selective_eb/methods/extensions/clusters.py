"""Several rows per study, with studies as the independent units.

The design effect of a mean is its variance, divided by its variance if the rows were independent.
It is estimated from the variation between studies. With few studies that estimate is unreliable, so
it is moved towards a conservative value, which treats the rows of a study as copies of one another.
Guarantees are then asymptotic in the number of studies.

The design effect scales the variances of AMARI, ω₁ and the observed discovery rate, and the
likelihood's threshold. The band uses the DKW radius at the effective n, which is the number of rows
divided by the design effect of the largest error in the distribution function.
"""

from functools import cache

import numpy as np

from selective_eb.arrays import Array
from selective_eb.model.scores import Scores
from selective_eb.notes import Note

_FEW_STUDIES = 30  # the conservative value has weight min(1, (30 / studies)²)
_DRAWS = 4000
_MAX_BAND_BINS = 256


class Clusters:
    """How each study's rows are spread over some bins. `which` gives each entry's bin."""

    def __init__(self, scores: Scores, which: Array, bins: int) -> None:
        from scipy.sparse import csr_array  # slow to load, and needed only here

        assert scores.study is not None
        by_study = csr_array((scores.weight, (scores.study, which)), (scores.study.max() + 1, bins))
        self._cross_products = (by_study.T @ by_study).toarray()
        self._counts = by_study.sum(axis=0)
        effective_studies = self._counts.sum() ** 2 / self._cross_products.sum()  # Kish's formula
        self._conservative_weight = min(1.0, (_FEW_STUDIES / effective_studies) ** 2)
        self._conservative_effect = max(1.0, self._counts.sum() / effective_studies)
        self._largest_effect = max(1.0, by_study.sum(axis=1).max())  # by Cauchy–Schwarz

    def design_effect(self, values: Array) -> Array:
        """Return the design effect for the mean of a function, or each row of them, on the bins."""
        centred = values - (values @ self._counts / self._counts.sum())[..., None]
        independent = centred**2 @ self._counts
        clustered = ((centred @ self._cross_products) * centred).sum(axis=-1)
        effect = np.ones_like(clustered)
        np.divide(clustered, independent, out=effect, where=independent > 1e-20)
        return self._adjusted_for_few_studies(effect)

    def band_effect(self) -> float:
        """Return the design effect for the largest error of the empirical distribution function.

        The 95% quantile of that error is simulated from its Gaussian limit, and compared with the
        DKW radius for independent rows.
        """
        total, bins = self._counts.sum(), len(self._counts)
        centred_indicators = np.tri(bins) - np.cumsum(self._counts)[:, None] / total
        covariance = centred_indicators @ self._cross_products @ centred_indicators.T / total
        cholesky = np.linalg.cholesky(covariance + 1e-10 * self._largest_effect * np.eye(bins))
        largest_error = np.abs(cholesky @ _standard_normals()[:bins]).max(axis=0)
        effect = np.quantile(largest_error, 0.95) ** 2 / (np.log(2 / 0.05) / 2)
        return float(self._adjusted_for_few_studies(effect))

    def _adjusted_for_few_studies(self, effect: Array) -> Array:
        effect = np.clip(effect, 0, self._largest_effect)
        shortfall = np.maximum(self._conservative_effect - effect, 0)
        return effect + self._conservative_weight * shortfall


@cache
def _standard_normals() -> Array:
    """Return fixed random numbers, so that the same data always give the same band."""
    return np.random.default_rng(0).standard_normal((_MAX_BAND_BINS, _DRAWS))


_PUBLISHED_TOGETHER = (
    "This assumes that a study's results are published or withheld together. If authors choose "
    'which ones to report, it understates the effects; `per_study="pooled"` allows for that.'
)
_ASYMPTOTIC = (
    "The intervals allow for dependence within a study, which is an addition of selective-eb. "
    "Any guarantee of their coverage then needs many studies."
)
_PER_STUDY_TEXTS = {
    "one": f"The analysis draws one row of each study. {_PUBLISHED_TOGETHER}",
    "all": (
        "All rows are used, weighted so that each study counts once. "
        f"{_ASYMPTOTIC} {_PUBLISHED_TOGETHER}"
    ),
    "pooled": (
        f"Every row counts equally, so the findings are about results, not studies. {_ASYMPTOTIC} "
        "The findings can be biased if a study's other results were published only because one of "
        "them was significant."
    ),
}


def per_study_notes(scores: Scores) -> list[Note]:
    """Say what the treatment of a study's rows assumes, if any study has several."""
    if scores.is_clustered or scores.one_per_study:
        return [Note("per-study", _PER_STUDY_TEXTS[str(scores.per_study)])]
    return []
