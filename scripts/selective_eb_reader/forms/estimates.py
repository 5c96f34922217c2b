"""Estimates with confidence limits or standard errors. A ratio is taken as its logarithm."""

import numpy as np

from selective_eb.arrays import Array
from selective_eb_reader import convert
from selective_eb_reader.convert import Span
from selective_eb_reader.forms.conversion import Conversion, Effects, middle


def from_limits(lower: Span, upper: Span, level: Array | float, is_ratio: Array) -> Conversion:
    """Convert confidence limits l and u, by z = q·(u + l) / (u − l).

    Here q is the normal quantile of the level, such as 1.96, and se = (u − l) / 2q.
    """
    z = convert.from_limits(_logged_if(is_ratio, lower), _logged_if(is_ratio, upper), level)
    low, high = middle(lower), middle(upper)
    a, b = (np.where(is_ratio, np.log(end), end) for end in (low, high))
    centre = np.where(is_ratio, np.exp((a + b) / 2), (a + b) / 2)
    return Conversion(
        z,
        is_negative=np.where(is_ratio, low * high < 1, low + high < 0),
        effects=Effects(centre, (b - a) / (2 * convert.critical_value(level)), is_ratio),
    )


def from_standard_error(
    estimate: Span, spread: Span, is_variance: Array | bool, is_ratio: Array, unit: Array
) -> Conversion:
    """Convert an estimate and its standard error or variance, by z = estimate / se.

    The error is first divided by `unit`. That is 1, except for a ratio whose error is printed on
    the ratio's own scale, as Stata does. It is then the ratio.
    """
    power, value = np.where(is_variance, 0.5, 1), middle(estimate)
    low, high = (np.maximum(end, 0) ** power / unit for end in spread)
    return Conversion(
        convert.from_estimate(_logged_if(is_ratio, estimate), (low, high)),
        is_negative=value < np.where(is_ratio, 1, 0),
        unusable={"ratio of 0 or less": is_ratio & (estimate[0] <= 0)},
        effects=Effects(value, middle(spread) ** power / unit, is_ratio),
    )


def _logged_if(is_ratio: Array, span: Span) -> Span:
    if not np.any(is_ratio):
        return span
    logs = convert.logged(span)
    least = np.where(is_ratio, logs[0], span[0])
    return least, least if span[0] is span[1] else np.where(is_ratio, logs[1], span[1])
