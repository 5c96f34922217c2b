"""Confidence limits, as ratios or as differences.

The limits of a correlation are converted by Fisher's z, unless they lie evenly about it. A row is
unusable if its estimate is outside its interval, or if its measure is one group's level or a ratio
in percent.
"""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from selective_eb.arrays import Array
from selective_eb.model.face_values import LEFT_OUT, UNCHANGED
from selective_eb_reader import agreement, convert
from selective_eb_reader.cells import by_label
from selective_eb_reader.forms.conversion import Effects
from selective_eb_reader.forms.estimates import from_limits, from_limits_of_correlation
from selective_eb_reader.meaning import scales, student
from selective_eb_reader.meaning.descriptions import is_correlation, is_one_sided, level_named
from selective_eb_reader.meaning.names import usual_role
from selective_eb_reader.meaning.numbers import Numbers
from selective_eb_reader.meaning.reading import Formula, Reading
from selective_eb_reader.meaning.scales import DIFFERENCE, NO_EFFECT, RATIO, UNKNOWN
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

    if _are_correlations(rows, low, high, estimate):
        rows.note("Took the limits as those of a correlation, by Fisher's z. `scale=` overrides.")
        rows.convert(Formula(from_limits_of_correlation, lower, upper, level))
        rows.has_estimates = True
    else:
        _ratios_or_differences(rows, lower, upper, estimate, level, labels)


def _are_correlations(rows: Reading, lower: Array, upper: Array, estimate: Array | None) -> bool:
    """Return whether all rows have a correlation's limits by Fisher's z. Warn if only some do."""
    called = np.full(len(lower), usual_role(rows.name("estimate")) == "r")
    if "measure" in rows.columns:
        called |= by_label(rows.columns["measure"], is_correlation)
    called &= rows.usable
    if rows.options.one_scale or not called.any():
        return False
    if estimate is not None:
        by_fisher = np.tanh((np.arctanh(lower) + np.arctanh(upper)) / 2)
        centres = (lower + upper) / 2, np.nan_to_num(by_fisher, nan=np.inf)
        off_middle, off_fisher = (np.nansum(np.abs(estimate - each)[called]) for each in centres)
        if off_middle < off_fisher / 2:  # they are r ± 1.96 se, or Fisher's z already
            return False
    if (rows.usable & ~called).any():
        rows.warn(
            "doubtful-scale",
            f"{called.sum():,} rows are correlations, but their limits were read like those of "
            "differences, which overstates strong ones. Give Fisher's z in those rows.",
        )
        return False
    return True


def _ratios_or_differences(
    rows: Reading,
    lower: Numbers,
    upper: Numbers,
    estimate: Array | None,
    level: Array | float,
    labels: Array,
) -> None:
    low, high = lower.middle, upper.middle

    def z(as_ratio: bool, some: Array) -> convert.Span:
        return Formula(from_limits, lower, upper, level, np.full(len(low), as_ratio))(some).z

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
            rows.reject(
                "one-sided interval",
                off_centre & by_label(rows.columns["sides"], is_one_sided),
                is_gap=True,
            )
        rows.remark(OFF_CENTRE, off_centre & (scale != UNKNOWN))

    student.convert(rows, partial(Formula, from_limits, lower, upper, level, is_ratio))
    if len(either := np.flatnonzero(rows.usable & (scale == UNKNOWN))):
        rows.most, other = rows.most.copy(), z(True, either)
        rows.least[either] = np.minimum(rows.least[either], other[0])
        rows.most[either] = np.maximum(rows.most[either], other[1])
        rows.face_value = np.where(scale == UNKNOWN, LEFT_OUT, UNCHANGED)
        rows.remark(EITHER_SCALE, scale == UNKNOWN)
    if estimate is not None and rows.effect:
        centre, se, _ = rows.effect()
        effects = Effects(np.where(np.isnan(estimate), centre, estimate), se, is_ratio)
        rows.effect = lambda: effects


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
    # Authors may put a ratio's limits evenly about it. They are then a ratio's all the same.
    is_even_ratio = sure & (labels == RATIO) & (told == DIFFERENCE) & (lower > 0)
    rows.remark(scales.OTHER_SCALE, is_even_ratio)
    disagree = sure & (labels * told == -1) & ~is_even_ratio
    rows.reject("the measure and the limits disagree about the scale", disagree)
    told, sure = np.where(labels != UNKNOWN, labels, told), sure | (labels != UNKNOWN)
    has_evidence = bool((lean is not None and np.isfinite(lean[0]).any()) or labels.any())
    if rows.witness:
        some = np.flatnonzero(rows.usable & rows.witness.usable & ~sure & (lower > 0))
        seen = convert.part(rows.witness.span, some)
        not_ratio, not_difference = (agreement.apart(z(r, some), seen) for r in (True, False))
        verdict = not_difference.astype(np.int8) - not_ratio
        told[some] = np.where(told[some] == UNKNOWN, verdict, told[some])
        has_evidence = has_evidence or bool(verdict.any())
    if has_evidence and (told[rows.usable] != UNKNOWN).any():
        scale = _scale_by_rows(rows, lower, labels, lean, told, sure)
        _warn_of_lone_differences(
            rows, scale, (labels == UNKNOWN) & (lower > 0) & (lower < 1) & (upper > 1)
        )
        return scale
    return np.full(len(lower), scales.of_signs(rows, lower, upper), dtype=np.int8)


def _warn_of_lone_differences(rows: Reading, scale: Array, around_one: Array) -> None:
    """Warn of rows among ratios that are significant only if they are taken as differences."""
    differences = rows.usable & (scale == DIFFERENCE)
    lone = differences & around_one
    if (rows.usable & (scale == RATIO)).sum() > differences.sum():
        rows.remark("taken as a difference, and not significant if it is a ratio", lone)
        if lone.sum() > differences.sum() / 2:
            rows.warn(
                "doubtful-scale",
                f"most rows are ratios, but {lone.sum():,} were taken as significant differences, "
                "as their limits lie evenly about the estimate. If all are ratios, use "
                '`scale="ratio"`.',
            )


def _without_logged_ratios(rows: Reading, labels: Array, told: Array) -> Array:
    """Drop the labels of ratios if their numbers show logarithms, as with metafor's "RR"."""
    called_ratios = rows.usable & (labels == RATIO)
    are_logs = (called_ratios & (told == DIFFERENCE)).sum() > called_ratios.sum() / 4
    if are_logs and not rows.trusts_measure:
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
        raise scales.question(
            "No limit is negative, which suggests ratios, but the estimates lie midway between "
            "their limits, which suggests differences"
        )
    may_mix = bool(labels.any() or (sure & (lower < 0)).any())
    scale = scales.settled(rows, told, sure, may_mix)
    if not has_support and lean is not None:
        scales.warn_if_only_skewed(rows, scale, lower, lean[1])
    return scale


def _levels(rows: Reading) -> Array | float:
    """Return the two-sided level of each row. A blank takes the user's level, or else 95%."""
    usual = rows.options.one_level or _level_in_headings(rows) or 0.95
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
        level = np.where(by_label(rows.columns["sides"], is_one_sided), 2 * level - 1, level)
    rows.reject("level is not from 50% to below 100%", ~((level >= 0.5) & (level < 1)))
    return level


def _level_in_headings(rows: Reading) -> float | None:
    lower, upper = (re.findall(r"\d+(?:\.\d+)?", rows.name(end)) for end in ("lower", "upper"))
    if len(lower) == len(upper) == 1 and float(lower[0]) + float(upper[0]) == 100:
        return (float(upper[0]) - float(lower[0])) / 100  # quantiles, as in R's "5 %" and "95 %"
    # "97.5%" on the upper limit may be its quantile, so that heading is not trusted.
    levels = [float(number) / 100 for number in lower if 80 <= float(number) < 100]
    return levels[0] if levels else level_named(rows.name("estimate"))
