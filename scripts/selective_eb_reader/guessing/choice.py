"""The columns that hold a table's results."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.checks.columns import Column
from selective_eb_reader.files.table import Table
from selective_eb_reader.guessing.chooser import Chooser
from selective_eb_reader.guessing.roles import holds_statements
from selective_eb_reader.guessing.studies import likely_columns
from selective_eb_reader.headings import find, simplified
from selective_eb_reader.meaning.catalogue import FORMS, ROLES
from selective_eb_reader.meaning.names import usual_role
from selective_eb_reader.meaning.pooled import pooled_marks
from selective_eb_reader.options import keyword

_PROSE = 300  # characters in a typical cell
_DESIGN = ("n", "n1", "n2", "df", "df1", "df2", "test", "measure", "level", "sides", "tails")
# A list has no name, or the name and row numbers that R or pandas give to one.
_HEADERS_OF_LISTS = ([""], ["", "x"], ["", "0"], ["", "V1"])


@dataclass
class Choice:
    """The chosen columns. The first form gives the results, and the others check it."""

    forms: dict[str, dict[str, int]]  # form → role → position
    by_flags: bool = False
    notes: list[Note] = field(default_factory=list)
    fillers: list[str] = field(default_factory=list)  # the forms that may stand in for it
    likely_studies: list[int] = field(default_factory=list)  # columns that `study` could name

    @property
    def first(self) -> str:
        """The form that gives the results."""
        return next(iter(self.forms))

    @property
    def places(self) -> set[int]:
        """The positions of all its columns."""
        return {place for columns in self.forms.values() for place in columns.values()}

    @property
    def result_places(self) -> set[int]:
        """The same, without those that describe a study's design."""
        return {
            i for form in self.forms.values() for role, i in form.items() if role not in _DESIGN
        }


def prose_column(table: Table, named: Mapping[str, str]) -> int | None:
    """Return the position of the text column: the one named, or a table's only abstracts."""
    if "text" in named:
        if others := sorted(set(named) & ROLES):
            raise InputError(f"`text=` and {keyword(others[0])} do not go together. Give one.")
        return find(table.header, named["text"])
    roles = [usual_role(name) for name in table.header]
    if set(named) & ROLES or {"z", "lower", "se", "variance", "p", "df", "df1"} & set(roles):
        return None
    for place, name in enumerate(table.header):
        lengths = [len(cell) for cell in table.column(place)]
        is_named = roles[place] == "text" or simplified(name) == "abstract"
        if is_named and lengths and np.median(lengths) > _PROSE:
            return place
    return None


def choose(table: Table, named: Mapping[str, str], is_filtered: bool = False) -> Choice:
    """Choose the columns, given those that the user has `named` by role.

    If the table `is_filtered`, the rows that a reading lacks may be ones that are not wanted.
    """
    columns = _sampled_columns(table)
    if not set(named) & ROLES and table.header in _HEADERS_OF_LISTS:
        return _for_list(columns[-1])
    chooser = Chooser(columns, named)
    best = chooser.winner()
    (first, *others), notes = chooser.companions(best)
    fillers = [one for one in others if one.is_usual and FORMS[one.form].fills_gaps]
    if not is_filtered:
        chooser.require_coverage([first, *fillers])
    choice = Choice(
        forms={one.form: chooser.places(one) for one in (first, *others)},
        by_flags=bool(chooser.asked),
        notes=notes + chooser.warnings(first, best.is_confirmed, is_filtered),
        fillers=[] if chooser.asked else [one.form for one in fillers],
    )
    _require_use_of(named, choice)
    if "study" not in named and choice.first != "bins":
        unused = (column for column in columns if column.place not in choice.places)
        choice.likely_studies = likely_columns(table, unused)
    return choice


def _sampled_columns(table: Table) -> list[Column]:
    """Return each column with its cells in the sample, leaving out the pooled rows."""
    width, marks = len(table.header), pooled_marks(table).items()
    padded = (row + [""] * (width - len(row)) for row in table.sample)
    rows = [row for row in padded if not any(is_mark(row[i].lower()) for i, is_mark in marks)]
    return [Column(i, name, [row[i] for row in rows]) for i, name in enumerate(table.header)]


def _for_list(column: Column) -> Choice:
    if holds_statements(column):
        return Choice({"statistics": {"statistic": column.place}})
    text = f'A plain list is taken as z-scores. For p-values: `p="{column.place + 1}"`.'
    return Choice({"z-scores": {"z": column.place}}, notes=[Note("reading", text)])


def _require_use_of(named: Mapping[str, str], choice: Choice) -> None:
    """Raise `InputError` if the user has named a column that qualifies none of the forms."""
    for role, needs in {"level": "intervals", "truncated": "p-values"}.items():
        if role in named and needs not in choice.forms:
            raise InputError(
                f"{keyword(role)} applies to {needs}, but the results are {choice.first}."
            )
