"""Intervals, estimands, prior classes and methods in plain words."""

import math
import re

from selective_eb.methods.registry import METHODS
from selective_eb.printing import factors, outward, percent_range
from selective_eb.results import OK, REJECTED, Interval, status

CLASS_WORDS = {
    "normal-scale": "a mixture of normal distributions centred at zero",
    "unimodal": "any distribution with a single peak at zero",
    "all": "any distribution",
    "zcurve": "z-curve's seven values, 0 to 6",
}
# As the app's controls, the report and its figures name them, under the heading "True effects".
CLASS_LABELS = {
    "normal-scale": "Most are near zero, in bell curves",
    "unimodal": "Most are near zero",
    "all": "Assume nothing",
    "zcurve": "z-curve's seven sizes",
}
# As the help lists them, in this order.
CLASS_HELP = {
    "all": "they may have any distribution, which gives the widest intervals",
    "unimodal": "most are near zero, as in a whole field but not in studies of one treatment",
    "normal-scale": "most are near zero, and they follow a mixture of normal distributions",
    "zcurve": "they take only z-curve's seven values",
}
OMEGA_LABELS = {"step": "from the jump", "floc": "from the strong results"}
UNSTABLE = (
    "The column 'estimate' is the value under the distribution of true effects that fits best. "
    "It is unstable where the interval is wide, so report the interval."
)
# The help lists them in this order, which has the usual ones first.
ESTIMAND_WORDS = {
    "edr": "the average power of all studies, published or not (expected discovery rate)",
    "err": "the share of significant results that an exact repeat would find significant again, in "
    "the same direction (expected replication rate)",
    "omega": "how many times as likely a significant result is to be published as a "
    "non-significant one, so that 1 means no publication bias",
    "odr": "the share of the published results that are significant (observed discovery rate)",
    "median-power": "the median power of all studies, published or not",
    "power-at-least": "the share of all studies that have at least the given power",
    "power-bin": "the share of all studies with the given power or up to 0.05 more",
    "file-drawer": "the number of non-significant results that were obtained for each "
    "significant one",
    "soric-fdr": "an upper bound on the share of significant results that have no true effect",
    "replication": "the chance that a repeat of a result with the given z-score is significant in "
    "the same direction",
    "sign-agreement": "the chance that a result with the given z-score has the right direction",
    "exaggeration": "the median of |estimate| / |true effect| for results with the given z-score",
    "posterior-mean": "the average true effect, in standard errors, of results with the given "
    "z-score",
    "conditional-coverage": "the chance that the 95% interval of a result with the given z-score "
    "contains its true effect",
    "future-coverage": "the chance that the 95% interval of an exact repeat contains the first "
    "estimate, for a result with the given z-score",
    "effect-replication": "the chance that an exact repeat is at least as strong as a result with "
    "the given z-score",
    "publication": "the chance that a result in a range of |z| was published, relative to one "
    "above the cutoff",
    "marginal-density": "the density of |z| among all studies, at the given z-score",
    "normalized-density": "the density of |z| at the given z-score, divided by the share of all "
    "studies that lie between the cutoffs",
    "omega1": "the odds that a published result is significant",
    "omega2": "the odds that a study, published or not, is non-significant",
}
_NOT_PERCENTAGES = ("omega", "file-drawer")


def method_words(method: str, by_study: bool) -> str:
    """Name a method and its guarantee, which is weaker if studies have several rows."""
    entry = METHODS[method]
    guarantee = entry.guarantee_by_study if by_study else ""
    return f"{entry.label}: {guarantee or entry.guarantee}"


def sample_words(interval: Interval) -> str:
    """Give the sample size behind an interval."""
    if interval.studies is None:
        return f"{interval.n:,} results"
    return (
        f"{interval.n:,} results of {interval.studies:,} studies "
        f"(as informative as {interval.effective_n:,.0f} independent results)"
    )


def shortened(text: str, width: int) -> str:
    """Cut a text to this width and mark the cut, which never falls inside a number."""
    if len(text) <= width:
        return text
    end = width - 1
    for number in re.finditer(r"[-−+]?\.?\d(?:[\d.,·]|[eE][-−+]?(?=\d))*", text):
        if number.start() < end < number.end():
            end = number.start()
    return text[:end].rstrip() + "…"


def interval_words(interval: Interval, decimals: int = 1) -> str:
    """Format the endpoints of an interval, or say that it has none."""
    if status(interval) != OK:
        return "rejected" if status(interval) == REJECTED else "no answer"
    return range_words(interval.estimand, interval.lower, interval.upper, decimals)


def range_words(estimand: str, lower: float, upper: float, decimals: int = 1) -> str:
    """Format limits as numbers or as percentages, whichever suits the estimand."""
    if estimand == "exaggeration":
        if upper == math.inf:
            return f"{outward(lower, upper, 2)[0]:.2f} or more"
        return number_range(lower, upper)
    if estimand in _NOT_PERCENTAGES:
        return number_range(lower, upper)
    return percent_range(lower, upper, decimals)


def factor(interval: Interval) -> str:
    """Format an interval for ω, or say that it has no endpoints."""
    return factors(interval.lower, interval.upper) if status(interval) == OK else "no answer"


def estimate_words(interval: Interval) -> str:
    """Format the point estimate of an interval, if it has one."""
    if interval.estimate is None:
        return ""
    return format(interval.estimate, ".2f" if interval.estimand in _NOT_PERCENTAGES else ".0%")


def signed(number: float, decimals: int = 2) -> str:
    """Format a number with typographic signs for minus and infinity."""
    return f"{number:.{decimals}f}".replace("-", "−").replace("inf", "∞")


def number_range(lower: float, upper: float, decimals: int = 2) -> str:
    """Format an interval, rounded outward."""
    return " to ".join(signed(end, decimals) for end in outward(lower, upper, decimals))
