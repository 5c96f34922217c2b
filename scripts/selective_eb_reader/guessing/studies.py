"""Find the columns that may label studies."""

import itertools
import re
from collections.abc import Iterable

import numpy as np

from selective_eb_reader.checks.columns import Column
from selective_eb_reader.files.table import Table
from selective_eb_reader.guessing.roles import most

_FEW_STUDIES, _FEW_LABELS = 20, 8
_STRONG = 3  # points for a strong sign that a column labels studies; a weak sign has 1
_YES_OR_NO = {"true", "false", "yes", "no", "t", "f", "y", "n", "0", "1"}
_CITATION = re.compile(r"[^\W\d]{2}.{0,30}(?<!\d)(?:19|20)\d\d(?!\d)|\b10\.\d{4,}/|NCT\d|et al\b")
_NUMBERED = re.compile(r"(?:study|exp(?:eriment)?\.?)? ?\d{1,2}[a-z]?", re.IGNORECASE)
_STUDY = re.compile(
    r"(?:id)?(?:stud|paper|article|pub)(?:y|lab|lication)?(?:id|no|nr|num\w*|name)?"
)
_LOOSE = re.compile(r".*id|id.*|.*(?:authors?|title|ref(?:erence)?|citation)|source|label|name")


def likely_columns(table: Table, columns: Iterable[Column]) -> list[int]:
    """Return the positions of the columns that look like labels of studies, the likeliest first."""
    points, enough = {}, 1
    for column in (column for column in columns if column.role in (None, "study")):
        # The first rows show blocks best, unless they are all of a few studies.
        cells = table.column(column.place)
        cells = cells if len(set(cells)) >= _FEW_LABELS else column.filled
        points[column.place] = _points_as_labels(column, cells)
        if points[column.place] >= _STRONG and len(set(cells)) >= 0.9 * len(cells):
            enough = _STRONG  # weak signs do not count beside a label for each row's own study
    likely = [place for place in points if points[place] >= enough]
    return sorted(likely, key=lambda place: -points[place])[: 1 if table.is_large else 3]


def _points_as_labels(column: Column, cells: list[str]) -> int:
    """Weigh the signs that a column labels studies: citations, its name, and blocks of rows."""
    distinct, blocks = set(cells), 1 + sum(a != b for a, b in itertools.pairwise(cells))
    is_named = column.role == "study" or _STUDY.fullmatch(column.simple) is not None
    if is_named and len(distinct) == 1 and len(cells) >= _FEW_LABELS:
        return _STRONG  # all rows are of one study
    if _is_flag_or_experiment(distinct, blocks):
        return 0
    if is_named:
        # Small numbers often start again with each journal, so citations come before them.
        are_small = all(cell.isdecimal() and len(cell) < 4 for cell in distinct)
        return _STRONG if are_small else _STRONG + 2
    is_loosely_named = _LOOSE.fullmatch(column.simple) is not None
    if most(_is_citation(cell, may_be_title=is_loosely_named) for cell in distinct):
        return _STRONG + 1
    if len(distinct) < _FEW_LABELS:
        return 0
    in_blocks = blocks <= 1.1 * len(distinct) and blocks < len(cells)
    if is_loosely_named:
        return 2 if in_blocks else 1
    return int(in_blocks and (not column.is_numeric or _counts_upwards(column)))


def _is_flag_or_experiment(distinct: set[str], blocks: int) -> bool:
    """Return whether labels say yes or no, or are few numbers that start again with each paper."""
    if len(distinct) < 2 or {cell.lower() for cell in distinct} <= _YES_OR_NO:
        return True
    starts_again = blocks > len(distinct) and all(map(_NUMBERED.fullmatch, distinct))
    return starts_again and len(distinct) < _FEW_STUDIES


def _is_citation(cell: str, may_be_title: bool) -> bool:
    return bool(_CITATION.search(cell)) or (may_be_title and cell.count(" ") > 4)


def _counts_upwards(column: Column) -> bool:
    """Return whether the numbers are serial ones, and not years."""
    is_year = ((column.numbers > 1800) & (column.numbers < 2100)).all()
    return bool(column.is_whole and (np.diff(column.numbers) >= 0).all() and not is_year)
