"""From what papers report to the range of |z| that it allows.

Each quantity arrives as a span (least, most), whose ends are equal for an exact number.
"""

import math
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from selective_eb.model.power import SIGNIFICANT
from selective_eb_reader.numerals import half_unit

Span: TypeAlias = tuple[Any, Any]  # two floats, or two arrays

_COARSEST_ZERO = Decimal("0.005")  # a p-value of 0 is taken to have had two decimals at least


def span(number: Decimal, relation: str, rounding: bool) -> Span:
    """Return the values that "= x", "< x" or "> x" allows. The limit of an inequality is exact."""
    if relation == "<":
        return -math.inf, float(number)
    if relation == ">":
        return float(number), math.inf
    half = half_unit(number) if rounding else 0
    return float(number - half), float(number + half)


def log_p_span(p: Decimal, relation: str, rounding: bool) -> Span:
    """Return the span of log p that a reported p-value allows. A p-value of 0 is a bound."""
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


def part(span: Span, rows: Any) -> Span:
    """Return the spans of some rows. Those of exact numbers keep one array for both ends."""
    least = span[0][rows]
    return least, least if span[0] is span[1] else span[1][rows]


def absolute(signed: Span) -> Span:
    """Return the span of the absolute value."""
    least, most = signed
    if least is most:
        return (np.abs(least),) * 2
    return np.maximum(np.maximum(least, -most), 0), np.maximum(-least, most)


def z_of_log_p(log_p: Any) -> Any:
    """Convert a two-sided log p to |z|. Exactly 0.05 gives 1.96, and so is significant."""
    z = np.abs(special.ndtri_exp(log_p - math.log(2)))
    return np.where(np.abs(log_p - math.log(0.05)) < 1e-12, SIGNIFICANT, z)


def critical_value(level: Any) -> Any:
    """Return the normal quantile of a two-sided confidence level."""
    return z_of_log_p(np.log1p(-level))


def from_p(log_p: Span) -> Span:
    """Convert a span of log p to a span of |z|."""
    least = z_of_log_p(log_p[1])
    # With many digits written, the two ends can cross in the last bit.
    return least, least if log_p[0] is log_p[1] else np.maximum(z_of_log_p(log_p[0]), least)


def logged(ratio: Span) -> Span:
    """Return the span of the logarithm."""
    least = np.log(np.maximum(ratio[0], 0))
    return least, least if ratio[0] is ratio[1] else np.log(ratio[1])


def from_estimate(estimate: Span, se: Span) -> Span:
    """Return the span of |estimate| / se."""
    least, most = absolute(estimate)
    return least / se[1], most / se[0]


def from_limits(lower: Span, upper: Span, level: Any) -> Span:
    """Return the span of |z| = q·|u + l| / (u − l), for limits on a scale where no effect is 0.

    Dividing before multiplying makes a limit of exactly 0 give exactly q. The quotient is linear-
    fractional, so its extremes lie at the corners of the two spans, or where the limits can meet.
    """
    q = critical_value(level)
    if lower[0] is lower[1] and upper[0] is upper[1]:
        return (q * (np.abs(upper[0] + lower[0]) / (upper[0] - lower[0])),) * 2
    corners = np.array(
        [np.where(u > v, np.abs(u + v) / (u - v), np.inf) for v in lower for u in upper]
    )
    may_vanish = (lower[0] + upper[0] <= 0) & (lower[1] + upper[1] >= 0)
    return q * np.where(may_vanish, 0, corners.min(axis=0)), q * corners.max(axis=0)


def from_correlation(r: Span, n: Any) -> Span:
    """Convert a correlation to |z| by Fisher's transformation."""
    least, most = (np.arctanh(np.minimum(end, 1)) * np.sqrt(n - 3) for end in absolute(r))
    return least, most


def from_test(name: str, value: Span, df1: Any, df2: Any) -> Span:
    """Convert a test statistic to |z| through its p-value. χ² uses `df1`; t and r use `df2`."""
    sizes = absolute(value)
    if name == "z":
        return sizes

    def z(x: Any) -> Any:
        if name == "chi2":
            return z_of_log_p(log_p_of_f(x / df1, df1, np.inf))
        if name == "r":
            x = np.minimum(x, 1) * np.sqrt(df2 / (1 - np.minimum(x, 1) ** 2))
        return z_of_log_p(log_p_of_f(x, df1, df2) if name == "f" else log_p_of_f(x**2, 1.0, df2))

    least = z(sizes[0])
    return least, least if sizes[0] is sizes[1] else np.maximum(z(sizes[1]), least)


def log_p_of_f(value: Any, df1: Any, df2: Any) -> Any:
    """Return the log of the upper tail of F, or of χ²/df1 where df2 is infinite."""
    a, b, x = np.divide(df2, 2), np.divide(df1, 2), np.multiply(df1, value) / 2
    p = np.where(np.isinf(a), special.gammaincc(b, x), special.fdtrc(df1, df2, value))
    if not (p <= 1e-290).any():
        return np.log(p)
    # The tail underflows. This far out, one term of its continued fraction gives z to 5 digits.
    of_chi2 = b * np.log(x) - x - special.gammaln(b) - np.log(x + 1 - b)
    log_x, log_rest = -np.log1p(x / a), -np.log1p(a / x)
    leading = a * log_x + b * log_rest - np.log(a) - special.betaln(a, b)
    of_f = leading - np.log1p(-np.exp(log_x) * (a + b) / (a + 1))
    far = np.where(np.isinf(x), -np.inf, np.where(np.isinf(a), of_chi2, of_f))
    return np.where(p <= 1e-290, far, np.log(p))
