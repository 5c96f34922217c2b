"""Finding pairs of limits in a text, and the kind and level of interval that each is said to be."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from selective_eb_reader.numerals import numeral
from selective_eb_reader.sentences.passage import START, Passage

_MONEY = r"(?:us)?[£$€]?"
_DIGITS = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|\d+\.\d+|\d+,\d+(?![.\d])|\d+|\.\d+)"
AMOUNT = rf"(?:[-+] ?)?{_MONEY}{_DIGITS}(?:e[-+]?\d{{1,3}})?(?!\.?\d)"
_UNIT = r"(?: ?(?:%|percent(?:age points?)?|per cent)| ?[a-zμ][a-z/μ]{0,7}(?= to ))?"
_PAIR = re.compile(
    rf"(?P<lower>{AMOUNT})(?P<unit>{_UNIT}) ?(?P<joint>, to|to|and|--(?= )|[-,;~:]) ?"
    rf"(?P<upper>{AMOUNT})(?P<percent> ?%)?"
)
_LEVEL = r"\d\d(?:[.,]\d{1,3})?"
_PERCENT = r" ?-?(?:%|per ?cent)"
_CONFIDENCE = r"(?:confidence|conf\.)[- ](?:intervals?|limits?|bounds)|"
_CONFIDENCE += r"c\.? ?i(?:\.(?!\d+(?![.\d])))?s?|c\.?l\.?|ic|ki"
_OTHER = (
    r"credib\w+ intervals?|cr\.?i\.?|(?:prediction|uncertainty|reference) intervals?|pi|ui|hpdi?"
    r"|iqr|(?:inter-?)?quartiles?(?: range)?|ranges?|limits of agreement|loa"
)
_MARKER = re.compile(
    rf"(?=[\dcikpuhqrl]){START}(?:(?<!\.)(?<!\d,)(?P<before>{_LEVEL}(?={_PERCENT})|9[059](?= ?ci))"
    rf"(?:{_PERCENT})?[ -]?(?:exact |wald |[(\[](?=c\w+[)\]]))?)?"
    rf"(?:(?P<other>{_OTHER})|{_CONFIDENCE})(?![a-z])"
    r"(?: ?[(\[](?:\d\d ?% ?)?(?:c\.?i\.?s?|cri|iqr|ui)[)\]])?"
    rf"(?: ?[(\[]?(?P<after>{_LEVEL}) ?%[)\]]?(?! ?(?:to|-|,) ?{AMOUNT} ?%)(?=[ =:,;(\[]|$)"
    r"| ?\(?(?P<bare>9[059])\)?(?=[ =:,]+[-\d.(\[])(?! to|[ ,]+[\d.]+[)\]]))?"
    rf"|(?<=\d,)(?P<joined>9[059]){_PERCENT} ?(?:{_CONFIDENCE})(?![a-z])"
    rf"|(?<=[(\[;, ])(?P<alone>9[059]) ?%[:,]? (?={AMOUNT} ?(?:-|to) ?\d)"
)
# Every marker in a longer text holds one of these.
_SHORT, _CAPITALS = 300, re.compile(r"[CIKPUHL](?:(?<=C)\.? ?[IiLlr]|[CQ]|I|PD|[oO]A)(?![a-z]{2})")
_WORDS = ["confidence", "conf.", "credib", "interval", "quartile", "range", "limits of", "iqr"]
_WORDS += ["95%", "95 %", "90%", "99%", "%ci", "% ci", "(ci", " ci ", " ci:"]
_GAP = re.compile(r"(?:[ =:,;()\[\]]|\b(?:of|for|the|was|is|from|between|ranged?|ranging)\b){0,9}")
_NAMED_GAP = re.compile(r" (?:of|for) (?:the )?[a-z ]{2,25}?[ =:,]+(?=[-\d.])")
_OPENING = re.compile(r"[(\[;,](?= ?(?:[-+] ?)?[£$€]?\.?\d)")
_CLOSING = re.compile(r"(?: ?[a-zμ][a-z/μ]{0,7})? ?(?:[)\];]|, (?:p|resp)|\.?$)", re.MULTILINE)
_LIST_CONTINUES = re.compile(r",? (?:and|vs|versus|for|in|among|with)\b")  # in a list of results
# A third number, so that the two are an estimate and a limit; or a limit cut by a space.
_RUNS_ON = re.compile(r"(?:-| to | - )-?\.?\d|\.? \d|\.\d")
_DECIMALS = re.compile(r", \d{1,3} ?[)\];]")  # as in "1.20 - 2, 41)"
_NUMBER_FOLLOWS = re.compile(r"[ =:,(\[]{0,4}-?\d*\.\d+[^\d(\[]{1,12}\d(?:[\d. ]*\d)?")
_THIRD = re.compile(rf"[,;] ?{AMOUNT} ?[)\]]")


@dataclass(slots=True)
class Limits:
    """A pair of numbers that may be the limits of an interval."""

    pair: re.Match[str]
    start: int  # of the words that introduce it
    marked: bool  # directly after "CI" or the like
    level: float | None  # as last named, here or earlier in the text
    is_confidence: bool | None  # likewise; None before any interval was named

    @property
    def are_of_difference(self) -> bool:
        """Whether the words that introduce them say so, as in "95% CI for the difference"."""
        return "difference" in self.pair.string[self.start : self.pair.start()]


def find_limits(passage: Passage) -> Iterator[Limits]:
    """Yield the pairs that follow a marker such as "95% CI", or that stand in brackets."""
    text, last, done = passage.text, _LastNamed(), 0
    for found in sorted([*_markers(passage), *_OPENING.finditer(text)], key=re.Match.start):
        if found.start() < done:
            continue
        is_marker = found.re is _MARKER
        if is_marker:
            pair = _pair_after(text, found.end())
            if pair is None and _is_ordinary_word(found):
                continue
            last.update(found, has_limits=pair is not None)
            done = found.end()
            if not (pair or found["other"]) and (numbers := _NUMBER_FOLLOWS.match(text, done)):
                passage.unread.append((found.start(), numbers.end()))
        else:
            pair = _unmarked_pair(text, found)
        if pair:
            done = pair.end()
            is_range = last.range_at > passage.sentence_start(pair.start())
            is_confidence = False if is_range else last.is_confidence
            yield Limits(pair, found.start(), is_marker, last.level, is_confidence)


@dataclass
class _LastNamed:
    """The kind and level of interval that the text has named last."""

    level: float | None = None
    is_confidence: bool | None = None
    range_at: int = 0  # where a range or an IQR was named, which holds only for that sentence

    def update(self, marker: re.Match[str], has_limits: bool) -> None:
        level = _stated_level(marker)
        ends_bracket = marker.string[marker.end() : marker.end() + 1] in ")]"
        if marker["other"] and not level and not re.match("cr|pred|unc", marker["other"]):
            self.range_at = marker.end()
        elif has_limits or level or len(marker[0]) > 4 or ends_bracket:
            self.is_confidence, self.range_at = not marker["other"], 0
            if level:
                self.level = float(numeral(level, ",")) / 100


def _markers(passage: Passage) -> Iterator[re.Match[str]]:
    if len(passage.text) <= _SHORT:
        return _MARKER.finditer(passage.text)
    capitals = (match.start() for match in _CAPITALS.finditer(passage.cased))
    return passage.matches(_MARKER, [*passage.places(*_WORDS), *capitals])


def _stated_level(marker: re.Match[str]) -> str | None:
    return next(filter(None, marker.group("before", "after", "bare", "joined", "alone")), None)


def _is_ordinary_word(marker: re.Match[str]) -> bool:
    """Return whether a marker may well mean something else, as "range" and "PI" often do."""
    word = marker["other"] or ""
    return word.startswith(("pi", "ui", "range", "quartile")) and not _stated_level(marker)


def _unmarked_pair(text: str, opening: re.Match[str]) -> re.Match[str] | None:
    pair = _PAIR.match(text, opening.end() + (text[opening.end()] == " "))
    return pair if pair and _stands_alone(text, opening, pair) else None


def _pair_after(text: str, place: int) -> re.Match[str] | None:
    for pattern in (_GAP, _NAMED_GAP):
        gap = pattern.match(text, place)
        if gap and (pair := _PAIR.match(text, gap.end())) and not _runs_on(text, pair):
            return pair
    return None


def _runs_on(text: str, pair: re.Match[str]) -> bool:
    if "." in pair["upper"] and text.startswith(". ", pair.end()):  # a sentence ends
        return False
    if "." in pair["lower"] and "." not in pair["upper"] and _DECIMALS.match(text, pair.end()):
        return True
    listed = pair["joint"] in ",;" and _THIRD.match(text, pair.end())
    return bool(listed or _RUNS_ON.match(text, pair.end()))


def _stands_alone(text: str, opening: re.Match[str], pair: re.Match[str]) -> bool:
    """Return whether unmarked limits fill a bracket, or follow their estimate within one."""
    is_listed = (
        opening[0] in ",;" and "." in pair["upper"] and _LIST_CONTINUES.match(text, pair.end())
    )
    if pair["joint"] in ("and", ":") or not (is_listed or _CLOSING.match(text, pair.end())):
        return False
    if pair["percent"] and _MARKER.match(text, pair.start("upper")):  # as in "(2.1, 95% CI;"
        return False
    if opening[0] in "([":
        is_test = re.match(r"[)\]] ?[=<>]", text[pair.end() : pair.end() + 3])
        return not is_test and not (pair["joint"] == ";" and _RUNS_ON.match(text, pair.end() + 1))
    before = text[opening.start() - 1 : opening.start()]
    is_in_number = opening[0] == "," and before.isdigit() and text[opening.end()].isdigit()
    return (before.isdigit() or before == "%") and pair["joint"] not in ",;" and not is_in_number
