"""A table in any format: its header, a look at its first rows, and a way to load columns."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np
import pandas as pd

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.columns.names import is_distinctive, simplified, usual_role
from selective_eb_reader.columns.numbers import MISSING, cell_text, is_number
from selective_eb_reader.sentences.scanner import looks_like_statement

MOST_ROWS = 20_000_000
PREVIEW_ROWS, SAMPLE_ROWS = 200, 500
# Labels of two further loaded columns, which mark rows that hold no result.
SURPLUS, TOTALS = "more cells than the header has", "a closing row of totals"


@dataclass(frozen=True, eq=False)
class Table:
    """An opened table, whose columns are loaded only when they are needed."""

    header: list[str]  # empty strings where there is none
    preview: list[list[str]]
    sample: list[list[str]]  # spread over the table, whose first rows may all be of one study
    # (positions wanted, those among them to keep as text) → the non-empty rows, by row number
    load: Callable[[list[int], list[int]], pd.DataFrame]
    notes: list[Note] = field(default_factory=list)
    likely_decimal: str | None = None
    is_large: bool = False  # so that keeping more columns as text would be slow
    roles: Mapping[str, str] = field(default_factory=dict)  # columns that the format itself names
    sheets: Sequence[str] = ()  # the tables of its file, if there are several
    sheet: str | None = None  # its name among them
    # Gives all cells as the file's own program shows them, if that differs, as it does for dates.
    as_shown: Callable[[], pd.DataFrame] | None = None

    def column(self, place: int) -> list[str]:
        """Return a column's filled cells among the first rows."""
        cells = (row[place] for row in self.preview if place < len(row))
        return [cell for cell in cells if _is_filled(cell)]

    def whole(self) -> pd.DataFrame:
        """Return all cells under their headings, by row number. Those of a text file stay text."""
        if self.as_shown:
            cells = self.as_shown()
            return cells.set_axis(pd.RangeIndex(1, len(cells) + 1))
        places = list(range(len(self.header)))
        return self.load(places, places)[places].set_axis(self.header, axis=1)

    def named(self, frame: pd.DataFrame, place: int) -> pd.Series:
        """Return a loaded column under its heading, or under its position if it has none."""
        return frame[place].rename(self.header[place] or str(place + 1))


def is_result(cell: str) -> bool:
    """Return whether the cell is a number or a result in words."""
    return is_number(cell) or looks_like_statement(cell)


def known_names(row: Sequence[str], named: Collection[str]) -> int:
    """Score a row by how many of its cells look like headings."""
    wanted = {simplified(name) for name in named if not name.isdecimal()}
    return sum(10 if simplified(cell) in wanted else is_distinctive(cell) for cell in row)


def find_header(rows: Sequence[Sequence[str]], named: Collection[str]) -> tuple[int | None, int]:
    """Return the index of the header, if any, and of the first data row. Titles may come first."""
    top = rows[:50]
    holds_data = [any(map(is_result, row)) for row in top]
    scores = [_score_as_header(top, i, holds_data[i], named) for i in range(len(top))]
    if any(scores):
        best = scores.index(max(scores))
        return best, best + 1
    start = holds_data.index(True) if any(holds_data) else min(1, len(rows))
    follows_only_titles = all(sum(map(bool, row)) < 2 for row in top[:start])
    if any(holds_data) and follows_only_titles and heads_numbers(top[start], top[start + 1 :]):
        return start, start + 1
    above = [i for i in range(start) if any(map(_is_filled, rows[i]))]
    if not above:
        return None, 0
    best = max(above, key=lambda i: _fullness(rows[i]))
    if _fullness(rows[best])[0] == 1:  # a list's heading looks like its title, but comes last
        best = above[-1]
    return best, best + 1


def _is_filled(cell: str) -> bool:
    return cell.lower() not in MISSING


def _fullness(row: Sequence[str]) -> tuple[int, int]:
    """Tell a header from a title, or from a first row of data that lacks its numbers."""
    return sum(map(_is_filled, row)), sum(usual_role(cell) is not None for cell in row)


def _score_as_header(
    top: Sequence[Sequence[str]], i: int, holds_data: bool, named: Collection[str]
) -> int:
    # A row with as many numbers as its neighbour is data, even if it holds words like "OR".
    beside = top[i + 1 if i + 1 < len(top) else i - 1]
    if 2 * sum(map(is_number, top[i])) > min(len(top[i]), sum(map(is_number, beside))):
        return 0
    score = known_names(top[i], named)
    if not (holds_data and score):
        return score
    # A word that recurs in its column, as "OR" may, is no heading.
    columns = zip_longest(*top, fillvalue="")
    once = [cell for cell, column in zip(top[i], columns, strict=False) if column.count(cell) == 1]
    score = known_names(once, named)
    return score if score >= 2 else 0


def heads_numbers(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Return whether a word stands above a column of numbers, beside any headings such as 2010."""
    if not all(cell.isdecimal() for cell in row if is_result(cell)):
        return False
    full = [other for other in below if len(other) == len(row)]
    words = [i for i, cell in enumerate(row) if cell[:1].isalpha() and _is_filled(cell)]
    return any(2 * sum(is_number(other[i]) for other in full) > len(full) for i in words)


def with_totals_marked(frame: pd.DataFrame, last_row: Iterable[object]) -> pd.DataFrame:
    """Add a column that marks the last row if it holds totals."""
    label = next(filter(None, map(cell_text, last_row)), "").lower()
    marks = np.zeros(len(frame), dtype=bool)
    marks[-1:] = re.fullmatch(r"(grand )?(totals?|sum|mean|average):?", label) is not None
    return frame.assign(**{TOTALS: marks})


def lost_record_warnings(read: int, apparent: int, remedy: str) -> list[Note]:
    """Warn if the file appears to hold a tenth more records than were read."""
    if apparent <= 1.1 * read:
        return []
    text = f"the file appears to hold {apparent:,} records, but only {read:,} were read. {remedy}"
    return [Note.warning("records-lost", text)]


def require_size(amount: int, limit: int, unit: str) -> None:
    """Raise `InputError` if the amount exceeds the limit."""
    if amount > limit:
        raise InputError(
            f"It has more than {limit:,} {unit}, which is the limit. Keep only the columns "
            "that are needed, save it as CSV, or draw a random sample of rows."
        )


def from_frame(frame: pd.DataFrame) -> Table:
    """Wrap a data frame as a table."""
    require_size(len(frame), MOST_ROWS, "rows")
    header = [cell_text(name) for name in frame.columns]
    return gridded(header, frame.set_axis(pd.RangeIndex(1, len(frame) + 1)), [])


def gridded(header: list[str], body: pd.DataFrame, notes: list[Note]) -> Table:
    """Wrap cells that are already in memory as a table."""
    body = body.set_axis(range(len(header)), axis=1)

    def load(wanted: list[int], as_text: list[int]) -> pd.DataFrame:
        return with_totals_marked(body[wanted].assign(**{SURPLUS: False}), body.iloc[-1])

    def cells(rows: pd.DataFrame) -> list[list[str]]:
        return [[cell_text(cell) for cell in row] for row in rows.to_numpy(dtype=object)]

    spread = body.iloc[:: len(body) // SAMPLE_ROWS + 1]
    return Table(header, cells(body.head(PREVIEW_ROWS)), cells(spread), load, notes)
