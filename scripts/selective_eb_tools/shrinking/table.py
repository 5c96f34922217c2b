"""The table to be shrunken: all its cells, and the results in them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.corpus import example_conversions
from selective_eb_reader.numerals import THOUSANDS
from selective_eb_reader.rows import Rows, Source, errors_naming, read_rows
from selective_eb_tools.corpora.read import is_named, table_of
from selective_eb_tools.shrinking.results import Results, results_in

_WITHOUT_UNIT = {"z", "p", "t", "statistic"}  # forms beside which `estimate` only gives the unit


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnTable:
    """A user's table. The cells of a text file are kept as they were written."""

    cells: pd.DataFrame
    results: Results
    options: Mapping[str, Any]  # those with which the reader takes it as a corpus
    examples: tuple[str, ...]  # of rows, with their z-scores
    notes: tuple[Note, ...]  # on how it was read
    synthetic: bool
    delimiter: str  # a semicolon if the file has those or decimal commas, and otherwise a comma
    decimal: str

    def with_numbers(self) -> pd.DataFrame:
        """Return the cells, with each column of plain numbers converted to numbers."""
        cells = self.cells.reset_index(drop=True)
        columns = [_as_numbers(column, self.decimal) for _, column in cells.items()]
        return pd.concat(columns, axis=1).set_axis(cells.columns, axis=1)


def read_table(source: Source, options: Mapping[str, Any]) -> OwnTable:
    """Read a table, taking each result as written, as `interpret` does."""
    options, estimates = dict(options), None
    if is_named(source) or any(options.get(role) for role in _WITHOUT_UNIT):
        estimates = options.pop("estimate", None)
    source, checked = table_of(source, options)
    with errors_naming(source):
        rows = read_rows(source, replace(checked, rounding=False, no_rounding=True))
        _require_a_row_for_each_result(rows)
        cells = rows.table.whole()
        results = results_in(rows.reading, cells, estimates)
    has_semicolons = rows.table.likely_decimal == ","
    decimal = _decimal_mark(rows.table.sample, has_semicolons)
    return OwnTable(
        cells=cells,
        results=results,
        options=options,
        examples=example_conversions(rows.reading),
        notes=tuple(note for note in rows.notes if note.kind != "repeated-studies"),
        synthetic=rows.synthetic,
        delimiter=";" if has_semicolons or decimal == "," else ",",
        decimal=decimal,
    )


def _decimal_mark(sample: list[list[str]], has_semicolons: bool) -> str:
    def uses(mark: str) -> int:
        number = re.compile(rf"-?\d*[{mark}]\d+")
        cells = (cell for row in sample for cell in row if not THOUSANDS.fullmatch(cell))
        return sum(number.fullmatch(cell) is not None for cell in cells)

    return max(",." if has_semicolons else ".,", key=uses)  # the first wins a tie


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
