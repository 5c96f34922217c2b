"""Notes: the caveats that accompany data and results."""

from collections.abc import Iterable
from typing import Any


class Note(str):
    """A message for the user, with a label that programs can test.

    The wording of a note may change between releases, but its `kind` does not. docs/reference.md
    lists the kinds. `is_warning` marks the notes which say that an answer may be wrong.
    """

    kind: str
    is_warning: bool

    def __new__(cls, kind: str, text: str, is_warning: bool = False) -> "Note":
        """Create a note of the given kind."""
        note = super().__new__(cls, text)
        note.kind = kind
        note.is_warning = is_warning
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        """Keep the kind when a note is copied or pickled."""
        return Note, (self.kind, str(self), self.is_warning)

    @staticmethod
    def warning(kind: str, text: str) -> "Note":
        """Create a note that is marked, and begins, as a warning."""
        return Note(kind, f"Warning: {text}", is_warning=True)


def has_kind(notes: Iterable[Note], *kinds: str) -> bool:
    """Return whether any of the notes is of one of the kinds."""
    return any(note.kind in kinds for note in notes)
