"""Use a column of degrees of freedom beside estimates or limits, if they are those of a t test.

Unless the user names the column, it is used only if its median is from 3 to 100.
"""

from collections.abc import Callable

import numpy as np

from selective_eb.arrays import Array
from selective_eb.keywords import mention
from selective_eb_reader.forms.conversion import middle
from selective_eb_reader.forms.statistics import from_statistic
from selective_eb_reader.meaning.reading import Formula, Reading

# Limits for the median. Tables of Wald tests list the number of coefficients, which is mostly 1.
_FEWEST, _PRACTICALLY_NORMAL = 3, 100
_COMPARED = 2000  # rows


def convert(rows: Reading, formula: Callable[[Array | None], Formula]) -> None:
    """Fill in the rows. `formula` takes the degrees of freedom, or None for normal errors."""
    df = None
    if "df" in rows.columns:
        df = rows.reader.numbers(rows.columns["df"], "df").least
        df = np.where(df > 0, df, np.inf)
    if df is None or not (rows.usable & np.isfinite(df)).any():
        rows.convert(formula(None))
    elif reason := _reason_to_ignore(rows, df, formula):
        name = rows.name("df")
        rows.note(
            f"Ignored the degrees of freedom in {name!r} and used the normal distribution, as "
            f"{reason}. For Student's t, use {mention({'df': name})}."
        )
        rows.convert(formula(None))
    else:
        rows.note(f"Took {rows.name('df')!r} as the degrees of freedom of Student's t.")
        rows.convert(formula(df))
        rows.df = df
        rows.remark("no degrees of freedom, so taken as normal", np.isinf(df))


def lend_df(bare_t: Reading, df: Array) -> None:
    """Convert bare t statistics with the df of the form that they check, so that the two match."""
    t = bare_t.numbers(next(iter(bare_t.columns)), "z", bounds=True)
    test, relation = np.full(len(df), "t"), np.full(len(df), "=")
    bare_t.convert(Formula(from_statistic, test, t, df, df, relation))


def _reason_to_ignore(rows: Reading, df: Array, formula: Callable[[Array | None], Formula]) -> str:
    if "df" in rows.options.named:
        return ""
    median = np.median(df[rows.usable & np.isfinite(df)])
    if median < _FEWEST:
        return "its values are too small for those of a t test"
    if median > _PRACTICALLY_NORMAL:
        return f"most of its values are above {_PRACTICALLY_NORMAL}"
    return (
        "other columns show that" if _normal_fits_better(rows, formula(None), formula(df)) else ""
    )


def _normal_fits_better(rows: Reading, normal: Formula, student: Formula) -> bool:
    if rows.witness is None or rows.witness.df is not None:  # then it rests on the same guess
        return False
    if rows.witness.columns.keys() <= {"t", "value"}:  # a bare t is no z
        return False
    seen = middle(rows.witness.span)
    some = np.flatnonzero(rows.usable & rows.witness.usable & np.isfinite(seen))[:_COMPARED]
    as_normal, as_t = (np.abs(middle(each(some).z) - seen[some]) for each in (normal, student))
    # Rounding must not decide where the two hardly differ.
    return bool((as_normal < as_t - 0.02).sum() > 2 * (as_t < as_normal - 0.02).sum() + 1)
