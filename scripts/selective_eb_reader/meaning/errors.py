"""Estimates with standard errors or variances, as ratios or as differences."""

from collections.abc import Callable
from functools import partial

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.keywords import mention
from selective_eb_reader import agreement, convert
from selective_eb_reader.forms.estimates import from_standard_error
from selective_eb_reader.forms.groups import SD, VARIANCE
from selective_eb_reader.headings import simplified
from selective_eb_reader.meaning import scales, spreads, student
from selective_eb_reader.meaning.names import usual_role
from selective_eb_reader.meaning.numbers import Numbers
from selective_eb_reader.meaning.reading import Formula, Reading
from selective_eb_reader.meaning.scales import NO_EFFECT, RATIO, UNKNOWN

_NEGLIGIBLE = {"se": 1e-12, "variance": 1e-24}  # beside the median of its column


def estimates(rows: Reading) -> None:
    """Read estimates with their standard errors or variances."""
    estimate, role = rows.numbers("estimate"), "se" if "se" in rows.columns else "variance"
    spread = rows.numbers(role, "se")
    # A spreadsheet's arithmetic can leave 2e-15 in place of 0.
    negligible = (
        _NEGLIGIBLE[role] * np.median(spread.middle[rows.usable]) if rows.usable.any() else 0
    )
    is_zero = spread.least <= max(negligible, 0)
    rows.reject(f"{'standard error' if role == 'se' else role} of 0 or less", is_zero)
    kind = spreads.kinds(rows, "spread", role, _agrees_as_named(rows, estimate, spread, role))
    if rows.options.one_spread == SD:
        raise InputError(
            "An estimate needs its standard error, and not an SD. Leave out `spread=`."
        )
    rows.reject("the spread is an SD, and no standard error", kind == SD, is_gap=True)
    if usual_role(rows.name(role)) == (other := "variance" if role == "se" else "se"):
        rows.warn(
            "doubtful-column",
            f"{rows.name(role)!r} is named like a column for `{other}=`, but was given as "
            f"`{role}=`. A variance is the square of a standard error.",
        )

    def formula(way: Array | int, df: Array | None = None) -> Formula:
        """Read each row in one of three ways.

        Way 0 is a difference. Way 1 is a ratio with the standard error of its logarithm. Way 2 is
        a ratio with that error times the ratio, as Stata prints it.
        """
        ways = np.broadcast_to(way, len(rows.usable))
        unit = np.where(ways == 2, estimate.middle, 1)
        return Formula(from_standard_error, estimate, spread, kind == VARIANCE, ways > 0, unit, df)

    def z(way: int, some: Array, rounded: bool = False) -> convert.Span:
        return formula(way)(some, rounded).z

    student.convert(rows, partial(formula, _scale_of_estimates(rows, estimate, z)))


def _agrees_as_named(rows: Reading, estimate: Numbers, spread: Numbers, role: str) -> bool | None:
    """Return True if another form shows that every spread is what its heading says."""
    if "spread" not in rows.columns or rows.witness is None:
        return None
    z = np.abs(estimate.middle) / spread.middle ** (1 if role == "se" else 0.5)
    agrees = rows.witness.usable & agreement.close((z, z), rows.witness.span)
    return True if agrees[rows.usable].mean() >= 0.9 else None


def _scale_of_estimates(rows: Reading, estimate: Numbers, z: Callable[..., convert.Span]) -> Array:
    labels, named, values = scales.of_labels(rows), scales.of_name(rows), estimate.middle
    rows.reject("the measure is not an effect with a normal interval", labels == NO_EFFECT)
    way = np.full(len(values), named == RATIO, dtype=np.int8)
    if rows.options.one_scale:
        return way
    if rows.trusts_measure:
        rows.reject("the measure is missing or unknown", labels == UNKNOWN)
        return (labels == RATIO).astype(np.int8)
    if rows.witness and (agreed := _ways_that_agree(rows, rows.witness, values, z)) is not None:
        return agreed
    called_ratios = rows.usable & (labels == RATIO)
    may_be_ratios = called_ratios.any() and values[called_ratios].min() > 0
    is_metafors = simplified(rows.name("estimate")) == "yi"  # which holds logarithms
    if named == RATIO or (may_be_ratios and not is_metafors):
        column = ""
        if named != RATIO:
            column = f", or {mention({'scale': rows.name('measure')})} to go by that column"
        raise InputError(
            f"The column {rows.name('estimate')!r} seems to hold ratios. If the standard "
            f'errors are of their logarithms, use `scale="ratio"`{column}. If the estimates are '
            'logarithms already, use `scale="difference"`.'
        )
    is_positive = rows.usable.sum() >= 20 and values[rows.usable].min() > 0
    if may_be_ratios and called_ratios.sum() >= 5:
        rows.warn(
            "doubtful-scale",
            "we took 'yi' to hold the logarithms of ratios, but all of them are positive. If they "
            f"are the ratios themselves, use {mention({'scale': rows.name('measure')})}.",
        )
    elif is_positive and not scales.is_called_difference(rows):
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
    expected = convert.part(other.span, some)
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
