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
            naming = Naming(Quantity(passage, limits, done), earlier)
            if not naming.is_candidate():
                if naming.q.fits(RATIO) or naming.q.fits(DIFFERENCE):
                    passage.unread.append((naming.q.place, found.end))
                continue
            _fill(found, naming.q, naming)
        except InputError as reason:
            found.skipped = str(reason)
        done = found.end
        yield found


@lru_cache
def _critical_value(level: float) -> float:
    return float(convert.critical_value(level))


def _checked_name(q: Quantity, naming: Naming, level: float) -> Name:
    """Return the measure, or raise `InputError` with the reason why these limits are no result."""
    if q.limits.is_confidence is False:
        raise InputError("the limits are not a confidence interval")
    if q.lower > q.upper or (q.lower == q.upper and not q.passage.rounding):
        raise InputError("lower limit not below upper limit")
    if not 0.5 <= level < 1:
        raise InputError("confidence level below 50%")
    name = naming.name()
    if name.kind == RATIO and q.passage.text.endswith((":", "ci"), 0, q.limits.pair.start()):
        q.lower = abs(q.lower)  # the dash in "CI:-1.2-3.7" is punctuation
    if name.kind == RATIO and not 0 < float(q.lower) <= float(q.upper):
        raise InputError(RATIO_LIMIT_NOT_POSITIVE)
    if name.kind == CORRELATION and not -1 < float(q.lower) <= float(q.upper) < 1:
        raise InputError("correlation outside −1 to 1")
    if q.estimate is None and q.numbers:
        raise InputError("estimate outside its interval")
    return name


def _fill(found: Statement, q: Quantity, naming: Naming) -> None:
    passage, level = q.passage, q.limits.level or 0.95
    if q.estimate:
        found.named_at = q.place
        if ")" not in q.between:
            found.start = q.place
    name = _checked_name(q, naming, level)
    low, high = (SCALES[name.kind](float(end)) for end in (q.lower, q.upper))
    if not math.isfinite(high - low) or (high == low and not passage.rounding):
        raise InputError("gives no finite z-score")
    critical = _critical_value(level)
    found.measure, found.level, found.negative = name.words, level, low + high < 0
    found.limits = float(q.lower), float(q.upper)
    found.is_coarse = q.upper - q.lower <= 10 * min(half_unit(q.lower), half_unit(q.upper))
    if q.first <= name.start < found.start:
        found.named_at = min(n.start for n in [name, *naming.names] if n.end + 2 >= name.start)
        if measures.is_linked(passage, name, found.start):
            found.start = found.named_at
    if passage.rounding:
        found.least, found.most = _with_rounding(q, name.kind, level)
    else:
        found.least = found.most = critical * (abs(high + low) / (high - low))
    found.with_rounding = lambda: _with_rounding(q, name.kind, level)
    if q.estimate:
        found.estimate = float(q.estimate.value)
        if q.lean(name.kind) > agreement.OFF_CENTRE:
            found.doubts = (OFF_CENTRE,)
    if name.kind != CORRELATION:
        middle = math.exp((low + high) / 2) if name.kind == RATIO else (low + high) / 2
        estimate = middle if found.estimate is None else found.estimate
        se = (high - low) / (2 * critical)
        found.effect = Effect(name.words, name.kind == RATIO, estimate, se, level)


def _with_rounding(q: Quantity, kind: str, level: float) -> tuple[float, float]:
    scale = {RATIO: np.log, DIFFERENCE: np.positive, CORRELATION: np.arctanh}[kind]
    with np.errstate(all="ignore"):
        lower, upper = (tuple(scale(q.passage.span(x, rounding=True))) for x in (q.lower, q.upper))
        least, most = convert.from_limits(lower, upper, level)
    if not math.isfinite(least):  # equal limits with more digits than a float holds
        raise InputError("gives no finite z-score")
    return float(least), float(most)
