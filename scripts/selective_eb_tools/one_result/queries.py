"""The results that `interpret` is asked about, from a text or from a table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb_reader.cells import cell_text
from selective_eb_reader.meaning.direct import ROUNDED_P
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.options import Options
from selective_eb_reader.prose import MOST_QUOTED
from selective_eb_reader.rows import errors_naming, read_rows
from selective_eb_reader.sentences.statement import Effect
from selective_eb_tools.one_result.context import Context, contexts
from selective_eb_tools.one_result.reported import (
    ONE_RESULT,
    ONLY_BOUNDED,
    doubts_about,
    skipped_line,
    statements_in,
)


@dataclass(frozen=True)
class Query:
    """One reported result. If `z` is None it cannot be answered for, and the warnings say why."""

    words: str
    z: float | None
    effect: Effect | None
    warnings: tuple[str, ...]
    row: int | str | None = None  # or the identifier of a record
    sign: int = 0  # 0 if the result has none, as for a p-value
    context: Context = field(default_factory=Context)


class Skipped(NamedTuple):
    """Words that look like a result but get no answer, with the outcome that they are for."""

    result: str
    reason: str
    outcome: str = ""


def from_text(text: str, scale: str | None) -> tuple[list[Query], list[Skipped]]:
    """Return the results in a text, and whatever else looked like one."""
    # Here --scale describes the corpus.
    statements = statements_in(text, scale, scale_option="result_scale")
    queries, skipped = [], []
    on_one_line = " ".join(text.split())
    for one, context in zip(statements, contexts(text, statements), strict=True):
        if one.skipped:
            skipped.append(Skipped(one.quote, one.skipped, context.outcome))
            continue
        is_whole_text = len(statements) == 1 and len(on_one_line) <= ONE_RESULT
        sign = 0
        if one.has_sign:
            sign = -1 if one.negative else 1
        words = on_one_line if is_whole_text and not context.outcome else one.quote
        doubts = tuple(doubts_about(one))
        queries.append(Query(words, one.z, one.effect, doubts, sign=sign, context=context))
    return queries, skipped


def from_table(
    file: str, flags: Mapping[str, Any], scale: str | None, tell: Callable[[str], None]
) -> tuple[list[Query], list[Skipped], bool]:
    """Return a query for each row, what was skipped in prose, and whether it is synthetic."""
    options = Options(**{"scale": scale, **flags, "no_rounding": True, "rounding": False})
    with errors_naming(file):
        rows = read_rows(file, options, use="all")
        effects = rows.reading.effect() if rows.reading.effect else None
    for note in rows.notes:
        if note.kind != "repeated-studies":  # each row is answered on its own
            tell(f"{file}: {note}")
    shown = list(rows.reading.columns.values())
    if rows.statements is None:
        shown = rows.study[:1] + shown
    queries = []
    for i, number in enumerate(shown[0].index):
        words = ", ".join(cell_text(column.iloc[i]) for column in shown)
        row = int(number) if str(number).isdecimal() else str(number)
        queries.append(_query_in_row(rows.reading, effects, i, words, row))

    if all(query.z is None for query in queries):
        raise InputError(_no_row_answered(file, queries, rows.skipped))
    return queries, [Skipped(*one) for one in rows.skipped], rows.synthetic


def _no_row_answered(file: str, queries: list[Query], skipped: list[tuple[str, str]]) -> str:
    """Give the first row's reason, and quote the rows and whatever was skipped in prose."""
    lines = [skipped_line(f"Row {q.row}", q.words, "; ".join(q.warnings)) for q in queries]
    lines += [skipped_line("", quote, reason) for quote, reason in skipped]
    if len(lines) > MOST_QUOTED:
        lines[MOST_QUOTED:] = [f"And {len(lines) - MOST_QUOTED:,} more."]
    first = f"{file}: no row can be answered for. Row {queries[0].row}: {queries[0].warnings[0]}."
    return "\n".join([f"{first} We skipped:", *(f"- {line}" for line in lines)])


def _query_in_row(
    reading: Reading,
    effects: tuple[Array, Array, Array] | None,
    i: int,
    words: str,
    number: int | str,
) -> Query:
    reasons = reading.rejected | reading.remarks
    warnings = tuple(why for why, marked in reasons.items() if marked[i] and why != ROUNDED_P)
    if not reading.usable[i]:
        return Query(words, None, None, warnings, number)
    if reading.least[i] != reading.most[i]:
        return Query(words, None, None, (*warnings, ONLY_BOUNDED), number)
    sign = int(reading.sign[i])
    z = float(-reading.least[i] if sign < 0 else reading.least[i])
    effect = None
    if effects is not None:
        estimate, se, is_ratio = (values[i].item() for values in effects)
        if np.isfinite(se) and se > 0:
            effect = Effect("ratio" if is_ratio else "difference", is_ratio, estimate, se)
    return Query(words, z, effect, warnings, number, sign)
