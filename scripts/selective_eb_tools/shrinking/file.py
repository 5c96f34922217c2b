"""The shrunken table as a CSV file that a spreadsheet opens rightly."""

import codecs
import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb_reader.columns.numbers import cell_text
from selective_eb_tools.output.files import atomic
from selective_eb_tools.output.records import looks_like_formula
from selective_eb_tools.shrinking.columns import ADDED, Added
from selective_eb_tools.shrinking.table import OwnTable

_SIGNED_NUMBER = re.compile(r"[-+](?:[\d.,]*\d[.,]?(?:e[-+]?\d+)?%?|inf)", re.IGNORECASE)
_ROWS_AT_ONCE = 50_000


def write_table(table: OwnTable, added: Added, path: Path) -> None:
    """Write the user's cells as they were, followed by ours.

    A file with semicolons keeps them, and gets decimal commas if its own numbers have them.
    """
    header = [*map(_as_text, table.cells.columns), *ADDED]
    has_commas = table.has_semicolons and _has_decimal_commas(table.cells.head(1000))
    with atomic(path) as partial:
        with partial.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, delimiter=";" if table.has_semicolons else ",")
            writer.writerow(header)
            for start in range(0, len(table.cells), _ROWS_AT_ONCE):
                some = slice(start, start + _ROWS_AT_ONCE)
                own = [_own_cells(column) for _, column in table.cells.iloc[some].items()]
                ours = [_our_cells(column, has_commas) for _, column in added.columns[some].items()]
                writer.writerows(zip(*own, *ours, strict=True))
        # Excel garbles accents without this mark, but some programs take it for part of a heading.
        if not (content := partial.read_bytes()).isascii():
            partial.write_bytes(codecs.BOM_UTF8 + content)


def is_shrunken_table(path: Path) -> bool:
    """Return whether a file's header ends with the columns that we add, and no later ones."""
    with path.open(encoding="utf-8", errors="replace") as file:
        header = file.readline(1_000_000).rstrip()
    return header.replace(";", ",").endswith(",".join(ADDED))


def _own_cells(column: pd.Series) -> list[str]:
    if column.dtype == np.float32:  # so that 0.03 keeps its two decimals
        column = column.astype(str).astype(float)
    return [_as_text(cell) for cell in column.tolist()]


def _as_text(cell: object) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if not isinstance(cell, str):
        return "" if cell is pd.NaT else cell_text(cell)
    if looks_like_formula(cell) and not _SIGNED_NUMBER.fullmatch(cell.strip()):
        return f"'{cell}"
    return cell


def _our_cells(column: pd.Series, has_commas: bool) -> list[str]:
    if column.dtype != float:
        return list(column.tolist())
    which, numbers = pd.factorize(column)  # the chances take few values
    texts = [repr(number) for number in numbers.tolist()]
    if has_commas:
        texts = [text.replace(".", ",") for text in texts]
    with_missing: Array = np.array([*texts, ""], dtype=object)
    return list(with_missing[which].tolist())


def _has_decimal_commas(cells: pd.DataFrame) -> bool:
    texts = [cell_text(cell) for cell in cells.to_numpy().ravel()]
    commas, points = (
        sum(bool(re.fullmatch(rf"-?\d*{mark}\d+", text)) for text in texts) for mark in (",", r"\.")
    )
    return commas >= points
