"""Intervals as rows, in the one layout that the command line and the pipeline share."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from selective_eb.model.selection import Selection
from selective_eb.notes import Note, has_kind
from selective_eb.results import Interval

Record: TypeAlias = dict[str, Any]

SYNTHETIC_NOTICE = "SYNTHETIC DATA: not evidence about any real literature"
# A row's status. Only the first has endpoints; the note says why the others do not.
OK, REJECTED, UNAVAILABLE = "ok", "rejected", "unavailable"

# New columns go last, so that those of earlier releases keep their positions.
_FIRST_FIELDS = ("estimand", "at", "prior", "method", "level", "lower", "upper", "n")
_LATER_FIELDS = (
    "estimate",
    "size",
    "selection_ratio",
    "studies",
    "effective_n",
    "grid",
    "per_study",
    "omega_min",
    "omega_max",
    "carry_over",
    "stretch",
)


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


def record(interval: Interval, selection: Selection, synthetic: bool) -> Record:
    """Convert an interval to a row of a result file."""
    if not math.isnan(interval.lower):
        status = OK
    elif has_kind(interval.notes, "class-rejected", "bounds-rejected"):
        status = REJECTED
    else:
        status = UNAVAILABLE
    return {
        **{name: getattr(interval, name) for name in _FIRST_FIELDS},
        "cutoff": selection.cutoff,
        "upper_cutoff": selection.upper_cutoff,
        "synthetic": synthetic,
        "note": JoinedNotes(interval.notes),
        **{name: getattr(interval, name) for name in _LATER_FIELDS},
        "status": status,
        "note_kinds": kinds(interval.notes),
    }


def with_notes(row: Record, notes: Iterable[Note]) -> Record:
    """Return a copy of the row with further notes."""
    joined = JoinedNotes([*row["note"].parts, *notes])
    return row | {"note": joined, "note_kinds": kinds(joined.parts)}


def notes_of(rows: Iterable[Record]) -> list[Note]:
    """Return the distinct notes of the rows, in order."""
    return list(dict.fromkeys(note for row in rows for note in row["note"].parts))


def kinds(notes: Iterable[Note]) -> str:
    """List the distinct kinds of the notes, separated by spaces."""
    return " ".join(dict.fromkeys(note.kind for note in notes))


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
