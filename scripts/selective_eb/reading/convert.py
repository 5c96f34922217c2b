"""From what papers report to the range of |z| that it allows.

Each quantity arrives as a span (least, most), whose ends are equal for an exact number.
"""

import math
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from selective_eb.model.sample import SIGNIFICANT
from selective_eb.reading.numerals import half_unit

Span: TypeAlias = tuple[Any, Any]  # two floats, or two arrays

_COARSEST_ZERO = Decimal("0.005")  # a p-value of 0 is taken to have had two decimals at least


def span(number: Decimal, relation: str, rounding: bool) -> Span:
    """The values that "= x", "< x" or "> x" allows. The limit of an inequality is exact."""
    if relation == "<":
        return -math.inf, float(number)
    if relation == ">":
        return float(number), math.inf
    half = half_unit(number) if rounding else 0
    return float(number - half), float(number + half)


def log_p_span(p: Decimal, relation: str, rounding: bool) -> Span:
    if p == 0 and relation != ">":
        return -math.inf, _log(min(half_unit(p), _COARSEST_ZERO))
    if relation != "=":
        return (-math.inf, _log(p)) if relation == "<" else (_log(p), 0.0)
    half = half_unit(p) if rounding else 0
    return _log(p - half), min(_log(p + half), 0.0)


def _log(number: Decimal) -> float:
    if number == 0:
        return -math.inf
    return math.log(number) if number > 1e-300 else float(number.ln())


def absolute(signed: Span) -> Span:
    least, most = signed
    return np.maximum(np.maximum(least, -most), 0), np.maximum(-least, most)


def z_of_log_p(log_p: Any) -> Any:
    """Two-sided. p = 0.05 gives 1.96, so that it is significant as a 95% limit of 1 is."""
    z = np.abs(special.ndtri_exp(log_p - math.log(2)))
    return np.where(np.abs(log_p - math.log(0.05)) < 1e-12, SIGNIFICANT, z)


def critical_value(level: Any) -> Any:
    return z_of_log_p(np.log1p(-level))


def from_p(log_p: Span) -> Span:
    return z_of_log_p(log_p[1]), z_of_log_p(log_p[0])


def logged(ratio: Span) -> Span:
    return np.log(ratio[0]), np.log(ratio[1])


def from_estimate(estimate: Span, se: Span) -> Span:
    least, most = absolute(estimate)
    return least / se[1], most / se[0]


def from_limits(lower: Span, upper: Span, level: Any) -> Span:
    """|z| = q·|u + l| / (u − l), for limits on a scale where no effect is 0.

    Dividing before multiplying makes a limit of exactly 0 give exactly q. The quotient is
    linear-fractional, so its extremes lie at corners of the box, or where the limits can meet.
    """
    corners = np.array(
        [np.where(u > v, np.abs(u + v) / (u - v), np.inf) for v in lower for u in upper]
    )
    may_vanish = (lower[0] + upper[0] <= 0) & (lower[1] + upper[1] >= 0)
    q = critical_value(level)
    return q * np.where(may_vanish, 0, corners.min(axis=0)), q * corners.max(axis=0)


def log_p_of_f(value: float, df1: float, df2: float) -> float:
    """The upper tail of F, or of χ²/df1 where df2 is infinite."""
    if value in (0, math.inf):
        return -value
    a, b = df2 / 2, df1 / 2
    p = special.gammaincc(b, b * value) if df2 == math.inf else special.fdtrc(df1, df2, value)
    if p > 1e-290:
        return math.log(p)
    # The tail underflows. This far out, one term of its continued fraction gives z to 5 digits.
    if df2 == math.inf:
        x = b * value
        return b * math.log(x) - x - math.lgamma(b) - math.log(x + 1 - b)
    log_x, log_rest = -math.log1p(b * value / a), -math.log1p(a / (b * value))
    leading = a * log_x + b * log_rest - math.log(a) - special.betaln(a, b)
    return float(leading - math.log1p(-math.exp(log_x) * (a + b) / (a + 1)))
