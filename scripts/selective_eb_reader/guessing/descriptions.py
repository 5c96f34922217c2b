"""Find the columns that describe the rows, mostly by their cells."""

import re
from collections.abc import Callable, Iterable, Mapping

from selective_eb.notes import Note
from selective_eb_reader.checks.columns import Column
from selective_eb_reader.forms.groups import SD, SE, VARIANCE
from selective_eb_reader.meaning.descriptions import (
    is_about_design,
    is_about_spread,
    is_paired,
    is_yes_or_no,
    label_of_flag,
    measure_named,
    spread_named,
)

_NEARLY_ALL = 0.8  # of the filled cells; "SE" and "OR" are also the codes of places
_MEASURE = re.compile(r"\b(?:metric|measure|statistic|model|es|effect|estimate)\b")


def of_spread(columns: Iterable[Column]) -> list[Column]:
    """Return the columns that say whether a row's spread is an SD, a standard error or the like."""
    found = []
    for column in columns:
        # Under such a heading, other cells may say anything, such as "unclear".
        share = 0 if is_about_spread(column.name) else _NEARLY_ALL
        # "CI" alone says too little.
        if {SD, SE, VARIANCE} & set(_kinds_in(column, spread_named, share)):
            found.append(column)
    return found


def of_measure(columns: list[Column]) -> list[Column]:
    """Return the columns that name each row's measure, or else those that name some rows'."""
    if found := [column for column in columns if _kinds_in(column, measure_named)]:
        return found
    return [
        column
        for column in columns
        if _MEASURE.search(column.words) and _kinds_in(column, measure_named, share=0)
    ]


def of_design(columns: Iterable[Column]) -> list[Column]:
    """Return the columns that may say that some rows are of paired or clustered data."""
    return [
        column
        for column in columns
        if is_about_design(column.name) or any(map(is_paired, set(column.filled)))
    ]


def for_each_group(spreads: list[Column], chosen: Mapping[str, Column]) -> list[Column] | None:
    """Order two columns as the two groups are, by the words that they share with each spread."""
    if len(spreads) != 2 or "sd1" not in chosen:
        return None
    first, second = (_parts(chosen[role]) for role in ("sd1", "sd2"))
    for pair in (spreads, spreads[::-1]):
        words = [_parts(column) for column in pair]
        if words[0] & (first - second) and words[1] & (second - first):
            return pair
    return None


def _parts(column: Column) -> set[str]:
    return set(re.findall(r"\d+|[^\W\d]+", column.words))


def on_unused_kinds(used: Mapping[str, Column], columns: Iterable[Column]) -> list[Note]:
    """Warn if one column gave both groups' kinds of spread, while another says otherwise."""
    named = used["spread"]
    others = [column for column in of_spread(columns) if column.cells != named.cells]
    if "spread2" in used or not others:
        return []
    text = (
        f"{named.name!r} was applied to both groups, but {others[0].name!r} names other kinds of "
        "spread. If each is for one group, end their headings as that group's spread ends."
    )
    return [Note.warning("doubtful-column", text)]


def _kinds_in(
    column: Column, kind_of: Callable[[str], str], share: float = _NEARLY_ALL
) -> list[str]:
    """Return the kinds that a column names, or none unless that share of its cells name one."""
    if is_yes_or_no(column.filled):
        # A column of 0 and 1 under a short name may be any dummy variable.
        is_flag = not column.is_numeric or label_of_flag(column.name) != column.words
        return [kind] if is_flag and (kind := kind_of(label_of_flag(column.name))) else []
    if column.is_numeric:
        return []
    kinds = {cell: kind_of(cell) for cell in set(column.filled)}
    named = [kinds[cell] for cell in column.filled if kinds[cell]]
    return named if len(named) >= share * len(column.filled) else []
