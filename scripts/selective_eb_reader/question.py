"""The error by which the reader asks, with answers that a program can offer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from selective_eb.errors import InputError


@dataclass(frozen=True)
class Offer:
    """A likely set of columns, as positions by role, and the evidence for it."""

    places: Mapping[str, int]
    why: str = ""


class Question(InputError):
    """The reader cannot decide. It offers sets of columns or sheets, the likeliest first."""

    def __init__(
        self, message: str, offers: Sequence[Offer] = (), sheets: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.offers, self.sheets = offers, sheets
