"""Notes: the caveats that accompany data and results, and the warnings that some of them raise."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any

_WARNING_PREFIX = "Warning: "


class Note(str):
    """A message for the user, with a label that programs can test.

    Parameters
    ----------
    kind : str
        The label. It stays the same between releases, while the wording may change. The manual's
        reference lists the kinds.
    text : str
        The message.
    is_warning : bool, default False
        Whether the note puts the data or an assumption in doubt, so that an answer may be wrong.
        Such notes are also issued as a `SelectiveEBWarning`.

    Notes
    -----
    `kind` and `is_warning` are also attributes.

    Examples
    --------
    >>> import selective_eb as seb
    >>> (note,) = seb.interval([2.5, 3, 4], "err", method="likelihood").notes
    >>> note.kind, note.is_warning
    ('no-theorem', False)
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
        return Note(kind, _WARNING_PREFIX + text, is_warning=True)


class SelectiveEBWarning(UserWarning):
    """The data or an assumption is in doubt, so the answer may be wrong.

    A call issues each of its doubts once, and keeps them among the `notes` of its result.

    Parameters
    ----------
    note : Note
        The doubt. It is also an attribute, whose `kind` programs can test.

    Examples
    --------
    Simulated studies of one treatment that works do not have most of their effects near zero:

    >>> import warnings
    >>> import numpy as np
    >>> import selective_eb as seb
    >>> z = np.random.default_rng(1).normal(2.3, 1.3, size=200)
    >>> with warnings.catch_warnings(record=True, action="always") as issued:
    ...     result = seb.interval(z, "edr")
    >>> issued[0].message.note.kind
    'one-direction'
    """

    def __init__(self, note: Note) -> None:
        super().__init__(note)
        self.note = note

    def __str__(self) -> str:
        return self.note.removeprefix(_WARNING_PREFIX)


def has_kind(notes: Iterable[Note], *kinds: str) -> bool:
    """Return whether any of the notes is of one of the kinds."""
    return any(note.kind in kinds for note in notes)


def kinds(notes: Iterable[Note]) -> str:
    """List the distinct kinds of the notes, separated by spaces."""
    return " ".join(dict.fromkeys(note.kind for note in notes))


def issue_warnings(notes: Iterable[Note]) -> None:
    """Issue each distinct warning among the notes, at the user's own line of code."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("selective_eb"):
        frame, level = frame.f_back, level + 1
    for note in dict.fromkeys(notes):
        if note.is_warning:
            warnings.warn(SelectiveEBWarning(note), stacklevel=level)


def ignore_warnings() -> None:
    """Issue no more of our warnings, in a program that shows the notes of its results itself."""
    warnings.simplefilter("ignore", SelectiveEBWarning)
