"""A file's results, row by row and with their labels, before any are drawn or merged."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader import prose
from selective_eb_reader.columns import studies
from selective_eb_reader.columns.choice import Choice, choose, prose_column
from selective_eb_reader.columns.direct import from_statements
from selective_eb_reader.columns.names import as_argument, find
from selective_eb_reader.columns.numbers import CellReader, cell_text
from selective_eb_reader.columns.pooled import pooled_marks
from selective_eb_reader.columns.reading import Reading
from selective_eb_reader.columns.results import read_results
from selective_eb_reader.conditions import Condition, apply
from selective_eb_reader.files.formats import open_table
from selective_eb_reader.files.kept import KeptFile
from selective_eb_reader.files.table import Table, from_frame
from selective_eb_reader.options import Options
from selective_eb_reader.sentences.statement import Statement

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


@dataclass(frozen=True, eq=False, kw_only=True)
class Rows:
    """The results of a source, with the columns that label them."""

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


def read_rows(
    source: Source, options: Options, use: str = "ratios", prose_only: bool = False
) -> Rows:
    """Read every row of a source. `use` is the default for prose, which `prose_only` requires."""
    where = [options.where] if isinstance(options.where, str) else options.where or []
    conditions = list(map(Condition.parse, where))
    table = _open(source, options, conditions)
    named = {**table.roles, **options.named}
    study, by = (_places(table, named.get(role)) for role in ("study", "by"))
    roles: list[str] = [role for role in ("trend", "year", "journal", "kind") if role in named]
    labels = {role: find(table.header, named[role]) for role in roles}
    filters = [(condition, find(table.header, condition.column)) for condition in conditions]
    also_load = [*study, *by, *labels.values(), *(place for _, place in filters)]
    statements, likely_study, searched, skipped = None, None, 0, []
    reader = CellReader(False, options.decimal, table.likely_decimal)
    text = prose_column(table, named)
    if text is None and prose_only:
        raise InputError("It has no abstracts to search. Name their column with `text=`.")
    if text is not None:
        frame = table.load(sorted({text, *also_load}), [text, *also_load])
        found = prose.search(_column(table, frame, text), options, options.use or use)
        if not found.results:
            raise InputError(" ".join(["No result was found.", *table.notes, *found.notes]))
        searched, skipped, frame = len(frame), found.skipped, frame.iloc[found.records]
        kept, removed, notes = apply(filters, frame, table.header, {text}, reader)
        frame, statements = frame[kept], list(compress(found.results, kept))
        # A record is known by its identifier, not by its place in the file.
        index = pd.Index(map(cell_text, frame[study[0]]), name="record") if study else frame.index
        kinds = frame[labels.pop("kind")] if "kind" in labels else [""] * len(frame)
        notes = found.notes + notes + prose.review_warnings(index, frame[text], kinds)
        reading = _read_statements(statements, index, options)
    else:
        choice = _choose_columns(table, named, options)
        frame = _load_columns(table, choice, also_load, options)
        kept, removed, notes = apply(filters, frame, table.header, choice.result_places, reader)
        frame = frame[kept] if filters else frame
        reading, notes = read_results(table, frame, choice, options), choice.notes + notes
        for place in (place for place in choice.likely_studies if place not in by):
            argument = as_argument(table.header, place)
            cells = _column(table, frame, place)[reading.usable]
            if repeats := studies.repeat_warning(cells, argument):
                likely_study, notes = argument, [*notes, repeats]
                break

    by_study = [_column(table, frame, place) for place in study]
    if by_study:
        names = " and ".join(repr(column.name) for column in by_study)
        notes.append(Note("reading", f"Studies are told apart by {names}."))
    if statements and not by_study:
        by_study = [pd.Series(frame.index, frame.index, name="row")]
    labelled = {role: _column(table, frame, place) for role, place in labels.items()}
    return Rows(
        reading=reading,
        study=by_study,
        by=[_column(table, frame, place) for place in by],
        trend=labelled.pop("trend", None),
        labels=labelled,
        removed=removed,
        notes=[*table.notes, *reading.notes, *notes],
        synthetic=_marked_synthetic(table),
        statements=statements,
        skipped=skipped,
        searched=searched,
        likely_study=likely_study,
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


def _column(table: Table, frame: pd.DataFrame, place: int) -> pd.Series:
    return frame[place].rename(table.header[place] or str(place + 1))


def _read_statements(statements: list[Statement], index: pd.Index, options: Options) -> Reading:
    quotes = pd.Series([statement.quote for statement in statements], index, name="quote")
    reading = Reading({"quote": quotes}, CellReader(False, None, None), options)
    from_statements(reading, statements, np.arange(len(statements)))
    return reading


def _choose_columns(table: Table, named: Mapping[str, str], options: Options) -> Choice:
    if options.use:
        raise InputError("`use=` chooses among the results found in prose. Name that with `text=`.")
    choice = choose(table, named)
    if choice.first == "bins" and "study" in named:
        raise InputError("Binned counts have no studies to draw from. Leave out `study=`.")
    return choice


def _load_columns(
    table: Table, choice: Choice, labels: list[int], options: Options
) -> pd.DataFrame:
    """Load the chosen columns, and as text those whose written digits matter."""
    labels = [*labels, *pooled_marks(table)]
    checked = [choice.first] if table.is_large else choice.forms
    as_text = [
        place
        for form in checked
        for role, place in choice.forms[form].items()
        if options.rounding or role in ("p", "count")
    ]
    return table.load(sorted({*choice.places, *labels, *choice.likely_studies}), as_text + labels)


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
