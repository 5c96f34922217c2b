"""Estimates with confidence limits or standard errors. A ratio is taken as its logarithm."""

from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from selective_eb.arrays import Array
from selective_eb_reader import convert
from selective_eb_reader.convert import Span
from selective_eb_reader.forms.conversion import FEW_DF, Conversion, Effects, middle
from selective_eb_reader.sentences.statement import ENOUGH_DF


def from_limits(
    lower: Span, upper: Span, level: Array | float, is_ratio: Array, df: Array | None = None
) -> Conversion:
    """Convert confidence limits l and u, by z = q·(u + l) / (u − l).

    Here q is the normal quantile of the level, such as 1.96, and se = (u − l) / 2q. With degrees
    of freedom, q is the quantile of Student's t, and the formula gives t.
    """
    z = convert.from_limits(_logged_if(is_ratio, lower), _logged_if(is_ratio, upper), level)
    low, high = middle(lower), middle(upper)
    a, b = (np.where(is_ratio, np.log(end), end) for end in (low, high))
    centre = np.where(is_ratio, np.exp((a + b) / 2), (a + b) / 2)
    normal = Conversion(
        z,
        is_negative=np.where(is_ratio, low * high < 1, low + high < 0),
        effects=Effects(centre, (b - a) / (2 * convert.critical_value(level)), is_ratio),
    )
    if df is None:
        return normal
    factor = -stdtrit(np.minimum(df, 1e9), (1 - level) / 2) / convert.critical_value(level)
    return _as_students_t(normal, (factor * z[0], factor * z[1]), df)


def from_limits_of_correlation(lower: Span, upper: Span, level: Array | float) -> Conversion:
    """Convert the limits of a correlation like those of a difference, after Fisher's atanh."""
    low, high = ((np.arctanh(span[0]), np.arctanh(span[1])) for span in (lower, upper))
    return Conversion(
        convert.from_limits(low, high, level),
        is_negative=middle(low) + middle(high) < 0,
        unusable={"a correlation's limit outside −1 to 1": (lower[0] <= -1) | (upper[1] >= 1)},
    )


def from_standard_error(
    estimate: Span,
    spread: Span,
    is_variance: Array,
    is_ratio: Array,
    unit: Array,
    df: Array | None = None,
) -> Conversion:
    """Convert an estimate and its standard error or variance, by z = estimate / se.

    The error is first divided by `unit`. That is 1, except for a ratio whose error is printed on
    the ratio's own scale, as Stata does. It is then the ratio. With degrees of freedom, the
    formula gives t.
    """
    value = middle(estimate)
    low, high, se = (
        np.where(is_variance, np.sqrt(np.maximum(end, 0)), np.maximum(end, 0)) / unit
        for end in (*spread, middle(spread))
    )
    normal = Conversion(
        convert.from_estimate(_logged_if(is_ratio, estimate), (low, high)),
        is_negative=value < np.where(is_ratio, 1, 0),
        unusable={"ratio of 0 or less": is_ratio & (estimate[0] <= 0)},
        effects=Effects(value, se, is_ratio),
    )
    return normal if df is None else _as_students_t(normal, normal.z, df)


def _as_students_t(normal: Conversion, t: Span, df: Array) -> Conversion:
    """Convert t to the |z| that has the same p-value, and rescale the errors to match."""
    assert normal.effects is not None
    z, (estimate, se, is_ratio) = convert.from_test("t", t, 1, df), normal.effects
    effects = Effects(estimate, np.where(z[0] > 1e-6, se * normal.z[0] / z[0], se), is_ratio)
    return replace(normal, z=z, remarks={FEW_DF: df < ENOUGH_DF}, effects=effects)


def _logged_if(is_ratio: Array, span: Span) -> Span:
    if not np.any(is_ratio):
        return span
    logs = convert.logged(span)
    least = np.where(is_ratio, logs[0], span[0])
    return least, least if span[0] is span[1] else np.where(is_ratio, logs[1], span[1])
