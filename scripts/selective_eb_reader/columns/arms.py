"""Results that come as two groups' summaries."""

import re
from collections.abc import Callable

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.keywords import mention
from selective_eb.notes import Note
from selective_eb_reader import convert
from selective_eb_reader.columns.coded import FEW_DF
from selective_eb_reader.columns.names import (
    MEAN_WORD,
    NON_EVENT_WORD,
    SPREAD_WORDS,
    arm_label,
    without,
    words_of,
)
from selective_eb_reader.columns.reading import Reading
from selective_eb_reader.options import EVENTS
from selective_eb_reader.sentences.statement import ENOUGH_DF

EMPTY_CELL = "a 2×2 table with an empty cell, so 0.5 was added to all four"
ONE_SD_ZERO = "an SD of 0 in one group, so the pooled SD comes from the other"
FEW_EVENTS = "a 2×2 table with a cell below 5, so its z is not quite normal"
_AS_SD = {"variances": lambda v, n: np.sqrt(v), "standard errors": lambda se, n: se * np.sqrt(n)}


def means(rows: Reading) -> None:
    """Read two groups' means as Student's t with the pooled SD, converted through its p-value."""
    m1, m2, sd1, sd2 = (rows.numbers(role, "estimate") for role in ("mean1", "mean2", "sd1", "sd2"))
    n1, n2 = (rows.numbers(role, "count").least for role in ("n1", "n2"))
    as_sd = _conversion_to_sd(rows)
    df = _degrees_of_freedom(rows, n1, n2)
    smaller_sd = np.minimum(sd1.middle, sd2.middle)
    rows.reject("a negative SD", smaller_sd < 0)
    rows.reject("a pooled SD of 0", (n1 - 1) * sd1.middle + (n2 - 1) * sd2.middle == 0)
    rows.remark(ONE_SD_ZERO, smaller_sd == 0)

    def se(first: Array, second: Array, some: Array) -> Array:
        a, b = n1[some], n2[some]
        first, second = as_sd(np.maximum(first, 0), a), as_sd(np.maximum(second, 0), b)
        squares = (a - 1) * first**2 + (b - 1) * second**2
        return np.sqrt(squares / df[some] * (1 / a + 1 / b))

    def z(some: Array, rounded: bool) -> convert.Span:
        a, b, s, r = (
            n.with_rounding(some) if rounded else (n.least[some], n.most[some])
            for n in (m1, m2, sd1, sd2)
        )
        errors = se(s[0], r[0], some), se(s[1], r[1], some)
        t = convert.from_estimate((a[0] - b[1], a[1] - b[0]), errors)
        return convert.from_test("t", t, 1, df[some])

    everything = np.arange(len(df))
    rows.least, rows.most = z(everything, False)
    rows.with_rounding = lambda some: z(some, True)
    rows.set_signs(m1.middle < m2.middle)
    rows.has_estimates = True

    rows.effect = lambda: _effect(
        rows, m1.middle - m2.middle, se(sd1.middle, sd2.middle, everything)
    )


def standardized(rows: Reading) -> None:
    """Read d or g with two groups' sizes as Student's t, converted through its p-value.

    For independent groups, t = d / √(1/n₁ + 1/n₂). Hedges's g is d times J = 1 − 3 / (4 df − 1).
    """
    d = rows.numbers("d", "estimate")
    n1, n2 = (rows.numbers(role, "count").least for role in ("n1", "n2"))
    df, se = _degrees_of_freedom(rows, n1, n2), np.sqrt(1 / n1 + 1 / n2)
    measure = "Cohen's d"
    if re.search(r"\bg\b|hedge", words_of(rows.name("d"))):
        measure, se = "Hedges's g, by its name", se * (1 - 3 / (4 * df - 1))
    rows.note(
        f"Took {rows.name('d')!r} as {measure}. This assumes two independent groups: the z-scores "
        "of repeated measures, matched pairs or clusters would be wrong."
    )

    def z(span: convert.Span, some: Array | slice) -> convert.Span:
        return convert.from_test("t", convert.from_estimate(span, (se[some],) * 2), 1, df[some])

    rows.least, rows.most = z(d.span, slice(None))
    rows.with_rounding = lambda some: z(d.with_rounding(some), some)
    rows.set_signs(d.middle < 0)
    rows.has_estimates = True
    rows.effect = lambda: _effect(rows, d.middle, se)


def _degrees_of_freedom(rows: Reading, n1: Array, n2: Array) -> Array:
    """Return those of Student's t, and reject the rows in which it is not defined."""
    df = n1 + n2 - 2
    rows.reject("an empty group, or fewer than 3 in both", (np.minimum(n1, n2) < 1) | (df < 1))
    rows.remark(FEW_DF, df < ENOUGH_DF)
    return df


def _effect(rows: Reading, difference: Array, se: Array) -> tuple[Array, Array, Array]:
    """Return each difference with the error that converts z back to it, as z is smaller than t."""
    se = np.where(rows.least > 1e-6, np.abs(difference) / rows.least, se)
    return difference, se, np.zeros(len(se), dtype=bool)


def _conversion_to_sd(rows: Reading) -> Callable[[Array, Array], Array]:
    """Return the function from a spread and a size to an SD, going by both spreads' names."""

    def is_named(what: str, arm: int) -> bool:
        name, word = rows.name(f"sd{arm}"), SPREAD_WORDS[what]
        label = arm_label(MEAN_WORD, rows.name(f"mean{arm}"))
        return bool(without(word, words_of(name)) or (label and arm_label(word, name) == label))

    for what, conversion in _AS_SD.items():
        if is_named(what, 1) and is_named(what, 2):
            rows.note(f"Took {rows.name('sd1')!r} and {rows.name('sd2')!r} as {what}, by name.")
            return conversion
    return lambda sd, n: sd


def events(rows: Reading) -> None:
    """Read 2×2 counts as the log odds ratio over its standard error, even with no events."""
    _refuse_non_events_as_sizes(rows)
    given = {role: rows.numbers(role, "count").least for role in rows.columns}
    a, c = given["events1"], given["events2"]
    b, d = (
        (given["rest1"], given["rest2"]) if "rest1" in given else (given["n1"] - a, given["n2"] - c)
    )
    cells = np.array([a, b, c, d])
    rows.reject("a negative count, or more events than people", cells.min(axis=0) < 0)
    rows.reject("an empty group", np.minimum(a + b, c + d) == 0)
    if rows.is_check:  # RevMan writes 0 events for outcomes that are not counts
        rows.reject("no events", a + c == 0)
    rows.remark(FEW_EVENTS, cells.min(axis=0) < 5)
    empty = cells.min(axis=0) == 0
    rows.remark(EMPTY_CELL, empty)
    a, b, c, d = cells = cells + np.where(empty, 0.5, 0)
    log_odds, se = np.log(a * d / (b * c)), np.sqrt((1 / cells).sum(axis=0))
    rows.least = rows.most = z = np.abs(log_odds) / se
    rows.with_rounding = lambda some: (z[some], z[some])
    rows.set_signs(log_odds < 0)
    rows.has_estimates = True
    rows.effect = lambda: (np.exp(log_odds), se, np.ones(len(z), dtype=bool))


def _refuse_non_events_as_sizes(rows: Reading) -> None:
    if all(arm_label(NON_EVENT_WORD, rows.name(role)) for role in ("n1", "n2")):
        cells = ",".join(rows.name(role) for role in EVENTS)
        raise InputError(
            f"{rows.name('n1')!r} is named like those without the event, but was given as the "
            f"size of a group. Use {mention({'cells': cells})}, or rename the column."
        )


def sparse_event_warnings(rows: Reading) -> list[Note]:
    """Warn if a tenth of the results come from 2×2 tables with few events."""
    sparse, usable = rows.usable_with(FEW_EVENTS).sum(), rows.usable.sum()
    if sparse < usable / 10:
        return []
    text = (
        f"{sparse:,} of {usable:,} results come from 2×2 tables with a cell below 5. With so few "
        "events z is not normal, and intervals for power and replication can miss the truth."
    )
    return [Note.warning("sparse-events", text)]
