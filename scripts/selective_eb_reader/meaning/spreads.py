"""Decide whether each row's spread is an SD, a standard error or a variance.

A column may say so for each row. But it may as well record what the paper reported, in a table
whose spreads have all been converted. So we follow it only if the user or the numbers bear it out.
"""

from collections.abc import Callable

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.keywords import mention
from selective_eb_reader.cells import by_label
from selective_eb_reader.forms.groups import SD, SE, VARIANCE
from selective_eb_reader.headings import arm_label, without, words_of
from selective_eb_reader.meaning.descriptions import OTHER_SPREAD, spread_named
from selective_eb_reader.meaning.names import MEAN_WORD, SPREAD_WORDS
from selective_eb_reader.meaning.reading import Reading

IN_WORDS = {SD: "SDs", SE: "standard errors", VARIANCE: "variances"}

_FEWEST = 10  # rows of each kind, from which their sizes can be compared


def by_headings(heading_of: Callable[[str], str]) -> str:
    """Return the kind that both groups' spreads are named as. `heading_of` takes a role."""

    def is_named(kind: str, arm: int) -> bool:
        name, word = heading_of(f"sd{arm}"), SPREAD_WORDS[IN_WORDS[kind]]
        label = arm_label(MEAN_WORD, heading_of(f"mean{arm}"))
        return bool(without(word, words_of(name)) or (label and arm_label(word, name) == label))

    for kind in (VARIANCE, SE):
        if is_named(kind, 1) and is_named(kind, 2):
            return kind
    return SD


def kinds(rows: Reading, role: str, by_name: str, is_converted: bool | None) -> Array:
    """Return each row's kind of spread, given the role of the column that may label it.

    `by_name` is what the heading of the spreads says. `is_converted` is what the numbers say about
    whether all are of that kind, or None if they do not tell.
    """
    if rows.options.one_spread or role not in rows.columns:
        return np.full(len(rows.usable), rows.options.one_spread or by_name)
    labels = by_label(
        rows.columns[role], lambda text: text and (spread_named(text) or OTHER_SPREAD)
    )
    others = rows.usable & (labels != "") & (labels != by_name)
    if not others.any():
        return np.full(len(labels), by_name)

    follow, ignore = (mention({"spread": value}) for value in (rows.name(role), by_name))
    finding = f"{rows.name(role)!r} says that {others.sum():,} rows hold no {IN_WORDS[by_name]}"
    if "spread" not in rows.options.named:
        if is_converted is None:
            raise InputError(
                f"What do the spreads hold? The column {finding}. Add one of these:\n"
                f"  {follow}   (if each row holds what that column says)\n"
                f"  {ignore}   (if all have been converted)"
            )
        if is_converted:
            rows.warn(
                "doubtful-column",
                f"{finding}, but their numbers look converted, so we took all as "
                f"{IN_WORDS[by_name]}. Confirm that with {ignore}, or else use {follow}.",
            )
            return np.full(len(labels), by_name)
    rows.note(f"The column {finding}, and we followed it. {ignore} overrides.")
    rows.reject("the spread is no SD, standard error or variance", labels == OTHER_SPREAD, True)
    return np.where(labels == "", by_name, labels)


def look_converted(rows: Reading, role: str, mean: Array, spread: Array, n: Array) -> bool | None:
    """Compare the spreads labelled as standard errors with those labelled as SDs.

    Relative to their means, the first are smaller by about √n, unless they have been converted.
    """
    if role not in rows.columns:
        return None
    labels = by_label(rows.columns[role], lambda text: spread_named(text) if text else SD)
    size = np.log(spread / np.abs(mean))
    errors, sds = (rows.usable & np.isfinite(size) & (labels == kind) for kind in (SE, SD))
    if min(errors.sum(), sds.sum()) < _FEWEST:
        return None
    gap = (np.median(size[sds]) - np.median(size[errors])) / np.median(np.log(n[errors]) / 2)
    if abs(gap) < 0.3:
        return True
    return False if abs(gap - 1) < 0.3 else None
