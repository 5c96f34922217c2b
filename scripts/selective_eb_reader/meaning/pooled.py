"""Rows that sum up other rows, as the exports of meta-analyses have them."""

import re
from collections.abc import Callable

from selective_eb_reader.files.table import Table
from selective_eb_reader.headings import simplified

POOLED = "a pooled result, not a study's own"

_LABEL = re.compile(
    r"(?:(?:sub|grand )?total|overall|pooled|combined|summary|(?:re|fe|ee) model"
    r"|(?:random|fixed|common)[- ]effects?)(?: (?:effect|estimate|model|result))*(?: ?\(.*\))?:?"
)
_NAMES = re.compile(r"(?:study|trial)?(?:name|label|id)|study|studlab|slab|trial|authors?(?:year)?")


def pooled_marks(table: Table) -> dict[int, Callable[[str], bool]]:
    """Map each column that can mark pooled rows to a test of its lower-case cells."""
    names = [simplified(name) for name in table.header]
    if {"outcomenumber", "pz"} <= set(names):  # RevMan tests only its totals and subtotals
        return {names.index("pz"): bool}
    if table.is_large:  # no meta-analysis is
        return {}
    labels = [place for place, name in enumerate(names) if _NAMES.fullmatch(name)]
    return dict.fromkeys(labels, lambda cell: _LABEL.fullmatch(cell) is not None)
