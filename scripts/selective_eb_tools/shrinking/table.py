"""The table to be shrunken: all its cells, and each row's z-score and unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader import agreement
from selective_eb_reader.columns.names import is_fishers_z
from selective_eb_reader.columns.reading import Reading
from selective_eb_reader.files.table import SURPLUS
from selective_eb_reader.funnel import value_and_error
from selective_eb_reader.rows import Rows, Source, errors_naming, read_rows
from selective_eb_tools.corpora.read import table_of
from selective_eb_tools.one_result.reported import ONLY_BOUNDED

# What the shrunken estimate of a row is measured in. The first two are shrunken as logarithms.
RATIO, ODDS_RATIO, CORRELATION, Z_SCORE = "ratio", "odds ratio", "correlation", "z-score"


@dataclass(frozen=True, kw_only=True, eq=False)
class Results:
    """The results in the rows that meet the user's conditions. NaN marks what a row lacks."""

    places: Array  # of these rows among all
    z: Array
    has_sign: Array
    unit: Array  # its name
    value: Array  # as reported, but as a logarithm for a ratio and as Fisher's z for a correlation
    se: Array  # on the scale of `value`
    unusable: Mapping[str, Array]  # the rows without a z, by reason
    remarks: Mapping[str, Array]  # likewise, about the others


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnTable:
    """A user's table. The cells of a text file are kept as they were written."""

    cells: pd.DataFrame
    results: Results
    notes: tuple[Note, ...]  # on how it was read
    synthetic: bool
    delimiter: str  # a semicolon if the file has those, and otherwise a comma
    decimal: str

    def with_numbers(self) -> pd.DataFrame:
        """Return the cells, with each column of plain numbers converted to numbers."""
        cells = self.cells.reset_index(drop=True)
        columns = [_as_numbers(column, self.decimal) for _, column in cells.items()]
        return pd.concat(columns, axis=1).set_axis(cells.columns, axis=1)


def read_table(source: Source, options: Mapping[str, Any]) -> OwnTable:
    """Read a table, taking each result as written, as `interpret` does."""
    source, checked = table_of(source, options)
    with errors_naming(source):
        rows = read_rows(source, replace(checked, rounding=False, no_rounding=True))
        _require_a_row_for_each_result(rows)
        header = rows.table.header
        every_column = list(range(len(header)))
        cells = rows.table.load(every_column, every_column)[every_column].set_axis(header, axis=1)
        results = _results(rows.reading, cells.index)
    has_semicolons = rows.table.likely_decimal == ","
    return OwnTable(
        cells=cells,
        results=results,
        notes=tuple(note for note in rows.notes if note.kind != "repeated-studies"),
        synthetic=rows.synthetic,
        delimiter=";" if has_semicolons else ",",
        decimal=_decimal_mark(rows.table.sample) if has_semicolons else ".",
    )


def _decimal_mark(sample: list[list[str]]) -> str:
    def uses(mark: str) -> int:
        number = re.compile(rf"-?\d*[{mark}]\d+")
        return sum(number.fullmatch(cell) is not None for row in sample for cell in row)

    return max(",.", key=uses)


def _as_numbers(column: pd.Series, decimal: str) -> pd.Series:
    if column.dtype != object:
        return column
    filled = column.mask(column.isin(["", "NA", "NaN"]))  # as spreadsheets, R and pandas write it
    if pd.api.types.infer_dtype(filled) != "string":  # a spreadsheet has types of its own
        inferred = filled.infer_objects()
        return column if inferred.dtype == object else inferred
    # Labels such as 007 stay text, as do those with more digits than a float holds.
    number = (
        rf"[-+]?(?!0\d|\d{{16}})(?:\d+[{decimal}]?\d*|[{decimal}]\d+)(?:[eE][-+]?\d+)?|-?[iI]nf"
    )
    if not filled.dropna().str.fullmatch(number).all():
        return column
    is_whole = filled.str.fullmatch(r"[-+]?\d+", na=False).all()
    return filled.str.replace(decimal, ".").astype("int64" if is_whole else float)


def _require_a_row_for_each_result(rows: Rows) -> None:
    if rows.statements is not None:
        raise InputError(
            "It holds running text, in which a row can have many results. To shrink them, first "
            "put each in a row of its own: selective-eb extract FILE --format csv > results.csv"
        )
    if rows.reading.count is not None:
        raise InputError("It holds counts in bins, but shrinking needs a row for each result.")


def _results(reading: Reading, all_rows: pd.Index) -> Results:
    is_exact = reading.usable & (reading.least == reading.most)
    unusable = dict(reading.rejected) | {ONLY_BOUNDED: reading.usable & ~is_exact}
    if SURPLUS in unusable:
        unusable[f"{SURPLUS}, and the surplus ones are not copied here"] = unusable.pop(SURPLUS)
    if not is_exact.any():
        reason = max(unusable, key=lambda why: unusable[why].sum())
        raise InputError(
            f"No row has an exact result, chiefly for this reason: {reason}. Correct the rows, or "
            "name other columns."
        )
    size = np.where(is_exact, reading.least, np.nan)
    unit, value, se = _own_units(reading, is_exact)
    # An estimate has a sign even if the z-score or the p-value beside it has lost its own.
    sign = np.where(np.isnan(value), reading.sign, np.where(value < 0, -1, 1))
    z = np.where(sign < 0, -size, size)
    if np.isnan(se).all():
        unit, value, se = np.where(is_exact, Z_SCORE, "").astype(object), z, np.ones(len(z))
    return Results(
        places=all_rows.get_indexer(next(iter(reading.columns.values())).index),
        z=z,
        has_sign=sign != 0,
        unit=unit,
        value=value,
        se=se,
        unusable=unusable,
        remarks={what: rows & is_exact for what, rows in reading.remarks.items()},
    )


def _own_units(reading: Reading, is_exact: Array) -> tuple[Array, Array, Array]:
    """Take each row's unit, estimate and standard error from the first form that has them."""
    unit = np.full(len(is_exact), "", dtype=object)
    value, se = np.full((2, len(is_exact)), np.nan)
    for form in (reading, *reading.agreeing_forms):
        found = value_and_error(form)
        if found is None:
            continue
        own_value, own_se, is_ratio = found
        here = is_exact & np.isnan(se) & form.usable & ~form.from_other_form
        here &= np.isfinite(own_value) & np.isfinite(own_se) & (own_se > 0)
        here &= ~agreement.apart(reading.span, form.span)
        value[here], se[here] = own_value[here], own_se[here]
        unit[here] = _name_of_unit(form)
        unit[here & is_ratio] = ODDS_RATIO if "events1" in form.columns else RATIO
    return unit, value, se


def _name_of_unit(form: Reading) -> str:
    if "r" in form.columns:
        return "Fisher's z" if is_fishers_z(form.name("r")) else CORRELATION
    return "difference of means" if "mean1" in form.columns else "that of the estimate"
