"""A broad search for whatever looks like an interval, a test or a p-value.

It shares no pattern with the code that reads results, and converts no number. So it notices what
that code cannot read, which can then be quoted as skipped.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from selective_eb_reader.sentences.passage import Passage

_NUMBER = r"[-+]? ?(?:\d+(?:[.,]\d+|\. \d+(?= ?[-,;)\]]))?|\. ?\d+)"
_PROBABILITY = r"(?:[0o]? ?[.,] ?\d+|[01](?:\.\d+)?(?![\d%/]))(?:e-?\d+| ?x ?10 ?\S?-\d+\)?)?"
_SIGN = r"(?:[=<>:~/ ]|\bor\b|\b(?:less|greater|more) than\b|\bequals?\b){1,8}"
_SUBSCRIPT = (
    r"s|[a-z]*action"
    r"|[-_ ]?(?:val|int|tre|het|hom|non|adj|cor|dif|log|sup|fdr|lin|for|gr)[a-z]*(?<!ion)"
)
_ASIDE = r"[^.;=<>()\[\]\n]{0,45}|(?: ?values?)? ?[(\[][^()\[\]\n]{1,35}[)\]] ?"
_P_VALUE = rf"\d[\d.]*(?:e| ?x ?10\S?)-\d+\)?|{_PROBABILITY}|n\.?s\b|no[nt]\W?sig\w+"
_P = re.compile(
    r"p(?<![^\W_]p)(?<![ηω].p)(?:"
    # A subscript or a few words, and then a sign: "Ptrend = .2", "P for age by sex < 0.1".
    rf"(?:{_SUBSCRIPT})?\b(?:{_ASIDE})(?=[=<>:]){_SIGN}(?:{_P_VALUE})"
    # No sign: "p 0.03", "a P value of .03".
    rf"|(?:[- ]?values?\b[^.;\d\n]{{0,40}}?|[ (]?|{_SIGN})0?\. ?\d+"
    # A number that is no probability: "p = 45".
    rf"|(?:[- ]?values?)? ?[=<>](?:{_SIGN})?{_NUMBER})"
)
_P_AFTER_A_DIGIT = re.compile(rf"p(?<=\dp) ?[=<>] ?{_PROBABILITY}")  # as in "2p = 0.01"
_RELATION = re.compile(rf"[=<>] ?(?:or ?=|/?=)? ?{_NUMBER}")
_TEST_NAME = re.compile(
    r"(?<![^\W_])(?:(?:[tfzuhqw]|chi|[χx](?=[ (^]?2)|χ)"
    r"(?:[- ]?(?:squared?|sq|statistic|value|test))*"
    r"[-_^ ]?[\d,.]{0,8}'?(?: ?[(\[][^()\[\]]{1,25}[)\]]){0,2}|z[- ]score|wald|min ?f'"
    r" ?\([\d., ]+\)|(?:rs?|rho) ?\((?!2\))\d+\)) ?$"
)
_CALLED_TEST = re.compile(
    r"(?<![^\W_])(?:[tfz]|chi[- ]?square|χ2)[- ](?:value|statistic) (?:of|was) " + _NUMBER
)
_MARKER = re.compile(
    r"c(?<![a-z]c)(?:\.?i\.?s?|ri|(?<=% c)l|(?<=%c)l)(?![a-z])|confidence[- ](?:int|lim|bou|ran)\w+"
    r"|credib\w+ int\w+"
)
_LEVEL_BEFORE = re.compile(r"\d\d(?:\.\d+)? ?(?:%|per ?cent)?[- ]?$")
_VALUE = r"(?:(?<![a-z\d.])(?<![a-z]-)|(?<=ci)|(?<=ci-)|(?<=pound))[-+]?\.?\d+(?:[.,]\d+)*"
_TWO_VALUES = re.compile(
    rf"{_VALUE}[^\d()\[\];\n]{{0,20}}?(?:\bto\b|\band\b|[-,;~])[^\d()\[\];\n]{{0,15}}?"
    r"(?:\(?-?\.?\d+(?:[.,]\d+|\. \d+)*%?|not \w+|infinity|∞|n[aer]\b)"
)
_ONE_VALUE = re.compile(rf"{_VALUE}%?")
_NUMBER_NEXT = re.compile(r"[ :=,;(\[]{0,4}[-+£$€]{0,2}\.?\d")
_LEVEL = re.compile(r"9[059]%")
_BOUND = re.compile(r"upper|lower|bound|limit|above|below|[<>]")
_CLOSING = re.compile(r"[)\]]")
_LIMITS_BEFORE = re.compile(rf"{_VALUE}%? ?(?:to|[-,]) ?-?[\d.]+%?[^\d)\]]{{0,12}}$")
_IN_BRACKETS = re.compile(
    rf"[(\[] ?(?P<lower>{_NUMBER}) ?%? ?(?:to|[-,;]) ?(?P<upper>{_NUMBER}) ?%? ?"
    r"(?:[)\]]|(?=[;,] ?[a-z]))"
)
_ESTIMATE_BEFORE = re.compile(rf"{_VALUE}(?: ?%| ?[a-zμ/]{{1,10}}){{0,2}}[ ,;(\[]*$")
_REACH = 120  # characters after the words "confidence interval" in which to look for its limits


class Mention(NamedTuple):
    """Words that look like a result. A quote covers them if it holds the position `value`."""

    start: int
    end: int
    value: int
    kind: str  # as for a statement


def mentions(passage: Passage) -> list[Mention]:
    """Return the mentions in the order of the text. They may overlap."""
    return sorted([*_p_values(passage.text), *_tests(passage), *_intervals(passage)])


def _p_values(text: str) -> Iterator[Mention]:
    for match in _P.finditer(text):
        yield Mention(match.start(), match.end(), match.end() - 1, "p")
    for match in _P_AFTER_A_DIGIT.finditer(text):
        yield Mention(match.start() - 1, match.end(), match.end() - 1, "p")


def _tests(passage: Passage) -> Iterator[Mention]:
    text = passage.text
    for value in _RELATION.finditer(text):
        name = _TEST_NAME.search(text, max(value.start() - 45, 0), value.start())
        if name and not re.search(r"\d ?$", text[max(name.start() - 2, 0) : name.start()]):
            yield Mention(name.start(), value.end(), value.end() - 1, "test")  # but not "24 h = 3"
    for match in passage.matches(_CALLED_TEST, passage.places("value ", "statistic ")):
        yield Mention(match.start(), match.end(), match.end() - 1, "test")


def _intervals(passage: Passage) -> Iterator[Mention]:
    text, first_named = passage.text, len(passage.text)
    for marker in _MARKER.finditer(text):
        level = _LEVEL_BEFORE.search(text, max(marker.start() - 14, 0), marker.start())
        if level or len(marker[0]) > 5:  # a bare "CI" may be a cardiac index
            first_named = min(first_named, marker.start())
        mention = _limits_near(passage, marker, level.start() if level else marker.start())
        if mention and (first_named <= marker.start() or _NUMBER_NEXT.match(text, marker.end())):
            yield mention
    for pair in _IN_BRACKETS.finditer(text):
        start = _with_estimate(passage, pair.start())
        has_decimals = "." in pair["lower"] and "." in pair["upper"]
        if first_named < pair.start():
            is_interval = has_decimals or start < pair.start()
        else:  # with no interval named, whole numbers are ages, doses or years
            is_interval = has_decimals and "." in text[start : pair.start()]
        if is_interval:
            yield Mention(start, pair.end(), pair.end("lower") - 1, "interval")


def _limits_near(passage: Passage, marker: re.Match[str], start: int) -> Mention | None:
    """Find the numbers that go with the words "confidence interval", if there are any."""
    text, after = passage.text, marker.end()
    if text.startswith((")", "]"), after):  # as in "(0.5 to 0.9; 95% CI)"
        limits = _LIMITS_BEFORE.search(text, max(start - 40, 0), start)
        if limits:
            return Mention(limits.start(), after + 1, limits.start() + 1, "interval")
    last = min(passage.sentence_end(after), after + _REACH)
    one = _ONE_VALUE.search(text, after, last)
    if one is None:
        return None
    closing = _CLOSING.search(text, one.end(), last)
    limits = _TWO_VALUES.search(text, one.start(), closing.start() if closing else last)
    if limits is None:
        is_bound = _BOUND.search(text, max(start - 30, 0), one.start())
        if not (is_bound or _NUMBER_NEXT.match(text, after)) or _LEVEL.fullmatch(one[0]):
            return None
        limits = one
    first_digit = limits.start() + len(limits[0]) - len(limits[0].lstrip("-+."))
    return Mention(_with_estimate(passage, start), limits.end(), first_digit, "interval")


def _with_estimate(passage: Passage, start: int) -> int:
    """Return where an estimate right before this position starts, or else the position."""
    estimate = _ESTIMATE_BEFORE.search(passage.text, max(start - 35, 0), start)
    return estimate.start() if estimate else start
