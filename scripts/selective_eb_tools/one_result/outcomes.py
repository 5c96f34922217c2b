"""The words that say which outcome a result is for. No label is better than another result's."""

import re
from collections.abc import Iterator, Sequence

from selective_eb_reader.sentences.passage import Passage
from selective_eb_reader.sentences.quantity import UNIT
from selective_eb_reader.sentences.statement import Statement
from selective_eb_tools.wording.terms import shortened

_LONGEST = 110  # characters of an outcome's words
_REACH = 600  # characters on either side of a result that are looked at

_PHRASE = r"(?:[^,;.()\[\]\n]|\.(?=\d))"
_CONJUNCTION = r"(?:and|but|while|whereas|or|nor|versus|vs)\b"
_LEAD = rf"[)\]]*(?:{UNIT.pattern}(?:/\w+)*)? "
_TRAILING = re.compile(
    rf"{_LEAD}((?:for|in|with|among|at|vs) {_PHRASE}*?)"
    r"(?=[,;)\]\n]|\.(?!\d)| (?:and|but|while|whereas)\b|$)"
)
# In "for A and B, 0.7 (…)" all the words before the comma belong to the earlier result.
_REST_OF_TRAILING = re.compile(rf" and (?:(?!\d+\.\d){_PHRASE}){{1,60}}")
_NEXT_IN_LIST = re.compile(r"[,;] (?:and )?(?:[-+]?[\d.]+|$)|\.?\s*$")
_SEPARATOR = re.compile(rf"[,;:](?!\d)|\b{_CONJUNCTION}|\b(?:as well as|although|as (?:was|did))\b")
_ENDS_IN_CONJUNCTION = re.compile(
    r"\b(?:and|or|versus|vs\.?|compared (?:with|to))(?: an?| by)? [-+]?$"
)
_COUNTED = r"(?:trials?|stud(?:y|ies)|RCTs?|participants|patients|people|women|infants|children)"
_COUNTS = re.compile(rf"[(\[](?:(?:[nN] ?= ?[\d,]+|[\w,]+ {_COUNTED})[ ,;:]*){{1,4}}$")
# None of these names an outcome or a group.
_EMPTY_WORDS = re.compile(
    r"(?:a|an|the|and|or|nor|no|not|for|in|with|without|among|at|to|of|by|on|vs|versus|than|this"
    r"|that|there|thus|was|were|is|are|both|only|more|less|compared|corresponding|group|typical"
    r"|(?:un)?adjusted|crude|estimated|pooled|summary|combined|absolute|multivaria\w+|hazard|odds"
    r"|risk|ratio|mean|median|ci|nnt[bh]?|i2|[a-z])"
)
_TIME = r"(?:hour|day|week|month|year)"
_DOSE_TIME_OR_ARM = re.compile(
    rf"\d[- ](?:mg(?!/)|{_TIME})|\b(?i:{_TIME}) \d|\b(?i:arm|group) [A-Z\d]"
)
_UNIT_ONLY = re.compile(rf"(?:{UNIT.pattern}|[dcm]l|iu)\d?(?:/\w*)*")


def outcomes(passage: Passage, results: Sequence[Statement]) -> Iterator[str]:
    """Yield the label of each result, which is empty if the words leave it in doubt."""
    done = 0  # where the words of the last result end
    following = [result.quoted[0] for result in results[1:]] + [len(passage.text)]
    for result, next_start in zip(results, following[: len(results)], strict=True):
        start, end = result.quoted
        first, last = passage.sentence_start(start), passage.sentence_end(start)
        before = _words_before(passage, first, done, start)
        after, done = _words_after(passage, end, min(last, end + _REACH), next_start)
        if "respectively" in passage.text[max(first, start - _REACH) : min(last, end + _REACH)]:
            yield ""  # the names and the results stand in two lists
        elif before:
            yield " … ".join(filter(None, [before, after]))
        else:
            yield after.removeprefix("for ")


def _words_before(passage: Passage, first: int, done: int, start: int) -> str:
    """Return the words that lead to a result, from the sentence's start or the last result."""
    words = passage.cased[max(first, done, start - _REACH) : start]
    if done > first:
        if _ENDS_IN_CONJUNCTION.search(words):  # the result opens an item, so its name follows it
            return ""
        words = _without_last_results_words(words)
    words = _COUNTS.sub("", words)
    words = re.sub(r"^(?:[ ,;:]|(?:and|but|whereas|while|or)\b)+", "", words)
    words = re.sub(r"(?:[ ,;:=(\[]|\b(?:and|[Tt]he|an?))+$", "", words[-3 * _LONGEST :])
    if len(words) > _LONGEST:
        words = "…" + words[-_LONGEST:].partition(" ")[2]
    return words if _names_something(words) else ""


def _without_last_results_words(words: str) -> str:
    """Remove the rest of the last result's bracket, and then the rest of its clause."""
    depth = cut = 0
    for bracket in re.finditer(r"[()\[\]]", words):
        if bracket[0] in "([":
            depth += 1
        elif depth:
            depth -= 1
        else:
            cut = bracket.end()
    # A comma in the next result's own bracket parts nothing.
    own_bracket = re.search(r"[(\[][^()\[\]]*$", words[cut:])
    separator = _SEPARATOR.search(words, cut, cut + own_bracket.start() if own_bracket else _REACH)
    return words[separator.start() :] if separator else ""


def _words_after(passage: Passage, end: int, last: int, next_start: int) -> tuple[str, int]:
    """Return a phrase such as "for stroke" that follows a result, and where it ends."""
    text, limit = passage.cased, min(last, next_start)
    phrase = _TRAILING.match(text, end, min(last, next_start + 1))
    if phrase is None or phrase.end() > next_start:
        return "", end
    stop = phrase.end()
    rest = _REST_OF_TRAILING.match(text, stop, limit)
    if rest and rest.end() < next_start and _NEXT_IN_LIST.match(text, rest.end(), limit):
        stop = rest.end()
    words = text[phrase.start(1) : stop].strip()
    return shortened(words, _LONGEST) if _names_something(words) else "", stop


def _names_something(words: str) -> bool:
    """Return whether the words hold more than numbers, units and the language of statistics."""
    if _DOSE_TIME_OR_ARM.search(words):
        return True
    return any(
        not (_EMPTY_WORDS.fullmatch(word) or _UNIT_ONLY.fullmatch(word))
        for word in re.findall(r"[^\W\d_][\w/]*", words.lower())
    )
