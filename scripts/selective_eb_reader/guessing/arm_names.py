"""Recognize two groups' summaries by their matching names, such as T_mean and C_mean."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import TypeAlias

from selective_eb_reader.checks.columns import Column
from selective_eb_reader.guessing.candidate import OFFERED, USUAL, Candidate
from selective_eb_reader.headings import arm_label
from selective_eb_reader.meaning.catalogue import MEANS_WITH_ERRORS
from selective_eb_reader.meaning.names import MEAN_WORD, SIZE_WORD, SPREAD_WORDS, TIME_WORD
from selective_eb_reader.options import EVENTS, MEANS

Arms: TypeAlias = dict[str, list[Column]]  # each group's label, and its columns in order

_EVENTS = "events?|cases|deaths?|responders?|x"
_CONTROL = re.compile(r".*(?:2i?|control|ctrl|placebo|compar).*|plac?|pbo|ci?|cg|con|cont|ctl")
_TREATED = re.compile(r".[ig]?|exp.*|tr(?:t|eat).*|int.*")


def columns_of_arms(columns: list[Column]) -> list[Column]:
    """Return the means and spreads that describe two or more groups, and so are no effects."""
    matched = (_arms(columns, MEAN_WORD, spread).values() for spread in SPREAD_WORDS.values())
    return [column for arms in matched if len(arms) > 1 for arm in arms for column in arm]


def pairs_of_arms(columns: list[Column]) -> Iterator[Candidate]:
    """Yield the pairs of groups that have means with spreads, or events, and sizes."""
    with_sds = _arms(columns, MEAN_WORD, SPREAD_WORDS["SDs"], SIZE_WORD)
    for kind, spread in SPREAD_WORDS.items():
        arms = _arms(columns, MEAN_WORD, spread, SIZE_WORD)
        # Beside columns of SDs, those of standard errors serve the rows that have no SD.
        is_second = kind == "standard errors" and arms.keys() == with_sds.keys()
        yield from _pairs(MEANS_WITH_ERRORS if is_second else "means", MEANS, arms)
    counted = {
        label: [events, size]
        for label, (events, size) in _arms(columns, _EVENTS, SIZE_WORD).items()
        if events.is_whole and (events.values > size.values).mean() < 0.1
    }
    yield from _pairs("events", EVENTS, counted)


def control_last(labels: Iterable[str]) -> list[str]:
    """Order the labels of groups so that any controls come last."""
    return sorted(labels, key=lambda label: bool(_CONTROL.fullmatch(label)))


def is_usual_label(label: str) -> bool:
    """Return whether a group is often called so, as by a letter, "exp" or "control"."""
    return bool(_TREATED.fullmatch(label) or _CONTROL.fullmatch(label))


def are_two_groups(first: str, second: str) -> bool:
    """Return whether two labels may be those of different people, and not of two times."""
    return TIME_WORD.findall(first) == TIME_WORD.findall(second)


def has_control(first: str, second: str) -> bool:
    """Return whether the second label, and only that, is of a control or a second group."""
    return bool(_CONTROL.fullmatch(second)) and not _CONTROL.fullmatch(first)


def _pairs(form: str, roles: tuple[str, ...], arms: Arms) -> Iterator[Candidate]:
    for first, second in combinations(control_last(arms)[:10], 2):
        if are_two_groups(first, second):
            columns = dict(zip(roles, arms[first] + arms[second], strict=True))
            is_plain = has_control(first, second) and len(arms) == 2
            yield Candidate(form, columns, USUAL if is_plain else OFFERED, is_plain)


def _arms(columns: list[Column], *parts: str) -> Arms:
    """Find the labels under which there is a column for each of the parts."""
    found: dict[str, list[list[Column]]] = defaultdict(lambda: [[] for _ in parts])
    for (i, part), column in product(enumerate(parts), columns):
        if (label := arm_label(part, column.name)) and column.is_numeric:
            found[label][i].append(column)
    # A group with two sizes, say, leaves it open which is meant.
    complete = (label for label, some in found.items() if all(some) and len(some[-1]) == 1)
    return {label: [some[0] for some in found[label]] for label in complete}
