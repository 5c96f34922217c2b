"""Results that come as two groups' summaries."""

import re

import numpy as np

from selective_eb.errors import InputError
from selective_eb.keywords import mention
from selective_eb_reader.cells import by_label
from selective_eb_reader.forms.groups import (
    SD,
    from_counts,
    from_means,
    from_standardized,
)
from selective_eb_reader.headings import arm_label, words_of
from selective_eb_reader.meaning import spreads
from selective_eb_reader.meaning.descriptions import HEDGES_G, measure_named
from selective_eb_reader.meaning.names import NON_EVENT_WORD
from selective_eb_reader.meaning.reading import Formula, Reading
from selective_eb_reader.options import EVENTS


def means(rows: Reading) -> None:
    """Read two groups' means, spreads and sizes."""
    m1, m2, sd1, sd2 = (rows.numbers(role, "estimate") for role in ("mean1", "mean2", "sd1", "sd2"))
    n1, n2 = (rows.numbers(role, "count").least for role in ("n1", "n2"))
    by_name, is_converted = _kind_of_spread(rows), None
    if by_name == SD:
        is_converted = spreads.look_converted(rows, "spread", m1.middle, sd1.middle, n1)
    kind1 = kind2 = spreads.kinds(rows, "spread", by_name, is_converted)
    if "spread2" in rows.columns:
        kind2 = spreads.kinds(rows, "spread2", by_name, is_converted)
    rows.convert(Formula(from_means, m1, sd1, kind1, n1, m2, sd2, kind2, n2))


def standardized(rows: Reading) -> None:
    """Read Cohen's d or Hedges's g, with two groups' sizes."""
    d = rows.numbers("d", "estimate")
    n1, n2 = (rows.numbers(role, "count").least for role in ("n1", "n2"))
    words = words_of(rows.name("d"))
    is_g = np.full(len(n1), re.search(r"\bg\b|hedge", words) is not None)
    measure = "Hedges's g, by its name" if is_g[0] else "Cohen's d"
    if not (is_g[0] or re.search(r"\bd\b|cohen", words)):
        measure += ". If it is Hedges's g, as metafor's SMD is, rename the column to g"
        if "measure" in rows.columns:
            is_g = by_label(rows.columns["measure"], measure_named) == HEDGES_G
        if is_g.any():
            measure = f"Hedges's g where {rows.name('measure')!r} says so, and else as Cohen's d"
    rows.note(
        f"Took {rows.name('d')!r} as {measure}. This assumes two independent groups: the z-scores "
        "of repeated measures, matched pairs or clusters would be wrong."
    )
    rows.convert(Formula(from_standardized, d, n1, n2, is_g))


def _kind_of_spread(rows: Reading) -> str:
    """Say what the headings call the spreads, unless the user has given one kind for all."""
    if rows.options.one_spread:
        return SD
    kind = spreads.by_headings(rows.name)
    if kind != SD and "spread" not in rows.options.named:
        what = spreads.IN_WORDS[kind]
        rows.note(f"Took {rows.name('sd1')!r} and {rows.name('sd2')!r} as {what}, by name.")
    return kind


def events(rows: Reading) -> None:
    """Read two groups' events, with their sizes or their non-events."""
    _refuse_non_events_as_sizes(rows)
    given = {role: rows.numbers(role, "count").least for role in rows.columns}
    a, c = given["events1"], given["events2"]
    b, d = (
        (given["rest1"], given["rest2"]) if "rest1" in given else (given["n1"] - a, given["n2"] - c)
    )
    rows.convert(Formula(from_counts, a, b, c, d))
    if rows.is_check:  # RevMan writes 0 events for outcomes that are not counts
        rows.reject("no events", a + c == 0)


def _refuse_non_events_as_sizes(rows: Reading) -> None:
    if all(arm_label(NON_EVENT_WORD, rows.name(role)) for role in ("n1", "n2")):
        cells = ",".join(rows.name(role) for role in EVENTS)
        raise InputError(
            f"{rows.name('n1')!r} is named like those without the event, but was given as the "
            f"size of a group. Use {mention({'cells': cells})}, or rename the column."
        )
