"""Every result in a text. What stands together is one result, and its parts check one another.

A measure or a level that is named once carries over to the results that follow, unless the words or
the interval's shape show another quantity. If two limits are very close, as 1.00 and 1.02 are, an
exact p-value that fits them gives z.

We skip and count means, shares, numbers needed to treat, changes within one arm, ranges, credible
intervals, measures of the form 1 − ratio, p-values for interaction and thresholds. "Rose by 1.2"
may be a factor, so a change is read only if it has a unit. If a sentence gives one arm's change
beside another's, both are skipped. Whether a result is kept must never depend on where its interval
lies.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

import numpy as np

from selective_eb.errors import InputError
from selective_eb_reader.agreement import apart, close, contradict
from selective_eb_reader.sentences.arms import skip_single_arms
from selective_eb_reader.sentences.intervals import intervals
from selective_eb_reader.sentences.passage import Passage
from selective_eb_reader.sentences.quantity import UNIT
from selective_eb_reader.sentences.statement import (
    FROM_P,
    LONGEST,
    NOT_SIGNIFICANT,
    P_DISAGREES,
    PARTS_DISAGREE,
    R_SQUARED,
    Scan,
    Statement,
)
from selective_eb_reader.sentences.statistics import statistics, z_of_p
from selective_eb_reader.sentences.unread import with_unread

ONLY_P = "only its p-value could be read"
SEVERAL_RESULTS = "holds more than one result"

_KINDS = ("test", "interval", "estimate", "p")  # the earlier lose less to rounding
# Between the parts of one result stand punctuation, and asides such as "d = 0.9" or "3 trials".
_JOIN = re.compile(
    r"(?:[ ,;:()\[\]%]|[^\s,;=()]{1,8} ?= ?-?[\d.,]*\d|\b(?:\d+ (?:trials|studies)|with|adjusted"
    r"|two-sided|log-rank)\b){0,12}"
)
# A few words may part an interval from its p-value, but a p-value after an arm compares the arms.
_LEADS_TO_P = re.compile(
    rf"[)\]]+(?:{UNIT.pattern}|{UNIT.pattern}/\w+| [cm]?m[23])?"
    r"(?: (?:at|in|for)(?: (?!and |but |groups?|arms?|placebo|controls?)[a-z-]+){1,3}"
    r"| (?:is|was) (?:\w+ ){0,2}significant)?(?:, | [(\[])"
)
_LONGEST_JOIN = 60
_LONGEST_ITEM = 80  # characters of a line in a list
# These may follow a number without a space, and include tests that we cannot convert.
_SHAPE_OF_TEST = re.compile(
    r"(?<![^\W\d_])(?:(?!r\(2\))(?:[tf][_ ]?[12]|[tfrqhw]s?|(?:chi|[χx]) ?-?\^?(?:2|sq\w*)?) ?"
    r"[(\[](?:df ?= ?)?\d[\d.,; n=]{0,24}[)\]]|z) ?[=<>] ?-?\.?\d"
)
_SHAPE_OF_P = re.compile(r"(?<![^\W\d_])(?<![ηω].)(?<![nh]2)p ?[=<>] ?0?\.\d")
_FURTHER_VALUE = re.compile(r" ?(?:[,;/&]|,? ?and) ?-?\d*\.\d+(?![\d%]| ?(?:%|[a-z]|[<=>]))")
_UNREAD = "limits that are damaged, or that nothing calls a confidence interval"
_NOT_A_TEST = "no p-value beside it shows that this is a test"


def scan(
    text: str, *, rounding: bool = False, scale: str | None = None, decimal: str | None = None
) -> Scan:
    """Find all results in running text. `scale` serves the intervals whose measure is not named."""
    passage = Passage(text, True, rounding, scale, decimal)
    statements = _results(passage)
    for start, end in passage.unread:
        unread = Statement("interval", "", start, end, skipped=_UNREAD)
        statements.append(unread.quoting(passage.cased, start, end))
    statements = with_unread(passage, statements)
    skip_single_arms(passage, statements)
    return Scan(statements)


def parse(
    text: str, *, rounding: bool = False, scale: str | None = None, decimal: str | None = None
) -> Statement:
    """Read a text that is offered as one result, or raise `InputError` with a short reason."""
    if len(text) > LONGEST:
        raise InputError(f"longer than {LONGEST:,} characters")
    passage = Passage(text, False, rounding, scale, decimal)
    found = [r for r in _results(passage) if r.skipped != R_SQUARED]
    ends_in_ns = re.search(r"(?:^|, )(?:ns|n\.s\.?)$", passage.text)
    if (ends_in_ns and not found) or passage.text in NOT_SIGNIFICANT:
        return Statement("p", "p", 0, len(text), *z_of_p("0.05", ">", False), p=">0.05")
    best = _most_exact(found)
    if _has_further_result(passage.text, best):
        raise InputError(SEVERAL_RESULTS)
    if best.kind == "p" and re.search(r"[)\]] ?[=<>]? ?-?\.?\d", passage.text[: best.start]):
        best.doubts += (ONLY_P,)
    return best


def _most_exact(found: list[Statement]) -> Statement:
    """Return the one result of the kind that loses least, or raise `InputError`."""
    if not found:
        raise InputError("no test statistic, confidence interval or p-value found")
    kind = min((result.kind for result in found), key=_KINDS.index)
    of_kind = [result for result in found if result.kind == kind]
    readable = [result for result in of_kind if not result.skipped]
    if len(readable) > 1:
        raise InputError(SEVERAL_RESULTS)
    if not readable:
        raise InputError(of_kind[0].skipped)
    return readable[0]


def _has_further_result(text: str, read: Statement) -> bool:
    """Return whether the text has the shape of several results, of which only one was read."""
    if len(_SHAPE_OF_TEST.findall(text)) > 1:
        return True
    if read.kind == "p" and len(_SHAPE_OF_P.findall(text)) > 1:
        return True
    return read.kind in ("test", "p") and _FURTHER_VALUE.match(text, read.end) is not None


def looks_like_statement(text: str) -> bool:
    """Return whether the text can be read as one result."""
    try:
        parse(text, scale="difference", decimal=",")
    except InputError:
        return False
    return True


def _results(passage: Passage) -> list[Statement]:
    with np.errstate(all="ignore"):
        parts = sorted([*intervals(passage), *statistics(passage)], key=lambda part: part.start)
        return [_joined(passage, group) for group in _groups(passage, parts)]


def _groups(passage: Passage, parts: list[Statement]) -> Iterator[list[Statement]]:
    """Divide the parts into runs that each describe one result."""
    group: list[Statement] = []
    for part in parts:
        if group and not _continues(passage, group, part):
            yield group
            group = []
        group.append(part)
    if group:
        yield group


def _continues(passage: Passage, group: list[Statement], part: Statement) -> bool:
    """Return whether a part belongs to the same result as those before it."""
    if any(part.kind == other.kind for other in group):
        return False
    between = passage.text[max(other.end for other in group) : part.start]
    if "\n" in between:
        return False
    # "(p = 0.01), (OR …" or "p = 0.01; t(30) = …" ends one result and starts the next.
    if group[-1].kind == "p" and (re.search(r"[)\]]", between) or (group[1:] and ";" in between)):
        return False
    if len(between) <= _LONGEST_JOIN and _JOIN.fullmatch(between):
        return True
    follows_interval = group[-1].kind == "interval" and not group[-1].skipped
    if part.kind == "p" and follows_interval and _LEADS_TO_P.fullmatch(between):
        return True
    is_near_p = part.kind == "p" and len(between) <= 2 * _LONGEST_JOIN
    return is_near_p and _in_one_bracket(passage, group[0].start, part.start)


def _in_one_bracket(passage: Passage, start: int, end: int) -> bool:
    """Return whether a p-value shares a bracket with a result, and so belongs to it."""
    before = passage.text[max(passage.sentence_start(start), start - _LONGEST_JOIN) : start]
    steps = [1 if sign in "([" else -1 for sign in re.findall(r"[()\[\]]", passage.text[start:end])]
    depths = list(accumulate(steps, initial=0))
    if min(depths) < 0:
        return False
    if re.search(r"[(\[][^)\]]*$", before):
        return True
    return len(depths) > 1 and min(depths[1:]) > 0  # the result's own bracket is still open


def _joined(passage: Passage, group: list[Statement]) -> Statement:
    """Let one part stand for the result, checked against the others, and quote them all."""
    p = next((part for part in group if part.kind == "p"), None)
    best = _best_part(group, passage.prose)
    if p is None and passage.prose and _may_be_no_test(passage, best):
        best.skipped = _NOT_A_TEST
    others = [part for part in group if part is not best and part is not p and not part.skipped]
    if not best.skipped and any(_parts_disagree(best, other) for other in others):
        best.doubts += (PARTS_DISAGREE,)
    if p and p is not best and not (p.skipped or best.skipped):
        _check_against_p(best, p)
    start = min(part.start if part.named_at is None else part.named_at for part in group)
    return best.quoting(passage.cased, start, max(part.end for part in group))


def _best_part(group: list[Statement], is_prose: bool) -> Statement:
    """Return the most exact part. In prose, a ratio interval comes first."""

    def rank(part: Statement) -> tuple[bool, bool, bool, bool, int]:
        is_preferred = is_prose and part.is_ratio_interval
        is_square, is_p = part.skipped == R_SQUARED, part.kind == "p"
        return is_square, is_p, bool(part.skipped), not is_preferred, _KINDS.index(part.kind)

    return min(group, key=rank)


def _may_be_no_test(passage: Passage, part: Statement) -> bool:
    """Return whether this may be a z-score of height, say, or the relaxation time T(2)."""
    is_time = passage.text.startswith(("t(1)", "t(2)"), part.start)
    if part.kind != "test" or not (part.measure == "z" or is_time):
        return False
    return not _has_own_line(passage, part)


def _has_own_line(passage: Passage, part: Statement) -> bool:
    """Return whether this stands on a short line in a list of results."""
    start, end = passage.sentence_start(part.start), passage.sentence_end(part.start)
    if end - start > _LONGEST_ITEM:
        return False
    return "\n" in passage.text[max(start - len("\n10. "), 0) : end]  # it may be numbered


def _parts_disagree(first: Statement, second: Statement) -> bool:
    """Return whether two of an interval, a standard error and a test contradict each other."""
    spans = []
    for part in (first, second):
        assert part.with_rounding
        least, most = part.with_rounding()
        spans.append((least, max(most, part.t)))  # an estimate over its standard error is t, not z
    if contradict(spans[0], spans[1]):
        return True
    # A test is often written without its sign, so only a minus sign can be wrong.
    test, effect = (first, second) if first.kind == "test" else (second, first)
    is_clear = min(least for least, _ in spans) > 0
    return test.kind == "test" and test.negative and not effect.negative and is_clear


def _check_against_p(result: Statement, p: Statement) -> None:
    result.p = p.p
    if _disagree(result, p):
        result.doubts += (P_DISAGREES,)
    elif result.is_coarse and p.p[0] not in "<>" and p.most < np.inf:
        _take_z_from_p(result, p)


def _take_z_from_p(result: Statement, p: Statement) -> None:
    """Replace the z of coarse limits by that of their p-value, if rounding explains the gap."""
    assert result.with_rounding and p.with_rounding
    differ = not close((result.least, result.most), p.with_rounding())
    if differ and not apart(result.with_rounding(), p.with_rounding(), exact=True):
        if result.effect and min(result.least, p.least) > 0:
            result.effect = replace(result.effect, se=result.effect.se * result.least / p.least)
        result.least, result.most, result.with_rounding = p.least, p.most, p.with_rounding
        result.doubts += (FROM_P,)


def _disagree(result: Statement, p: Statement) -> bool:
    exact = result.kind == "test"
    if result.least <= p.most + 0.05 and p.least <= result.most + 0.05:  # most do, and cheaply
        return False
    assert result.with_rounding and p.with_rounding
    return bool(contradict(result.with_rounding(), p.with_rounding(), exact))
