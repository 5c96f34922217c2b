"""A file's results, row by row and with their labels, before any are drawn or merged."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader import prose
from selective_eb_reader.cells import by_label, cell_text
from selective_eb_reader.checks import descriptions, plausibility
from selective_eb_reader.checks.independence import repeat_warning
from selective_eb_reader.conditions import Condition, apply
from selective_eb_reader.files.kept import KeptFile
from selective_eb_reader.files.table import Table, from_frame
from selective_eb_reader.guessing.choice import Choice, choose, prose_column
from selective_eb_reader.headings import as_argument, find
from selective_eb_reader.meaning.direct import from_statements
from selective_eb_reader.meaning.numbers import CellReader
from selective_eb_reader.meaning.pooled import POOLED, pooled_marks, revman_measure, revman_warnings
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.opening import open_table
from selective_eb_reader.options import Options
from selective_eb_reader.results import read_results
from selective_eb_reader.sentences.statement import Statement

_OF_PEOPLE = (*plausibility.COUNTS, *plausibility.SIZES)

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


@dataclass(frozen=True, eq=False, kw_only=True)
class Rows:
    """The results of a source, with the columns that label them."""

    table: Table
    reading: Reading
    study: list[pd.Series]  # the columns that together label a row's study
    by: list[pd.Series]  # likewise its group
    trend: pd.Series | None
    labels: dict[str, pd.Series]  # a record's year and journal
    removed: dict[str, int]  # the number of rows, by condition
    notes: list[Note]
    synthetic: bool
    statements: list[Statement] | None  # where the rows were found in prose
    skipped: list[tuple[str, str]]  # the words and the reason, for what prose gave no row
    searched: int  # the number of texts in which they were sought
    likely_study: str | None  # a column that `study` could name


def label(source: Source) -> str:
    """Name the source for messages."""
    if isinstance(source, pd.DataFrame):
        return str(source.attrs.get("source", "the data frame"))
    return str(source)


@contextmanager
def errors_naming(source: Source) -> Iterator[None]:
    """Put the source's name before errors, and silence numpy's warnings on unusable rows."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise InputError(f"{label(source)}: {error}") from None


@dataclass(frozen=True, kw_only=True)
class _Labels:
    """The positions of the columns that label or filter the rows."""

    study: list[int]
    by: list[int]
    single: dict[str, int]  # by role, such as the trend or a record's year
    filters: list[tuple[Condition, int]]

    @staticmethod
    def find(table: Table, named: Mapping[str, str], conditions: list[Condition]) -> "_Labels":
        roles = [role for role in ("trend", "year", "journal", "kind") if role in named]
        return _Labels(
            study=_places(table, named.get("study")),
            by=_places(table, named.get("by")),
            single={role: find(table.header, named[role]) for role in roles},
            filters=[(each, find(table.header, each.column)) for each in conditions],
        )

    @property
    def places(self) -> list[int]:
        return [*self.study, *self.by, *self.single.values(), *(i for _, i in self.filters)]


@dataclass(frozen=True, eq=False, kw_only=True)
class _Found:
    """The results, with the row of the table that each came from. See `Rows`."""

    reading: Reading
    frame: pd.DataFrame
    removed: dict[str, int]
    notes: list[Note]
    search: prose.Search | None = None
    likely_study: str | None = None


def read_rows(
    source: Source, options: Options, use: str = "ratios", prose_only: bool = False
) -> Rows:
    """Read every row of a source. `use` is the default for prose, which `prose_only` requires."""
    where = [options.where] if isinstance(options.where, str) else options.where or []
    conditions = list(map(Condition.parse, where))
    table = _open(source, options, conditions)
    named = {**table.roles, **options.named}
    labels = _Labels.find(table, named, conditions)
    text = prose_column(table, named)
    if text is not None:
        found = _in_prose(table, text, labels, options, options.use or use)
    elif prose_only:
        raise InputError("It has no abstracts to search. Name their column with `text=`.")
    else:
        found = _in_columns(table, named, labels, options)
    return _labelled(table, found, labels)


def _in_prose(table: Table, text: int, labels: _Labels, options: Options, use: str) -> _Found:
    frame = table.load(sorted({text, *labels.places}), [text, *labels.places])
    search = prose.search(table.named(frame, text), options, use)
    if not search.results:
        raise InputError(" ".join(["No result was found.", *table.notes, *search.notes]))
    frame, reader = frame.iloc[search.records], _cell_reader(table, options)
    kept, removed, notes = apply(labels.filters, frame, table.header, {text}, reader)
    frame, search = frame[kept], replace(search, results=list(compress(search.results, kept)))
    index = frame.index
    if labels.study:  # a record is known by its identifier, not by its place in the file
        index = pd.Index(map(cell_text, frame[labels.study[0]]), name="record")
    kinds = frame[labels.single["kind"]] if "kind" in labels.single else [""] * len(frame)
    return _Found(
        reading=_read_statements(search.results, index, options),
        frame=frame,
        removed=removed,
        notes=search.notes + notes + prose.review_warnings(index, frame[text], kinds),
        search=search,
    )


def _in_columns(
    table: Table, named: Mapping[str, str], labels: _Labels, options: Options
) -> _Found:
    choice = _choose_columns(table, named, options)
    frame, reader = (
        _load_columns(table, choice, labels.places, options),
        _cell_reader(table, options),
    )
    kept, removed, notes = apply(labels.filters, frame, table.header, choice.result_places, reader)
    frame = frame[kept] if labels.filters else frame
    reading = read_results(table, frame, choice, options)
    notes += descriptions.warnings(reading, [table.named(frame, i) for i in choice.designs])
    notes = choice.notes + revman_warnings(table) + notes
    found = _Found(reading=reading, frame=frame, removed=removed, notes=notes)
    for place in (place for place in choice.likely_studies if place not in labels.by):
        argument = as_argument(table.header, place)
        if repeats := repeat_warning(table.named(frame, place)[reading.usable], argument):
            return replace(found, notes=[*found.notes, repeats], likely_study=argument)
    return found


def _cell_reader(table: Table, options: Options) -> CellReader:
    return CellReader(False, options.decimal, table.likely_decimal)


def _labelled(table: Table, found: _Found, labels: _Labels) -> Rows:
    frame, search, notes = found.frame, found.search, [*table.notes, *found.reading.notes]
    notes += found.notes
    study = [table.named(frame, place) for place in labels.study]
    if study:
        names = " and ".join(repr(column.name) for column in study)
        notes.append(Note("reading", f"Studies are told apart by {names}."))
    elif search and search.results:
        study = [pd.Series(frame.index, frame.index, name="row")]
    notes += plausibility.doubts(found.reading, study)
    single = {role: table.named(frame, i) for role, i in labels.single.items() if role != "kind"}
    return Rows(
        table=table,
        reading=found.reading,
        study=study,
        by=[table.named(frame, place) for place in labels.by],
        trend=single.pop("trend", None),
        labels=single,
        removed=found.removed,
        notes=notes,
        synthetic=_marked_synthetic(table),
        statements=search.results if search else None,
        skipped=search.skipped if search else [],
        searched=search.texts if search else 0,
        likely_study=found.likely_study,
    )


def _open(source: Source, options: Options, conditions: list[Condition]) -> Table:
    if isinstance(source, pd.DataFrame):
        table = from_frame(source)
    else:
        names = [*options.named.values(), *(condition.column for condition in conditions)]
        file = source if isinstance(source, KeptFile) else Path(source)
        table = open_table(file, names, options)
    if not table.preview:
        raise InputError("It has no rows of data.")
    return table


def _read_statements(statements: list[Statement], index: pd.Index, options: Options) -> Reading:
    quotes = pd.Series([statement.quote for statement in statements], index, name="quote")
    reading = Reading("statistics", {"quote": quotes}, CellReader(False, None, None), options)
    from_statements(reading, statements, np.arange(len(statements)))
    return reading


def _choose_columns(table: Table, named: Mapping[str, str], options: Options) -> Choice:
    if options.use:
        raise InputError("`use=` chooses among the results found in prose. Name that with `text=`.")
    choice = choose(table, named, options)
    if choice.first == "bins" and "study" in named:
        raise InputError("Binned counts have no studies to draw from. Leave out `study=`.")
    return choice


def _load_columns(
    table: Table, choice: Choice, labels: list[int], options: Options
) -> pd.DataFrame:
    """Load the chosen columns, and as text those whose written digits matter."""
    labels = [*labels, *pooled_marks(table)]
    has_commas = "," in (options.decimal, table.likely_decimal)  # so 1.536 may be above 1,000
    checked = [choice.first] if table.is_large else choice.forms
    as_text = [
        place
        for form in checked
        for role, place in choice.forms[form].items()
        if options.rounding or role in ("p", "count") or (has_commas and role in _OF_PEOPLE)
    ]
    wanted = sorted({*choice.places, *labels, *choice.likely_studies, *choice.designs})
    frame = table.load(wanted, as_text + labels)
    marks = [by_label(frame[place], is_mark) for place, is_mark in pooled_marks(table).items()]
    frame = frame.assign(**{POOLED: np.any(marks, axis=0)})
    if (place := revman_measure(table)) in wanted:  # before a condition removes the totals
        frame[place] = frame[place].where(by_label(frame[place], bool)).ffill()
    return frame


def _places(table: Table, name: str | None) -> list[int]:
    if name is None:
        return []
    parts = [name] if name in table.header else name.split(",")
    try:
        return [find(table.header, part.strip()) for part in parts]
    except InputError:
        return [find(table.header, name)]


def _marked_synthetic(table: Table) -> bool:
    """Return whether a column `synthetic` marks the data as simulated, as in our stand-ins."""
    return any(
        name.lower() == "synthetic" and cell.lower() in ("true", "1", "yes")
        for row in table.preview
        for name, cell in zip(table.header, row, strict=False)
    )
