"""From a pair of limits and the words before it to a result, or to the reason why it is none."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

import numpy as np

from selective_eb.errors import InputError
from selective_eb.reading import agreement, convert
from selective_eb.reading.numerals import half_unit
from selective_eb.reading.sentences import measures
from selective_eb.reading.sentences.limits import AMOUNT, Limits, find_limits
from selective_eb.reading.sentences.measures import CORRELATION, DIFFERENCE, RATIO, Name
from selective_eb.reading.sentences.passage import Passage
from selective_eb.reading.sentences.statement import OFF_CENTRE, Effect, Statement

NOT_AN_EFFECT = "a mean, a share or the like with limits, not an effect"
UNCLEAR = "unclear whether a ratio or a difference; name it, or use --scale"

_WINDOW = 400  # characters before the limits that may hold their estimate and name
_CLOSE = 0.15  # of the half-width: how well an estimate must fit a measure that is only implied
_SCALES: dict[str, Callable[[float], float]] = {
    RATIO: math.log,
    DIFFERENCE: float,
    CORRELATION: math.atanh,
}
_NUMBER = re.compile(
    rf"(?=[-+£$€.\d])(?:(?<![\w.,])|(?<=[a-z]r)|(?<=[a-z],))(?:(?<!\w)|(?![-+])){AMOUNT}"
)
_OTHER_QUANTITY = re.compile(r"\b(?:p|p[- ]value|n|se|sd|sem|per|df|i2) ?[=<>:,]? ?$|(?:±|\+/-) ?$")
_UNIT = re.compile(
    r" ?(?:%|per ?cent|per (?:1,?000|10[, ]?000|100\b|million)|(?:[mμnk]?(?:g|l|m|mol|s)|cm|mm ?hg"
    r"|bpm|beats|breaths|min(?:utes)?|hours?|days?|weeks?|months?|years?|points?|u)\b)"
)
_ADJOINS = re.compile(r" ?%?[ ,;:(\[]*")
_CLOSED = re.compile(r"[^(\[]*[)\]].*\w")


@dataclass(slots=True)
class _Number:
    value: Decimal
    start: int
    end: int


def intervals(passage: Passage) -> Iterator[Statement]:
    carried, done = None, 0  # the last measure named, and where the last interval ended
    for limits in find_limits(passage):
        found = Statement("interval", "", limits.start, limits.pair.end())
        try:
            reading = _Reading(passage, limits, done, carried)
            if not reading.is_candidate():
                continue
            try:
                reading.fill(found)
            finally:
                carried = reading.carried
        except InputError as reason:
            found.skipped = str(reason)
        done = found.end
        yield found


@lru_cache
def _critical_value(level: float) -> float:
    return float(convert.critical_value(level))


def _one_clause(words: str) -> bool:
    return not re.search(r"[,;]|\b(?:but|although|while|whereas|with)\b", words)


class _Reading:
    def __init__(self, passage: Passage, limits: Limits, done: int, carried: Name | None) -> None:
        self.passage, self.limits, self.carried, self.done = passage, limits, carried, done
        self.sentence = passage.sentence_start(limits.start)
        self.first = max(done, self.sentence, limits.start - _WINDOW)
        self.lower, self.upper = (self._value(limits.pair[end]) for end in ("lower", "upper"))
        self.numbers = [
            _Number(self._value(match[0], lenient=True), match.start(), match.end())
            for match in _NUMBER.finditer(passage.text, self.first, limits.start)
            if not _OTHER_QUANTITY.search(passage.text[max(match.start() - 10, 0) : match.start()])
        ]
        self.estimate = self._estimate()
        self.names: list[Name] = []

    def is_candidate(self) -> bool:
        """Two numbers in a bracket may be anything: ages, years, degrees of freedom."""
        limits, passage = self.limits, self.passage
        place = self.estimate.start if self.estimate else limits.start
        if passage.prose and not limits.marked and not self._follows_estimate():
            return False
        self.names = measures.names(passage, self.first, place)
        if limits.marked:
            return True
        if not passage.prose:
            is_named = self.names and measures.is_linked(passage, self.names[-1], place)
            return bool(self.numbers or is_named or not passage.text[: limits.start].strip())
        is_effect = any(name.kind in (RATIO, DIFFERENCE) for name in self.names)
        goes_on = self.carried and self.carried.kind in _SCALES and self.done > self.sentence
        return bool(is_effect or goes_on) or limits.is_confidence is not None

    def fill(self, found: Statement) -> None:
        passage, level = self.passage, self.limits.level or 0.95
        if self.estimate:
            found.named_at = self.estimate.start
            if ")" not in passage.text[self.estimate.end : self.limits.start]:
                found.start = self.estimate.start
        if self.limits.is_confidence is False:
            raise InputError("the limits are not a confidence interval")
        if self.lower > self.upper or (self.lower == self.upper and not passage.rounding):
            raise InputError("lower limit not below upper limit")
        if not 0.5 <= level < 1:
            raise InputError("confidence level below 50%")
        name = self._name()
        if name.kind == RATIO and float(self.lower) <= 0:
            raise InputError("ratio limit of 0 or less")
        if name.kind == CORRELATION and not -1 < float(self.lower) <= float(self.upper) < 1:
            raise InputError("correlation outside −1 to 1")
        if self.estimate is None and self.numbers:
            raise InputError("estimate outside its interval")

        low, high = (_SCALES[name.kind](float(end)) for end in (self.lower, self.upper))
        if not math.isfinite(high - low) or (high == low and not passage.rounding):
            raise InputError("gives no finite z-score")
        q = _critical_value(level)
        found.measure, found.level, found.negative = name.words, level, low + high < 0
        found.limits = float(self.lower), float(self.upper)
        if self.first <= name.start < found.start:
            found.named_at = min(n.start for n in [name, *self.names] if n.end + 2 >= name.start)
            if measures.is_linked(passage, name, found.start):
                found.start = found.named_at
        if passage.rounding:
            found.least, found.most = self._blurred(name.kind, level)
        else:
            found.least = found.most = q * (abs(high + low) / (high - low))
        found.blur = lambda: self._blurred(name.kind, level)
        if self.estimate:
            found.estimate = float(self.estimate.value)
            if self._lean(name.kind) > agreement.OFF_CENTRE:
                found.doubts = (OFF_CENTRE,)
        if name.kind != CORRELATION:
            middle = math.exp((low + high) / 2) if name.kind == RATIO else (low + high) / 2
            estimate = middle if found.estimate is None else found.estimate
            se = (high - low) / (2 * q)
            found.effect = Effect(name.words, name.kind == RATIO, estimate, se, level)

    def _value(self, written: str, lenient: bool = False) -> Decimal:
        digits = re.sub(r"us|[£$€ ]", "", written) if not written[:1].isdigit() else written
        try:
            return self.passage.number(digits)
        except InputError:
            if not lenient:
                raise
            return Decimal(digits.replace(",", ""))

    def _estimate(self) -> _Number | None:
        """The number just before the limits; failing that, the one nearest to their middle."""
        inside = [n for n in self.numbers if self.lower <= n.value <= self.upper]
        if self.passage.prose:  # not from a bracket that has closed since
            text = self.passage.text
            inside = [n for n in inside if not _CLOSED.match(text, n.end, self.limits.start)]
        if len(inside) < 2:
            return inside[0] if inside else None
        lower, upper = float(self.lower), float(self.upper)
        middles = [(lower + upper) / 2, *([math.sqrt(lower * upper)] if lower > 0 else [])]

        def distance(number: _Number) -> float:
            return min(abs(float(number.value) - middle) for middle in middles)

        last, text = inside[-1], self.passage.text
        adjoins = _ADJOINS.fullmatch(text, last.end, self.limits.start)
        if adjoins and not re.search(
            r"\d,? (?:and|or) $", text[max(last.start - 8, 0) : last.start]
        ):
            return last
        return min(reversed(inside), key=distance)

    def _follows_estimate(self) -> bool:
        if self.estimate is None:
            return False
        between = self.passage.text[self.estimate.end : self.limits.start]
        return re.fullmatch(r" ?(?:%|[a-zμ]{1,8})?(?:/\w{1,4})?[ ,]*", between) is not None

    def _has_unit(self) -> bool:
        pair, text = self.limits.pair, self.passage.text
        after = [pair.end(), *([self.estimate.end] if self.estimate else [])]
        closed = pair.end() + 1
        per = text.startswith(" per 10", closed) and _UNIT.match(text, closed)
        return bool(
            pair["unit"] or pair["percent"] or per or any(_UNIT.match(text, i) for i in after)
        )

    def _lean(self, kind: str) -> float:
        """How far the estimate is from the middle, beyond rounding, in half-widths."""
        assert self.estimate is not None
        scale, numbers = _SCALES[kind], (self.lower, self.estimate.value, self.upper)
        try:
            low, centre, high = (scale(float(x)) for x in numbers)
            lean = abs(centre - (low + high) / 2) / ((high - low) / 2)
            if lean <= _CLOSE:
                return lean
            (low, centre, high), (low_top, centre_top, high_top) = (
                [scale(float(x + sign * half_unit(x))) for x in numbers] for sign in (-1, 1)
            )
        except (ValueError, ZeroDivisionError, OverflowError):
            return math.inf if self.lower < self.upper else 0
        beyond = max(centre - (low_top + high_top) / 2, (low + high) / 2 - centre_top, 0)
        return beyond / ((high_top - low) / 2)

    def _fits(self, kind: str) -> bool:
        if self.estimate is None or (kind == RATIO and (self.lower <= 0 or self._has_unit())):
            return False
        return self._lean(kind) <= _CLOSE

    def _blurred(self, kind: str, level: float) -> tuple[float, float]:
        scale = {RATIO: np.log, DIFFERENCE: np.positive, CORRELATION: np.arctanh}[kind]
        with np.errstate(all="ignore"):
            lower, upper = (
                tuple(scale(self.passage.span(end, rounding=True)))
                for end in (self.lower, self.upper)
            )
            least, most = convert.from_limits(lower, upper, level)
        return float(least), float(most)

    def _name(self) -> Name:
        """The measure: the one that the user gives, or that the words name, or that carries
        over."""
        passage, place = self.passage, self.limits.start
        name = self._named() if passage.prose else self._nearest()
        if passage.scale and (name is None or (not passage.prose and name.kind != passage.scale)):
            return Name(passage.scale, passage.scale, place, place)
        if name is None and passage.prose:
            name = self._implied()
        elif name is None and self.lower < 0:
            name = Name(DIFFERENCE, "estimate", place, place)
        self.carried = name
        if name is None:
            raise InputError(NOT_AN_EFFECT if passage.prose and self._has_unit() else UNCLEAR)
        if name.kind == measures.REDUCTION:
            raise InputError("efficacy and relative reduction are 1 − ratio; give the ratio")
        if name.kind not in _SCALES:
            raise InputError(NOT_AN_EFFECT)
        return name

    def _nearest(self) -> Name | None:
        """In a cell, any name of an effect counts, unless a level's name is on the number."""
        linked = self._linked()
        effects = [n for n in self.names if n.kind in (*_SCALES, measures.REDUCTION)]
        if linked and linked.kind == measures.COMPARED:
            linked = None
        if linked and (linked.kind != measures.OUTCOME or not effects):
            return linked
        return effects[-1] if effects else None

    def _linked(self) -> Name | None:
        place = self.estimate.start if self.estimate else self.limits.start
        if self.estimate and measures.is_multiple(self.passage, self.estimate.end):
            return Name(RATIO, "ratio", place, place)
        if self.estimate is None and self.numbers:
            place = self.numbers[-1].start
        if self.names and measures.is_linked(self.passage, self.names[-1], place):
            return self.names[-1]
        return None

    def _named(self) -> Name | None:
        """In prose, a name further back must also suit the numbers."""
        linked, text = self._linked(), self.passage.text
        if linked and linked.kind == RATIO and len(linked.words) <= 4 and self._has_unit():
            return Name(measures.LEVEL, linked.words, linked.start, linked.end)  # HR 72 bpm
        if linked and linked.kind in _SCALES:
            before = self.names[-2] if len(self.names) > 1 else None
            is_averaged = (
                before and before.kind == measures.LEVEL and before.end + 1 == linked.start
            )
            if is_averaged and linked.kind == RATIO and self.lower > 8:  # "mean HR 72"
                return before
            in_passing = "(" in text[linked.end : self.limits.start].partition(")")[0]
            if linked.words.endswith(("ence", "ences")) and in_passing and not self._fits_only():
                return None  # "no difference (0.9; 0.7–1.2)" does not name the measure
            return linked
        if self.estimate is None:
            return linked
        said = measures.is_said_to_be(self.passage, self.estimate.start)
        if text.endswith("it was ", 0, self.estimate.start) and self.done > self.sentence:
            self.names = []
        for name in reversed(self.names):
            between = text[name.end : self.estimate.start]
            opened = between.count("(") + between.count("[")
            is_apart = opened != between.count(")") + between.count("]")
            if (
                name.kind == measures.COMPARED
                and self.limits.marked
                and self._fits(RATIO)
                and not said
            ):
                carried = self.carried if self.carried and self.carried.kind == RATIO else None
                named = next((n for n in self.names if n.kind == RATIO), carried)
                return named or Name(RATIO, "ratio", name.start, name.end)
            if name.kind == RATIO and self._fits(RATIO):
                return name
            if name.kind == RATIO and said and not is_apart and not self._has_unit():
                return name
            is_near = not is_apart and (said or len(between) < 30) and _one_clause(between)
            if name.kind == DIFFERENCE and is_near and self._fits(DIFFERENCE):
                return name
            is_level = name.kind in (measures.LEVEL, measures.REDUCTION)
            if is_level and (said or name is linked) and not self._is_qualifier(name):
                return name
        return linked if linked and said else None

    def _is_qualifier(self, level: Name) -> bool:
        """As "mean" is in "the difference in mean weight", or "the odds ratio for median age"."""
        text = self.passage.text
        return any(
            name.kind in (RATIO, DIFFERENCE)
            and re.fullmatch(r"[^,;\d]{0,12} (?:in|of|for|between) [^,;\d]{0,25}", between)
            for name in self.names
            for between in [text[name.end : level.start]]
            if name.end < level.start
        )

    def _fits_only(self) -> bool:
        return self._fits(DIFFERENCE) and not self._fits(RATIO)

    def _implied(self) -> Name | None:
        """No name of its own: it takes the last one, if the numbers suit that."""
        if self.estimate is None:
            return None
        passage, place, last = self.passage, self.limits.start, self.carried
        if passage.text.startswith(" percentage point", self.estimate.end):
            return Name(DIFFERENCE, "difference", place, place)
        if self.lower < 0 and self._fits(DIFFERENCE):
            is_carried = (
                last and last.kind in (DIFFERENCE, CORRELATION) and last.end > self.sentence
            )
            return last if is_carried else Name(DIFFERENCE, "estimate", place, place)
        if not self.limits.marked and self._looks_descriptive():
            return None
        if last is None and self.done == 0:  # named in the methods, as "odds ratios (95% CI)"
            earlier = measures.names(passage, max(self.first - 3 * _WINDOW, 0), self.first)
            last = next((name for name in reversed(earlier) if name.kind == RATIO), None)
        if last is None or last.kind not in _SCALES:
            return last
        said = measures.is_said_to_be(passage, self.estimate.start)
        same_sentence = self.done > self.sentence
        if re.search(r"[(\[][^()\[\]]*: ?$", passage.text[self.first : self.estimate.start]):
            said = False  # a label, as in "(men: 0.9; 0.7-1.2)"
        if any(
            n.kind == measures.LEVEL or (said and n.kind == measures.OUTCOME) for n in self.names
        ):
            return None
        if last.kind == RATIO:
            in_bracket = not said and re.search(r"[(\[]", passage.text[self.first : place])
            return (
                last
                if self._fits(RATIO) and (same_sentence or in_bracket or self._near_one())
                else None
            )
        if not self._fits(last.kind):
            return None
        is_bare = not said and not self._has_unit() and not self._fits(RATIO)
        return last if is_bare or (same_sentence and not self.names and not said) else None

    def _looks_descriptive(self) -> bool:
        """Like a median with its quartiles: whole numbers, a unit behind, or one group against
        another."""
        assert self.estimate is not None
        text, end = self.passage.text, self.limits.pair.end() + 1
        is_whole = all(x.as_tuple().exponent == 0 for x in (self.lower, self.upper))
        is_against = re.match(r",? (?:vs|versus)\b\.? \d", text[end : end + 12]) or re.search(
            r"[)\]],? (?:vs\.?|versus) $",
            text[max(self.estimate.start - 12, 0) : self.estimate.start],
        )
        return bool(is_whole or is_against or _UNIT.match(text, end))

    def _near_one(self) -> bool:
        """Unitless, and around 1 in a way that only a ratio is."""
        return not self._fits(DIFFERENCE) and self.lower < 3 and self.upper > 1
