"""Find the mark that separates the cells of a text file."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from selective_eb_reader.cells import MISSING
from selective_eb_reader.files.header import Clues, find_header, heads_numbers
from selective_eb_reader.files.table import PREVIEW_ROWS

WHOLE_LINE = "\x1f"  # a delimiter that no file uses
_MARKS = ("\t", ";", ",", "|")
_ANY_MARK = "[\t;,|]"
_LINES_TRIED = 60


class _Merit(NamedTuple):
    """How well a delimiter serves. The earlier fields count first."""

    gives_table: bool
    known_names: int
    regular_share: float  # of the rows, which are as wide as the header


def split_rows(text: str, delimiter: str, most: int = PREVIEW_ROWS) -> list[list[str]]:
    """Return the first rows, as lists of cells."""
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    return [[cell.strip() for cell in row] for row in islice(reader, most)]


def find_delimiter(head: str, clues: Clues) -> str:
    """Choose the delimiter that gives the best header, and then the most regular rows."""
    if declared := re.match(r'"?sep=(.)"?\n', head):
        return declared[1]
    lines = [line.partition(" #")[0] for line in head.split("\n")[:_LINES_TRIED] if line.strip()]
    names_a_second_column = any(name.isdecimal() and name != "1" for name in clues.named)
    if _is_list_of_statements(lines, clues) and not names_a_second_column:
        return WHOLE_LINE  # its commas are inside its results
    if head.startswith(",0\n"):  # pandas' header for a series with no name
        return ","

    if exact := [mark for mark in _MARKS if _splits_exactly(head, mark, clues)]:
        return max(
            exact, key=lambda mark: (_merit(head, mark, clues), len(split_rows(head, mark, 1)[0]))
        )
    merits = {mark: _merit(head, mark, clues) for mark in (WHOLE_LINE, *_MARKS, " ")}
    if lines and lines[0].count("\t") > 1:
        del merits[" "]
    whole = merits[WHOLE_LINE]
    if whole.gives_table and whole.known_names >= max(m.known_names for m in merits.values()):
        return WHOLE_LINE
    return max(merits, key=merits.__getitem__)


def _is_list_of_statements(lines: list[str], clues: Clues) -> bool:
    if not (lines and clues.is_statement(lines[0])):
        return False
    return 2 * sum(map(clues.is_statement, lines)) > len(lines)


def _splits_exactly(head: str, mark: str, clues: Clues) -> bool:
    """Return whether the first line is a header, and the mark gives every row as many cells.

    A program wrote such a file, so no words in it can speak for another delimiter.
    """
    header, *body = [row for row in split_rows(head, mark, _LINES_TRIED) if row] or [[]]
    if len(header) < 2 or not body:
        return False
    if any(map(clues.is_result, header)) and not heads_numbers(header, body, clues):
        return False
    if ", " in head.partition("\n")[0] and _has_decimal_commas(mark, body):  # under "z, signed"
        return False
    return all(len(row) == len(header) for row in body) and not _parts_results(mark, body, clues)


def _has_decimal_commas(mark: str, body: list[list[str]]) -> bool:
    return mark == "," and all(re.fullmatch(r"-?\d+,\d+", ",".join(row)) for row in body)


def _parts_results(mark: str, body: list[list[str]], clues: Clues) -> bool:
    """Return whether the cells are pieces of results, as "F(1" and "40) = 7.1" would be."""
    cut = (any(cell.count("(") > cell.count(")") for cell in row[:-1]) for row in body)
    return all(cut) and all(clues.is_statement(mark.join(row)) for row in body)


def _merit(head: str, delimiter: str, clues: Clues) -> _Merit:
    rows = split_rows(head, delimiter, _LINES_TRIED)
    place, start = find_header(rows, clues)
    body = [row for row in rows[start:] if any(cell.lower() not in MISSING for cell in row)]
    names = 0 if place is None else clues.known_names(rows[place])
    if delimiter == WHOLE_LINE:
        if place is not None and re.match(rf'(?:"")?{_ANY_MARK}|"" ', head.split("\n")[place]):
            return _Merit(False, 0, 0)  # the empty heading of row names
        return _merit_as_list("" if place is None else rows[place][0], names, body, clues)
    widths = Counter(map(len, body))
    width = max(widths, key=widths.__getitem__, default=0) if place is None else len(rows[place])
    if width < 2:
        return _Merit(False, names, 0)
    regular = widths[width] / max(len(body), 1)
    return _Merit(regular > 0.5 or (names > 0 and delimiter != " "), names, regular)


def _merit_as_list(heading: str, names: int, body: list[list[str]], clues: Clues) -> _Merit:
    """Weigh the reading that each line is one cell."""
    has_marks = re.search(_ANY_MARK, heading) is not None
    # A line such as "17,t(28) = 2.4" holds a result, but a header tells that it holds more.
    if has_marks and not names:
        return _Merit(False, 0, 0)
    if has_marks and not all(clues.is_result(row[0]) for row in body[:5]):
        names = 0  # "p.value,sign" is two names
    regular = sum(clues.is_result(row[0]) for row in body) / max(len(body), 1)
    return _Merit(names > 0 or regular > 0.5, names, regular)
