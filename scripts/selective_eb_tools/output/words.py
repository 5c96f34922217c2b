"""Intervals, estimands, prior classes and methods in plain words."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from selective_eb.methods.registry import METHODS
from selective_eb.model.assumptions import Assumptions, describe_bounds
from selective_eb.model.selection import Selection
from selective_eb.printing import outward
from selective_eb_tools.output.records import OK, REJECTED

CLASS_WORDS = {
    "normal-scale": "a mixture of normal distributions centred at zero",
    "unimodal": "any distribution with a single peak at zero",
    "all": "any distribution",
    "zcurve": "z-curve's seven values, 0 to 6",
}
CLASS_LABELS = {
    "normal-scale": "mostly near zero, in bell curves",
    "unimodal": "mostly near zero",
    "all": "of any size",
    "zcurve": "z-curve's seven sizes",
}
ASSUMPTION_WORDS = {
    "all": "true effects can have any distribution",
    "normal-scale": "most true effects are near zero and follow a mixture of bell curves",
    "unimodal": "most true effects are near zero",
    "zcurve": "true effects take only z-curve's seven values",
}
ESTIMAND_TITLES = {
    "power-at-least": "Share with at least 80% power",
    "edr": "Expected discovery rate (EDR)",
    "err": "Expected replication rate (ERR)",
    "replication": "Replication of a result with p\u00a0=\u00a00.026",
    "odr": "Observed discovery rate (ODR)",
    "file-drawer": "File-drawer ratio",
    "soric-fdr": "False discoveries, at most",
    "omega": "Publication bias (ω)",
}
OMEGA_LABELS = {"step": "from the jump", "floc": "from the strong results"}
UNSTABLE = (
    "An estimate is the value under the best-fitting prior (NPMLE). It is unstable where the "
    "interval is wide."
)
_WIDEST_FIRST = ("all", "unimodal", "normal-scale", "zcurve")
_NOT_PERCENTAGES = ("omega", "file-drawer")


def narrowness(prior: str) -> int:
    """Rank a class by how much it assumes."""
    return _WIDEST_FIRST.index(prior)


def widest(priors: Iterable[str]) -> str:
    """Return the class that assumes least."""
    return min(priors, key=narrowness)


def method_words(method: str, by_study: bool) -> str:
    """Name a method and its guarantee, which is weaker if studies have several rows."""
    entry = METHODS[method]
    guarantee = entry.guarantee_by_study if by_study else ""
    return f"{entry.label}: {guarantee or entry.guarantee}"


def sample_words(row: Mapping[str, Any]) -> str:
    """Give the sample size of a result row."""
    if row["studies"] is None:
        return f"{row['n']:,} results"
    return (
        f"{row['n']:,} results of {row['studies']:,} studies "
        f"(worth {row['effective_n']:,.0f} independent ones)"
    )


def selection_words(selection: Selection) -> str:
    """Describe the results that are used, after the word "with"."""
    if selection.upper_cutoff < math.inf:
        return f"|z| from {selection.cutoff:g} to {selection.upper_cutoff:g}"
    if selection.cutoff == 0:
        return "any |z|"
    p = math.erfc(selection.cutoff / math.sqrt(2))
    return f"|z| of {selection.cutoff:g} or more (p below about {p:.2g})"


def publication_words(assumptions: Assumptions) -> str:
    """Complete the sentence "We assume that …"."""
    used, ratio = selection_words(assumptions.selection), assumptions.selection_ratio
    if ratio == 1:
        words = f"all results with {used} were equally likely to be published"
    else:
        words = (
            f"among results with {used}, the chance of publication varied by at most a factor "
            f"{ratio:g}"
        )
    if assumptions.omega:
        words += f", and that publication bias was limited ({describe_bounds(*assumptions.omega)})"
    return words


def narrowing_words(prior: str, assumptions: Assumptions) -> list[str]:
    """Complete "We assume that …" for each assumption that makes a range narrower."""
    found = [] if prior == "all" else [ASSUMPTION_WORDS[prior]]
    if assumptions.cutoff < Assumptions().cutoff:
        found.append(publication_words(replace(assumptions, omega=None)))
    if assumptions.omega:
        lower, upper = assumptions.omega
        times = f"{lower:g} to {upper:g}" if lower < upper else f"{lower:g}"
        if upper == math.inf:
            times = f"at least {lower:g}"
        likely = f"{times} times as likely".replace("at least 1 times", "at least")
        found.append(f"a significant result was {likely} to be published as a non-significant one")
    return found


def shortened(text: str, width: int) -> str:
    """Cut a text to this width and mark the cut, which never falls inside a number."""
    if len(text) <= width:
        return text
    end = width - 1
    for number in re.finditer(r"[-−+]?\.?\d(?:[\d.,·]|[eE][-−+]?(?=\d))*", text):
        if number.start() < end < number.end():
            end = number.start()
    return text[:end].rstrip() + "…"


def interval_words(row: Mapping[str, Any], decimals: int = 1) -> str:
    """Format the endpoints of a result row, or say that it has none."""
    if row["status"] != OK:
        return "rejected" if row["status"] == REJECTED else "no answer"
    if row["estimand"] in _NOT_PERCENTAGES:
        return number_range(row["lower"], row["upper"])
    return percent_range(row["lower"], row["upper"], decimals)


def factor(row: Mapping[str, Any]) -> str:
    """Format an interval for ω, with enough digits to show on which side of 1 each end lies."""
    lower, upper = row["lower"], row["upper"]
    decimals = 1
    while decimals < 6 and any(abs(end - 1) < 10**-decimals for end in (lower, upper)):
        decimals += 1
    low, high = outward(lower, upper, decimals)
    if upper == math.inf:
        return f"{low:g} or more"
    return f"{low:g} to {math.ceil(high):,}" if high > 20 else f"{low:g} to {high:g}"


def estimate_words(row: Mapping[str, Any]) -> str:
    """Format the point estimate of a result row, if it has one."""
    if row["estimate"] is None:
        return ""
    return format(row["estimate"], ".2f" if row["estimand"] in _NOT_PERCENTAGES else ".0%")


def signed(number: float, decimals: int = 2) -> str:
    """Format a number with typographic signs for minus and infinity."""
    return f"{number:.{decimals}f}".replace("-", "−").replace("inf", "∞")


def percent_range(lower: float, upper: float, decimals: int = 1) -> str:
    """Format an interval of proportions as percentages, rounded outward."""
    lower, upper = outward(100 * lower, 100 * upper, decimals)
    return f"{lower:.{decimals}f}% to {upper:.{decimals}f}%"


def number_range(lower: float, upper: float, decimals: int = 2) -> str:
    """Format an interval, rounded outward."""
    return " to ".join(signed(end, decimals) for end in outward(lower, upper, decimals))
