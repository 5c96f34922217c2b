"""Warn if a column says that some rows are not what their formula takes them to be."""

from collections.abc import Iterable
from functools import partial

import pandas as pd

from selective_eb.keywords import mention
from selective_eb.notes import Note
from selective_eb_reader.cells import by_label, cell_text
from selective_eb_reader.headings import arm_label, simplified
from selective_eb_reader.meaning import descriptions
from selective_eb_reader.meaning.names import SIZE_WORD, TIME_WORD
from selective_eb_reader.meaning.reading import Reading

# The roles of the two groups' own numbers, in each form that takes them to be independent.
_GROUPS = (("mean1", "mean2"), ("events1", "events2"), ("n1", "n2"))
_INDEPENDENT = "but {} give z only for independent groups, without pairs or clusters"
_REMEDY = "Give standard errors, or leave those rows out with `where=`."
_FITTING = {
    "d": (descriptions.COHENS_D, descriptions.HEDGES_G),
    "r": (descriptions.CORRELATION,),
}


def warnings(rows: Reading, designs: Iterable[pd.Series]) -> list[Note]:
    """Check the design, the measure and the headings. `designs` may describe each row's design."""
    forms = [
        rows,
        *(form for form in rows.agreeing_forms if (form.usable & rows.from_other_form).any()),
    ]
    texts = []
    for form in forms:
        texts += _on_pairing(form, designs) + _on_measures(form) + _on_sizes_as_cells(form)
    return [Note.warning("doubtful-column", text) for text in texts]


def _on_pairing(rows: Reading, designs: Iterable[pd.Series]) -> list[str]:
    roles = next((both for both in _GROUPS if both[0] in rows.columns), None)
    if roles is None:
        return []
    summaries = {"mean1": "two groups' means", "events1": "2×2 counts", "n1": "d and two sizes"}
    limit = _INDEPENDENT.format(summaries[roles[0]])
    first, second = (rows.name(role) for role in roles)
    if TIME_WORD.findall(simplified(first)) != TIME_WORD.findall(simplified(second)):
        return [
            f"{first!r} and {second!r} are named like two measurements of the same people, "
            f"{limit}. Give their difference with its standard error."
        ]
    for column in designs:
        is_dependent = partial(descriptions.is_dependent, heading=str(column.name))
        marked = rows.usable & by_label(descriptions.as_labels(column), is_dependent)
        if marked.any():
            label = cell_text(column.iloc[int(marked.argmax())])
            return [
                f"{column.name!r} has {label!r} or the like in {marked.sum():,} rows, {limit}. "
                f"{_REMEDY}"
            ]
    return []


def _on_measures(rows: Reading) -> list[str]:
    """Warn only, as the column may record what the paper gave before it was converted."""
    role = next((role for role in _FITTING if role in rows.columns), None)
    if role is None or "measure" not in rows.columns:
        return []
    kinds = by_label(rows.columns["measure"], descriptions.measure_named)
    is_other = rows.usable & (kinds != "") & ~pd.Series(kinds).isin(_FITTING[role]).to_numpy()
    if not is_other.any():
        return []
    label = cell_text(rows.columns["measure"].iloc[int(is_other.argmax())])
    return [
        f"{rows.name('measure')!r} names another measure, such as {label!r}, in "
        f"{is_other.sum():,} rows. Unless {rows.name(role)!r} has been converted there, their "
        f"z-scores are wrong. {_REMEDY}"
    ]


def _on_sizes_as_cells(rows: Reading) -> list[str]:
    """Warn if the non-events are named like sizes, and are never fewer than the events."""
    if "rest1" not in rows.columns:
        return []
    for arm in "12":
        is_named = arm_label(SIZE_WORD, rows.name(f"rest{arm}")) is not None
        is_negated = descriptions.is_negation(rows.name(f"rest{arm}"), rows.name(f"events{arm}"))
        are_fewer = (rows.values[f"rest{arm}"] < rows.values[f"events{arm}"])[rows.usable].any()
        if is_negated or are_fewer or not is_named:
            return []
    columns = ",".join(rows.name(role) for role in ("events1", "rest1", "events2", "rest2"))
    return [
        f"{rows.name('rest1')!r} is named like the size of a group, but was given as those without "
        f"the event. If it is the size, use {mention({'events': columns})}."
    ]
