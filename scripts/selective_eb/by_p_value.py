"""The table of exaggeration, sign errors, coverage and replication by p-value."""

import math
from collections.abc import Iterable
from typing import Any

from scipy.special import ndtri

from selective_eb.estimands.ranges import Between
from selective_eb.model.power import SIGNIFICANT
from selective_eb.notes import kinds
from selective_eb.results import Interval, all_notes, as_row

_Z_AT_01, _Z_AT_001 = (float(-ndtri(p / 2)) for p in (0.01, 0.001))
ROWS = {
    "0.05 to 0.01": Between(SIGNIFICANT, _Z_AT_01),
    "0.01 to 0.001": Between(_Z_AT_01, _Z_AT_001),
    "below 0.001": Between(_Z_AT_001, math.inf),
    "all significant": Between(SIGNIFICANT, math.inf),
}
COLUMNS = ("exaggeration", "sign-agreement", "conditional-coverage", "replication")

# What the intervals of one row have in common, under the names that result files give it.
_SHARED = (
    "between_min", "between_max", "prior", "method", "level", "n", "studies", "effective_n",
    "cutoff", "upper_cutoff", "selection_ratio", "omega_min", "omega_max", "synthetic",
)  # fmt: skip


def in_tables(intervals: Iterable[Interval]) -> dict[str, dict[str, list[Interval]]]:
    """Arrange the intervals by their class, and then by the label of their row."""
    labels: dict[object, str] = {between: label for label, between in ROWS.items()}
    tables: dict[str, dict[str, list[Interval]]] = {}
    for interval in intervals:
        table = tables.setdefault(str(interval.prior), {label: [] for label in ROWS})
        table[labels[interval.between_min, interval.between_max]].append(interval)
    return tables


def p_value_records(intervals: Iterable[Interval]) -> list[dict[str, Any]]:
    """Return a row for each class and range of p-values, with two columns for each estimand."""
    rows = []
    for table in in_tables(intervals).values():
        for label, cells in table.items():
            row: dict[str, Any] = {"p_value": label}
            for cell in cells:
                name = cell.estimand.replace("-", "_")
                row |= {f"{name}_lower": cell.lower, f"{name}_upper": cell.upper}
            shared, notes = as_row(cells[0]), all_notes(cells)
            row |= {name: shared[name] for name in _SHARED}
            rows.append(row | {"note": " ".join(notes), "note_kinds": kinds(notes)})
    return rows
