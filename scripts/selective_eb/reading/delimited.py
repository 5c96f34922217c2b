"""CSV, TSV and plain lists, in the encodings and dialects that people save."""

import codecs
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
from selective_eb.reading.cells import MISSING, is_number
from selective_eb.reading.numerals import normalized
from selective_eb.reading.table import (
    MOST_ROWS,
    PREVIEW_ROWS,
    SURPLUS,
    Table,
    find_header,
    is_result,
    known_names,
    require_size,
    with_totals_marked,
)

# Before 3.1, pandas by default reads a float up to a few bits off. From then on it warns if told.
_EXACT_BY_DEFAULT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
EXACT_FLOATS = {} if _EXACT_BY_DEFAULT else {"float_precision": "round_trip"}

_WHOLE_LINE = "\x1f"  # a delimiter that no file uses
_DELIMITERS = ("\t", ";", ",", "|", " ")
_MOST_COLUMNS = 5000
_BOMS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_text(raw: bytes, named: Collection[str], encoding: str | None) -> Table:
    notes: list[str] = []
    data = _as_utf8(raw, encoding, notes)
    require_size(data.count(b"\n"), MOST_ROWS, "rows")
    data = _one_value_per_line(data)
    head = data[:1_000_000].decode(errors="ignore")
    delimiter = _delimiter(head, named)
    rows = _rows(head, delimiter)
    place, start = find_header(rows, named)
    preview = [row for row in rows[start:] if any(row)]
    widest = max(map(len, rows), default=1)
    require_size(widest, _MOST_COLUMNS, "columns")
    header = [""] * widest if place is None else rows[place]
    if above := sum(any(row) for row in rows[: place or 0]):
        notes.append(f"Skipped {above} line(s) above the header.")
    load = partial(_load, data, delimiter, start, len(header), widest)
    return Table(header, preview, load, notes, "," if delimiter == ";" else None)


def _as_utf8(raw: bytes, encoding: str | None, notes: list[str]) -> bytes:
    marked = next((name for bom, name in _BOMS if raw.startswith(bom)), None)
    if not (encoding or marked) and raw[:400].count(0) > len(raw[:400]) / 4:
        marked = "utf-16-le" if raw[1:400:2].count(0) > raw[0:400:2].count(0) else "utf-16-be"
    try:
        text = (
            None
            if raw.isascii() and not (encoding or marked)
            else raw.decode(encoding or marked or "utf-8")
        )
    except LookupError:
        raise InputError(
            f"Unknown encoding {encoding!r}. Try utf-8, cp1252 or mac-roman."
        ) from None
    except UnicodeDecodeError as error:
        if encoding or marked:
            raise InputError(
                f"Byte {error.start} is not valid {encoding or marked}. Give the right --encoding, "
                "or save the file as UTF-8."
            ) from None
        text = raw.decode("cp1252", errors="replace")
        notes.append("The file is not UTF-8 and was read as Windows-1252. --encoding overrides.")
    data = raw if text is None else text.replace("\ufeff", "").encode(errors="replace")
    if b"\0" in data:
        raise InputError("This is not text. Save the table as CSV, TSV, xlsx, RData or rds.")
    if b"\r" in data:
        data = re.sub(rb"\r+\n", b"\n", data).replace(b"\r", b"\n")
    return data.rstrip(b"\x1a")


def _one_value_per_line(data: bytes) -> bytes:
    """A list typed on one line, such as "2.3, 1.9, -4", becomes a column."""
    if data.count(b"\n", 0, len(data) - 4) == 0:
        values = re.split(r"[,;]?\s+|;", data.decode().strip())
        if len(values) == 1 and "." in values[0]:
            values = values[0].split(",")
        if all(map(is_number, values[:PREVIEW_ROWS])):
            return "\n".join(values).encode()
    return data


def _rows(head: str, delimiter: str) -> list[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), len(head)))
    reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    return [[cell.strip() for cell in row] for row in islice(reader, PREVIEW_ROWS)]


def _delimiter(head: str, named: Collection[str]) -> str:
    """The reading that finds the best header, and then the most regular rows."""
    if declared := re.match(r'"?sep=(.)"?\n', head):
        return declared[1]

    def merit(delimiter: str) -> tuple[bool, int, float]:
        rows = _rows(head, delimiter)[:60]
        place, start = find_header(rows, named)
        body = [row for row in rows[start:] if any(cell.lower() not in MISSING for cell in row)]
        names = 0 if place is None else known_names(rows[place], named)
        if delimiter == _WHOLE_LINE:
            # A line such as "17,t(28) = 2.4" holds a result, but a header tells that it holds more.
            split = place is not None and not names and re.search("[\t;,|]", rows[place][0])
            regular = 0 if split else sum(is_result(row[0]) for row in body) / max(len(body), 1)
            return names > 0 or regular > 0.5, names, regular
        widths = Counter(map(len, body))
        width = (
            len(rows[place])
            if place is not None
            else max(widths, key=widths.__getitem__, default=0)
        )
        regular = widths[width] / max(len(body), 1) if width > 1 else 0
        return (
            width > 1 and regular > (0.5 if delimiter == " " or not names else -1),
            names,
            regular,
        )

    merits = {delimiter: merit(delimiter) for delimiter in (_WHOLE_LINE, *_DELIMITERS)}
    if merits[_WHOLE_LINE][0] and merits[_WHOLE_LINE][1] >= max(m[1] for m in merits.values()):
        return _WHOLE_LINE
    return max(merits, key=merits.__getitem__)


def _load(
    data: bytes,
    delimiter: str,
    start: int,
    width: int,
    widest: int,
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
