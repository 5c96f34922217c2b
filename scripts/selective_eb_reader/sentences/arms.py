"""Skip both of two values that a sentence gives for two arms, since neither is an effect.

Only the words decide. Whether the other value could be read, and where either lies, play no part.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from selective_eb_reader.sentences import measures
from selective_eb_reader.sentences.naming import ONE_ARM
from selective_eb_reader.sentences.passage import Passage
from selective_eb_reader.sentences.statement import Statement

_REACH = 160  # characters on either side of a value
_COMPARES = r"(?:compared|than|relative|versus|vs|between|over|favou?r\w*|differ\w*)\b"
_WORD = rf"(?!{_COMPARES}|and\b)[^ ,;:()\[\]]+ "
_CONTROL = r"(?:placebo|controls?|sham|usual care|standard care|untreated)\b(?!-controlled)"
_GROUP = r"(?:groups?|arms?)\b"
# After the value may stand its unit, and a noun such as "increase".
_BELONGS = rf"[)\] ,]*(?:{_WORD}){{0,3}}(?:in|for|with|on|among|after|during|under) "
_IN_CONTROLS = re.compile(rf"{_BELONGS}(?:{_WORD}){{0,4}}{_CONTROL}")
_IN_A_GROUP = re.compile(rf"{_BELONGS}(?:{_WORD}){{1,5}}{_GROUP}")
_IN_EACH_GROUP = re.compile(rf"{_BELONGS}[^;()\[\]]{{1,80}} {_GROUP},? respectively")
_CONTROLS_HAVE = re.compile(
    rf"(?:\b(?:and|but|while|whereas)|[,;]) (?:{_WORD}){{0,4}}{_CONTROL}[ ,:](?: ?{_WORD}){{0,7}}$"
)
_SET_AGAINST = re.compile(
    rf"\b(?:compared (?:with|to)|versus|vs\.?|against) (?:an? (?:{_WORD}){{0,4}}|by )?$"
    rf"|\b(?:while|whereas) (?:those|women|men|patients|participants|(?:{_WORD}){{1,4}}{_GROUP})"
)
_AGAINST_CONTROLS = re.compile(rf"\b{_COMPARES}[^,;()\[\]]{{0,25}}{_CONTROL}(?![^,;]{{0,12}}\d)")
_ONLY_LISTED = re.compile(r"[)\]]*(?: [^ ,]+)?(?:,| and|, and) (?:by )?")
_NAMES_A_GROUP = re.compile(rf"\b(?:in|for) the (?:{_WORD}){{1,5}}{_GROUP}")


def skip_single_arms(passage: Passage, statements: Sequence[Statement]) -> None:
    """Mark the statements that give one arm's change or rate beside another arm's."""
    values = [one for one in statements if one.kind in ("interval", "estimate")]
    has_change = any(map(_is_change, values))  # most texts have none, which saves time
    ends_list_of_arms = False
    for first, second in reversed(list(pairwise(values))):
        if passage.sentence_start(first.start) != passage.sentence_start(second.start):
            ends_list_of_arms = False
            continue
        between = passage.text[first.quoted[1] : second.quoted[0]][: 2 * _REACH]
        is_listed = ends_list_of_arms and _ONLY_LISTED.fullmatch(between) is not None
        ends_list_of_arms = is_listed or (
            has_change and _are_two_arms(passage, first, second, between)
        )
        for one, other in ((first, second), (second, first)):
            if one.skipped:
                continue
            if (ends_list_of_arms and _is_change(one)) or _is_rate(passage, one, other):
                one.skipped = ONE_ARM


def _is_change(statement: Statement) -> bool:
    """Return whether only words such as "rose by" made this a difference."""
    return statement.measure in (measures.CHANGE, "estimate")


def _are_two_arms(passage: Passage, first: Statement, second: Statement, between: str) -> bool:
    after = _words_after(passage, second)
    if _AGAINST_CONTROLS.search(between) or _AGAINST_CONTROLS.search(after):
        return False  # two treatments, each against the controls
    if _IN_CONTROLS.match(after) or _IN_EACH_GROUP.match(after):
        return True
    if _is_named_effect(passage, first, second):
        return False
    if _IN_CONTROLS.match(between) or _CONTROLS_HAVE.search(between):
        return True
    return bool(_IN_A_GROUP.match(after) or _SET_AGAINST.search(between))


def _is_named_effect(passage: Passage, first: Statement, second: Statement) -> bool:
    """Return whether the second value is called a ratio or a difference, and so is no arm's."""
    start = max(first.quoted[1], second.start - _REACH)
    names = measures.names(passage, start, second.end)
    return any(name.kind in (measures.RATIO, measures.DIFFERENCE) for name in names)


def _is_rate(passage: Passage, one: Statement, other: Statement) -> bool:
    """Return whether the name of a ratio stands for a percentage in the other arm.

    "OR" may be an overall response, and its percent sign is often written only once.
    """
    if not one.is_ratio_interval or not passage.text.endswith("%", 0, other.end):
        return False
    name = re.compile(rf"\b{re.escape(one.measure)}\b[ ):=,]*(?:[\d.]+|$)")
    if not name.search(passage.text, max(other.start - 30, 0), other.end):
        return False
    return all(
        _NAMES_A_GROUP.search(_words_before(passage, each))
        or _IN_A_GROUP.match(_words_after(passage, each))
        for each in (one, other)
    )


def _words_before(passage: Passage, statement: Statement) -> str:
    start = statement.quoted[0]
    return passage.text[max(passage.sentence_start(start), start - _REACH) : start]


def _words_after(passage: Passage, statement: Statement) -> str:
    end = statement.quoted[1]
    return passage.text[end : min(passage.sentence_end(statement.start), end + _REACH)]
