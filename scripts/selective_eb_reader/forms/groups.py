"""The summaries of two independent groups: means, a standardized difference, or 2×2 counts."""

import numpy as np

from selective_eb.arrays import Array
from selective_eb_reader import convert
from selective_eb_reader.convert import Span
from selective_eb_reader.forms.conversion import FEW_DF, Conversion, Effects, middle
from selective_eb_reader.sentences.statement import ENOUGH_DF

SD, SE, VARIANCE = "sd", "se", "variance"  # the kinds of spread
EMPTY_CELL = "a 2×2 table with an empty cell, so 0.5 was added to all four"
ONE_SD_ZERO = "an SD of 0 in one group, so the pooled SD comes from the other"
FEW_EVENTS = "a 2×2 table with a cell below 5, so its z is not quite normal"
_TOO_FEW = "an empty group, or fewer than 3 in both"


def from_means(
    mean1: Span,
    spread1: Span,
    kind1: Array,
    n1: Array,
    mean2: Span,
    spread2: Span,
    kind2: Array,
    n2: Array,
) -> Conversion:
    """Convert two means by Student's t, to the |z| that has the same p-value.

    t = (m₁ − m₂) / (s·√(1/n₁ + 1/n₂)), where s² = ((n₁ − 1)s₁² + (n₂ − 1)s₂²) / (n₁ + n₂ − 2).
    Each `kind` says for each row whether that spread is an SD, a standard error or a variance.
    """
    df = n1 + n2 - 2

    def standard_error(first: Array, second: Array) -> Array:
        sd1, sd2 = _as_sd(first, n1, kind1), _as_sd(second, n2, kind2)
        return np.sqrt(((n1 - 1) * sd1**2 + (n2 - 1) * sd2**2) / df * (1 / n1 + 1 / n2))

    errors = standard_error(spread1[0], spread2[0]), standard_error(spread1[1], spread2[1])
    t = convert.from_estimate((mean1[0] - mean2[1], mean1[1] - mean2[0]), errors)
    z = convert.from_test("t", t, 1, df)
    first, second, difference = middle(spread1), middle(spread2), middle(mean1) - middle(mean2)
    return Conversion(
        z,
        is_negative=difference < 0,
        unusable={
            _TOO_FEW: (np.minimum(n1, n2) < 1) | (df < 1),
            "a negative SD": np.minimum(first, second) < 0,
            "a pooled SD of 0": (n1 - 1) * first + (n2 - 1) * second == 0,
        },
        remarks={FEW_DF: df < ENOUGH_DF, ONE_SD_ZERO: np.minimum(first, second) == 0},
        effects=Effects.of_t(difference, standard_error(first, second), z),
    )


def _as_sd(spread: Array, n: Array, kind: Array) -> Array:
    """Return the SD, which is se·√n for a standard error, and the root of a variance."""
    spread = np.maximum(spread, 0)
    return np.select([kind == SE, kind == VARIANCE], [spread * np.sqrt(n), np.sqrt(spread)], spread)


def from_standardized(d: Span, n1: Array, n2: Array, is_hedges_g: Array | bool) -> Conversion:
    """Convert Cohen's d by t = d / √(1/n₁ + 1/n₂), to the |z| that has the same p-value.

    Hedges's g is d times J = 1 − 3 / (4 df − 1), with df = n₁ + n₂ − 2.
    """
    df = n1 + n2 - 2
    se = np.sqrt(1 / n1 + 1 / n2) * np.where(is_hedges_g, 1 - 3 / (4 * df - 1), 1)
    z = convert.from_test("t", convert.from_estimate(d, (se, se)), 1, df)
    return Conversion(
        z,
        is_negative=middle(d) < 0,
        unusable={_TOO_FEW: (np.minimum(n1, n2) < 1) | (df < 1)},
        remarks={FEW_DF: df < ENOUGH_DF},
        effects=Effects.of_t(middle(d), se, z),
    )


def from_counts(a: Array, b: Array, c: Array, d: Array) -> Conversion:
    """Convert a 2×2 table, by z = log(ad / bc) / √(1/a + 1/b + 1/c + 1/d).

    The first group has a events and b non-events, and the second has c and d. If a cell is empty,
    0.5 is added to all four. So a trial without events is kept, and no row is lost for its result.
    """
    smallest = np.min([a, b, c, d], axis=0)
    unusable = {
        "a negative count, or more events than people": smallest < 0,
        "an empty group": np.minimum(a + b, c + d) == 0,
    }
    a, b, c, d = (cell + np.where(smallest == 0, 0.5, 0) for cell in (a, b, c, d))
    log_odds_ratio, se = np.log(a * d / (b * c)), np.sqrt(1 / a + 1 / b + 1 / c + 1 / d)
    z = np.abs(log_odds_ratio) / se
    return Conversion(
        (z, z),
        is_negative=log_odds_ratio < 0,
        unusable=unusable,
        remarks={FEW_EVENTS: smallest < 5, EMPTY_CELL: smallest == 0},
        effects=Effects(np.exp(log_odds_ratio), se, np.ones(len(z), dtype=bool)),
    )
