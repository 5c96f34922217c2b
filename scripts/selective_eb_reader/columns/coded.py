"""Test statistics whose parts stand in columns of their own."""

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.notes import Note
from selective_eb_reader import convert
from selective_eb_reader.columns.names import is_fishers_z, simplified
from selective_eb_reader.columns.numbers import by_label, cell_text
from selective_eb_reader.columns.reading import Reading
from selective_eb_reader.sentences.statement import ENOUGH_DF

SEVERAL_DF = (
    "F or χ² with several degrees of freedom, for which the normal model is only an approximation"
)
FEW_DF = f"fewer than {ENOUGH_DF} degrees of freedom"
TEST_NAMES = {name: name for name in ("t", "f", "r", "z")} | {"cor": "r"}
TEST_NAMES |= dict.fromkeys(
    ["chi2", "chi", "chisq", "chisquare", "chisquared", "χ2", "x2", "q", "qw", "qb"], "chi2"
)


def coded_tests(rows: Reading) -> None:
    """Read tests in statcheck's layout, where one column says which test each row is."""
    names = by_label(rows.columns["test"], lambda text: TEST_NAMES.get(simplified(text), ""))
    rows.reject("the test is not t, F, χ², r or z", names == "")
    _tests(rows, names, "value")


def test_statistics(rows: Reading) -> None:
    """Read a column of t, F or χ² values, with their degrees of freedom."""
    role = next(role for role in ("t", "f", "chi2") if role in rows.columns)
    _tests(rows, np.full(len(rows.usable), role), role)


def correlations(rows: Reading) -> None:
    """Read correlations with their sample sizes, as z = atanh(r) √(n − 3)."""
    r, n = rows.numbers("r"), rows.numbers("n", "df").least
    is_transformed = is_fishers_z(rows.name("r"))
    if is_transformed:
        rows.note(f"Took {rows.name('r')!r} as Fisher's z, by its name.")
    else:
        rows.reject("correlation outside −1 to 1", np.abs(r.middle) >= 1)
    rows.reject("sample size of 3 or less", n <= 3)
    rows.remark(FEW_DF, n - 2 < ENOUGH_DF)

    def z(span: convert.Span, size: Array) -> convert.Span:
        if is_transformed:
            span = np.tanh(span[0]), np.tanh(span[1])
        return convert.from_correlation(span, size)

    rows.least, rows.most = z(r.span, n)
    rows.with_rounding = lambda some: z(r.with_rounding(some), n[some])
    rows.set_signs(r.middle < 0)
    rows.has_estimates = True


def few_df_warnings(rows: Reading) -> list[Note]:
    """Warn if a quarter of the results have too few degrees of freedom to be normal."""
    few, usable = rows.usable_with(FEW_DF).sum(), rows.usable.sum()
    if few < usable / 4:
        return []
    text = (
        f"{few:,} of {usable:,} results have {FEW_DF}. Their z-scores are not quite "
        "normal, which makes power and replication come out too low."
    )
    return [Note.warning("few-df", text)]


def _tests(rows: Reading, names: Array, role: str) -> None:
    value = rows.numbers(role, "value", bounds=True)
    first, second = _degrees_of_freedom(rows, names == "f")
    needs_df = names != "z"
    rows.reject("missing degrees of freedom", needs_df & np.isnan(first + second), is_gap=True)
    rows.reject("degrees of freedom of 0 or less", needs_df & (np.minimum(first, second) <= 0))
    squared = (names == "f") | (names == "chi2")
    rows.reject("negative F or χ²", squared & (value.most < 0))
    rows.reject("correlation outside −1 to 1", (names == "r") & (np.abs(value.middle) >= 1))
    rows.remark(SEVERAL_DF, squared & (first != 1))
    rows.remark(FEW_DF, np.isin(names, ["t", "f", "r"]) & (second < ENOUGH_DF))
    relation = by_label(rows.columns["relation"], str) if "relation" in rows.columns else None

    def z(span: convert.Span, some: Array) -> convert.Span:
        least, most = np.full((2, len(some)), np.nan)
        for name in set(TEST_NAMES.values()):
            if (here := names[some] == name).any():
                low = span[0][here]
                part = low, low if span[0] is span[1] else span[1][here]
                least[here], most[here] = convert.from_test(
                    name, part, first[some][here], second[some][here]
                )
        if relation is not None:  # "t < -2" and "t > 2" both say that it is large
            inward = np.where(span[1] < 0, relation[some] == ">", relation[some] == "<")
            outward = np.isin(relation[some], ["<", ">"]) & ~inward
            least[inward], most[outward] = 0, np.inf
        return least, most

    rows.least, rows.most = z(value.span, np.arange(len(names)))
    rows.with_rounding = lambda some: z(value.with_rounding(some), some)
    rows.set_signs(value.most < 0, has_sign=~squared)
    rows.are_tests = True


def _degrees_of_freedom(rows: Reading, is_f: Array) -> tuple[Array, Array]:
    """Return each row's two degrees of freedom. A test with only one has it twice."""
    absent = pd.Series(np.nan, rows.columns[next(iter(rows.columns))].index)
    cells = [rows.columns.get(role, absent) for role in ("df", "df1", "df2")]
    if "df" in rows.columns and is_f.any():  # one cell may hold both, as "1, 120"
        pair = cells[0].map(cell_text).str.extract(r"^\(?([\d.]+) ?[,;] ?([\d.]+)\)?$")
        has_pair = is_f & pair[0].notna()
        parts = (np.nan, pair[0], pair[1])
        cells = [c.astype(object).mask(has_pair, x) for c, x in zip(cells, parts, strict=True)]
    only, df1, df2 = (rows.reader.numbers(column, "df").least for column in cells)
    # Where a test has one df, tools differ in the column that they put it in.
    first, second = _first_given(df1, only, df2), _first_given(df2, only, df1)
    return np.where(is_f, df1, first), np.where(is_f, df2, second)


def _first_given(*columns: Array) -> Array:
    first, *rest = columns
    return np.where(np.isnan(first), _first_given(*rest), first) if rest else first
