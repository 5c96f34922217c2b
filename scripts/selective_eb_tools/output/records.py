"""Results as rows of text, in the one layout that the command line and the pipeline share."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from selective_eb.results import Interval, as_row

Record: TypeAlias = dict[str, Any]  # a row on its way into a file


def records(intervals: Iterable[Interval], analysis: str | None = None) -> list[Record]:
    """Convert intervals to rows. In the pipeline, each begins with the name of its analysis."""
    first = {} if analysis is None else {"analysis": analysis}
    return [first | as_row(interval) for interval in intervals]


def group_records(
    groups: Mapping[str, Iterable[Interval]], analysis: str | None = None
) -> list[Record]:
    """Convert each group's intervals to rows that end with its name."""
    return [row | {"group": name} for name in groups for row in records(groups[name], analysis)]


def as_csv(records: Sequence[Mapping[str, Any]], columns: Sequence[str] = ()) -> str:
    """Format rows as CSV that is safe to open in a spreadsheet."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(columns or records[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _csv_cell(value) for key, value in row.items()} for row in records)
    return text.getvalue()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float) and math.isnan(value):
        return None
    if isinstance(value, str) and looks_like_formula(value):
        return f"'{value}"
    return value


def looks_like_formula(text: str) -> bool:
    """Return whether a spreadsheet might run this text, if it stood in a cell."""
    return text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))


def as_json(content: Any) -> str:
    """Format as strict JSON, in which an infinite or absent number is null."""
    plain = json.loads(json.dumps(content), parse_constant=lambda _: None)
    return json.dumps(plain, indent=2, ensure_ascii=False) + "\n"
