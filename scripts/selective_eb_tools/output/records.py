"""Intervals as rows, in the one layout that the command line and the pipeline share."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from selective_eb.notes import Note, has_kind, kinds
from selective_eb.results import Interval, as_row

Record: TypeAlias = dict[str, Any]

# A row's status. Only the first has endpoints; the note says why the others do not.
OK, REJECTED, UNAVAILABLE = "ok", "rejected", "unavailable"


class JoinedNotes(str):
    """Several notes as the text of one cell. `parts` holds them separately."""

    parts: tuple[Note, ...]

    def __new__(cls, notes: Iterable[Note]) -> "JoinedNotes":
        """Join the notes with spaces."""
        parts = tuple(notes)
        joined = super().__new__(cls, " ".join(parts))
        joined.parts = parts
        return joined

    def __reduce__(self) -> tuple[Any, ...]:
        """Keep the parts when the text is copied or pickled."""
        return JoinedNotes, (self.parts,)


def record(interval: Interval) -> Record:
    """Convert an interval to a row of a result file."""
    if not math.isnan(interval.lower):
        status = OK
    elif has_kind(interval.notes, "class-rejected", "bounds-rejected"):
        status = REJECTED
    else:
        status = UNAVAILABLE
    return as_row(interval) | {"note": JoinedNotes(interval.notes), "status": status}


def with_notes(row: Record, notes: Iterable[Note]) -> Record:
    """Return a copy of the row with further notes."""
    joined = JoinedNotes([*row["note"].parts, *notes])
    return row | {"note": joined, "note_kinds": kinds(joined.parts)}


def notes_of(rows: Iterable[Record]) -> list[Note]:
    """Return the distinct notes of the rows, in order."""
    return list(dict.fromkeys(note for row in rows for note in row["note"].parts))


def answered(rows: Iterable[Record]) -> list[Record]:
    """Return the rows that have endpoints."""
    return [row for row in rows if row["status"] == OK]


def unanswered(rows: Iterable[Record]) -> list[Record]:
    """Return the rows that have no endpoints."""
    return [row for row in rows if row["status"] != OK]


def as_csv(records: Sequence[Mapping[str, Any]], columns: Sequence[str] = ()) -> str:
    """Format rows as CSV that is safe to open in a spreadsheet."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(columns or records[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _csv_cell(value) for key, value in row.items()} for row in records)
    return text.getvalue()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float) and math.isnan(value):
        return None
    if isinstance(value, str) and _looks_like_formula(value):
        return f"'{value}"
    return value


def _looks_like_formula(text: str) -> bool:
    return text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))


def as_json(content: Any) -> str:
    """Format as strict JSON, in which an infinite or absent number is null."""
    plain = json.loads(json.dumps(content), parse_constant=lambda _: None)
    return json.dumps(plain, indent=2, ensure_ascii=False) + "\n"
