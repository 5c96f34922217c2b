"""Find the header among a table's first rows."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from selective_eb_reader.cells import is_filled, is_number
from selective_eb_reader.headings import simplified


@dataclass(frozen=True, kw_only=True)
class Clues:
    """What tells a header from data. It is handed in, since files know nothing of statistics."""

    named: Collection[str]  # the columns that the user names
    is_usual: Callable[[str], bool]  # as the heading of a column that we can use
    is_distinctive: Callable[[str], bool]  # enough to mark its row as the header
    is_statement: Callable[[str], bool]  # a result in words

    def is_result(self, cell: str) -> bool:
        """Return whether the cell is a number or a result in words."""
        return is_number(cell) or self.is_statement(cell)

    def known_names(self, row: Sequence[str]) -> int:
        """Score a row by how many of its cells look like headings."""
        wanted = {simplified(name) for name in self.named if not name.isdecimal()}
        return sum(10 if simplified(cell) in wanted else self.is_distinctive(cell) for cell in row)


def find_header(rows: Sequence[Sequence[str]], clues: Clues) -> tuple[int | None, int]:
    """Return the index of the header, if any, and of the first data row. Titles may come first."""
    top = rows[:50]
    holds_data = [any(map(clues.is_result, row)) for row in top]
    scores = [_score_as_header(top, i, holds_data[i], clues) for i in range(len(top))]
    if any(scores):
        best = scores.index(max(scores))
        return best, best + 1
    start = holds_data.index(True) if any(holds_data) else min(1, len(rows))
    follows_only_titles = all(sum(map(bool, row)) < 2 for row in top[:start])
    if (
        any(holds_data)
        and follows_only_titles
        and heads_numbers(top[start], top[start + 1 :], clues)
    ):
        return start, start + 1
    above = [i for i in range(start) if any(map(is_filled, rows[i]))]
    if not above:
        return None, 0
    best = max(above, key=lambda i: _fullness(rows[i], clues))
    if (
        _fullness(rows[best], clues)[0] == 1
    ):  # a list's heading looks like its title, but comes last
        best = above[-1]
    return best, best + 1


def _fullness(row: Sequence[str], clues: Clues) -> tuple[int, int]:
    """Tell a header from a title, or from a first row of data that lacks its numbers."""
    return sum(map(is_filled, row)), sum(map(clues.is_usual, row))


def _score_as_header(top: Sequence[Sequence[str]], i: int, holds_data: bool, clues: Clues) -> int:
    # A row with as many numbers as its neighbour is data, even if it holds words like "OR".
    beside = top[i + 1 if i + 1 < len(top) else i - 1]
    if 2 * sum(map(is_number, top[i])) > min(len(top[i]), sum(map(is_number, beside))):
        return 0
    score = clues.known_names(top[i])
    if not (holds_data and score):
        return score
    # A word that recurs in its column, as "OR" may, is no heading.
    columns = zip_longest(*top, fillvalue="")
    once = [cell for cell, column in zip(top[i], columns, strict=False) if column.count(cell) == 1]
    score = clues.known_names(once)
    return score if score >= 2 else 0


def heads_numbers(row: Sequence[str], below: Sequence[Sequence[str]], clues: Clues) -> bool:
    """Return whether a word stands above a column of numbers, beside any headings such as 2010."""
    if not all(cell.isdecimal() for cell in row if clues.is_result(cell)):
        return False
    full = [other for other in below if len(other) == len(row)]
    words = [i for i, cell in enumerate(row) if cell[:1].isalpha() and is_filled(cell)]
    return any(2 * sum(is_number(other[i]) for other in full) > len(full) for i in words)
