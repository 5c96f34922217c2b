"""Intervals and prior classes in plain words."""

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
}


def percent_range(lower: float, upper: float) -> str:
    return "{:.1f}% to {:.1f}%".format(*outward(100 * lower, 100 * upper, 1))


def number_range(lower: float, upper: float, decimals: int = 2) -> str:
    ends = (f"{end + 0.0:.{decimals}f}" for end in outward(lower, upper, decimals))
    return " to ".join(ends).replace("-", "−").replace("inf", "∞")
