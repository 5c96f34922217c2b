"""CSV, TSV and plain lists, in the encodings and dialects that people save."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterator
from functools import partial
from itertools import islice

import pandas as pd

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.columns.numbers import MISSING, is_number
from selective_eb_reader.files.floats import EXACT_FLOATS
from selective_eb_reader.files.table import (
    MOST_ROWS,
    PREVIEW_ROWS,
    SAMPLE_ROWS,
    SURPLUS,
    Table,
    find_header,
    is_result,
    known_names,
    lost_record_warnings,
    require_size,
    with_totals_marked,
)
from selective_eb_reader.numerals import normalized
from selective_eb_reader.sentences.scanner import looks_like_statement

_WHOLE_LINE = "\x1f"  # a delimiter that no file uses
_DELIMITERS = ("\t", ";", ",", "|", " ")
_MOST_COLUMNS = 5000
_LARGE = 20_000_000  # bytes
_COMMENT = re.compile(rb"^[ \t]*#.*", re.MULTILINE)
_STRAY_QUOTE = re.compile(rb'"(?<![^\t\n]")(?!(?:[^"\t\n]|"")*" *(?![^\t\n]))[^\t\n]*')


def read_text(data: bytes, named: Collection[str]) -> Table:
    """Open delimited text in UTF-8 with Unix line ends, finding its delimiter and its header."""
    notes: list[Note] = []
    require_size(data.count(b"\n"), MOST_ROWS, "rows")
    data = _one_value_per_line(_without_comments(data, named, notes))
    data = _with_stray_quotes_kept(_with_row_names_headed(data))
    head = data[:1_000_000].decode(errors="ignore")
    delimiter = _delimiter(head, named)
    if delimiter == _WHOLE_LINE and b"#" in data:  # a list may have comments at the ends of lines
        data = re.sub(rb"(?<=\S)[ \t]+#(?!\d).*", b"", data)
        head = data[:1_000_000].decode(errors="ignore")
    rows = _rows(head, delimiter)
    place, start = find_header(rows, named)
    if rows[:1] == [["", "0"]]:  # pandas' header for a series with no name
        place, start = 0, 1
    preview = [row for row in rows[start:] if any(row)]
    filled = [row for row in _rows(head, delimiter, 20_000)[start:] if any(row)]
    if len(data) > 1_000_000:  # the last row of the head may be cut short
        filled = filled[:-1]
    sample = filled[:: len(filled) // SAMPLE_ROWS + 1]
    widest = max(map(len, rows), default=1)
    require_size(widest, _MOST_COLUMNS, "columns")
    header = [""] * widest if place is None else rows[place]
    if above := sum(any(row) for row in rows[: place or 0]):
        notes.append(Note("reading", f"Skipped {above} line(s) above the header."))
    load = partial(_load, data, delimiter, start, len(header), widest, notes)
    return Table(
        header, preview, sample, load, notes, "," if delimiter == ";" else None, len(data) > _LARGE
    )


def _without_comments(data: bytes, named: Collection[str], notes: list[Note]) -> bytes:
    """Empty the lines that start with #, unless a header or most labels start that way."""
    if b"#" not in data:
        return data
    top = [line for line in data[:100_000].decode(errors="ignore").split("\n") if line.strip()]
    if 2 * sum(bool(re.match(r"#\w+[,;\t|]", line)) for line in top) > len(top):
        return data
    first = next((i for i, line in enumerate(top) if not line.lstrip().startswith("#")), 0)
    cells = re.split(r"[,;\t|]", top[first - 1]) if first else []
    is_header = (
        known_names(cells, named) or known_names("".join(cells).split(), named) > 1
    ) and not any(map(is_result, cells))
    below = re.split(r"[,;\t| ]", top[first]) if top else []
    heads_data = is_header and any(map(is_number, below)) and not looks_like_statement(top[first])
    kept = top[first - 1].encode() if heads_data else None
    count = quotes = done = 0

    def emptied(line: re.Match[bytes]) -> bytes:
        nonlocal count, quotes, done
        quotes += data.count(b'"', done, line.start())
        done = line.start()
        is_error_value = line[0].upper().startswith((b"#N/A", b"#DIV", b"#VAL", b"#NUM", b"#REF"))
        if quotes % 2 or line[0] == kept or is_error_value:
            return line[0]
        count, done = count + 1, line.end()
        return b""

    cleaned = _COMMENT.sub(emptied, data)
    if count:
        notes.append(Note("reading", f"Skipped {count:,} line(s) commented out with #."))
    return cleaned


def _with_row_names_headed(data: bytes) -> bytes:
    """Repair the output of R's write.table, whose row names have no heading."""
    lines = [line.strip(" ") for line in data[:100_000].decode(errors="ignore").split("\n")]
    lines = list(filter(None, lines))[:50]
    for delimiter in " \t,;" if len(lines) > 1 else "":
        is_quoted = re.fullmatch(rf'"[^"]*"(?:{delimiter}"[^"]*")*', lines[0]) is not None
        header, *body = _rows("\n".join(lines).replace('\\"', '""'), delimiter)
        numbers = [str(i + 1) for i in range(len(body))]
        is_numbered = delimiter in " \t" and [row[0] for row in body if row] == numbers
        has_names = is_numbered or (is_quoted and lines[1].startswith('"'))
        is_wider = all(len(row) == len(header) + 1 and row[-1] for row in body[:48])
        if has_names and is_wider and not any(map(is_result, header)):
            rows = data.replace(b'\\"', b'""') if is_quoted else data
            return b'""' + delimiter.encode() + rows.lstrip()
    return data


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
    rows = sum(len(row) == width and any(row) for line in lines for row in _rows(line, delimiter))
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


def _rows(head: str, delimiter: str, most: int = PREVIEW_ROWS) -> list[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), len(head)))
    reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    return [[cell.strip() for cell in row] for row in islice(reader, most)]


def _delimiter(head: str, named: Collection[str]) -> str:
    """Choose the delimiter that gives the best header, and then the most regular rows."""
    if declared := re.match(r'"?sep=(.)"?\n', head):
        return declared[1]

    lines = [line.partition(" #")[0] for line in head.split("\n")[:60] if line.strip()]
    starts_list = bool(lines) and looks_like_statement(lines[0])
    is_list = starts_list and 2 * sum(map(looks_like_statement, lines)) > len(lines)
    if is_list and not any(name.isdecimal() and name != "1" for name in named):
        return _WHOLE_LINE  # a list with no header, whose commas are inside its results
    if head.startswith(",0\n"):
        return ","

    def merit(delimiter: str) -> tuple[bool, int, float]:
        rows = _rows(head, delimiter)[:60]
        place, start = find_header(rows, named)
        body = [row for row in rows[start:] if any(cell.lower() not in MISSING for cell in row)]
        names = 0 if place is None else known_names(rows[place], named)
        if delimiter == _WHOLE_LINE:
            # A line such as "17,t(28) = 2.4" holds a result, but a header tells that it holds more.
            split = place is not None and not names and re.search("[\t;,|]", rows[place][0])
            if place is not None and re.match(r'(?:"")?[\t;,|]|"" ', head.split("\n")[place]):
                return False, 0, 0  # the empty heading of row names
            if names and not all(is_result(row[0]) for row in body[:5]):
                # "p.value,sign" is two names.
                names *= not re.search("[\t;,|]", rows[place or 0][0])
            regular = 0 if split else sum(is_result(row[0]) for row in body) / max(len(body), 1)
            return names > 0 or regular > 0.5, names, regular
        widths = Counter(map(len, body))
        commonest = max(widths, key=widths.__getitem__, default=0)
        width = commonest if place is None else len(rows[place])
        regular = widths[width] / max(len(body), 1) if width > 1 else 0
        needed = 0.5 if delimiter == " " or not names else -1
        return width > 1 and regular > needed, names, regular

    unlikely = " " if lines and lines[0].count("\t") > 1 else None
    merits = {mark: merit(mark) for mark in (_WHOLE_LINE, *_DELIMITERS) if mark != unlikely}
    if merits[_WHOLE_LINE][0] and merits[_WHOLE_LINE][1] >= max(m[1] for m in merits.values()):
        return _WHOLE_LINE
    return max(merits, key=merits.__getitem__)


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
