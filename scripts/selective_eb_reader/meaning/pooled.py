"""Rows that sum up other rows, as the exports of meta-analyses have them."""

import re
from collections.abc import Callable

from selective_eb.notes import Note
from selective_eb_reader.files.table import Table
from selective_eb_reader.headings import simplified

POOLED = "a pooled result, not a study's own"

_LABEL = re.compile(
    r"(?:(?:sub|grand )?total|overall|pooled|combined|summary|(?:re|fe|ee) model"
    r"|(?:random|fixed|common)[- ]effects?)(?: (?:effect|estimate|model|result))*(?: ?\(.*\))?:?"
)
_NAMES = re.compile(r"(?:study|trial)?(?:name|label|id)|study|studlab|slab|trial|authors?(?:year)?")


def revman_measure(table: Table) -> int | None:
    """Return the position of RevMan's measures, each of which holds for the studies below it."""
    names = [simplified(name) for name in table.header]
    if not {"name", "effectmeasure", "effectestimate"} <= set(names):
        return None
    place = names.index("effectmeasure")
    return place if 0 < len(table.column(place)) <= len(table.preview) / 2 else None


def revman_warnings(table: Table) -> list[Note]:
    """Warn if RevMan's export lacks the columns that tell subtotals from studies."""
    place = revman_measure(table)
    if place is None or place not in pooled_marks(table):
        return []
    text = (
        "this export of RevMan does not mark subtotals, which would count as studies. If there are "
        "subgroups, export it again with all fields ticked."
    )
    return [Note.warning("doubtful-column", text)]


def pooled_marks(table: Table) -> dict[int, Callable[[str], bool]]:
    """Map each column that can mark pooled rows to a test of its lower-case cells."""
    names = [simplified(name) for name in table.header]
    if "pz" in names and {"outcomenumber", "effectestimate"} & set(
        names
    ):  # RevMan tests only its totals and subtotals
        return {names.index("pz"): bool}
    if (measure := revman_measure(table)) is not None:  # and names the measure only on totals
        return {measure: bool}
    if table.is_large:  # no meta-analysis is
        return {}
    labels = [place for place, name in enumerate(names) if _NAMES.fullmatch(name)]
    return dict.fromkeys(labels, lambda cell: _LABEL.fullmatch(cell) is not None)
