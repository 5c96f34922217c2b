"""z-scores, p-values, test statistics and correlations."""

import numpy as np

from selective_eb.arrays import Array
from selective_eb_reader import convert
from selective_eb_reader.convert import Span
from selective_eb_reader.forms.conversion import FEW_DF, Conversion, middle
from selective_eb_reader.sentences.statement import ENOUGH_DF

TESTS = ("t", "f", "chi2", "r", "z")
MISSING_DF = "missing degrees of freedom"
SEVERAL_DF = (
    "F or χ² with several degrees of freedom, for which the normal model is only an approximation"
)
_NO_CORRELATION = "correlation outside −1 to 1"


def from_z(z: Span) -> Conversion:
    """Take the absolute value of a z-score."""
    return Conversion(convert.absolute(z), is_negative=z[1] < 0)


def from_p(log_p: Span, is_one_sided: Array) -> Conversion:
    """Convert the logarithm of a p-value, by |z| = −Φ⁻¹(p / 2). A one-sided p is doubled first."""
    least, most = (np.where(is_one_sided, np.minimum(end + np.log(2), 0), end) for end in log_p)
    smallest = convert.z_of_log_p(most)
    largest, bounded = smallest.copy(), least != most
    largest[bounded] = convert.from_p((least[bounded], most[bounded]))[1]
    return Conversion(
        (smallest, largest),
        is_negative=np.zeros(len(smallest), dtype=bool),
        has_sign=False,
        unusable={"one-sided p-value above 0.5": is_one_sided & (log_p[1] > np.log(0.5))},
        remarks={"one-sided p-value, doubled": is_one_sided},
    )


def from_statistic(test: Array, value: Span, df1: Array, df2: Array, relation: Array) -> Conversion:
    """Convert t, F, χ², r or z to the |z| that has the same two-sided p-value.

    `test` names each row's statistic, as in `TESTS`. A test with one number of degrees of freedom
    has it in both `df1` and `df2`. `relation` is "<" or ">" where the value is only a bound.
    """
    least, most = np.full((2, len(test)), np.nan)
    for name in TESTS:
        if (here := test == name).any():
            least[here], most[here] = convert.from_test(
                name, convert.part(value, here), df1[here], df2[here]
            )
    # "t < -2" and "t > 2" both say that it is large.
    is_at_most = np.where(value[1] < 0, relation == ">", relation == "<")
    is_at_least = np.isin(relation, ["<", ">"]) & ~is_at_most
    least[is_at_most], most[is_at_least] = 0, np.inf

    needs_df, is_squared = test != "z", (test == "f") | (test == "chi2")
    return Conversion(
        (least, most),
        is_negative=value[1] < 0,
        has_sign=~is_squared,
        unusable={
            MISSING_DF: needs_df & np.isnan(df1 + df2),
            "degrees of freedom of 0 or less": needs_df & (np.minimum(df1, df2) <= 0),
            "negative F or χ²": is_squared & (value[1] < 0),
            _NO_CORRELATION: (test == "r") & (np.abs(middle(value)) >= 1),
        },
        remarks={
            SEVERAL_DF: is_squared & (df1 != 1),
            FEW_DF: np.isin(test, ["t", "f", "r"]) & (df2 < ENOUGH_DF),
        },
    )


def from_correlation(r: Span, n: Array, is_fishers_z: bool) -> Conversion:
    """Convert a correlation, by z = atanh(r)·√(n − 3). Fisher's z is atanh(r) already."""
    correlation = (np.tanh(r[0]), np.tanh(r[1])) if is_fishers_z else r
    return Conversion(
        convert.from_correlation(correlation, n),
        is_negative=middle(r) < 0,
        unusable={
            _NO_CORRELATION: (np.abs(middle(r)) >= 1) & (not is_fishers_z),
            "sample size of 3 or less": n <= 3,
        },
        remarks={FEW_DF: n - 2 < ENOUGH_DF},
    )
