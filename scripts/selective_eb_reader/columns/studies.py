"""Studies: the units that the intervals take to be independent."""

import itertools
import re
from collections.abc import Iterable, Sequence
from urllib.parse import unquote

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.keywords import mention
from selective_eb.notes import Note
from selective_eb_reader.columns.behaviour import Column
from selective_eb_reader.columns.numbers import MISSING, cell_text
from selective_eb_reader.columns.roles import most
from selective_eb_reader.files.table import Table

_FEW_STUDIES, _FEW_LABELS = 20, 8
_STRONG = 3  # points for a strong sign that a column labels studies; a weak sign has 1
_YES_OR_NO = {"true", "false", "yes", "no", "t", "f", "y", "n", "0", "1"}
_CITATION = re.compile(r"[^\W\d]{2}.{0,30}(?<!\d)(?:19|20)\d\d(?!\d)|\b10\.\d{4,}/|NCT\d|et al\b")
_NUMBERED = re.compile(r"(?:study|exp(?:eriment)?\.?)? ?\d{1,2}[a-z]?", re.IGNORECASE)
_STUDY = re.compile(
    r"(?:id)?(?:stud|paper|article|pub)(?:y|lab|lication)?(?:id|no|nr|num\w*|name)?"
)
_LOOSE = re.compile(r".*id|id.*|.*(?:authors?|title|ref(?:erence)?|citation)|source|label|name")
_DOI = re.compile(
    r"(?:(?:https?://)?(?:dx\.|www\.)?doi(?:\.org/|:? ?))?(10\.\d{4,}(?:/|%2f)\S+?)\.?"
)


def study_codes(labels: pd.Series) -> Array:
    """Code the labels as integers in alphabetical order, with −1 for a missing label."""
    which, distinct = pd.factorize(labels, use_na_sentinel=False)
    texts = np.array([folded(cell_text(label)) for label in distinct], dtype=object)
    codes = pd.factorize(texts, sort=True)[0]
    return np.where([text in MISSING for text in texts], -1, codes)[which]


def folded(label: str) -> str:
    """Return a label without case, extra spaces, or the prefix of a DOI."""
    text = " ".join(label.casefold().split())
    return unquote(doi[1]) if "10." in text and (doi := _DOI.fullmatch(text)) else text


def joint_codes(columns: Sequence[pd.Series]) -> Array:
    """Code the studies whose labels span several columns.

    Rows that lack the same part of the label count as one study, which is conservative.
    """
    codes = study_codes(columns[0])
    for column in columns[1:]:
        more = study_codes(column)
        joint = np.unique((codes + 1) * (more.max() + 2) + more, return_inverse=True)[1]
        codes = np.where((codes < 0) & (more < 0), -1, joint)
    return codes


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
    if _is_flag_or_experiment(distinct, blocks):
        return 0
    if column.role == "study" or _STUDY.fullmatch(column.simple):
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


def repeat_warning(labels: pd.Series, argument: str) -> Note | None:
    """Warn if rows share these labels, so that a row's study has 1.1 rows or more on average."""
    sizes = labels.value_counts()
    repeated = sizes[sizes > 1].index
    sizes = sizes.drop([label for label in repeated if cell_text(label).lower() in MISSING])
    if (sizes**2).sum() < 1.1 * max(sizes.sum(), 1):
        return None
    text = (
        f"{labels.name!r} has {len(sizes):,} labels for {sizes.sum():,} rows, yet each row counts "
        "as an independent study. If the labels are those of studies, the intervals are too "
        f"narrow. Add {mention({'study': argument, 'per_study': 'pooled'})}."
    )
    return Note.warning("repeated-studies", text)


def grouping_notes(studies: int, rows: int, per_study: str, named: bool) -> list[Note]:
    """Note if the study column leaves few groups, or if drawing one row discards most."""
    if named and studies < _FEW_STUDIES and rows >= 2 * studies:
        text = (
            f"`study=` leaves only {studies} groups from {rows:,} rows. Does that "
            "column name the paper, rather than a kind of result or an experiment's number?"
        )
        return [Note.warning("few-studies", text)]
    if per_study == "one" and rows >= 2 * studies:
        text = (
            f"One row per study leaves out {1 - studies / rows:.0%} of the usable rows. "
            '`per_study="pooled"` uses them, for shorter intervals that do not move with the seed.'
        )
        return [Note("rows-left-out", text)]
    return []
