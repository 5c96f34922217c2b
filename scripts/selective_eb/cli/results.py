"""The results that `interpret` is asked about: from a text, or from a table."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from selective_eb.cli.console import tell
from selective_eb.errors import InputError
from selective_eb.reading.columns.coded import FEW_DF, SEVERAL_DF
from selective_eb.reading.columns.direct import ROUNDED_P
from selective_eb.reading.columns.numbers import cell_text
from selective_eb.reading.files.encodings import as_utf8
from selective_eb.reading.options import Options
from selective_eb.reading.rows import naming, read_rows
from selective_eb.reading.sentences.context import Context, contexts
from selective_eb.reading.sentences.scanner import parse, scan
from selective_eb.reading.sentences.statement import Effect, Statement

_ONE_RESULT = 250  # characters; a longer text is prose, where a doubtful find is skipped
_ONLY_BOUNDED = "only a bound on z"


@dataclass(frozen=True)
class Asked:
    words: str
    z: float | None  # None where there is no answer; the warnings then say why
    effect: Effect | None
    warnings: tuple[str, ...]
    row: int | None = None
    context: Context = field(default_factory=Context)


def from_text(args: Namespace) -> tuple[list[Asked], list[str]]:
    """The results, and notes on what was passed over."""
    text = args.result
    if text is None and sys.stdin.isatty():
        raise InputError(
            "Give a result or an abstract: as an argument, on standard input, or with "
            "--results FILE."
        )
    if text in (None, "-"):
        raw = sys.stdin.buffer.read() if hasattr(sys.stdin, "buffer") else sys.stdin.read().encode()
        text = as_utf8(raw, None, []).decode().strip()
    found, refusal = scan(text, scale=args.result_scale), ""
    exact = [result for result in found.results if result.z is not None]
    if len(exact) < 2 and len(text) <= _ONE_RESULT:
        try:
            single = parse(text, scale=args.result_scale)
            if single.z is not None and (
                len(found.results) + found.skipped.total() <= 1 or not found.results
            ):
                return _asked(text, [single]), []
            if single.z is None and not exact:
                raise InputError("it only bounds the z-score")
        except InputError as error:
            refusal = str(error)
    skipped = found.skipped + Counter({_ONLY_BOUNDED: len(found.results) - len(exact)})
    listed = "; ".join(f"{n} × {why}" for why, n in skipped.most_common()).replace(
        "--scale", "--result-scale"
    )
    if not exact:
        reason = (
            refusal.replace("--scale", "--result-scale")
            or f"no result to answer for ({listed or 'none found'})"
        )
        raise InputError(
            f"Cannot read {text[:100]!r}{'…' * (len(text) > 100)}: {reason}. A result looks like "
            '"HR 0.70 (95% CI 0.52 to 0.96)", "t(28) = 2.4", "z = -2.2" or "p = 0.03".'
        )
    return _asked(text, exact), [f"Skipped: {listed}."] * bool(listed)


def _asked(text: str, results: list[Statement]) -> list[Asked]:
    return [
        Asked(
            # A lone result keeps the words in which it was given.
            text
            if len(results) == 1 and len(text) <= _ONE_RESULT and not context.outcome
            else result.quote,
            result.z,
            result.effect,
            result.doubts + (SEVERAL_DF,) * result.several_df + (FEW_DF,) * result.few_df,
            context=context,
        )
        for result, context in zip(results, contexts(text, results), strict=True)
    ]


def from_table(args: Namespace, flags: Mapping[str, Any]) -> tuple[list[Asked], list[str], bool]:
    """One for each row, with or without an answer; notes; and whether the table is synthetic."""
    options = Options(
        **{"scale": args.result_scale, **flags, "no_rounding": True, "rounding": False}
    )
    with naming(args.results):
        rows = read_rows(args.results, options, use="all")
        reading, asked = rows.reading, []
        effects = reading.effect() if reading.effect else None
    for note in rows.notes:
        if not note.startswith("Every row counts"):
            tell(f"{args.results}: {note}")
    shown = [*rows.study[: rows.statements is None], *reading.columns.values()]
    for i, number in enumerate(shown[0].index):
        z: float | None = float(reading.least[i]) * (
            -1 if reading.negative is not None and reading.negative[i] else 1
        )
        warnings = [
            why
            for why, marked in (reading.rejected | reading.remarks).items()
            if marked[i] and why != ROUNDED_P
        ]
        effect = None
        if not reading.usable[i] or reading.least[i] != reading.most[i]:
            z, warnings = None, warnings + [_ONLY_BOUNDED] * bool(reading.usable[i])
        elif effects and np.isfinite(effects[1][i]) and effects[1][i] > 0:
            estimate, se, is_ratio = (values[i].item() for values in effects)
            effect = Effect("ratio" if is_ratio else "difference", is_ratio, estimate, se)
        words = ", ".join(cell_text(column.iloc[i]) for column in shown)
        asked.append(Asked(words, z, effect, tuple(warnings), int(number)))
    lost = sum(one.z is None for one in asked)
    if lost == len(asked):
        raise InputError(
            f"{args.results}: no row can be answered for. Row {asked[0].row}: "
            f"{asked[0].warnings[0]}."
        )
    return (
        asked,
        [f"Warning: {lost:,} of {len(asked):,} rows have no answer."] * bool(lost),
        rows.synthetic,
    )
