"""A table in any format: its header, a look at its first rows, and a way to load columns."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.cells import cell_text, is_filled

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
        return [cell for cell in cells if is_filled(cell)]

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
