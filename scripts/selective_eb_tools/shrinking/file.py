"""The shrunken table as a CSV file that a spreadsheet opens rightly.

Columns are formatted whole, and then joined. The csv module, which looks at one cell at a time,
takes several seconds longer on a million rows.

Empty lines, comments and titles above the header are not copied. Rows that a condition leaves out
keep their place. Text that a spreadsheet would run as a formula gets an apostrophe in front, and a
file with semicolons keeps them. An existing file is replaced only if it has the columns that
`shrink` writes.
"""

import codecs
import re
from pathlib import Path

import numpy as np
import pandas as pd

from selective_eb_reader.cells import cell_text
from selective_eb_tools.output.files import atomic
from selective_eb_tools.output.records import looks_like_formula
from selective_eb_tools.shrinking.columns import ADDED, Added
from selective_eb_tools.shrinking.table import OwnTable

_SIGNED_NUMBER = r"[-+](?:[\d.,]*\d[.,]?(?:[eE][-+]?\d+)?%?|[iI]nf)"
# Finds a cell that may look like a formula, in a column with a line break before each cell.
_POSSIBLE_FORMULA = re.compile(rf"\n(?!{_SIGNED_NUMBER}\n)(?:[-+=@]|[^\S\n])")
_ROWS_AT_ONCE = 50_000


def write_table(table: OwnTable, added: Added, path: Path) -> None:
    """Write the user's cells as they were, followed by ours, with the table's own punctuation."""
    delimiter, decimal = table.delimiter, table.decimal
    header = _quoted(_kept_as_text([*table.cells.columns, *ADDED]), delimiter)
    with atomic(path) as partial:
        with partial.open("w", encoding="utf-8", newline="") as file:
            file.write(delimiter.join(header) + "\r\n")
            for start in range(0, len(table.cells), _ROWS_AT_ONCE):
                some = slice(start, start + _ROWS_AT_ONCE)
                columns = [_own_cells(column) for _, column in table.cells.iloc[some].items()]
                columns += [_our_cells(each, decimal) for _, each in added.columns[some].items()]
                rows = zip(*(_quoted(cells, delimiter) for cells in columns), strict=True)
                file.write("\r\n".join(map(delimiter.join, rows)) + "\r\n")
        # Excel garbles accents without this mark, but some programs take it for part of a heading.
        if not (content := partial.read_bytes()).isascii():
            partial.write_bytes(codecs.BOM_UTF8 + content)


def is_shrunken_table(path: Path) -> bool:
    """Return whether a file's header ends with the columns that we add, and no later ones."""
    with path.open(encoding="utf-8", errors="replace") as file:
        header = file.readline(1_000_000).rstrip()
    return header.replace(";", ",").endswith(",".join(ADDED))


def _own_cells(column: pd.Series) -> list[str]:
    if pd.api.types.is_datetime64_any_dtype(column):  # without a time, if all are at midnight
        column = column.astype(str).where(column.notna(), "")
    if column.dtype == np.float32:  # so that 0.03 keeps its two decimals
        column = column.astype(str).astype(float)
    cells = column.astype(object).tolist()
    return _kept_as_text([cell if type(cell) is str else cell_text(cell) for cell in cells])


def _our_cells(column: pd.Series, decimal: str) -> list[str]:
    if column.dtype != float:
        return list(column.tolist())
    which, numbers = pd.factorize(column)  # the chances take few values
    texts = [f"{number:.12g}" for number in numbers.tolist()]
    if decimal != ".":
        texts = [text.replace(".", decimal) for text in texts]
    return list(np.array([*texts, ""], dtype=object)[which].tolist())


def _kept_as_text(cells: list[str]) -> list[str]:
    """Put an apostrophe before each cell that a spreadsheet would run as a formula."""
    lines = "\n".join(["", *cells, ""])
    has_own_breaks = lines.count("\n") > len(cells) + 1
    if not has_own_breaks and not _POSSIBLE_FORMULA.search(lines):
        return cells
    return [
        f"'{cell}" if looks_like_formula(cell) and not re.fullmatch(_SIGNED_NUMBER, cell) else cell
        for cell in cells
    ]


def _quoted(cells: list[str], delimiter: str) -> list[str]:
    """Put in quotation marks each cell that would otherwise break its row."""
    marks, everything = (delimiter, '"', "\n", "\r"), "".join(cells)
    if not any(mark in everything for mark in marks):
        return cells
    quoted = {
        cell: '"' + cell.replace('"', '""') + '"'
        for cell in set(cells)
        if any(mark in cell for mark in marks)
    }
    return list(map(quoted.get, cells, cells))
