"""A pair of limits with the estimate that belongs to it, whatever it measures."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from selective_eb.errors import InputError
from selective_eb_reader.numerals import half_unit
from selective_eb_reader.sentences.limits import AMOUNT, Limits
from selective_eb_reader.sentences.measures import CORRELATION, DIFFERENCE, RATIO
from selective_eb_reader.sentences.passage import Passage

SCALES: dict[str, Callable[[float], float]] = {
    RATIO: math.log,
    DIFFERENCE: float,
    CORRELATION: math.atanh,
}
WINDOW = 400  # characters before the limits that may hold their estimate and name
_CLOSE = 0.15  # of the half-width: how well an estimate must fit a measure that is only implied
_NUMBER = re.compile(
    rf"(?=[-+£$€.\d])(?:(?<![\w.,])|(?<=[a-z]r)|(?<=[a-z],))(?:(?<!\w)|(?![-+])){AMOUNT}"
)
_OTHER_QUANTITY = re.compile(
    r"\b(?:p|p[- ]value|n|se|(?<!per )sd|sem|per|df|i2) ?[=<>:,]? ?$|(?:±|\+/-) ?$"
)
UNIT = re.compile(
    r" ?(?:%|per ?cent|per (?:1,?000|10[, ]?000|100\b|million)|(?:[mμnk]?(?:g|l|m|mol|s)|cm|mm ?hg"
    r"|bpm|beats|breaths|min(?:utes)?|hours?|days?|weeks?|months?|years?|points?|u)\b)"
)
_NOUN = re.compile(
    r" ?(?!(?:more|less|higher|lower|greater|times|for|in|among|with|at|per|and|overall)\b)[a-zμ°]"
)
_ADJOINS = re.compile(r" ?%?[ ,;:(\[]*")
_CLOSED = re.compile(r"[^(\[]*[)\]].*\w")


@dataclass(slots=True)
class _Number:
    value: Decimal
    start: int
    end: int


class Quantity:
    """A pair of limits and the numbers before them. The previous interval ended at `done`."""

    def __init__(self, passage: Passage, limits: Limits, done: int) -> None:
        """Find the estimate that belongs to the limits."""
        self.passage, self.limits, self.done = passage, limits, done
        self.sentence = passage.sentence_start(limits.start)
        self.first = max(done, self.sentence, limits.start - WINDOW)
        self.lower, self.upper = (self._value(limits.pair[end]) for end in ("lower", "upper"))
        self.numbers = [
            _Number(self._value(match[0], lenient=True), match.start(), match.end())
            for match in _NUMBER.finditer(passage.text, self.first, limits.start)
            if not _OTHER_QUANTITY.search(passage.text[max(match.start() - 10, 0) : match.start()])
        ]
        self.estimate = self._estimate()
        if limits.are_of_difference and not self.fits(DIFFERENCE):
            self.numbers, self.estimate = [], None  # they are the two groups' own values

    @property
    def place(self) -> int:
        """Where the estimate starts, or the limits if there is none."""
        return self.estimate.start if self.estimate else self.limits.start

    @property
    def between(self) -> str:
        """The words from the estimate to its limits."""
        return self.passage.text[self.estimate.end : self.limits.start] if self.estimate else ""

    def _value(self, written: str, lenient: bool = False) -> Decimal:
        digits = re.sub(r"us|[£$€ ]", "", written) if not written[:1].isdigit() else written
        try:
            return self.passage.number(digits)
        except InputError:
            if not lenient:
                raise
            return Decimal(digits.replace(",", ""))

    def _estimate(self) -> _Number | None:
        """Take the number just before the limits, or else the one nearest to their middle."""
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

    def has_unit(self) -> bool:
        """Return whether a unit or a percent sign follows any of the numbers."""
        pair, text = self.limits.pair, self.passage.text
        after = [pair.end(), *([self.estimate.end] if self.estimate else [])]
        closed = pair.end() + 1
        per = text.startswith(" per 1", closed) and UNIT.match(text, closed)
        return bool(
            pair["unit"] or pair["percent"] or per or any(UNIT.match(text, i) for i in after)
        )

    def is_amount(self) -> bool:
        """Return whether a unit, a currency or a noun says what the numbers count."""
        pair = self.limits.pair
        is_marked = re.search("[£$€]", pair[0]) or UNIT.match(self.passage.text, pair.end() + 1)
        return bool(is_marked or self.has_unit() or _NOUN.match(self.between))

    def is_share(self) -> bool:
        """Return whether this is a percentage of some group, as in "41% (38-44) of drivers"."""
        end = self.limits.pair.end()
        words = self.between + self.passage.text[end : end + 6].lstrip("%)]")
        return re.match(r" ?%[ ,(]* of\b", words) is not None

    def lean(self, kind: str) -> float:
        """Return how far the estimate is from the centre, beyond rounding, in half-widths."""
        assert self.estimate is not None
        scale, numbers = SCALES[kind], (self.lower, self.estimate.value, self.upper)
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

    def fits(self, kind: str) -> bool:
        """Return whether the estimate lies where it would for this kind of measure."""
        if self.estimate is None or (kind == RATIO and (self.lower <= 0 or self.has_unit())):
            return False
        return self.lean(kind) <= _CLOSE
