"""Test statistics whose parts stand in columns of their own."""

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb_reader.cells import by_label, cell_text
from selective_eb_reader.forms.statistics import from_correlation, from_statistic
from selective_eb_reader.headings import simplified
from selective_eb_reader.meaning.names import is_fishers_z
from selective_eb_reader.meaning.reading import Formula, Reading

TEST_NAMES = {name: name for name in ("t", "f", "r", "z")} | {"cor": "r"}
TEST_NAMES |= dict.fromkeys(
    ["chi2", "chi", "chisq", "chisquare", "chisquared", "χ2", "x2", "q", "qw", "qb"], "chi2"
)


def coded_tests(rows: Reading) -> None:
    """Read tests in statcheck's layout, where one column says which test each row is."""
    names = by_label(rows.columns["test"], lambda text: TEST_NAMES.get(simplified(text), ""))
    rows.reject("the test is not t, F, χ², r or z", names == "", is_gap=True)
    _tests(rows, names, "value")


def test_statistics(rows: Reading) -> None:
    """Read a column of t, F or χ² values, with their degrees of freedom."""
    role = next(role for role in ("t", "f", "chi2") if role in rows.columns)
    _tests(rows, np.full(len(rows.usable), role), role)


def correlations(rows: Reading) -> None:
    """Read correlations, or their Fisher's z, with their sample sizes."""
    r, n = rows.numbers("r"), rows.numbers("n", "df").least
    is_transformed = is_fishers_z(rows.name("r"))
    if is_transformed:
        rows.note(f"Took {rows.name('r')!r} as Fisher's z, by its name.")
    rows.convert(Formula(from_correlation, r, n, is_transformed))
    rows.has_estimates = True


def _tests(rows: Reading, names: Array, role: str) -> None:
    value = rows.numbers(role, "value", bounds=True)
    first, second = _degrees_of_freedom(rows, names == "f")
    relation = np.full(len(names), "=")
    if "relation" in rows.columns:
        relation = by_label(rows.columns["relation"], str)
    rows.convert(Formula(from_statistic, names, value, first, second, relation))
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
