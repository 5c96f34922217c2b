"""A first look at a table: what the reader would choose in it, or what it would ask."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from selective_eb.errors import InputError
from selective_eb_reader.conditions import distinct_values
from selective_eb_reader.files.kept import KeptFile
from selective_eb_reader.guessing.choice import choose, prose_column
from selective_eb_reader.opening import open_table
from selective_eb_reader.options import Options
from selective_eb_reader.question import Offer, Question
from selective_eb_reader.rows import errors_naming


@dataclass(frozen=True)
class Proposal:
    """A table, and the columns that `read` takes from it if none is named.

    If `sheets` is not empty and there is no `sheet`, one must be chosen before there is a table.
    """

    sheets: Sequence[str] = ()
    sheet: str | None = None
    header: Sequence[str] = ()
    first_rows: Sequence[Sequence[str]] = ()
    places: Mapping[str, int] = field(default_factory=dict)  # by role; empty if the reader asks
    asks: bool = False  # which columns hold the results
    offers: Sequence[Offer] = ()  # the likeliest answers
    is_export: bool = False  # of a literature search, whose format fixes the columns


def propose(file: KeptFile, options: Options) -> Proposal:
    """Open a file, and see which columns the reader would take."""
    with errors_naming(file):
        try:
            table = open_table(file, (), options)
        except Question as question:
            return Proposal(sheets=question.sheets)
        if not table.preview:
            raise InputError("It has no rows of data.")
        found = Proposal(table.sheets, table.sheet, table.header, table.preview)
        if (text := prose_column(table, table.roles)) is not None:
            return replace(found, places={"text": text}, is_export=bool(table.roles))
        try:
            choice = choose(table, {})
        except Question as question:
            return replace(found, asks=True, offers=question.offers)
        except InputError:  # `read` will raise it again, unless columns are named
            return found
        return replace(found, places=choice.forms[choice.first])


def values_in(file: KeptFile, options: Options, place: int) -> list[str]:
    """List the different values of a column, from all its rows."""
    with errors_naming(file):
        table = open_table(file, (), options)
        return distinct_values(table.load([place], [place])[place])
