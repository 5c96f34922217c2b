"""From a pair of limits and the words before it to a result, or to the reason why it is none."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from selective_eb.errors import InputError
from selective_eb_reader import agreement, convert
from selective_eb_reader.numerals import half_unit
from selective_eb_reader.sentences import measures
from selective_eb_reader.sentences.limits import find_limits
from selective_eb_reader.sentences.measures import CORRELATION, DIFFERENCE, RATIO, Name
from selective_eb_reader.sentences.naming import Measured, Naming
from selective_eb_reader.sentences.passage import Passage
from selective_eb_reader.sentences.quantity import SCALES, Quantity
from selective_eb_reader.sentences.statement import (
    OFF_CENTRE,
    RATIO_LIMIT_NOT_POSITIVE,
    Effect,
    Statement,
)


def intervals(passage: Passage) -> Iterator[Statement]:
    """Yield a statement for each interval in the passage, including those that are skipped."""
    earlier: list[Measured] = []
    done = 0  # where the last interval ended
    for limits in find_limits(passage):
        found = Statement("interval", "", limits.start, limits.pair.end())
        try:
            quantity = Quantity(passage, limits, done)
            naming = Naming(quantity, earlier)
            if not naming.is_candidate():
                if quantity.fits(RATIO) or quantity.fits(DIFFERENCE):
                    passage.unread.append((quantity.place, found.end))
                continue
            _fill(found, quantity, naming)
        except InputError as reason:
            found.skipped = str(reason)
        done = found.end
        yield found


@lru_cache
def _critical_value(level: float) -> float:
    return float(convert.critical_value(level))


def _checked_name(quantity: Quantity, naming: Naming, level: float) -> Name:
    """Return the measure, or raise `InputError` with the reason why these limits are no result."""
    if quantity.limits.is_confidence is False:
        raise InputError("the limits are not a confidence interval")
    if quantity.lower > quantity.upper or (
        quantity.lower == quantity.upper and not quantity.passage.rounding
    ):
        raise InputError("lower limit not below upper limit")
    if not 0.5 <= level < 1:
        raise InputError("confidence level below 50%")
    name = naming.name()
    if name.kind == RATIO and quantity.passage.text.endswith(
        (":", "ci"), 0, quantity.limits.pair.start()
    ):
        quantity.lower = abs(quantity.lower)  # the dash in "CI:-1.2-3.7" is punctuation
    if name.kind == RATIO and not 0 < float(quantity.lower) <= float(quantity.upper):
        raise InputError(RATIO_LIMIT_NOT_POSITIVE)
    if name.kind == CORRELATION and not -1 < float(quantity.lower) <= float(quantity.upper) < 1:
        raise InputError("correlation outside −1 to 1")
    if quantity.estimate is None and quantity.numbers:
        raise InputError("estimate outside its interval")
    return name


def _fill(found: Statement, quantity: Quantity, naming: Naming) -> None:
    """Complete the statement, or raise `InputError` with the reason why it is no result."""
    level = quantity.limits.level or 0.95
    if quantity.estimate:
        found.named_at = quantity.place
        if ")" not in quantity.between:
            found.start = quantity.place
    name = _checked_name(quantity, naming, level)
    _add_z_and_effect(found, quantity, name, level)
    unread = quantity.passage.unread
    first = max(quantity.first, unread[-1][1]) if unread else quantity.first
    if first <= name.start < found.start:  # so the quote begins with the name
        found.named_at = min(n.start for n in [name, *naming.names] if n.end + 2 >= name.start)
        if measures.is_linked(quantity.passage, name, found.start):
            found.start = found.named_at
    if quantity.estimate and quantity.lean(name.kind) > agreement.OFF_CENTRE:
        found.doubts = (OFF_CENTRE,)


def _add_z_and_effect(found: Statement, quantity: Quantity, name: Name, level: float) -> None:
    lower, upper, rounding = quantity.lower, quantity.upper, quantity.passage.rounding
    low, high = (SCALES[name.kind](float(end)) for end in (lower, upper))
    if not math.isfinite(high - low) or (high == low and not rounding):
        raise InputError("gives no finite z-score")
    critical = _critical_value(level)
    found.measure, found.level, found.negative = name.words, level, low + high < 0
    found.limits = float(lower), float(upper)
    found.is_coarse = upper - lower <= 10 * min(half_unit(lower), half_unit(upper))
    found.with_rounding = lambda: _with_rounding(quantity, name.kind, level)
    if rounding:
        found.least, found.most = found.with_rounding()
    else:
        found.least = found.most = critical * (abs(high + low) / (high - low))
    if quantity.estimate:
        found.estimate = float(quantity.estimate.value)
    if name.kind != CORRELATION:
        middle = math.exp((low + high) / 2) if name.kind == RATIO else (low + high) / 2
        estimate = middle if found.estimate is None else found.estimate
        se = (high - low) / (2 * critical)
        found.effect = Effect(name.words, name.kind == RATIO, estimate, se, level)


def _with_rounding(quantity: Quantity, kind: str, level: float) -> tuple[float, float]:
    scale = {RATIO: np.log, DIFFERENCE: np.positive, CORRELATION: np.arctanh}[kind]
    with np.errstate(all="ignore"):
        lower, upper = (
            tuple(scale(quantity.passage.span(x, rounding=True)))
            for x in (quantity.lower, quantity.upper)
        )
        least, most = convert.from_limits(lower, upper, level)
    if not math.isfinite(least):  # equal limits with more digits than a float holds
        raise InputError("gives no finite z-score")
    return float(least), float(most)
