"""Estimates with limits, standard errors or variances."""

import re
from collections.abc import Callable

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.keywords import mention
from selective_eb.model.face_values import LEFT_OUT, UNCHANGED
from selective_eb_reader import agreement, convert
from selective_eb_reader.columns import scales
from selective_eb_reader.columns.names import simplified, usual_role
from selective_eb_reader.columns.numbers import Numbers, by_label
from selective_eb_reader.columns.reading import Reading
from selective_eb_reader.columns.scales import DIFFERENCE, NO_EFFECT, RATIO, UNKNOWN
from selective_eb_reader.sentences.measures import kind_of_label
from selective_eb_reader.sentences.statement import OFF_CENTRE, RATIO_LIMIT_NOT_POSITIVE

EITHER_SCALE = "either a ratio or a difference, so z is taken to lie between the two readings"


def intervals(rows: Reading) -> None:
    """Read confidence limits, as ratios or as differences."""
    estimate = None
    if "estimate" in rows.columns:
        estimate = rows.reader.numbers(rows.columns["estimate"], "estimate").middle
    labels, level = scales.of_labels(rows), _levels(rows)
    rows.reject("the measure is not an effect with a normal interval", labels == NO_EFFECT)
    lower, upper = rows.numbers("lower"), rows.numbers("upper")
    low, high = lower.middle, upper.middle
    rows.reject("lower limit above upper limit", low > high)
    if not rows.reader.rounding:
        rows.reject("equal limits", low == high, is_gap=True)

    def z(as_ratio: Array | bool, some: Array | slice, rounded: bool = False) -> convert.Span:
        spans = [
            n.with_rounding(np.asarray(some)) if rounded else _part(n.span, some)
            for n in (lower, upper)
        ]
        here = level if isinstance(level, float) else level[some]
        return convert.from_limits(_scaled(spans[0], as_ratio), _scaled(spans[1], as_ratio), here)

    lean = None
    if estimate is not None:
        lean = scales.leans(low, estimate, high)
        outside = ((estimate < low) | (estimate > high)) & (np.minimum(*lean[:2]) > 0)
        rows.reject("estimate outside its interval", outside)
    scale = _scale_of_limits(rows, low, high, labels, lean, z)
    is_ratio = scale == RATIO
    rows.reject(RATIO_LIMIT_NOT_POSITIVE, (scale != DIFFERENCE) & (lower.least <= 0), is_gap=True)
    if "measure" in rows.columns:
        as_percent = by_label(
            rows.columns["measure"], lambda text: bool(re.search("%|geom|perc|mean", text))
        )
        rows.reject("a ratio in percent", is_ratio & as_percent & (low > 20))
    if lean is not None:
        off_centre = np.where(is_ratio, lean[1], lean[0]) > agreement.OFF_CENTRE
        if "sides" in rows.columns:  # the other limit is then often a placeholder
            rows.reject("one-sided interval", off_centre & _is_one(rows, "sides"), is_gap=True)
        rows.remark(OFF_CENTRE, off_centre & (scale != UNKNOWN))

    rows.least, rows.most = z(is_ratio, slice(None))
    if len(either := np.flatnonzero(rows.usable & (scale == UNKNOWN))):
        rows.most, other = rows.most.copy(), z(True, either)
        rows.least[either] = np.minimum(rows.least[either], other[0])
        rows.most[either] = np.maximum(rows.most[either], other[1])
        rows.face_value = np.where(scale == UNKNOWN, LEFT_OUT, UNCHANGED)
        rows.remark(EITHER_SCALE, scale == UNKNOWN)
    rows.with_rounding = lambda some: z(is_ratio[some], some, rounded=True)
    rows.set_signs(np.where(is_ratio, low * high < 1, low + high < 0))
    rows.has_estimates = True

    def effect() -> tuple[Array, Array, Array]:
        a, b = (np.where(is_ratio, np.log(end), end) for end in (low, high))
        middle = np.where(is_ratio, np.exp((a + b) / 2), (a + b) / 2)
        shown = middle if estimate is None else np.where(np.isnan(estimate), middle, estimate)
        return shown, (b - a) / (2 * convert.critical_value(level)), is_ratio

    rows.effect = effect


def _scale_of_limits(
    rows: Reading,
    lower: Array,
    upper: Array,
    labels: Array,
    lean: tuple[Array, Array, Array] | None,
    z: Callable[[bool, Array], convert.Span],
) -> Array:
    told, sure = scales.of_numbers(lower, lean)
    named = scales.of_name(rows)
    # Only a label, or an estimate at the very centre for a ratio, overrules a name such as "beta".
    is_overruled = labels.any() or (rows.usable & sure & (told == RATIO)).any()
    if not (named or is_overruled) and scales.is_called_difference(rows):
        named, sure = DIFFERENCE, told != UNKNOWN
    if named:
        return scales.as_named(rows, named, rows.usable & (told == -named) & sure)

    labels = _without_logged_ratios(rows, labels, told)
    rows.reject("the measure and the limits disagree about the scale", sure & (labels * told == -1))
    told, sure = np.where(labels != UNKNOWN, labels, told), sure | (labels != UNKNOWN)
    has_evidence = bool((lean is not None and np.isfinite(lean[0]).any()) or labels.any())
    if rows.witness:
        some = np.flatnonzero(rows.usable & rows.witness.usable & ~sure & (lower > 0))
        seen = _part(rows.witness.span, some)
        not_ratio, not_difference = (agreement.apart(z(r, some), seen) for r in (True, False))
        verdict = not_difference.astype(np.int8) - not_ratio
        told[some] = np.where(told[some] == UNKNOWN, verdict, told[some])
        has_evidence = has_evidence or bool(verdict.any())
    if has_evidence and (told[rows.usable] != UNKNOWN).any():
        return _scale_by_rows(rows, lower, labels, lean, told, sure)
    return np.full(len(lower), scales.of_signs(rows, lower, upper), dtype=np.int8)


def _without_logged_ratios(rows: Reading, labels: Array, told: Array) -> Array:
    """Drop the labels of ratios if their numbers show logarithms, as with metafor's "RR"."""
    called_ratios = rows.usable & (labels == RATIO)
    are_logs = (called_ratios & (told == DIFFERENCE)).sum() > called_ratios.sum() / 4
    if are_logs and "measure" not in rows.options.named:
        return np.where(labels == RATIO, UNKNOWN, labels)
    return labels


def _scale_by_rows(
    rows: Reading,
    lower: Array,
    labels: Array,
    lean: tuple[Array, Array, Array] | None,
    told: Array,
    sure: Array,
) -> Array:
    """Settle the scale from what single rows suggest, and ask or warn if that is all there is."""
    has_support = labels.any() or kind_of_label(rows.name("estimate")) or rows.witness
    is_midway = (lower[rows.usable] >= 0).all() and (told[rows.usable] != RATIO).all()
    if is_midway and not (has_support or sure[rows.usable].any()):
        raise scales.question("No limit is negative, but the estimates lie midway between them")
    may_mix = bool(labels.any() or (sure & (lower < 0)).any())
    scale = scales.settled(rows, told, sure, may_mix)
    if not has_support and lean is not None:
        scales.warn_if_only_skewed(rows, scale, lower, lean[1])
    return scale


def _levels(rows: Reading) -> Array | float:
    """Return the two-sided level of each row. A blank takes the user's level, or else 95%."""
    in_name = re.search(r"(?<!\d)([89]\d(?:\.\d+)?)(?!\d)", rows.name("lower"))
    # "97.5%" on a limit may be its quantile, so only the lower limit's name is trusted.
    usual = rows.options.one_level or (float(in_name[1]) / 100 if in_name else 0.95)
    if "level" not in rows.columns:
        remedy = "" if rows.options.one_level else " `ci_level=` overrides."
        rows.note(f"Took the intervals to be at {100 * usual:g}%.{remedy}")
        if "sides" not in rows.columns:
            return usual
        level = np.full(len(rows.usable), usual)
    else:
        given = rows.reader.numbers(rows.columns["level"], "level")
        rows.remark(f"no level given, so taken as {100 * usual:g}%", given.missing)
        level = np.where(
            given.missing, usual, np.where(given.least > 1, given.least / 100, given.least)
        )
    if "sides" in rows.columns:
        level = np.where(_is_one(rows, "sides"), 2 * level - 1, level)
    rows.reject("level is not from 50% to below 100%", ~((level >= 0.5) & (level < 1)))
    return level


def _is_one(rows: Reading, role: str) -> Array:
    return by_label(rows.columns[role], lambda text: text.startswith(("1", "one")))


def estimates(rows: Reading) -> None:
    """Read estimates with their standard errors or variances."""
    estimate, role = rows.numbers("estimate"), "se" if "se" in rows.columns else "variance"
    spread = rows.numbers(role, "se")
    rows.reject(f"{'standard error' if role == 'se' else role} of 0 or less", spread.least <= 0)
    if usual_role(rows.name(role)) == (other := "variance" if role == "se" else "se"):
        rows.warn(
            "doubtful-column",
            f"{rows.name(role)!r} is named like a column for `{other}=`, but was given as "
            f"`{role}=`. A variance is the square of a standard error.",
        )

    def z(way: Array | int, some: Array | slice, rounded: bool = False) -> convert.Span:
        """Compute |z| in one of three ways.

        Way 0 is a difference. Way 1 is a ratio with the standard error of its logarithm. Way 2 is
        a ratio with that error times the ratio, as Stata prints it.
        """
        value, se = (
            n.with_rounding(np.asarray(some)) if rounded else _part(n.span, some)
            for n in (estimate, spread)
        )
        unit = np.where(way == 2, estimate.middle[some], 1)
        low, high = (np.maximum(end, 0) ** (1 if role == "se" else 0.5) / unit for end in se)
        return convert.from_estimate(_scaled(value, np.asarray(way) > 0), (low, high))

    way = _scale_of_estimates(rows, estimate, z)
    rows.reject("ratio of 0 or less", (way > 0) & (estimate.least <= 0))
    rows.least, rows.most = z(way, slice(None))
    rows.with_rounding = lambda some: z(way[some], some, rounded=True)
    rows.set_signs(estimate.middle < (way > 0))
    _warn_if_far_from_zero(rows)
    rows.has_estimates = True
    rows.effect = lambda: (
        estimate.middle,
        spread.middle ** (1 if role == "se" else 0.5) / np.where(way == 2, estimate.middle, 1),
        way > 0,
    )


def _warn_if_far_from_zero(rows: Reading) -> None:
    """Warn if the estimates behave as one group's means or shares do, whatever they are called."""
    z, signs = rows.least[rows.usable], rows.sign[rows.usable]
    if len(z) >= 10 and abs(signs.mean()) >= 0.9 and np.median(z) > 10:
        rows.warn(
            "doubtful-column",
            f"most values of {rows.name('estimate')!r} are over ten standard errors from 0, on the "
            "same side. If they are the means or changes of single groups, they are no effects.",
        )


def _scale_of_estimates(rows: Reading, estimate: Numbers, z: Callable[..., convert.Span]) -> Array:
    labels, named, values = scales.of_labels(rows), scales.of_name(rows), estimate.middle
    rows.reject("the measure is not an effect with a normal interval", labels == NO_EFFECT)
    way = np.full(len(values), named == RATIO, dtype=np.int8)
    if rows.options.one_scale:
        return way
    if "measure" in rows.options.named:
        rows.reject("the measure is missing or unknown", labels == UNKNOWN)
        return (labels == RATIO).astype(np.int8)
    if rows.witness and (agreed := _ways_that_agree(rows, rows.witness, values, z)) is not None:
        return agreed
    called_ratios = rows.usable & (labels == RATIO) & (simplified(rows.name("estimate")) != "yi")
    if named == RATIO or (called_ratios.any() and values[called_ratios].min() > 0):
        column = ""
        if named != RATIO:
            column = f", or {mention({'scale': rows.name('measure')})} to go by that column"
        raise InputError(
            f"The column {rows.name('estimate')!r} seems to hold ratios. If the standard "
            f'errors are of their logarithms, use `scale="ratio"`{column}. If the estimates are '
            'logarithms already, use `scale="difference"`.'
        )
    is_positive = rows.usable.sum() >= 20 and values[rows.usable].min() > 0
    if is_positive and not scales.is_called_difference(rows):
        rows.warn(
            "doubtful-scale", 'all estimates are positive. If they are ratios, use `scale="ratio"`.'
        )
    return way


def _ways_that_agree(
    rows: Reading, other: Reading, values: Array, z: Callable[..., convert.Span]
) -> Array | None:
    """Choose each row's way of reading by agreement with another form, if that settles it."""
    # A p-value of 0 may stand for "missing", so a mere bound on z does not settle a scale.
    is_checked = other.usable & np.isfinite(other.most)
    some = np.flatnonzero(rows.usable & is_checked)
    if len(some) == 0:
        return None
    expected = _part(other.span, some)
    fits = np.array([~agreement.apart(z(way, some), expected) for way in range(3)])
    fits[1:] &= values[some] > 0
    # A ratio reading needs many rows that a difference does not explain.
    gains = [int((fits[way] & ~fits[0]).sum()) for way in (1, 2)]
    best = 2 if gains[1] > gains[0] else 1
    if scales.is_called_difference(rows):  # only close agreement can overrule the name
        fits[best] &= agreement.close(z(best, some, rounded=True), other.with_rounding(some))
    if max(gains) < 0.1 * len(some) or (fits[0] | fits[best]).mean() < 0.75:
        are_differences = fits[0].mean() > 0.5 and (fits[0] & ~fits[1]).any()
        return np.zeros(len(values), dtype=np.int8) if are_differences else None

    ways = np.full(len(values), best, dtype=np.int8)
    if (fits[0] & ~fits[best]).sum() >= 0.05 * len(some):  # the table mixes scales
        as_difference, as_ratio = (
            np.nan_to_num(np.abs(z(way, some)[0] - expected[0]), nan=np.inf) for way in (0, best)
        )
        ways[some] = np.where(as_ratio < as_difference, best, 0)
        rows.reject("unclear whether a ratio or a difference", ~is_checked)
        ways[values <= 0] = 0
    rows.note(
        f"Took {(ways[rows.usable] > 0).sum():,} estimates as ratios, as only then do they "
        "agree with the other columns. `scale=` overrides."
    )
    return ways


def _part(span: convert.Span, some: Array | slice) -> convert.Span:
    least = span[0][some]
    return least, least if span[0] is span[1] else span[1][some]


def _scaled(span: convert.Span, is_ratio: Array | bool) -> convert.Span:
    if not np.any(is_ratio):
        return span
    logs = convert.logged(span)
    least = np.where(is_ratio, logs[0], span[0])
    return least, least if span[0] is span[1] else np.where(is_ratio, logs[1], span[1])
