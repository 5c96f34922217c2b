"""A file's results, row by row and with their labels, before any are drawn or merged."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from selective_eb.errors import InputError
from selective_eb.reading import prose
from selective_eb.reading.columns import studies
from selective_eb.reading.columns.choice import choose, prose_column
from selective_eb.reading.columns.direct import from_statements
from selective_eb.reading.columns.names import as_argument, find
from selective_eb.reading.columns.numbers import CellReader, cell_text
from selective_eb.reading.columns.pooled import pooled_marks
from selective_eb.reading.columns.reading import Reading
from selective_eb.reading.columns.results import read_results
from selective_eb.reading.files.formats import open_table
from selective_eb.reading.files.table import Table, from_frame
from selective_eb.reading.options import Options
from selective_eb.reading.sentences.statement import Statement

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


@dataclass(frozen=True, eq=False)
class Rows:
    reading: Reading
    study: list[pd.Series]  # the columns that together label a row's study
    labels: dict[str, pd.Series]  # the group, and a record's year and journal
    notes: list[str]
    synthetic: bool
    statements: list[Statement] | None = None  # where the rows were found in prose
    likely_study: str | None = None  # a column that --study could name


def label(source: Source) -> str:
    return "the data frame" if isinstance(source, pd.DataFrame) else str(source)


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Errors name the file. Rejected rows are converted along with the rest, so numpy is quiet."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise InputError(f"{label(source)}: {error}") from None


def read_rows(source: Source, options: Options, use: str = "ratios") -> Rows:
    if isinstance(source, pd.DataFrame):
        table = from_frame(source)
    else:
        table = open_table(Path(source), options.named, options.sheet, options.encoding)
    if not table.preview:
        raise InputError("It has no rows of data.")
    named = {**table.roles, **options.named}
    study = _study_places(table, named.get("study"))
    labels = {
        role: find(table.header, named[role])
        for role in ("by", "year", "journal", "kind")
        if role in named
    }
    others, likely_study = [*study, *labels.values()], None

    def column(frame: pd.DataFrame, place: int) -> pd.Series:
        return frame[place].rename(table.header[place] or str(place + 1))

    if (text := prose_column(table, named)) is not None:
        frame = table.load(sorted({text, *others}), [text, *others])
        found = prose.search(column(frame, text), options, options.use or use)
        if not found.results:
            raise InputError(" ".join(["No result was found.", *table.notes, *found.notes]))
        frame, statements, notes = frame.iloc[found.records], found.results, found.notes
        # A record is known by its identifier, not by its place in the file.
        index = pd.Index(map(cell_text, frame[study[0]]), name="record") if study else frame.index
        quotes = pd.Series([result.quote for result in statements], index, name="quote")
        kinds = frame[labels.pop("kind")] if "kind" in labels else [""] * len(frame)
        notes += prose.review_warnings(index, frame[text], kinds)
        reading = Reading({"quote": quotes}, CellReader(False, None, None), options)
        from_statements(reading, statements, np.arange(len(statements)))
    else:
        if options.use:
            raise InputError(
                "--use chooses among the results found in prose. Name that with --text."
            )
        choice, statements = choose(table, named), None
        if choice.first == "bins" and study:
            raise InputError("Binned counts have no studies to draw from. Leave out --study.")
        # Written digits matter for rounding, for p-values below 1e-308, and in labels.
        checked = [choice.first] if table.is_large else choice.forms
        as_text = [
            place
            for form in checked
            for role, place in choice.forms[form].items()
            if options.rounding or role in ("p", "count")
        ]
        places = {place for columns in choice.forms.values() for place in columns.values()}
        others += pooled_marks(table)
        frame = table.load(sorted({*places, *others}), as_text + others)
        reading = read_results(table, frame, choice, options)
        notes, likely_study = choice.notes, None if study else studies.likely_column(table)

    by_study = [column(frame, place) for place in study]
    if likely_study is not None:
        notes.append(
            "Every row counts as an independent study. If rows share one, use --study "
            f"{as_argument(table.header, likely_study)} --per-study pooled."
        )
    if by_study:
        notes.append(f"Studies are told apart by {' and '.join(repr(c.name) for c in by_study)}.")
    elif statements:
        by_study = [pd.Series(frame.index, frame.index, name="row")]
    return Rows(
        reading,
        by_study,
        {role: column(frame, place) for role, place in labels.items()},
        [*table.notes, *reading.notes, *notes],
        _marked_synthetic(table),
        statements,
        None if likely_study is None else as_argument(table.header, likely_study),
    )


def _study_places(table: Table, name: str | None) -> list[int]:
    if name is None:
        return []
    parts = [name] if name in table.header else name.split(",")
    try:
        return [find(table.header, part.strip()) for part in parts]
    except InputError:
        return [find(table.header, name)]


def _marked_synthetic(table: Table) -> bool:
    """Our stand-in files carry such a column, so that their label follows them anywhere."""
    return any(
        name.lower() == "synthetic" and cell.lower() in ("true", "1", "yes")
        for row in table.preview
        for name, cell in zip(table.header, row, strict=False)
    )
