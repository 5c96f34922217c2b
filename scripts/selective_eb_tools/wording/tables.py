"""Tables for a terminal."""

from collections.abc import Sequence

from selective_eb_reader.text import printable


def as_table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Align the cells in columns, and return one line for each row."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
