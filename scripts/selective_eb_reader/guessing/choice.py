"""The columns that hold a table's results."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.checks.columns import Column
from selective_eb_reader.files.table import Table
from selective_eb_reader.guessing import descriptions
from selective_eb_reader.guessing.candidate import Candidate
from selective_eb_reader.guessing.chooser import Chooser
from selective_eb_reader.guessing.roles import holds_statements
from selective_eb_reader.guessing.studies import likely_columns
from selective_eb_reader.headings import find, simplified
from selective_eb_reader.meaning.catalogue import BARE_T, FORMS, ROLES
from selective_eb_reader.meaning.names import usual_role
from selective_eb_reader.meaning.pooled import pooled_marks, revman_measure
from selective_eb_reader.options import Options, keyword

_PROSE = 300  # characters in a typical cell
_DESIGN = (
    "n", "n1", "n2", "df", "df1", "df2", "test", "measure", "level", "sides", "tails", "spread",
    "spread2",
)  # fmt: skip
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
    designs: list[int] = field(default_factory=list)  # columns that may mark paired data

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


def choose(table: Table, named: Mapping[str, str], options: Options | None = None) -> Choice:
    """Choose the columns, given those that the user has `named` by role."""
    options = options or Options()
    columns = _sampled_columns(table)
    if not set(named) & ROLES and table.header in _HEADERS_OF_LISTS:
        return _for_list(columns[-1])
    chooser = Chooser(columns, named, seeks_spread=not options.one_spread)
    best = chooser.winner()
    (first, *others), notes = chooser.companions(best)
    fillers = [one for one in others if _may_fill_gaps(one)]
    if not options.where:  # or the rows that a reading lacks may be ones that are not wanted
        chooser.require_coverage([first, *(one for one in fillers if one.is_usual)])
    choice = Choice(
        forms={one.form: chooser.places(one) for one in (first, *others)},
        by_flags=bool(chooser.asked),
        notes=notes + chooser.warnings(first, best.is_confirmed),
        fillers=[] if chooser.asked else [one.form for one in fillers],
    )
    _require_use_of(named, options, choice)
    if (measure := revman_measure(table)) is not None and "measure" not in named:
        for form in choice.forms.keys() & {"intervals", "estimates"}:
            choice.forms[form]["measure"] = measure
    if any("n1" in roles or "rest1" in roles for roles in choice.forms.values()):
        choice.designs = [column.place for column in descriptions.of_design(columns)]
    if "study" not in named and choice.first != "bins":
        unused = (column for column in columns if column.place not in choice.places)
        choice.likely_studies = likely_columns(table, unused)
    return choice


def _may_fill_gaps(one: Candidate) -> bool:
    """Return whether a form may serve the rows that lack the first.

    Errors or limits under an unusual name may not. They are often derived from a bound such as
    "p < 0.001", which would then pass for an exact value.
    """
    is_reported = one.is_confirmed and one.form not in ("estimates", "intervals")
    return (one.is_usual or is_reported) and one.form != BARE_T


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


def _require_use_of(named: Mapping[str, str], options: Options, choice: Choice) -> None:
    """Raise `InputError` if the user has named a column that qualifies none of the forms."""
    for role, needs in {"level": "intervals", "truncated": "p-values"}.items():
        if role in named and needs not in choice.forms:
            raise InputError(
                f"{keyword(role)} applies to {needs}, but the results are {choice.first}."
            )
    if options.spread and "spread" not in FORMS[choice.first].extras:
        raise InputError(
            f"`spread=` applies to means and to estimates, but the results are {choice.first}."
        )
    if "spread2" in named and choice.first != "means":
        raise InputError("`spread=` takes two columns only for two groups' means. Give one.")
