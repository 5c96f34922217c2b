"""A text made ready for scanning, and the settings under which its numbers are read."""

import html
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property

import numpy as np

from selective_eb_reader import convert
from selective_eb_reader.numerals import numeral
from selective_eb_reader.sentences.lines import plain_lines

START = r"(?<![^\W_])"  # not inside a word or a number, in any alphabet
END = r"(?![.,]?\d|e[-+]?\d)"

_SENTENCE_END = re.compile(r"[.?!](?<!\bvs\.)(?<!\b[A-Za-z]\.[A-Za-z]\.)(?<!\bal\.) (?=[A-Z])")
_BEFORE, _AFTER = 30, 64  # characters around a hint
_DOTTED = re.compile(r"\.\d")
_TAG = re.compile(
    r"</?(?:i|b|u|em|strong|su[bp]|inf|italic|bold|p|br|h\d|span)\b(?: [^<>=]+=[^<>]*| ?/)?>"
)
# As in "HRper SD", once a subscript has lost its markup. "HRmax" is a heart rate.
_SUBSCRIPT = re.compile(r"R(?<=[HOR]R)(?<![A-Z]..)(?=[A-Za-z][a-z]{2})(?!max|peak|rest|min|mean)")
_GARBLED = re.compile(r"â[^\0-\x7f]{2}|[ÂÃÎ][^\0-\x7f]")  # UTF-8 that was read as Windows-1252
_SPELLED_SIGNS = {" center dot ": ".", " similar to ": "~"}  # as Web of Science writes them


def _in_place_of_tag(tag: re.Match[str]) -> str:
    breaks_line = tag[0].strip("</>")[:2] in ("p", "br", "h4")
    return " " if breaks_line else ""


def _repaired(garbled: re.Match[str]) -> str:
    try:
        return garbled[0].encode("cp1252").decode()
    except UnicodeError:
        return garbled[0]


def _without_markup(text: str) -> str:
    if not text.isascii():
        text = _GARBLED.sub(_repaired, text)
    for words, sign in _SPELLED_SIGNS.items():
        if words in text:
            text = re.sub(rf"(?<=\d){words}(?=-?\d)", sign, text)
    if "</" in text:
        text = _TAG.sub(_in_place_of_tag, text)
    return _SUBSCRIPT.sub("R ", html.unescape(text))


class Passage:
    """A normalized text.

    With `prose` it is running text, in which doubtful results are skipped. Otherwise it is a cell
    or an argument that someone offers as one result. Running text keeps the line breaks that part
    two results, and each of them ends a sentence.
    """

    def __init__(
        self, text: str, prose: bool, rounding: bool, scale: str | None, decimal: str | None
    ) -> None:
        self.cased, self.text = plain_lines(_without_markup(text), keep_breaks=prose)
        self.prose, self.rounding, self.scale, self._decimal = prose, rounding, scale, decimal
        self._definitions: dict[str, str] = {}
        self.unread: list[tuple[int, int]] = []  # spans that look like intervals, but gave none

    def number(self, written: str) -> Decimal:
        """Parse a number, taking the decimal mark from the rest of the text if need be."""
        if "," not in written:
            return numeral(written)
        return numeral(written, self._decimal or ("." if self.has_points else None))

    def span(self, number: Decimal, relation: str = "=", rounding: bool = False) -> convert.Span:
        """Return the values that a number allows."""
        least, most = map(np.float64, convert.span(number, relation, rounding))
        return least, least if least == most else most

    def words_before_bracketed(self, abbreviation: str) -> str:
        """Return the words that may define an abbreviation, as in "heart rate (HR)"."""
        if abbreviation not in self._definitions:
            place = max(
                self.cased.find(f"({abbreviation})"), self.cased.find(f"[{abbreviation}]"), 0
            )
            self._definitions[abbreviation] = self.text[max(place - 32, 0) : place]
        return self._definitions[abbreviation]

    def matches(self, pattern: re.Pattern[str], hints: Iterable[int]) -> Iterator[re.Match[str]]:
        """Search like `finditer`, but only near the hinted positions, which is far faster."""
        done = 0
        for hint in sorted(hints):
            while done <= hint:
                match = pattern.search(self.text, max(done, hint - _BEFORE), hint + _AFTER)
                if match is None or match.start() > hint:
                    done = hint + 1
                else:
                    done = match.end()
                    yield match

    def places(self, *words: str) -> Iterator[int]:
        """Yield the position of each occurrence of the words."""
        for word in words:
            place = self.text.find(word)
            while place >= 0:
                yield place
                place = self.text.find(word, place + 1)

    def sentence_start(self, place: int) -> int:
        """Return where the sentence around this position starts."""
        return self._starts[bisect_right(self._starts, place) - 1]

    def sentence_end(self, place: int) -> int:
        """Return where the sentence around this position ends."""
        following = bisect_right(self._starts, place)
        return self._starts[following] if following < len(self._starts) else len(self.text)

    @cached_property
    def has_points(self) -> bool:
        """Whether the text uses a decimal point anywhere."""
        return _DOTTED.search(self.text) is not None

    @cached_property
    def _starts(self) -> list[int]:
        sentences = (match.end() for match in _SENTENCE_END.finditer(self.cased))
        return sorted([0, *sentences, *(place + 1 for place in self.places("\n"))])


def open_brackets(words: str) -> int:
    """Count the brackets that the words open, less those that they close."""
    return sum(map(words.count, "([")) - sum(map(words.count, ")]"))
