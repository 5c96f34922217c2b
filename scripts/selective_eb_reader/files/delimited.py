"""CSV, TSV and plain lists, in the encodings and dialects that people save."""

import io
import re
import warnings
from collections.abc import Iterator
from functools import partial

import pandas as pd

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.cells import is_number
from selective_eb_reader.files.delimiter import WHOLE_LINE, find_delimiter, split_rows
from selective_eb_reader.files.floats import EXACT_FLOATS
from selective_eb_reader.files.header import Clues, find_header
from selective_eb_reader.files.table import (
    MOST_ROWS,
    PREVIEW_ROWS,
    SAMPLE_ROWS,
    SURPLUS,
    Table,
    lost_record_warnings,
    require_size,
    with_totals_marked,
)
from selective_eb_reader.numerals import normalized

_MOST_COLUMNS = 5000
_HEAD, _LARGE = 1_000_000, 20_000_000  # bytes
_COMMENT = re.compile(rb"^[ \t]*#.*", re.MULTILINE)
_STRAY_QUOTE = re.compile(rb'"(?<![^\t\n]")(?!(?:[^"\t\n]|"")*" *(?![^\t\n]))[^\t\n]*')


def read_text(data: bytes, clues: Clues) -> Table:
    """Open delimited text in UTF-8 with Unix line ends, finding its delimiter and its header."""
    notes: list[Note] = []
    require_size(data.count(b"\n"), MOST_ROWS, "rows")
    data = _one_value_per_line(_without_comments(data, clues, notes))
    data = _with_stray_quotes_kept(_with_row_names_headed(_with_quotes_doubled(data), clues))
    head = data[:_HEAD].decode(errors="ignore")
    delimiter = find_delimiter(head, clues)
    if delimiter == WHOLE_LINE and b"#" in data:  # a list may have comments at the ends of lines
        data = re.sub(rb"(?<=\S)[ \t]+#(?!\d).*", b"", data)
        head = data[:_HEAD].decode(errors="ignore")
    rows = split_rows(head, delimiter)
    place, start = find_header(rows, clues)
    if rows[:1] == [["", "0"]]:  # pandas' header for a series with no name
        place, start = 0, 1
    widest = max(map(len, rows), default=1)
    require_size(widest, _MOST_COLUMNS, "columns")
    header = [""] * widest if place is None else rows[place]
    if above := sum(map(any, rows[: place or 0])):
        notes.append(Note("reading", f"Skipped {above} line(s) above the header."))
    return Table(
        header=header,
        preview=list(filter(any, rows[start:])),
        sample=_sample(head, delimiter, start, is_cut=len(data) > _HEAD),
        load=partial(_load, data, delimiter, start, len(header), widest, notes),
        notes=notes,
        likely_decimal="," if delimiter == ";" else None,
        is_large=len(data) > _LARGE,
    )


def _sample(head: str, delimiter: str, start: int, is_cut: bool) -> list[list[str]]:
    filled = list(filter(any, split_rows(head, delimiter, 20_000)[start:]))
    if is_cut:  # so the last row may be short
        filled = filled[:-1]
    return filled[:: len(filled) // SAMPLE_ROWS + 1]


def _without_comments(data: bytes, clues: Clues, notes: list[Note]) -> bytes:
    """Empty the lines that start with #, unless a header or most labels start that way."""
    if b"#" not in data:
        return data
    top = [line for line in data[:100_000].decode(errors="ignore").split("\n") if line.strip()]
    if 2 * sum(bool(re.match(r"#\w+[,;\t|]", line)) for line in top) > len(top):
        return data
    header = _commented_header(top, clues)
    count = quotes = done = 0

    def emptied(line: re.Match[bytes]) -> bytes:
        nonlocal count, quotes, done
        quotes += data.count(b'"', done, line.start())
        done = line.start()
        is_error_value = line[0].upper().startswith((b"#N/A", b"#DIV", b"#VAL", b"#NUM", b"#REF"))
        if quotes % 2 or line[0] == header or is_error_value:
            return line[0]
        count, done = count + 1, line.end()
        return b""

    cleaned = _COMMENT.sub(emptied, data)
    if count:
        notes.append(Note("reading", f"Skipped {count:,} line(s) commented out with #."))
    return cleaned


def _commented_header(top: list[str], clues: Clues) -> bytes | None:
    """Return the last of the opening comments, if it is the header of the numbers below."""
    first = next((i for i, line in enumerate(top) if not line.lstrip().startswith("#")), 0)
    if not first:
        return None
    cells, below = re.split(r"[,;\t|]", top[first - 1]), re.split(r"[,;\t| ]", top[first])
    has_names = clues.known_names(cells) or clues.known_names("".join(cells).split()) > 1
    heads_numbers = any(map(is_number, below)) and not clues.is_statement(top[first])
    is_header = has_names and heads_numbers and not any(map(clues.is_result, cells))
    return top[first - 1].encode() if is_header else None


def _with_quotes_doubled(data: bytes) -> bytes:
    """Repair the output of R's write.table, which puts a backslash before an inner quotation mark.

    In other files, those two can only end a cell, as in a path, or come before a second mark.
    """
    if data.startswith(b'"') and re.search(rb'\\"[^",;\t\n]', data):
        return data.replace(b'\\"', b'""')
    return data


def _with_row_names_headed(data: bytes, clues: Clues) -> bytes:
    """Repair the output of R's write.table, whose row names have no heading."""
    lines = [line.strip(" ") for line in data[:100_000].decode(errors="ignore").split("\n")]
    lines = list(filter(None, lines))[:50]
    for delimiter in " \t,;" if len(lines) > 1 else "":
        is_quoted = re.fullmatch(rf'"[^"]*"(?:{delimiter}"[^"]*")*', lines[0]) is not None
        if _has_row_names(lines, delimiter, is_quoted, clues):
            rows = data.replace(b'\\"', b'""') if is_quoted else data
            return b'""' + delimiter.encode() + rows.lstrip()
    return data


def _has_row_names(lines: list[str], delimiter: str, is_header_quoted: bool, clues: Clues) -> bool:
    header, *body = split_rows("\n".join(lines).replace('\\"', '""'), delimiter)
    numbers = [str(i + 1) for i in range(len(body))]
    is_numbered = delimiter in " \t" and [row[0] for row in body if row] == numbers
    has_names = is_numbered or (is_header_quoted and lines[1].startswith('"'))
    is_wider = all(len(row) == len(header) + 1 and row[-1] for row in body[:48])
    return has_names and is_wider and not any(map(clues.is_result, header))


def _with_stray_quotes_kept(data: bytes) -> bytes:
    """Quote the cells that only begin with a quotation mark, if each line is a row of tabs."""
    tabs = data[:100_000].partition(b"\n")[0].count(b"\t")
    if tabs < 2 or b'"' not in data:
        return data
    if any(line.count(b"\t") - tabs not in (0, 1) for line in io.BytesIO(data) if line.strip()):
        return data  # a quoted cell may span lines
    return _STRAY_QUOTE.sub(lambda cell: b'"' + cell[0].replace(b'"', b'""') + b'"', data)


def _lost_rows(data: bytes, delimiter: str, start: int, width: int, loaded: int) -> list[Note]:
    """Warn if far more lines look like whole rows than were read as rows."""
    if b'"' not in data or width < 2 or data.count(b"\n") < 1.1 * loaded + 1:
        return []
    lines = data.decode().split("\n")[start:]
    rows = sum(
        len(row) == width and any(row) for line in lines for row in split_rows(line, delimiter)
    )
    return lost_record_warnings(loaded, rows, "Look for an unclosed quotation mark.")


def _one_value_per_line(data: bytes) -> bytes:
    """Turn a list typed on one line, such as "2.3, 1.9, -4", into a column."""
    if data.count(b"\n", 0, len(data) - 4) == 0:
        values = re.split(r"[,;]?\s+|;", data.decode().strip())
        if len(values) == 1 and "." in values[0]:
            values = values[0].split(",")
        if all(map(is_number, values[:PREVIEW_ROWS])):
            return "\n".join(values).encode()
    return data


def _load(
    data: bytes,
    delimiter: str,
    start: int,
    width: int,
    widest: int,
    notes: list[Note],
    wanted: list[int],
    as_text: list[int],
) -> pd.DataFrame:
    frames, last_row = [], []
    for chunk in _chunks(data, delimiter, start, widest + 1, as_text):
        filled = chunk.notna()
        frame = chunk[wanted].copy()
        frame[SURPLUS] = filled.iloc[:, width:].any(axis=1)
        frames.append(frame[filled.any(axis=1)])
        if len(frames[-1]):
            last_row = chunk.loc[frames[-1].index[-1]].tolist()
    frame = pd.concat(frames)
    frame.index += start + 1
    notes += _lost_rows(data, delimiter, start, width, len(frame))
    return with_totals_marked(frame, last_row)


def _chunks(
    data: bytes, delimiter: str, start: int, width: int, as_text: list[int]
) -> Iterator[pd.DataFrame]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # cells are checked later
            yield from pd.read_csv(
                io.BytesIO(data),
                sep=delimiter,
                header=None,
                names=range(width),
                skiprows=start,
                skip_blank_lines=False,
                skipinitialspace=delimiter != "\t",
                dtype=dict.fromkeys(as_text, object),
                keep_default_na=False,
                na_values=[""],
                chunksize=max(1000, 3_000_000 // width),
                **EXACT_FLOATS,
            )
    except pd.errors.ParserError as error:
        detail = normalized(str(error)).rpartition("error: ")[2]
        raise InputError(
            f"The rows do not form a table ({detail}). Look there for a stray delimiter or an "
            "unclosed quotation mark."
        ) from None
