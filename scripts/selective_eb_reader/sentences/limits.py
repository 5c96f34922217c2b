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
_CLOSING = re.compile(r"(?: ?[a-zμ][a-z/μ]{0,7})? ?(?:[)\];]|, (?:p|resp)|\.?$)")
_GOES_ON = re.compile(r",? (?:and|vs|versus|for|in|among|with)\b")  # in a list of results
# A third number, so that the two are an estimate and a limit; or a limit cut by a space.
_RUNS_ON = re.compile(r"(?:-| to | - )-?\.?\d|\.? \d|\.\d")
_DECIMALS = re.compile(r", \d{1,3} ?[)\];]")  # as in "1.20 - 2, 41)"
_NUMBER_FOLLOWS = re.compile(r"[ =:,(\[]{0,4}-?\d*\.\d+[^\d(\[]{1,12}\d")
_THIRD = re.compile(rf"[,;] ?{AMOUNT} ?[)\]]")


@dataclass(slots=True)
class Limits:
    """A pair of numbers that may be the limits of an interval."""

    pair: re.Match[str]
    start: int  # of the words that introduce it
    marked: bool  # directly after "CI" or the like
    level: float | None  # as last named, here or earlier in the text
    is_confidence: bool | None  # likewise; None before any interval was named


def find_limits(passage: Passage) -> Iterator[Limits]:
    """Yield the pairs that follow a marker such as "95% CI", or that stand in brackets."""
    text = passage.text
    markers = _MARKER.finditer(text)
    if len(text) > _SHORT:
        hints = [
            *passage.places(*_WORDS),
            *(match.start() for match in _CAPITALS.finditer(passage.cased)),
        ]
        markers = passage.matches(_MARKER, hints)
    events = [*markers, *_OPENING.finditer(text)]
    level, is_confidence, done = None, None, 0
    other_until = 0  # a range or an IQR is forgotten with its sentence
    for event in sorted(events, key=re.Match.start):
        if event.start() < done:
            continue
        if event.re is _OPENING:
            pair = _PAIR.match(text, event.end() + (text[event.end()] == " "))
            if pair is None or not _stands_alone(text, event, pair):
                continue
        else:
            named = next(
                filter(None, event.group("before", "after", "bare", "joined", "alone")), None
            )
            pair = _pair_after(text, event.end())
            if event["other"] and not named and not re.match("cr|pred|unc", event["other"]):
                if event["other"].startswith(("pi", "ui", "range", "quartile")) and not pair:
                    continue
                other_until = event.end()
            elif pair or named or len(event[0]) > 4 or text[event.end() : event.end() + 1] in ")]":
                is_confidence, other_until = not event["other"], 0
                level = float(numeral(named, ",")) / 100 if named else level
            done = event.end()
            if pair is None:
                passage.unread += bool(not event["other"] and _NUMBER_FOLLOWS.match(text, done))
                continue
        done = pair.end()
        in_range = other_until > passage.sentence_start(pair.start())
        marked = event.re is _MARKER
        yield Limits(pair, event.start(), marked, level, False if in_range else is_confidence)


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
    is_listed = opening[0] in ",;" and "." in pair["upper"] and _GOES_ON.match(text, pair.end())
    if pair["joint"] in ("and", ":") or not (is_listed or _CLOSING.match(text, pair.end())):
        return False
    if opening[0] in "([":
        is_test = re.match(r"[)\]] ?[=<>]", text[pair.end() : pair.end() + 3])
        return not is_test and not (pair["joint"] == ";" and _RUNS_ON.match(text, pair.end() + 1))
    before = text[opening.start() - 1 : opening.start()]
    is_in_number = opening[0] == "," and before.isdigit() and text[opening.end()].isdigit()
    return (before.isdigit() or before == "%") and pair["joint"] not in ",;" and not is_in_number
