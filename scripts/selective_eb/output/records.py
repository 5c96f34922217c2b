"""Intervals as tidy rows: the one layout that the command line and the pipeline share."""

import csv
import io
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from selective_eb.model.sample import Selection
from selective_eb.results import Interval

Record: TypeAlias = dict[str, Any]

SYNTHETIC_NOTICE = "SYNTHETIC DATA: not evidence about any real literature"
_FROM_INTERVAL = ("estimand", "at", "prior", "method", "level", "lower", "upper", "n")
_ADDED = (
    "estimate",
    "size",
    "selection_ratio",
    "studies",
    "effective_n",
    "grid",
    "per_study",
    "omega_min",
    "omega_max",
    "carry_over",
    "stretch",
)


def record(interval: Interval, selection: Selection, synthetic: bool) -> Record:
    return {name: getattr(interval, name) for name in _FROM_INTERVAL} | {
        "cutoff": selection.cutoff,
        "upper_cutoff": selection.upper_cutoff,
        "synthetic": synthetic,
        "note": " ".join(interval.notes),
        **{name: getattr(interval, name) for name in _ADDED},
    }


def as_csv(records: Sequence[Mapping[str, Any]], columns: Sequence[str] = ()) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(columns or records[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _csv_cell(value) for key, value in row.items()} for row in records)
    return text.getvalue()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float) and math.isnan(value):
        return None
    # A spreadsheet would run such text as a formula.
    return (
        f"'{value}"
        if isinstance(value, str)
        and (value[:1] in ("\t", "\r") or value.lstrip().startswith(tuple("=+-@")))
        else value
    )


def as_table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Aligned lines for a terminal, which must not take a user's text for commands."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def as_json(content: Any) -> str:
    """Strict JSON, in which an infinite or absent number is null."""
    plain = json.loads(json.dumps(content), parse_constant=lambda _: None)
    return json.dumps(plain, indent=2, ensure_ascii=False) + "\n"


def outward(lower: float, upper: float, decimals: int) -> tuple[float, float]:
    """Rounded for reading, but never to a narrower interval."""
    scale = 10**decimals
    return (
        math.floor(lower * scale + 1e-6) / scale,
        math.ceil(upper * scale - 1e-6) / scale if upper < math.inf else upper,
    )
