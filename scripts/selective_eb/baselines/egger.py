"""Egger's test for asymmetry of the funnel (Egger et al. 1997), for comparison only.

It regresses z on 1 / SE by least squares. If estimates do not depend on their standard errors, the
intercept is 0. For independent rows this is metafor's `regtest(model = "lm")`. The slope would be a
pooled effect, which we do not give.

With several rows per study, the standard error is clustered by study with the usual small-sample
factor, and t has one degree of freedom fewer than there are studies. A few very precise results can
decide the test, so with 100 rows or more the conclusion repeats it without the most precise 1%.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import stdtr

from selective_eb.model.estimates import Estimates
from selective_eb.printing import p_value_words, with_caveats

_FEWEST_STUDIES = 10  # the usual advice, as the test has hardly any power below that


@dataclass(frozen=True, kw_only=True)
class SmallStudies:
    """Egger's test of whether smaller studies report other effects than larger ones.

    It means something only if all rows estimate the same thing. Publication bias is one cause of
    asymmetry, and real differences between small and large studies are another.

    Attributes
    ----------
    p_value : float
        Two-sided, for an intercept of 0.
    intercept, se : float
        The intercept of the regression of z on 1 / SE, and its standard error.
    are_larger : bool
        Whether the intercept has the sign of the average z, so that smaller studies report larger
        effects in the direction that prevails.
    n : int
        Number of rows.
    studies : int or None
        Number of studies, if some have several rows. The standard error is then clustered by study.
    synthetic : bool
        Whether the data are simulated.

    Examples
    --------
    In these simulated studies, the true effect grows with the standard error:

    >>> import numpy as np
    >>> import pandas as pd
    >>> import selective_eb as seb
    >>> rng = np.random.default_rng(1)
    >>> se = rng.uniform(0.1, 0.5, size=100)
    >>> table = pd.DataFrame({"yi": rng.normal(2 * se, se), "sei": se})
    >>> test = seb.conclude(seb.read(table)).small_studies
    >>> test.p_value < 0.05, test.are_larger
    (True, True)
    """

    p_value: float
    intercept: float
    se: float
    are_larger: bool
    n: int
    studies: int | None
    synthetic: bool = field(default=False, compare=False)

    def __repr__(self) -> str:
        basis = f"{self.n:,} rows"
        if self.studies:
            basis += f", clustered in {self.studies:,} studies"
        lines = [
            f"Egger's test: intercept {self.intercept:.3g} (standard error {self.se:.3g}), "
            + p_value_words(self.p_value),
            f"{basis}; for comparison only, as asymmetry has other causes than bias",
        ]
        return with_caveats(lines, (), self.synthetic)


def without_most_precise(estimates: Estimates) -> Estimates:
    """Leave out the 1% of rows with the smallest standard errors, which can sway the test."""
    kept = np.argsort(estimates.se, kind="stable")[len(estimates.se) // 100 :]
    study = None if estimates.study is None else estimates.study[kept]
    return Estimates(estimates.value[kept], estimates.se[kept], study, estimates.scale)


def egger(estimates: Estimates, synthetic: bool = False) -> SmallStudies | None:
    """Run the test, or return None if there are too few studies or the errors are all alike.

    With several rows of a study, the variance is the sandwich over the G studies, times
    G / (G − 1) · (n − 1) / (n − 2), and t has G − 1 degrees of freedom.
    """
    z, precision, n = estimates.value / estimates.se, 1 / estimates.se, len(estimates.se)
    study = np.arange(n)
    if estimates.study is not None:
        study = np.unique(estimates.study, return_inverse=True)[1]
    studies = int(study.max(initial=-1)) + 1
    if studies < _FEWEST_STUDIES or np.ptp(precision) <= 1e-6 * precision.mean():
        return None

    centred = precision - precision.mean()
    weights = 1 / n - precision.mean() * centred / (centred @ centred)  # intercept = weights · z
    intercept = weights @ z
    residuals = z - intercept - precision * (centred @ z) / (centred @ centred)
    if studies == n:
        df = n - 2
        variance = (weights @ weights) * (residuals @ residuals) / df
    else:
        df = studies - 1
        totals = np.bincount(study, weights * residuals)
        variance = (totals @ totals) * studies / df * (n - 1) / (n - 2)
    if not variance > 1e-20:  # the estimates lie on a line, so there is no noise to test against
        return None
    se = float(np.sqrt(variance))
    return SmallStudies(
        p_value=float(2 * stdtr(df, -abs(intercept) / se)),
        intercept=float(intercept),
        se=se,
        are_larger=bool(intercept * z.mean() > 0),
        n=n,
        studies=studies if studies < n else None,
        synthetic=synthetic,
    )
