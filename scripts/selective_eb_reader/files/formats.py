"""Opening a file by its content, whatever its name says."""

import bz2
import gzip
import io
import lzma
import operator
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.cells import cell_text
from selective_eb_reader.files import packages, records, workbooks
from selective_eb_reader.files.delimited import read_text
from selective_eb_reader.files.encodings import as_utf8
from selective_eb_reader.files.foreign import refuse_foreign
from selective_eb_reader.files.header import Clues, find_header
from selective_eb_reader.files.kept import KeptFile
from selective_eb_reader.files.table import PREVIEW_ROWS, Table, from_frame, gridded, require_size
from selective_eb_reader.files.workbooks import Grid, Workbook
from selective_eb_reader.options import Options
from selective_eb_reader.question import Question

MOST_BYTES = 1_000_000_000  # after decompression
_COMPRESSED: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_SPREADSHEET = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_RDATA, _RDS = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n"), (b"X\n\0\0", b"A\n2\n", b"A\n3\n")


def open_file(file: Path | KeptFile, clues: Clues, options: Options) -> Table:
    """Open a file of any format."""
    table = _open(file, clues, options.sheet, options.encoding)
    # With other columns than a record's, the user means the table as it stands.
    parts = {part.strip() for name in clues.named for part in name.split(",")}
    is_plain = parts <= set(records.Record._fields) and not options.text
    return records.as_records(table) if is_plain else table


def _open(file: Path | KeptFile, clues: Clues, sheet: str | None, encoding: str | None) -> Table:
    once = file.once if isinstance(file, KeptFile) else operator.call
    raw = once(_contents, Path(file))
    refuse_foreign(raw)
    if raw.startswith(b"PK\x03\x04") and (member := once(_unzipped, raw, sheet)):
        raw, sheet = member
        refuse_foreign(raw)
    if raw.startswith(_SPREADSHEET):
        return _pick_worksheet(once(workbooks.load, raw), clues, sheet)
    if raw.startswith(_RDATA + _RDS):
        return _pick(_r_tables(raw, once(_r_objects, raw), clues), clues, sheet)
    if sheet is not None:
        raise InputError("`sheet=` applies to spreadsheets and RData files, and this is neither.")
    if opener := packages.opener(raw):
        return once(opener, raw)
    raw, notes = once(_unix_text, raw, encoding)
    if export := once(records.read_records, raw, not clues.named, clues.is_statement):
        return replace(export, notes=[*notes, *export.notes])
    table = read_text(raw, clues)
    table.notes[:0] = notes
    return table


def _unix_text(raw: bytes, encoding: str | None) -> tuple[bytes, list[Note]]:
    """Return the text in UTF-8 with Unix line ends, and any notes on its encoding."""
    notes: list[Note] = []
    raw = as_utf8(raw, encoding, notes)
    if b"\r" in raw:
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return raw, notes


def r_object(path: Path, name: str) -> Any:
    """Return the object of this name from an RData file."""
    objects = _r_objects(_contents(path))
    if name not in objects:
        raise InputError(f"It holds no object {name!r}, only {', '.join(objects)}.")
    return objects[name]


def _contents(path: Path) -> bytes:
    try:
        require_size(path.stat().st_size, MOST_BYTES, "bytes")
        with path.open("rb") as file:
            raw = file.read(path.stat().st_size if path.is_file() else MOST_BYTES + 1)
        for magic, opener in _COMPRESSED.items():
            if raw.startswith(magic):
                raw = opener(io.BytesIO(raw)).read(MOST_BYTES + 1)
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot read it ({reason}). Check the path, and that the file is not damaged."
        ) from None
    require_size(len(raw), MOST_BYTES, "bytes")
    if not raw[:10_000].strip():
        raise InputError("The file is empty.")
    return raw


def _unzipped(raw: bytes, sheet: str | None) -> tuple[bytes, str | None] | None:
    """Return an archive's one file, and `sheet` unless that chose it. A spreadsheet gives None."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            require_size(sum(f.file_size for f in archive.infolist()), MOST_BYTES, "bytes")
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return None
            # macOS adds hidden files.
            names = [n for n in archive.namelist() if not re.search(r"(?:^|/)\.|^__|/$", n)]
            if sheet in names:
                return archive.read(str(sheet)), None
            if len(names) != 1:
                listed = ", ".join(map(repr, names[:20]))
                message = (
                    f"Which file of the archive is meant? Choose with `sheet=` from: {listed}."
                )
                raise Question(message, sheets=names)
            return archive.read(names[0]), sheet
    except (zipfile.BadZipFile, RuntimeError, NotImplementedError, EOFError, zlib.error) as error:
        raise InputError(
            f"Cannot open it as a spreadsheet or an archive ({error}). Save it as CSV."
        ) from None


def _pick_worksheet(book: Workbook, clues: Clues, sheet: str | None) -> Table:
    """Pick as `_pick` does, but refuse if a worksheet with a stray cell may be the one meant."""
    tables = {
        name: _worksheet(grid, clues) for name, grid in book.grids.items() if _is_filled(grid)
    }
    if sheet in tables or not book.stray_cells:
        return _pick(tables, clues, sheet)
    name = sheet if sheet in book.stray_cells else next(iter(book.stray_cells))
    message = (
        f"The worksheet {name!r} has a stray cell at {book.stray_cells[name]}, far from its table. "
        "Clear that cell, or copy the table into a new workbook."
    )
    if name == sheet or not tables:
        raise InputError(message)
    advice = f"Or choose another with `sheet=` from: {', '.join(map(repr, tables))}."
    raise Question(f"{message} {advice}", sheets=[*tables, *book.stray_cells])


def _is_filled(grid: Grid) -> bool:
    return any(cell_text(cell) for row in grid[:PREVIEW_ROWS] for cell in row)


def _worksheet(grid: Grid, clues: Clues) -> Table:
    top = [[cell_text(cell) for cell in row] for row in grid[:PREVIEW_ROWS]]
    place, start = find_header(top, clues)
    rows = {i + 1: row for i, row in enumerate(grid) if i >= start and any(map(cell_text, row))}
    body = pd.DataFrame(list(rows.values()), list(rows), range(len(top[0])), dtype=object)
    above = sum(map(any, top[: place or 0]))
    notes = [Note("reading", f"Skipped {above} row(s) above the header.")] if above else []
    header = [""] * len(top[0]) if place is None else top[place]
    if len(header) > 1 and place is None:  # a bare list need not start in column A
        body = body.loc[:, (body != "").any()]
        header = [""] * body.shape[1]
    return gridded(header, body, notes)


def _r_objects(raw: bytes, with_dates: bool = False) -> dict[str, Any]:
    import rdata

    constructors = dict(rdata.conversion.DEFAULT_CLASS_MAP)
    if with_dates:  # R counts days or seconds from 1970
        constructors["Date"] = lambda days, _: pd.to_datetime(days, unit="D")
        constructors["POSIXct"] = lambda seconds, _: pd.to_datetime(seconds, unit="s", utc=True)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about R classes such as tibbles, which read well
            suffix = ".rda" if raw.startswith(_RDATA) else ".rds"
            parsed = rdata.parser.parse_data(raw, extension=suffix)
            # A string's own mark comes first. Files before R 3.5 declare nothing for the rest.
            content = rdata.conversion.convert(
                parsed, constructors, default_encoding=parsed.extra.encoding or "utf-8"
            )
    except Exception as error:  # the parser has no error type of its own
        raise InputError(
            f"Cannot read it as R data ({type(error).__name__}: {error}). If it opens in R, "
            "export the table with write.csv."
        ) from None
    return {str(k): v for k, v in content.items()} if isinstance(content, dict) else {"": content}


def _r_tables(raw: bytes, objects: Mapping[str, Any], clues: Clues) -> dict[str, Table]:
    frames = {name: _r_frame(name, value, clues) for name, value in objects.items()}
    return {
        name: replace(from_frame(frame), as_shown=partial(_as_r_shows_it, raw, name, clues))
        for name, frame in frames.items()
        if frame is not None
    }


def _as_r_shows_it(raw: bytes, name: str, clues: Clues) -> pd.DataFrame:
    """Return a table with its dates as dates, and any row names of its own in front."""
    frame = _r_frame(name, _r_objects(raw, with_dates=True)[name], clues)
    assert frame is not None
    frame = frame.set_axis(list(map(cell_text, frame.columns)), axis=1)
    if all(str(label).isdecimal() for label in frame.index):
        return frame
    return frame.rename_axis("").reset_index(allow_duplicates=True)


def _r_frame(name: str, value: Any, clues: Clues) -> pd.DataFrame | None:
    if isinstance(value, pd.DataFrame):
        return value
    dimensions = getattr(value, "ndim", 0)
    if dimensions == 2 and hasattr(value, "to_pandas"):  # a matrix with column names
        return value.to_pandas()
    if dimensions == 1:
        values = pd.Series(value if np.ma.isMaskedArray(value) else np.asarray(value))
        return values.to_frame(name if clues.is_distinctive(name) else "")
    return None


def _pick(tables: Mapping[str, Table], clues: Clues, sheet: str | None) -> Table:
    """Return the table that was asked for, or the only one that can be meant."""
    if not tables:
        raise InputError("It holds no table.")
    likely = [name for name, table in tables.items() if clues.known_names(table.header)]
    candidates = [sheet] if sheet is not None else likely or list(tables)
    if len(candidates) > 1 or candidates[0] not in tables:
        problem = "Which table is meant?" if sheet is None else f"There is no table {sheet!r}."
        listed = ", ".join(map(repr, tables))
        raise Question(f"{problem} Choose with `sheet=` from: {listed}.", sheets=list(tables))
    table = tables[candidates[0]]
    if len(tables) == 1:
        return table
    table.notes.append(Note("reading", f"Took the table {candidates[0]!r} of {len(tables)}."))
    return replace(table, sheets=list(tables), sheet=candidates[0])
