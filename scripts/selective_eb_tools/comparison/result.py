"""One comparison, and its row in a table."""

from collections.abc import Iterable
from dataclasses import dataclass

from selective_eb.notes import Note, kinds
from selective_eb_tools.output.records import Record

COLUMNS = (
    "first", "second", "estimate", "lower", "upper", "n", "studies", "level", "column", "cutoff",
    "upper_cutoff", "synthetic", "note", "note_kinds", "lower_as_ties", "upper_as_ties",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """How often a significant result of `second` is stronger than one of `first`."""

    first: str
    second: str
    column: str | None  # that holds the groups or the years
    estimate: float
    lower: float
    upper: float
    lower_as_ties: float | None  # the limits if pairs that cannot be ordered were ties
    upper_as_ties: float | None
    n: int
    studies: int
    level: float
    cutoff: float
    upper_cutoff: float
    synthetic: bool
    notes: tuple[Note, ...]

    @property
    def margin(self) -> float:
        """How far the interval lies from one half. It is negative if it holds one half."""
        return max(self.lower - 0.5, 0.5 - self.upper)

    @property
    def shows_difference(self) -> bool:
        """Whether the interval excludes one half."""
        return self.margin > 0


def notes_on(comparisons: Iterable[Comparison]) -> list[Note]:
    """Return the distinct notes of the comparisons, in order."""
    return list(dict.fromkeys(note for each in comparisons for note in each.notes))


def comparison_records(comparisons: Iterable[Comparison], *further: Note) -> list[Record]:
    """Convert comparisons to rows, each with any further notes."""
    rows = []
    for each in comparisons:
        notes = each.notes + further
        cells = vars(each) | {"note": " ".join(notes), "note_kinds": kinds(notes)}
        rows.append({name: cells[name] for name in COLUMNS})
    return rows
