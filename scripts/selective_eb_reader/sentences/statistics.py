"""Test statistics, estimates with standard errors, and p-values in a text."""

import math
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import lru_cache

from selective_eb.errors import InputError
from selective_eb_reader import convert
from selective_eb_reader.numerals import NUMBER, PLAIN, half_unit
from selective_eb_reader.sentences import measures
from selective_eb_reader.sentences.passage import END, START, Passage
from selective_eb_reader.sentences.statement import ENOUGH_DF, R_SQUARED, Effect, Statement

_RELATION = r"(?P<relation>[<>] ?(?:or ?|/)?=|= ?[<>]|[=<>:])"
_VALUE = rf" ?{_RELATION} ?(?P<value>{NUMBER}){END}"
_DF = r"(?:[1-9]\d{0,2}(?:,\d{3})+|\d{1,9}(?:\.\d+)?)"
_SMALL_DF = r"\d{1,9}(?:\.\d+)?"
_CHI = r"chi[- ]?(?:2|squared?|sq)|(?:χ|x|chi) ?(?:\^?2|\(2\))"
_BY_UNIT = r"[_ ]?[12](?= ?[(\[])"  # F1 is a test by subjects, and F2 by items
_TEST = re.compile(
    rf"(?=[ztrcxχf]){START}(?:(?P<z>z)(?:[- ]?(?:score|value))?"
    rf"|(?P<name>t|r)(?:(?<=t){_BY_UNIT})? ?[(\[] ?(?:df ?= ?)?(?:1, )?(?P<df>{_DF})"
    r"(?: ?[,;] ?n ?= ?[\d,]+)? ?[)\]]"
    rf"|(?:{_CHI}) ?[(\[] ?(?:df ?= ?)?(?P<chi>{_SMALL_DF})(?: ?[,;] ?(?:n ?= ?)?[\d,]+)? ?[)\]]"
    rf"|f(?:{_BY_UNIT})? ?[(\[]? ?(?P<df1>{_SMALL_DF}) ?[,;] ?(?P<df2>{_DF})"
    rf" ?[)\]]?){_VALUE}"
)
_P = re.compile(
    r"p(?<![^\W_]p)(?<![ηω].p)(?<![ηω]..p)(?<!eta.p)(?:s|[- ]?values?|\(\d+\)"
    r"|(?P<other>(?: value)?(?: for |[- (])?(?:trend|interaction|heterogeneity)\)?))?" + _VALUE
)
_SIGN = re.compile(r"[=<>:](?:(?<=[)\]\dze].)|(?<=[)\]\dze] .))")  # that may follow a test's name
_SE = re.compile(rf"s(?<![^\W_]s)(?:\.?e\.?|tandard error)[ =:,]*(?P<value>{PLAIN}){END}")
_ESTIMATE = re.compile(rf"(?<![a-z\d.])(?!,)({PLAIN})[^\d]{{0,20}}$")
_CUT = re.compile(r" \.?\d|[.,] \d")  # as in "2. 91" or "1 2.5", from a PDF
_FOR_OTHER = re.compile(
    r"[ ,]*(?:for|of) (?:the |an? )?(?:[\w-]+ ){0,2}(?:interaction|trend|he?[to]\w+geneity)"
)
_OTHER_TEST = re.compile(
    r"\binteraction\b[^)\];]*$|(?:geneity|for trend|\bi ?\(?2\)? ?= ?[\d.]+ ?%)[ a-z]{0,8}[ ,;:(]*$"
)
_ONE_SIDED = re.compile(r"(?:one|1)[- ]?(?:sided|tail)")
_THRESHOLD = re.compile(
    r"\b(?:considered|regarded|deemed|accepted|taken|defined|set|declared|judged|assumed)\b"
    r"[^.;]{0,25}signific|signific\w+ (?:\w+ ){0,3}(?:set|defined|accepted|considered|assumed"
    r"|established|determined|taken|declared|inferred|chosen|fixed)\b|significance (?:level"
    r"|threshold|criterion)"
    r"|(?:level|threshold|criterion) (?:of|for) (?:statistical )?significance|indicat\w+ "
    r"(?:a )?(?:statistical )?significance|(?:variables|factors|covariates|predictors) with"
    r" (?:a )?p\b|\b(?:alpha|α) ?(?:=|level|of)"
    r"|\b(?:used|performed|applied|conducted)\b[^.;]{0,60} to (?:find|identify|determine|select"
    r"|assess|test|evaluate|compare)\b"
)


def statistics(passage: Passage) -> Iterator[Statement]:
    """Yield a statement for each test, standard error and p-value, including those skipped."""
    readers: list[tuple[str, re.Pattern[str], Callable[..., None]]] = [
        ("test", _TEST, _test),
        ("estimate", _SE, _estimate),
        ("p", _P, _p),
    ]
    for kind, pattern, read in readers:
        is_long_test = kind == "test" and len(passage.text) > 300
        hints = (match.start() for match in _SIGN.finditer(passage.text))
        for match in (
            passage.matches(pattern, hints) if is_long_test else pattern.finditer(passage.text)
        ):
            found = Statement(kind, kind, match.start(), match.end())
            try:
                cut = _CUT.match(passage.text, match.end())
                if cut and (cut[0][0] == " " or "." not in match["value"]):
                    raise InputError("a number is cut by a space")
                read(passage, match, found)
                if not (0 <= found.least < math.inf and found.least <= found.most):
                    raise InputError("gives no finite z-score")
            except InputError as reason:
                found.skipped = str(reason)
            yield found


def _relation(match: re.Match[str]) -> str:
    return next((sign for sign in "<>" if sign in match["relation"]), "=")


def _test(passage: Passage, match: re.Match[str], found: Statement) -> None:
    value, relation = passage.number(match["value"]), _relation(match)
    name = match["z"] or match["name"] or ("chi2" if match["chi"] else "f")
    df1 = float(match["chi"] or match["df1"] or 1)
    df2 = float((match["df"] or match["df2"] or "inf").replace(",", ""))
    if name == "r" and df2 == 2:
        raise InputError(R_SQUARED)
    if name == "r" and abs(value) >= 1:
        raise InputError("correlation outside −1 to 1")
    if name in ("chi2", "f") and value < 0:
        raise InputError("negative F or χ²")
    if min(df1, df2) <= 0:
        raise InputError("zero degrees of freedom")

    def z(rounding: bool) -> tuple[float, float]:
        span = passage.span(value, relation, rounding)
        if relation == "<" and value > 0:  # "F < 1" is about size, not sign
            span = passage.span(Decimal(0))[0], span[1]
        least, most = convert.from_test(name, span, df1, df2)
        return float(least), float(most)

    found.least, found.most = z(passage.rounding)
    found.with_rounding = lambda: z(True)
    found.measure = {"f": "F", "chi2": "χ²"}.get(name, name)
    found.negative, found.several_df = value < 0, df1 != 1
    found.few_df = df2 < ENOUGH_DF
    if name == "t" or (name == "f" and df1 == 1):
        found.t = abs(float(value)) if name == "t" else math.sqrt(value)
    if name == "r":
        found.estimate = float(value)


def _estimate(passage: Passage, match: re.Match[str], found: Statement) -> None:
    first = max(match.start() - 100, 0)
    written = _ESTIMATE.search(passage.text, first, match.start())
    if written is None:
        raise InputError("standard error without an estimate")
    estimate, se = passage.number(written[1]), passage.number(match["value"])
    name, is_linked = _measure_of_estimate(passage, first, *written.span(1))
    if not 0 < float(se) < math.inf:
        raise InputError("standard error of 0 or less")

    def z(rounding: bool) -> tuple[float, float]:
        spans = (passage.span(number, rounding=rounding) for number in (estimate, se))
        least, most = convert.from_estimate(*spans)
        return float(least), float(most)

    found.least, found.most = z(passage.rounding)
    found.with_rounding = lambda: z(True)
    found.start = name.start if name and is_linked else written.start()
    found.measure, found.estimate = name.words if name else "estimate", float(estimate)
    found.negative = estimate < 0
    found.effect = Effect(found.measure, False, float(estimate), float(se))


def _measure_of_estimate(
    passage: Passage, first: int, start: int, end: int
) -> tuple[measures.Name | None, bool]:
    """Return any name of a difference, and whether it is attached. Refuse what is no difference."""
    names = measures.names(passage, first, start)
    name = next((n for n in reversed(names) if n.kind in ("ratio", "difference")), None)
    is_linked = name is not None and measures.is_linked(passage, name, start)
    if passage.prose and not is_linked:
        if measures.kind_of_change(passage, first, start, end) != measures.DIFFERENCE:
            raise InputError("a mean or the like with its standard error, not an effect")
        name = None
    if (passage.scale or (name and name.kind)) == "ratio":
        raise InputError("the standard error of a ratio may be on either scale (give its CI)")
    return name, is_linked


def _p(passage: Passage, match: re.Match[str], found: Statement) -> None:
    text, first = passage.text, passage.sentence_start(match.start())
    p, relation = passage.number(match["value"]), _relation(match)
    found.p = relation.strip("=") + match["value"]
    if not 0 <= p <= 1 or text.startswith("%", match.end()):
        raise InputError("p-value outside 0 to 1")
    before = text[max(first, match.start() - 80) : match.start()]
    if match["other"] or _FOR_OTHER.match(text, match.end()) or _OTHER_TEST.search(before):
        raise InputError("a p-value for trend, interaction or heterogeneity")
    line_end = text.find("\n", match.end(), match.end() + 80)
    near = max(first, match.start() - 100), match.end() + 80 if line_end < 0 else line_end
    if _ONE_SIDED.search(text, *near):
        raise InputError("one-sided p-value")
    if relation != "=" or p in (Decimal("0.05"), Decimal("0.01")):
        for said in _THRESHOLD.finditer(text, *near):
            if passage.sentence_start(said.start()) == first:
                raise InputError("a threshold for significance, not a result")
    found.least, found.most = z_of_p(str(p), relation, passage.rounding)
    found.with_rounding = lambda: z_of_p(str(p), relation, passage.rounding or is_rounded(p))


def is_rounded(p: Decimal) -> bool:
    """Return whether a p-value has so few digits that rounding may move it by 1 in 20,000."""
    return half_unit(p) * 20_000 > p


@lru_cache(maxsize=10_000)
def z_of_p(written: str, relation: str, rounding: bool) -> tuple[float, float]:
    """Return the span of |z| for a p-value as written."""
    least, most = convert.from_p(convert.log_p_span(Decimal(written), relation, rounding))
    return float(least), float(most)
