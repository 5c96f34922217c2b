"""Assumptions and estimands in plain words, for the conclusion and for the tools."""

import math
from dataclasses import replace

from selective_eb.model.assumptions import Assumptions, describe_bounds
from selective_eb.model.selection import Selection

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
# For the horizontal and the vertical axis of an estimand's band.
AXIS_TITLES = {
    "marginal-density": ("|z|", "density among all studies run"),
    "normalized-density": ("|z|", "density, relative to the results used"),
    "sign-agreement": ("|z|", "chance that the sign is right"),
    "posterior-mean": ("z", "average true effect, in standard errors"),
    "exaggeration": ("|z|", "median of |estimate| / |true effect|"),
    "replication": ("|z|", "chance that a repeat is significant"),
    "future-coverage": ("|z|", "chance that a repeat's interval holds the estimate"),
    "effect-replication": ("|z|", "chance that a repeat is at least as large"),
    "conditional-coverage": ("|z|", "coverage of the usual 95% interval"),
    "power-at-least": ("power", "share of studies with at least that power"),
    "power-bin": ("power", "share of studies with up to 0.05 more"),
    "publication": ("|z|", "relative chance of publication"),
}


def selection_words(selection: Selection) -> str:
    """Describe the results that are used, after the word "with"."""
    if selection.upper_cutoff < math.inf:
        return selection.in_words
    if selection.cutoff == 0:
        return "any |z|"
    p = math.erfc(selection.cutoff / math.sqrt(2))
    return f"{selection.in_words} (p below about {p:.2g})"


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
