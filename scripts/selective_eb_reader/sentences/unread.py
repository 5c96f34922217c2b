"""Account for every mention of a result: it is inside a statement's quote, or becomes one."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from selective_eb_reader.sentences.mentions import Mention, mentions
from selective_eb_reader.sentences.passage import Passage, open_brackets
from selective_eb_reader.sentences.statement import Statement

_REASONS = {
    "interval": "limits that are incomplete, or in a form that we do not read",
    "test": "a test that lacks its degrees of freedom, or that we cannot convert",
    "p": "a p-value that is damaged, has no number, or is for a special test",
}
# Between a test and its p-value stand punctuation and degrees of freedom.
_ADJOINS = re.compile(r"(?:[ ,;:(\[]|and |with |d\.?f\.? ?= ?\d+|\d+ d\.?f\.?){0,8}")
_FOLLOWS_BRACKET = re.compile(r"[)\]]*[ ,;(\[]*")
_LONGEST_ASIDE = 120


def with_unread(passage: Passage, statements: Sequence[Statement]) -> list[Statement]:
    """Return the statements, and a skipped one for each mention that none of them quotes."""
    found = sorted(statements, key=lambda statement: statement.quoted)
    starts = [statement.quoted[0] for statement in found]
    is_quoted = bytearray(len(passage.text))
    for statement in found:
        _mark(is_quoted, statement)
    for mention in mentions(passage):
        if is_quoted[mention.value]:
            continue
        following = bisect_right(starts, mention.value)
        for place in (following - 1, following):
            if 0 <= place < len(starts) and _belongs_to(passage, mention, found[place]):
                start, end = found[place].quoted
                found[place] = found[place].quoting(
                    passage.cased, min(start, mention.start), max(end, mention.end)
                )
                _mark(is_quoted, found[place])
                break
        else:
            found.append(_skipped(passage, mention, is_quoted))
            _mark(is_quoted, found[-1])
    return sorted(found, key=lambda statement: statement.start)


def _mark(is_quoted: bytearray, statement: Statement) -> None:
    end, length = statement.quoted[1], len(statement.quote)  # a long quote has lost its start
    is_quoted[end - length : end] = b"\1" * length


def _belongs_to(passage: Passage, mention: Mention, statement: Statement) -> bool:
    """Return whether the mention is the test, the p-value or the rest of this statement."""
    start, end = statement.quoted
    if mention.kind == statement.kind and mention.start == statement.start and statement.skipped:
        return True  # the rest of a number that a space has cut
    if mention.kind in ("interval", statement.kind) or (mention.kind == "p" and statement.p):
        return False
    if max(end, mention.end) - min(start, mention.start) > 2 * _LONGEST_ASIDE:
        return False
    if mention.start < start:
        return _ADJOINS.fullmatch(passage.text, min(mention.end, start), start) is not None
    between = passage.text[end : mention.start]
    if statement.kind == "p":  # after "p = 0.01;" another result may begin
        return between.strip() in ("", ",")
    if _FOLLOWS_BRACKET.fullmatch(between):
        return True
    before = passage.text[max(passage.sentence_start(start), end - 2 * _LONGEST_ASIDE) : end]
    return open_brackets(before) > 0 and not re.search(r"[()\[\]\n]", between)


def _skipped(passage: Passage, mention: Mention, is_quoted: bytearray) -> Statement:
    """Quote a mention, without any words that another statement quotes."""
    start = max(mention.start, is_quoted.rfind(1, mention.start, mention.value) + 1)
    taken = is_quoted.find(1, mention.value, mention.end)
    end = mention.end if taken < 0 else taken
    words = passage.text[start:end]
    start += len(words) - len(words.lstrip(" ,;:)]"))
    unread = Statement(
        mention.kind, "", start, end, skipped=_REASONS[mention.kind], is_mention=True
    )
    return unread.quoting(passage.cased, start, end)
