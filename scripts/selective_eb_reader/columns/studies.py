"""Studies: the units that the intervals take to be independent."""

import itertools
import re
from collections.abc import Sequence
from urllib.parse import unquote

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.notes import Note
from selective_eb_reader.columns.names import simplified, usual_role
from selective_eb_reader.columns.numbers import MISSING, cell_text
from selective_eb_reader.files.table import PREVIEW_ROWS, Table

_FEW_STUDIES = 20
_YES_OR_NO = {"true", "false", "yes", "no", "t", "f", "y", "n", "0", "1"}
_DOI = re.compile(
    r"(?:(?:https?://)?(?:dx\.|www\.)?doi(?:\.org/|:? ?))?(10\.\d{4,}(?:/|%2f)\S+?)\.?"
)


def study_codes(labels: pd.Series) -> Array:
    """Code the labels as integers in alphabetical order, with −1 for a missing label."""
    which, distinct = pd.factorize(labels, use_na_sentinel=False)
    texts = np.array([_folded(cell_text(label)) for label in distinct], dtype=object)
    codes = pd.factorize(texts, sort=True)[0]
    return np.where([text in MISSING for text in texts], -1, codes)[which]


def _folded(label: str) -> str:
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


def likely_column(table: Table) -> int | None:
    """Return the position of a column that seems to identify studies, if there is one."""

    def rank(column: tuple[int, str]) -> int:
        """Small numbers often start again with each journal, so a title comes before them."""
        place, name = column
        if usual_role(name) != "study":
            return 1
        is_small = all(cell.isdecimal() and len(cell) < 4 for cell in table.column(place))
        return 2 if is_small else 0

    for place, name in sorted(enumerate(table.header), key=rank):
        cells = table.column(place)
        is_title = re.fullmatch(
            r"(?:paper|article|study)?(?:title|label|name)|source|reference|citation",
            simplified(name),
        )
        is_long = bool(cells) and np.median([len(cell) for cell in cells]) >= 12
        repeats = len(set(cells)) < len(cells) or len(table.preview) >= PREVIEW_ROWS - 10
        if (
            (usual_role(name) == "study" or (is_title and is_long))
            and repeats
            and _names_studies(cells)
        ):
            return place
    return None


def _names_studies(cells: list[str]) -> bool:
    distinct = list(dict.fromkeys(cell.lower() for cell in cells))
    if len(distinct) < 2 or set(distinct) <= _YES_OR_NO:
        return False
    # The numbers of experiments start again with each paper.
    is_numbered = all(
        re.fullmatch(r"(?:study|exp(?:eriment)?\.?)? ?\d{1,2}[a-z]?", cell) for cell in distinct
    )
    runs = 1 + sum(a != b for a, b in itertools.pairwise(cells))
    return not (is_numbered and runs > len(distinct) and len(distinct) < _FEW_STUDIES)


def grouping_notes(studies: int, rows: int, per_study: str, named: bool) -> list[Note]:
    """Note if the study column leaves few groups, or if drawing one row discards most."""
    if named and studies < _FEW_STUDIES and rows >= 2 * studies:
        text = (
            f"--study leaves only {studies} groups from {rows:,} rows. Does that "
            "column name the paper, rather than a kind of result or an experiment's number?"
        )
        return [Note.warning("few-studies", text)]
    if per_study == "one" and rows >= 2 * studies:
        text = (
            f"One row per study leaves out {1 - studies / rows:.0%} of the usable rows. "
            "--per-study pooled uses them, for shorter intervals that do not move with the seed."
        )
        return [Note("rows-left-out", text)]
    return []
