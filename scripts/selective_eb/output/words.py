"""Intervals and prior classes in plain words."""

from collections.abc import Mapping
from typing import Any

from selective_eb.model.assumptions import Assumptions, bounds_words
from selective_eb.output.records import outward

CLASS_WORDS = {
    "normal-scale": "a mixture of normal distributions centred at zero",
    "unimodal": "any distribution with a single peak at zero",
    "all": "any distribution",
    "zcurve": "z-curve's seven values, 0 to 6",
}
METHOD_WORDS = {
    "floc": "F-localization: the intervals hold all at once, at any sample size",
    "amari": "AMARI: each interval holds on its own, in large samples",
    "likelihood": (
        "the likelihood: each interval is meant on its own, and its coverage is measured, not "
        "proved"
    ),
}
_FLOC_BY_STUDY = "F-localization: the intervals hold all at once, given enough studies"
UNSTABLE = (
    "An estimate is the value under the best-fitting prior (NPMLE). It is unstable where the "
    "interval is wide."
)


def method_words(method: str, by_study: bool) -> str:
    return _FLOC_BY_STUDY if by_study and method == "floc" else METHOD_WORDS[method]


def sample_words(found: Mapping[str, Any]) -> str:
    """From a record."""
    if found["studies"] is None:
        return f"{found['n']:,} results"
    return (
        f"{found['n']:,} results of {found['studies']:,} studies (effective n "
        f"{found['effective_n']:,.0f})"
    )


def publication_words(assumptions: Assumptions) -> str:
    selection, ratio = assumptions.selection, assumptions.selection_ratio
    how = (
        "not depending on |z| in"
        if ratio == 1
        else f"varying by at most a factor {ratio:g} over |z| in"
    )
    bounds = f", with {bounds_words(*assumptions.omega)}" if assumptions.omega else ""
    return f"{how} {selection}{bounds}"


def signed(number: float, decimals: int = 2) -> str:
    return f"{number:.{decimals}f}".replace("-", "−").replace("inf", "∞")


def percent_range(lower: float, upper: float) -> str:
    return "{:.1f}% to {:.1f}%".format(*outward(100 * lower, 100 * upper, 1))


def number_range(lower: float, upper: float, decimals: int = 2) -> str:
    ends = (f"{end + 0.0:.{decimals}f}" for end in outward(lower, upper, decimals))
    return " to ".join(ends).replace("-", "−").replace("inf", "∞")
