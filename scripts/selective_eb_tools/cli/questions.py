"""The results that `interpret` is asked about, from a text or from a table."""

import re
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.columns.coded import FEW_DF, SEVERAL_DF
from selective_eb_reader.columns.direct import ROUNDED_P
from selective_eb_reader.columns.numbers import cell_text
from selective_eb_reader.columns.reading import Reading
from selective_eb_reader.files.encodings import as_utf8
from selective_eb_reader.options import Options
from selective_eb_reader.rows import errors_naming, read_rows
from selective_eb_reader.sentences.naming import UNCLEAR
from selective_eb_reader.sentences.scanner import parse, scan
from selective_eb_reader.sentences.statement import Effect, Statement
from selective_eb_tools.cli.console import tell
from selective_eb_tools.summaries.context import Context, contexts

_ONE_RESULT = 250  # characters; a longer text is prose, in which doubtful results are skipped
_FILE_NAME = re.compile(r"[^\n=<>%]{1,250}\.[A-Za-z][A-Za-z0-9]{1,7}")
_ONLY_BOUNDED = "only a bound on z"
# Here --scale describes the corpus, so the reader's advice would name the wrong flag.
_OWN_WORDING = {UNCLEAR: "unclear whether a ratio or a difference (name it, or use --result-scale)"}


@dataclass(frozen=True)
class Question:
    """One reported result. If `z` is None it cannot be answered for, and the warnings say why."""

    words: str
    z: float | None
    effect: Effect | None
    warnings: tuple[str, ...]
    row: int | str | None = None  # or the identifier of a record
    sign: int = 0  # 0 if the result has none, as for a p-value
    context: Context = field(default_factory=Context)


def from_text(text: str, scale: str | None) -> tuple[list[Question], list[Note]]:
    """Return the results in a text, and a note on any that were skipped."""
    found = scan(text, scale=scale)
    exact = [result for result in found.results if result.z is not None]
    refusal = ""
    if len(exact) < 2 and len(text) <= _ONE_RESULT:  # try it as a single result, which is lenient
        try:
            single = parse(text, scale=scale)
        except InputError as error:
            refusal = _OWN_WORDING.get(str(error), str(error))
        else:
            is_alone = not found.results or len(found.results) + found.skipped.total() == 1
            if single.z is None:
                refusal = "it only bounds the z-score"
            elif is_alone:
                return _questions(text, [single]), []

    skipped = found.skipped + Counter({_ONLY_BOUNDED: len(found.results) - len(exact)})
    listed = "; ".join(f"{n} × {_OWN_WORDING.get(why, why)}" for why, n in skipped.most_common())
    if not exact:
        quoted = repr(text) if len(text) <= 100 else f"{text[:100]!r}…"
        reason = refusal or f"no result to answer for ({listed or 'none found'})"
        raise InputError(
            f"Cannot read {quoted}: {reason}. A result looks like "
            '"HR 0.70 (95% CI 0.52 to 0.96)", "t(28) = 2.4", "z = -2.2" or "p = 0.03".'
        )
    notes = [Note("skipped", f"Skipped: {listed}.")] if listed else []
    return _questions(text, exact), notes


def given_text(argument: str | None) -> str:
    """Return the argument, or else what is on standard input."""
    if argument is None and sys.stdin.isatty():
        raise InputError(
            "Give a result or an abstract: as an argument, on standard input, or with "
            "--results FILE."
        )
    if argument is not None and argument != "-":
        if _FILE_NAME.fullmatch(argument):
            raise InputError(
                f"{argument!r} looks like the name of a file. For a table of results, put "
                "--results before the name. For an abstract, put < before it, or paste the text in "
                "quotation marks."
            )
        return argument
    raw = sys.stdin.buffer.read() if hasattr(sys.stdin, "buffer") else sys.stdin.read().encode()
    return as_utf8(raw, None, []).decode().strip()


def _questions(text: str, results: list[Statement]) -> list[Question]:
    questions = []
    for result, context in zip(results, contexts(text, results), strict=True):
        warnings = list(result.doubts)
        if result.several_df:
            warnings.append(SEVERAL_DF)
        if result.few_df:
            warnings.append(FEW_DF)
        is_whole_text = len(results) == 1 and len(text) <= _ONE_RESULT and not context.outcome
        words = text if is_whole_text else result.quote
        sign = 0
        if result.has_sign:
            sign = -1 if result.negative else 1
        questions.append(
            Question(words, result.z, result.effect, tuple(warnings), sign=sign, context=context)
        )
    return questions


def from_table(
    args: Namespace, flags: Mapping[str, Any]
) -> tuple[list[Question], list[Note], bool]:
    """Return a question for each row, notes, and whether the table is synthetic."""
    options = Options(
        **{"scale": args.result_scale, **flags, "no_rounding": True, "rounding": False}
    )
    with errors_naming(args.results):
        rows = read_rows(args.results, options, use="all")
        effects = rows.reading.effect() if rows.reading.effect else None
    for note in rows.notes:
        if note.kind != "repeated-studies":  # each row is answered on its own
            tell(f"{args.results}: {note}")
    shown = list(rows.reading.columns.values())
    if rows.statements is None:
        shown = rows.study[:1] + shown
    questions = []
    for i, number in enumerate(shown[0].index):
        words = ", ".join(cell_text(column.iloc[i]) for column in shown)
        row = int(number) if str(number).isdecimal() else str(number)
        questions.append(_question_in_row(rows.reading, effects, i, words, row))

    lost = sum(question.z is None for question in questions)
    if lost == len(questions):
        raise InputError(
            f"{args.results}: no row can be answered for. Row {questions[0].row}: "
            f"{questions[0].warnings[0]}."
        )
    notes = []
    if lost:
        notes.append(
            Note.warning("skipped", f"{lost:,} of {len(questions):,} rows have no answer.")
        )
    return questions, notes, rows.synthetic


def _question_in_row(
    reading: Reading,
    effects: tuple[Array, Array, Array] | None,
    i: int,
    words: str,
    number: int | str,
) -> Question:
    reasons = reading.rejected | reading.remarks
    warnings = tuple(why for why, marked in reasons.items() if marked[i] and why != ROUNDED_P)
    if not reading.usable[i]:
        return Question(words, None, None, warnings, number)
    if reading.least[i] != reading.most[i]:
        return Question(words, None, None, (*warnings, _ONLY_BOUNDED), number)
    sign = int(reading.sign[i])
    z = float(-reading.least[i] if sign < 0 else reading.least[i])
    effect = None
    if effects is not None:
        estimate, se, is_ratio = (values[i].item() for values in effects)
        if np.isfinite(se) and se > 0:
            effect = Effect("ratio" if is_ratio else "difference", is_ratio, estimate, se)
    return Question(words, z, effect, warnings, number, sign)
