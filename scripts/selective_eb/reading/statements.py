"""One reported result in words: a test statistic, a confidence interval or a p-value."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from selective_eb.errors import InputError
from selective_eb.reading import convert
from selective_eb.reading.numerals import NUMBER, PLAIN, normalized, numeral

LONGEST = 2000
NOT_SIGNIFICANT = ("ns", "n.s.", "n.s", "not significant")

_START = r"(?<![a-z0-9])"
_END = r"(?![.,]?\d|e[-+]?\d)"
_VALUE = rf" ?(?P<relation>[=<>:]) ?(?P<value>{NUMBER}){_END}"
_DF = r"(?:[1-9]\d{0,2}(?:,\d{3})+|\d{1,9}(?:\.\d+)?)"
_TEST = re.compile(
    rf"{_START}(?:(?P<z>z)(?:[- ]?(?:score|value))?"
    rf"|(?P<name>t|r|chi[- ]?(?:2|squared?|sq)|(?:χ|x|chi)\^?2) ?[(\[] ?(?:df ?= ?)?(?P<df>{_DF})"
    rf"(?: ?[,;] ?n ?= ?[\d,]+)? ?[)\]]"
    rf"|f ?[(\[] ?(?P<df1>\d{{1,9}}(?:\.\d+)?) ?[,;] ?(?P<df2>{_DF}) ?[)\]]){_VALUE}"
)
_P = re.compile(rf"{_START}p(?:[- ]?value)?{_VALUE}")
_SE = re.compile(rf"{_START}(?:s\.?e\.?|standard error)[ =:,]*(?P<value>{PLAIN}){_END}")
_CI = r"(?:confidence (?:intervals?|limits)|c\.?i\.?|c\.?l\.?|ic|ki)"
_LEVEL = re.compile(
    rf"(?<![\d.,])(\d\d(?:[.,]\d+)?) ?-?(?:%|per ?cent)[ -]?{_CI}(?![a-z])"
    rf"|{_START}{_CI} ?\(?(\d\d(?:[.,]\d+)?) ?% ?\)?(?= ?[=:,(\[]| [-\d.])"
    rf"(?! ?(?:to|[-,]) ?{PLAIN} ?%)|{_START}ci ?(9\d)(?=[ =:]+[-\d.(\[])"
)
_LIMITS = re.compile(
    rf"(?:{_START}{_CI}(?![a-z])[^\d;]{{0,30}}?|[(\[] ?)(?P<lower>{PLAIN}){_END}"
    rf" ?(?:to|and|[-,;~:]) ?(?P<upper>{PLAIN}){_END}"
)
_MEASURE = re.compile(
    rf"{_START}(?:(?P<neither>relative (?:risk )?reduction|efficacy|effectiveness)"
    r"|(?P<difference>log[- ]?\(?(?:odds|hazard|risk|or|hr|rr)(?: ratio)?|differences?|[sw]?md|rd"
    r"|ar[rd]|beta|β|coefficient|slope|[bdg](?= ?=))"
    r"|(?P<ratio>(?:(?:hazard|odds|risk|rate|prevalence) )?ratios?|relative (?:risk|hazard|odds)"
    r"|[acmps]?(?:hr|rr)|[acmp]or|or(?=[ =:,)\]]*(?:of |was )?[\d.(\[])|irr|sir|smr|a?pr))(?![a-z])"
)


@dataclass(frozen=True)
class Effect:
    """A result on its own scale. For a ratio, `se` is on the log scale."""

    measure: str
    is_ratio: bool
    estimate: float
    se: float
    level: float | None = None


@dataclass(frozen=True)
class Statement:
    least: float  # of |z|
    most: float
    negative: bool = False
    effect: Effect | None = None
    several_df: bool = False  # F or χ² with more than one, where z is only an approximation


def parse(
    text: str, *, rounding: bool = False, scale: str | None = None, decimal: str | None = None
) -> Statement:
    """Raises InputError with a short reason, for the caller to place."""
    if len(text) > LONGEST:
        raise InputError(f"longer than {LONGEST:,} characters")
    with np.errstate(all="ignore"):
        statement = _Parser(normalized(text), rounding, scale, decimal).statement()
    if not (0 <= statement.least < math.inf and statement.least <= statement.most):
        raise InputError("gives no finite z-score")
    return statement


@dataclass(frozen=True)
class _Parser:
    text: str
    rounding: bool
    scale: str | None
    decimal: str | None

    def statement(self) -> Statement:
        """The most precise form present wins: a p-value beside it is ignored."""
        if match := _only(_TEST, self.text):
            return self._test(match)
        levels = {next(filter(None, m.groups())) for m in _LEVEL.finditer(self.text)}
        bare = re.sub(r" ?(?:%|percentage points?|per ?cent)", "", _LEVEL.sub(" ci ", self.text))
        if match := _only(_LIMITS, bare):
            if len(levels) > 1:
                raise InputError("names more than one confidence level")
            if not levels and re.search(r"iqr|quartile|range|credib", bare[: match.start("lower")]):
                raise InputError("the limits are not a confidence interval")
            return self._interval(
                match, float(numeral(levels.pop(), ",")) / 100 if levels else 0.95
            )
        if match := _only(_SE, self.text):
            return self._estimate(match)
        if match := _only(_P, self.text):
            return self._p(self._number(match["value"]), match["relation"])
        if self.text in NOT_SIGNIFICANT:
            return self._p(Decimal("0.05"), ">")
        raise InputError("no test statistic, confidence interval or p-value found")

    def _number(self, text: str) -> Decimal:
        return numeral(text, self.decimal)

    def _span(self, number: Decimal, relation: str = "=") -> convert.Span:
        least, most = convert.span(number, relation, self.rounding)
        return np.float64(least), np.float64(most)

    def _p(self, p: Decimal, relation: str) -> Statement:
        if not 0 <= p <= 1:
            raise InputError("p-value outside 0 to 1")
        if re.search(r"(?:one|1)[- ]?(?:sided|tail)", self.text):
            raise InputError("one-sided p-value")
        log_p = convert.log_p_span(p, relation.replace(":", "="), self.rounding)
        least, most = convert.from_p(log_p)
        return Statement(float(least), float(most))

    def _test(self, match: re.Match[str]) -> Statement:
        value = self._number(match["value"])
        least, most = convert.absolute(self._span(value, match["relation"]))
        if match["relation"] == "<" and value > 0:  # "F < 1" is about size, not sign
            least, most = np.float64(0), np.float64(value)
        if match["z"]:
            return Statement(float(least), float(most), value < 0)

        df = float((match["df"] or match["df2"]).replace(",", ""))
        if match["name"] == "t":
            f, df1, df2 = (least**2, most**2), 1.0, df
        elif match["name"] == "r":
            if abs(value) >= 1:
                raise InputError("correlation outside −1 to 1")
            f = tuple(df * r**2 / (1 - r**2) for r in np.minimum([least, most], 1))
            df1, df2 = 1.0, df
        elif value < 0:
            raise InputError("negative F or χ²")
        elif match["name"]:
            f, df1, df2 = (least / df, most / df), df, math.inf
        else:
            f, df1, df2 = (least, most), float(match["df1"]), df
        if min(df1, df2) <= 0:
            raise InputError("zero degrees of freedom")
        least, most = (float(convert.z_of_log_p(convert.log_p_of_f(x, df1, df2))) for x in f)
        return Statement(least, most, value < 0, several_df=df1 != 1)

    def _interval(self, match: re.Match[str], level: float) -> Statement:
        lower, upper = self._number(match["lower"]), self._number(match["upper"])
        if lower > upper or (lower == upper and not self.rounding):
            raise InputError("lower limit not below upper limit")
        if level < 0.5:
            raise InputError("confidence level below 50%")
        before = match.string[: match.start("lower")]
        measure, is_ratio = self._measure(before, may_be_ratio=lower >= 0)
        if is_ratio and lower <= 0:
            raise InputError("ratio limit of 0 or less")
        numbers = _numbers(before)
        estimates = [x for x in numbers if lower <= x <= upper]
        if numbers and not estimates:
            raise InputError("estimate outside its interval")

        spans = [self._span(lower), self._span(upper)]
        ends = np.array([float(lower), float(upper)])
        if is_ratio:
            spans, ends = [convert.logged(s) for s in spans], np.log(ends)
        middle = np.exp(ends.mean()) if is_ratio else ends.mean()
        se = float((ends[1] - ends[0]) / (2 * convert.critical_value(level)))
        effect = Effect(measure, is_ratio, float(estimates[-1] if estimates else middle), se, level)
        least, most = convert.from_limits(spans[0], spans[1], level)
        return Statement(float(least), float(most), bool(ends.mean() < 0), effect)

    def _estimate(self, match: re.Match[str]) -> Statement:
        before, se = self.text[: match.start()], self._number(match["value"])
        if not (numbers := _numbers(before)):
            raise InputError("standard error without an estimate")
        if se <= 0:
            raise InputError("standard error of 0 or less")
        measure, is_ratio = self._measure(before, may_be_ratio=False)
        if is_ratio:
            raise InputError("the standard error of a ratio may be on either scale; give its CI")
        least, most = convert.from_estimate(self._span(numbers[-1]), self._span(se))
        effect = Effect(measure, False, float(numbers[-1]), float(se))
        return Statement(float(least), float(most), numbers[-1] < 0, effect)

    def _measure(self, before: str, may_be_ratio: bool) -> tuple[str, bool]:
        """The nearest name of an effect measure tells whether no effect is 1 or 0."""
        names = list(_MEASURE.finditer(before))
        kind = names[-1].lastgroup if names else None
        if self.scale and self.scale != kind:
            return self.scale, self.scale == "ratio"
        if kind == "neither":
            raise InputError("efficacy and relative reduction are 1 − ratio; give the ratio")
        if kind:
            return names[-1].group(), kind == "ratio"
        if may_be_ratio:
            raise InputError("unclear whether a ratio or a difference; name it, or use --scale")
        return "estimate", False


def _numbers(text: str) -> list[Decimal]:
    return [numeral(x, ",") for x in re.findall(rf"(?<![a-z\d.])(?!,){PLAIN}", text)]


def _only(pattern: re.Pattern[str], text: str) -> re.Match[str] | None:
    matches = list(pattern.finditer(text))
    if len(matches) > 1:
        raise InputError("holds more than one result")
    return matches[0] if matches else None


def looks_like_statement(text: str) -> bool:
    try:
        parse(text, scale="difference", decimal=",")
    except InputError:
        return False
    return True
