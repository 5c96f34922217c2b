"""Tell the line breaks that part two results from those that only wrap a paragraph.

A break counts as a wrap unless the lines show otherwise, so that an abstract reads alike at any
width. The exception is a lone break right between two results, which looks the same either way.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from selective_eb_reader.numerals import plain_pair

_FULL = 0.75  # of the longest line; with proportional type, wrapped lines differ in length
_LINKS = r"(?:and|or|to|of|for|in|with|at|by|the|an?|was|were|than|vs|versus|respectively)"
_LIMITS = r"\d ?%? ?(?:to|[-,;]) ?-?\d*\.?\d+ ?%?"
_RESULT = re.compile(rf"(?:\b(?:[pzt]|se|values?)|[)\]]) ?[=<>] ?-?\.?\d|{_LIMITS}")
_ENDS_IN_NUMBER = re.compile(rf"(?:[=<>] ?-?[\d.]{{0,12}}\d%?|{_LIMITS})[)\]]*$|[)\]]$")
_UNFINISHED = re.compile(rf"(?:[-,;:=<>/]|\b{_LINKS}|\bvs\.)$")
_GOES_ON = re.compile(rf"[,;:=<>%)\]]|{_LINKS}\b|\(?(?:\d\d ?% ?)?(?:CI|[Cc]onfidence|SE)\b")
# A lower-case word, unless it is a symbol or a label, as in "chi2(1) = 4" or "death: HR 0.7".
_ORDINARY_WORD = re.compile(r"[a-z][a-z-]+(?![\w-]| ?[=<>:]|\()")
_TWO_SENTENCES = re.compile(r"[a-z)\]][.?!] [A-Z]")
_BROKEN_WORD = re.compile(rf"-(?<=[^\W\d_]-)[ \t]*\r?\n[ \t]*(?=[^\W\d_])(?!{_LINKS} )")


def plain_lines(text: str, keep_breaks: bool) -> tuple[str, str]:
    """Return the text as `plain_pair` does, but with the breaks that part results if asked."""
    written = [line.strip() for line in _BROKEN_WORD.sub("-", text).splitlines()]
    if not keep_breaks or len(written) < 2:
        return plain_pair(" ".join(written))
    lines = [plain for plain, _ in map(plain_pair, written) if plain]
    as_written = [line.rstrip() for line in text.splitlines() if line.strip()]
    pieces = lines[:1]
    for line, is_apart in zip(lines[1:], _breaks(lines, _width(as_written)), strict=True):
        pieces += ["\n" if is_apart else " ", line]
    cased = "".join(pieces)
    return cased, cased.lower()


def _width(lines: Sequence[str]) -> int:
    """Return the width at which the text may be wrapped. A single word can exceed it."""
    return max((len(line.strip()) for line in lines if " " in line.strip()), default=0)


def _breaks(lines: Sequence[str], width: int) -> Iterator[bool]:
    """Yield, for each line but the last, whether the next one is about another result."""
    ends = list(zip(pairwise(lines), _ends_in_bracket(lines), strict=False))
    is_prose = any(map(_TWO_SENTENCES.search, lines)) or any(
        _is_full(line, following, width) and (in_bracket or _cuts_a_phrase(line, following))
        for (line, following), in_bracket in ends
    )
    for (line, following), in_bracket in ends:
        if in_bracket or not _may_part_results(line, following):
            yield False
        elif _is_full(line, following, width):
            yield not is_prose and _is_between_results(line, following)
        else:
            yield True


def _ends_in_bracket(lines: Sequence[str]) -> Iterator[bool]:
    depth = 0
    for line in lines:
        for bracket in re.findall(r"[()\[\]]", line):
            depth = depth + 1 if bracket in "([" else max(depth - 1, 0)
        yield depth > 0


def _is_full(line: str, following: str, width: int) -> bool:
    """Return whether the next word may have been moved down for want of room."""
    return len(line) + 1 + len(following.partition(" ")[0]) >= _FULL * width


def _cuts_a_phrase(line: str, following: str) -> bool:
    if _GOES_ON.match(following) or _ORDINARY_WORD.match(following):
        return True
    return _UNFINISHED.search(line[-15:]) is not None and not line.endswith(":")  # not a heading


def _may_part_results(line: str, following: str) -> bool:
    if _UNFINISHED.search(line[-15:]) or _GOES_ON.match(following):
        return False
    return _RESULT.search(line.lower()) is not None


def _is_between_results(line: str, following: str) -> bool:
    """Return whether one result ends the line, and the next line has another."""
    if following[0] in "([" or _ORDINARY_WORD.match(following):
        return False
    return bool(_ENDS_IN_NUMBER.search(line[-40:]) and _RESULT.search(following.lower()))
