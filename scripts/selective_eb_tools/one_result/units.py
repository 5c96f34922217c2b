"""Give a test or a p-value the unit of the estimate beside it, as in "d = 0.45, p = .03".

The z-score stays that of the test. The standard error is the one that turns it into the estimate.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from selective_eb.errors import InputError
from selective_eb_reader import convert
from selective_eb_reader.numerals import PLAIN, half_unit
from selective_eb_reader.sentences import measures
from selective_eb_reader.sentences.measures import CORRELATION, DIFFERENCE, RATIO, Name
from selective_eb_reader.sentences.passage import END, Passage
from selective_eb_reader.sentences.quantity import SCALES, UNIT
from selective_eb_reader.sentences.statement import Effect, Statement

_VALUE = re.compile(rf"(?: ?[=:,] ?| (?:of |was |is )?)(?P<number>{PLAIN}){END}")
_LEADS_TO_RESULT = re.compile(r"[ ,;(\[]*")
_FOLLOWS_RESULT = re.compile(r"[ ,;]*")
_MOST_UNCERTAIN = 2  # factor by which rounding may leave the standard error open


class _Estimate(NamedTuple):
    """A named number, which ends at `end` with any unit."""

    name: Name
    value: Decimal
    end: int


def with_units(text: str, statements: Sequence[Statement]) -> list[Statement]:
    """Return all statements of a text, each with an effect if the text gives it a unit."""
    passage = Passage(text, prose=True, rounding=False, scale=None, decimal=None)
    free = _estimates(passage)
    # The rough quote of a mention must not take an estimate from the result beside it.
    found = [statement for statement in statements if statement.is_mention]
    read = [statement for statement in statements if not statement.is_mention]
    starts = [statement.quoted[0] for statement in read[1:]] + [None]
    for statement, next_start in zip(read, starts, strict=True):
        estimate = _estimate_of(statement, next_start, free, passage.text)
        if estimate:
            free.remove(estimate)
        if statement.effect or statement.skipped or statement.z is None or statement.several_df:
            found.append(statement)
        elif statement.kind == "interval" or statement.measure == "r":
            found.append(_as_correlation(statement))
        else:
            found.append(_in_unit(statement, estimate, passage) if estimate else statement)
    return sorted(found, key=lambda statement: statement.start)


def _estimates(passage: Passage) -> list[_Estimate]:
    """Find the numbers that are named as effects."""
    text, found = passage.text, []
    for name in measures.names(passage, 0, len(text)):
        match = _VALUE.match(text, name.end)
        if name.kind not in SCALES or match is None:
            continue
        unit = UNIT.match(text, match.end())
        is_averaged = text.endswith(("mean ", "median "), 0, name.start)
        if name.kind != DIFFERENCE and (unit or is_averaged):  # as in "HR 72 bpm"
            continue
        try:
            found.append(_Estimate(name, passage.number(match["number"]), (unit or match).end()))
        except InputError:  # its comma may mark decimals or thousands
            continue
    return found


def _estimate_of(
    statement: Statement, next_start: int | None, free: Sequence[_Estimate], text: str
) -> _Estimate | None:
    """Return the first estimate that stands in the statement or right beside it."""
    start, end = statement.quoted
    for estimate in free:
        if estimate.name.start < end:
            if estimate.end > start or _LEADS_TO_RESULT.fullmatch(text, estimate.end, start):
                return estimate
        elif _FOLLOWS_RESULT.fullmatch(text, end, estimate.name.start):
            if next_start is None:
                return estimate
            # Between two results, a semicolon must show to which of them it belongs.
            gap = text[estimate.end : next_start]
            is_parted = ";" in gap and ";" not in text[end : estimate.name.start]
            return estimate if is_parted or not _LEADS_TO_RESULT.fullmatch(gap) else None
    return None


def _as_correlation(statement: Statement) -> Statement:
    """Add the effect to an interval for a correlation, or to a test such as r(28) = .45."""
    if statement.limits and statement.level:
        low, high = map(math.atanh, statement.limits)
        se = (high - low) / (2 * float(convert.critical_value(statement.level)))
        r = math.tanh((low + high) / 2) if statement.estimate is None else statement.estimate
    elif statement.estimate and statement.least > 0:
        r = statement.estimate
        se = math.atanh(abs(r)) / statement.least
    else:
        return statement
    return replace(statement, effect=Effect("r", False, r, se, statement.level, True))


def _in_unit(statement: Statement, estimate: _Estimate, passage: Passage) -> Statement:
    """Add the estimate as the effect, unless the two are too coarse to give a standard error."""
    kind, value = estimate.name.kind, estimate.value
    assert statement.with_rounding
    least_z, most_z = statement.with_rounding()
    try:
        low, centre, high = (SCALES[kind](float(value + k * half_unit(value))) for k in (-1, 0, 1))
    except ValueError:  # no ratio or correlation has such a value
        return statement
    smallest, largest = convert.absolute((low, high))
    if not largest * most_z < _MOST_UNCERTAIN * smallest * least_z:
        return statement
    if statement.negative and centre > 0:
        if kind != DIFFERENCE:
            return statement
        value = -value  # d is often written without its sign

    se = abs(centre) / statement.least
    effect = Effect(estimate.name.words, kind == RATIO, float(value), se, None, kind == CORRELATION)
    start = min(statement.quoted[0], estimate.name.start)
    end = max(statement.quoted[1], estimate.end)
    with_effect = replace(statement, effect=effect, negative=statement.negative or centre < 0)
    return with_effect.quoting(passage.cased, start, end)
