"""Decide whether limits are those of a ratio or of a difference.

A difference lies midway between its limits, and a ratio at their geometric mean. Where a row's own
numbers cannot tell, its p-value, its label or the other rows may.

Rows that remain in doubt follow the rest of the table. In a table that mixes the two scales, their
z is taken to lie between the two readings. The methods that need exact values leave such rows out,
with a warning.
"""

import re

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb_reader.cells import by_label, last_digit
from selective_eb_reader.headings import simplified, words_of
from selective_eb_reader.meaning.descriptions import ONE_GROUP_CODES
from selective_eb_reader.meaning.names import RATIO_NAME
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.sentences import measures

RATIO, UNKNOWN, DIFFERENCE, NO_EFFECT = 1, 0, -1, -2

_CODES = {measures.RATIO: RATIO, measures.DIFFERENCE: DIFFERENCE, measures.REDUCTION: NO_EFFECT}
_ONE_GROUP = re.compile(
    r"(?:ls |geometric )?(?:mean|median)|(?:percent(?:age)?|proportion|number)(?: of .*)?|.*\brate"
    rf"|sensitivity|specificity|prevalence|auc|logit proportion|{ONE_GROUP_CODES}"
)
_OWN_SHARE, _SURE_SHARE = 0.1, 0.02  # of rows on the rarer scale, from which a table is mixed
_BLOCK = 10_000  # rows at a time, which stay in the processor's cache


def of_name(rows: Reading) -> int:
    """Return the scale that the user, or the heading of the estimates, gives for all rows."""
    if scale := rows.options.one_scale:
        return _CODES[scale]
    if rows.trusts_measure:
        return UNKNOWN
    return RATIO if re.fullmatch(RATIO_NAME, simplified(rows.name("estimate"))) else UNKNOWN


def is_called_difference(rows: Reading) -> bool:
    """Return whether a heading, such as "beta" or "log OR", says that the rows are no ratios."""
    words = words_of(rows.name("estimate") or rows.name("lower"))
    if kind := measures.kind_of_label(words):
        return kind == measures.DIFFERENCE
    return bool(re.search(r"\b(?:[bdg]|coef+)\b", words)) and "exp" not in words


def of_labels(rows: Reading) -> Array:
    """Return each row's scale according to a column that names its measure."""
    if "measure" not in rows.columns or rows.options.one_scale:
        return np.zeros(len(rows.usable), dtype=np.int8)

    def code(label: str) -> int:
        kind = measures.kind_of_label(label)
        return _CODES[kind] if kind else NO_EFFECT if _ONE_GROUP.fullmatch(label) else UNKNOWN

    labels = by_label(rows.columns["measure"], code).astype(np.int8)
    if "measure" in rows.options.named and not labels.any():
        raise InputError(
            f"The column {rows.name('measure')!r} names no measure. For `scale=`, its cells "
            "must say "
            '"ratio" or "difference", or name one, as "OR" or "mean difference" do.'
        )
    return labels


def leans(lower: Array, estimate: Array, upper: Array) -> tuple[Array, Array, Array]:
    """Measure how far each estimate is from the centre of its limits, beyond rounding.

    Returns that distance in half-widths as a difference, the same as a ratio, and whether the two
    centres are much further apart than rounding could put them.
    """
    blocks = [
        _leans(*(x[i : i + _BLOCK] for x in (lower, estimate, upper)))
        for i in range(0, max(len(lower), 1), _BLOCK)
    ]
    as_difference, as_ratio, are_apart = map(np.concatenate, zip(*blocks, strict=True))
    return as_difference, as_ratio, are_apart


def _leans(lower: Array, estimate: Array, upper: Array) -> tuple[Array, Array, Array]:
    numbers = lower, estimate, upper
    units = [last_digit(x) for x in numbers]
    # Trailing zeros may be lost, so a number is taken to be as fine as its row. But rounding to two
    # or three digits makes large numbers coarser than small ones, which a row with more rules out.
    finest = np.minimum(np.minimum(*units[:2]), np.minimum(units[2], 0.1))
    for unit, x in zip(units, numbers, strict=True):
        coarse = np.flatnonzero(unit > finest)
        second_digit = 10 ** (np.floor(np.log10(np.abs(x[coarse]))) - 1)
        second_digit[finest[coarse] < 1e-3 * second_digit] = 0
        unit[coarse] = np.minimum(unit[coarse], np.maximum(finest[coarse], second_digit))
    low, centre, high = (unit / 2 for unit in units)

    room, middle = centre + (low + high) / 2, (lower + upper) / 2
    as_difference = np.maximum(np.abs(estimate - middle) - room, 0) / (upper - middle)
    least = np.sqrt(np.maximum(lower - low, 0) * (upper - high))
    most = np.sqrt((lower + low) * (upper + high))
    beyond = np.maximum(np.maximum((estimate - centre) / most, least / (estimate + centre)), 1)
    as_ratio = np.log(beyond) / np.log(upper / np.maximum(lower, low)) * 2
    as_ratio[(lower < 0) | (estimate <= 0)] = np.inf
    return as_difference, as_ratio, middle - most > 4 * room


def of_numbers(lower: Array, lean: tuple[Array, Array, Array] | None) -> tuple[Array, Array]:
    """Return the scale that each row's own numbers suggest, and whether they leave no doubt."""
    told = np.where(lower < 0, DIFFERENCE, UNKNOWN).astype(np.int8)
    if lean is None:
        return told, np.zeros(len(lower), dtype=bool)
    as_difference, as_ratio, are_apart = lean
    told[as_difference > 3 * as_ratio] = RATIO
    told[(as_difference == 0) & (as_ratio > 0) | (lower < 0)] = DIFFERENCE
    sure = np.where(
        lower < 0, as_difference < 0.25, are_apart & (np.minimum(as_difference, as_ratio) == 0)
    )
    return told, sure


def as_named(rows: Reading, named: int, against: Array) -> Array:
    """Give every row the scale that was named. `against` marks the rows that fit the other."""
    if not rows.options.one_scale:
        if against.sum() > rows.usable.sum() / 2:
            raise question(
                f"The name {rows.name('estimate')!r} suggests one of them, but the places of the "
                "estimates within their intervals suggest the other"
            )
        rows.note(TOOK[named])
    rows.remark(OTHER_SCALE, against)
    if against.sum() > max(0.1 * rows.usable.sum(), 1):
        rows.warn(
            "doubtful-scale",
            f"{against.sum():,} estimates lie between their limits as they would on "
            "the other scale. If the table mixes ratios and differences, use `scale=COL`.",
        )
    return np.full(len(against), named, dtype=np.int8)


def settled(rows: Reading, told: Array, sure: Array, may_mix: bool) -> Array:
    """Give the undecided rows the scale of the others, unless the table mixes scales.

    A few midway estimates make it mixed only if `may_mix`: if a label or a negative limit says so.
    """
    ratios, differences = (int((rows.usable & (told == s)).sum()) for s in (RATIO, DIFFERENCE))
    usual = RATIO if ratios >= differences else DIFFERENCE
    rare = rows.usable & (told == -usual)
    total = ratios + differences
    if usual == RATIO and not may_mix and rare.sum() < _OWN_SHARE * total:
        rows.remark(OTHER_SCALE, rare)
        rare[:] = False
    is_mixed = rare.sum() >= max(_OWN_SHARE * total, 1) or (rare & sure).sum() >= max(
        _SURE_SHARE * total, 1
    )
    scale = told if is_mixed else np.where(rare, np.where(sure, told, UNKNOWN), usual)
    if (found := int((rows.usable & (scale == -usual)).sum())) > 0:
        counts = {usual: int((rows.usable & (scale == usual)).sum()), -usual: found}
        rows.note(
            f"Took {counts[RATIO]:,} rows as ratios and {counts[DIFFERENCE]:,} as "
            "differences, each by its own numbers or label. `scale=` overrides."
        )
    else:
        rows.note(TOOK[usual])
    return scale


OTHER_SCALE = (
    "the place of the estimate in its interval suggests the other scale (ratio or difference)"
)
TOOK = {
    RATIO: "Took the limits as ratios, with no effect at 1. `scale=` overrides.",
    DIFFERENCE: "Took the limits as differences, with no effect at 0. `scale=` overrides.",
}


def of_signs(rows: Reading, lower: Array, upper: Array) -> int:
    """Decide the scale of all rows from the share of negative limits, for want of anything else."""
    negative = float((lower[rows.usable] < 0).mean()) if rows.usable.any() else 0.0
    if 0.1 < negative < 0.25:
        raise question(
            f"{negative:.0%} of them have a negative limit, which is too many for ratios and "
            "few for differences"
        )
    scale = RATIO if negative <= 0.1 else DIFFERENCE
    rows.note(TOOK[scale])
    positive = rows.usable & (lower > 0)
    around_one = int((positive & (lower < 1) & (upper > 1)).sum())
    if scale == DIFFERENCE and around_one >= max(3, positive.sum() / 2):
        rows.warn(
            "doubtful-scale",
            f"{around_one:,} intervals are positive and hold 1, as those of ratios do. If "
            "the table mixes scales, name its estimates with `estimate=`, or use `scale=COL`.",
        )
    return scale


def warn_if_only_skewed(rows: Reading, scale: Array, lower: Array, as_ratio: Array) -> None:
    """Warn if supposed ratios may be another positive quantity, whose limits are skewed too."""
    ratios = rows.usable & (scale == RATIO)
    if ratios.sum() >= 3 and (lower[ratios].min() >= 1 or (as_ratio[ratios] > 0.02).mean() > 0.3):
        rows.warn(
            "doubtful-scale",
            "no label says that these are ratios. Their limits are skewed, as those of "
            "any positive quantity can be. If the value for no effect is 0 rather than 1, use "
            '`scale="difference"`.',
        )


def question(why: str) -> InputError:
    """Return the error that asks the user for the scale."""
    return InputError(
        f'Are the intervals for ratios or for differences? {why}. Use `scale="ratio"`, '
        '`scale="difference"`, or `scale=COL` for a column that says which.'
    )
