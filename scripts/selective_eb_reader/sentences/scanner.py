"""Every result in a text. What stands together is one result, and its parts check one another."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

import numpy as np

from selective_eb.errors import InputError
from selective_eb_reader.agreement import apart, close, contradict
from selective_eb_reader.sentences.intervals import intervals
from selective_eb_reader.sentences.passage import Passage
from selective_eb_reader.sentences.statement import (
    FROM_P,
    LONGEST,
    NOT_SIGNIFICANT,
    P_DISAGREES,
    R_SQUARED,
    Scan,
    Statement,
)
from selective_eb_reader.sentences.statistics import statistics, z_of_p

ONLY_P = "only its p-value could be read"

_KINDS = ("test", "interval", "estimate", "p")  # the earlier lose less to rounding
# Between the parts of one result stand punctuation, and asides such as "d = 0.9" or "3 trials".
_JOIN = re.compile(
    r"(?:[ ,;:()\[\]%]|[^\s,;=()]{1,8} ?= ?-?[\d.,]*\d|\b(?:\d+ (?:trials|studies)|with|adjusted"
    r"|two-sided|log-rank)\b){0,12}"
)
_LONGEST_JOIN = 60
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
    return Scan(sorted(statements, key=lambda statement: statement.start))


def parse(
    text: str, *, rounding: bool = False, scale: str | None = None, decimal: str | None = None
) -> Statement:
    """Read a text that is offered as one result, or raise `InputError` with a short reason."""
    if len(text) > LONGEST:
        raise InputError(f"longer than {LONGEST:,} characters")
    passage = Passage(text, False, rounding, scale, decimal)
    found = [r for r in _results(passage) if r.skipped != R_SQUARED]
    if (
        not found and re.search(r"(?:^|, )(?:ns|n\.s\.?)$", passage.text)
    ) or passage.text in NOT_SIGNIFICANT:
        return Statement("p", "p", 0, len(text), *z_of_p("0.05", ">", False), p=">0.05")
    if not found:
        raise InputError("no test statistic, confidence interval or p-value found")
    kind = min((result.kind for result in found), key=_KINDS.index)
    best = [result for result in found if result.kind == kind]
    if len(best := [result for result in best if not result.skipped] or best[:1]) > 1:
        raise InputError("holds more than one result")
    if best[0].skipped:
        raise InputError(best[0].skipped)
    if kind == "p" and re.search(r"[)\]] ?[=<>]? ?-?\.?\d", passage.text[: best[0].start]):
        best[0].doubts += (ONLY_P,)
    return best[0]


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
    group: list[Statement] = []
    end = 0
    for part in parts:
        between = passage.text[end : part.start]
        adjoins = len(between) <= _LONGEST_JOIN and bool(_JOIN.fullmatch(between))
        if not adjoins and group and part.kind == "p" and len(between) <= 2 * _LONGEST_JOIN:
            adjoins = _in_one_bracket(passage, group[0].start, part.start)
        # "(p = 0.01), (OR …" or "p = 0.01; t(30) = …" ends one result and starts the next.
        follows_p = group and group[-1].kind == "p" and part.kind != "p"
        is_next = follows_p and (re.search(r"[)\]]", between) or (group[1:] and ";" in between))
        if group and (not adjoins or is_next or any(part.kind == other.kind for other in group)):
            yield group
            group = []
        group.append(part)
        end = max(end, part.end)
    if group:
        yield group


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
    """Let the most exact part stand for the result. In prose, a ratio interval comes first."""
    p = next((part for part in group if part.kind == "p"), None)
    others = [part for part in group if part is not p and part.skipped != R_SQUARED]

    def rank(part: Statement) -> tuple[bool, bool, int]:
        is_preferred = passage.prose and part.is_ratio_interval
        return bool(part.skipped), not is_preferred, _KINDS.index(part.kind)

    best = min(others, key=rank) if others else p or min(group, key=rank)
    is_doubtful = best.measure == "z" or passage.text.startswith(("t(1)", "t(2)"), best.start)
    if passage.prose and best.kind == "test" and is_doubtful and p is None:
        best.skipped = _NOT_A_TEST  # a z-score of height, or the relaxation time T(2)
    if p and p is not best and not (p.skipped or best.skipped):
        best.p = p.p
        if _disagree(best, p):
            best.doubts += (P_DISAGREES,)
        elif best.is_coarse and p.p[0] not in "<>" and p.most < np.inf:
            _take_z_from_p(best, p)
    start = min(part.start if part.named_at is None else part.named_at for part in group)
    return best.quoting(passage.cased, start, max(part.end for part in group))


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
