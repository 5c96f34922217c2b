"""What follows from the evidence. Each rule returns a reason, and each reason has one verdict."""

import math
from typing import Literal, TypeAlias

from selective_eb.baselines.egger import SmallStudies
from selective_eb.conclusion.evidence import Bias, Evidence, Rates
from selective_eb.model.power import NULL_POWER, SIGNIFICANT
from selective_eb.notes import has_kind
from selective_eb.results import OK, Interval, status

Verdict: TypeAlias = Literal["shown", "not shown", "cannot tell"]

_NULL_ERR = NULL_POWER / 2  # the replication rate of results with no true effect
_EVIDENTIAL_ERR = 0.03  # the first whole percentage above that
_HUGE_FACTOR = 10  # ruling out only a larger bias tells the reader nothing
_FEWEST_TO_RULE_OUT = 20  # results; coverage was not measured below that
_WORTH_TELLING = 0.8  # an assumption must leave at most this share of a range's width

# Any other reason means that the data cannot tell.
_VERDICTS: dict[str, Verdict] = {
    "jump": "shown",
    "missing-results": "shown",
    "no-jump": "not shown",
    "few-missing-results": "not shown",
    "stronger-than-noise": "shown",
    "like-noise": "not shown",
    "weaker-than-noise": "not shown",
}


def verdict(reason: str) -> Verdict:
    """Return the verdict that goes with a reason."""
    return _VERDICTS.get(reason, "cannot tell")


def on_bias(evidence: Evidence) -> str:
    """Bias is shown if either interval for ω lies above 1. Egger's test never decides.

    Otherwise it is not shown, provided that a factor of 10 is ruled out and the step model fits.
    A drop at significance rules nothing out, as gradual selection can look like one.
    """
    bias = evidence.bias
    if bias is None:
        return "significant-only"
    if bias.showing:
        return "missing-results" if bias.rests_on_cutoff else "jump"
    is_bounded = largest_factor(evidence) < _HUGE_FACTOR
    if status(bias.jump) != OK:
        return "few-missing-results" if is_bounded else "jump-unavailable"
    if has_kind(bias.jump.notes, "step-misfit"):
        return "irregular"
    if bias.jump.upper < 1:
        return "under-represented"
    return "no-jump" if is_bounded else _why_unbounded(bias)


def largest_factor(evidence: Evidence) -> float:
    """Return the upper limit of ω by the jump, or by the paper's method if that is all we have."""
    usable = evidence.bias.usable if evidence.bias else []
    if not usable or evidence.scores.n < _FEWEST_TO_RULE_OUT:
        return math.inf
    return usable[0].upper


def _why_unbounded(bias: Bias) -> str:
    if has_kind(bias.jump.notes, "coarse-rounding"):
        return "coarse-rounding"
    return "too-few-studies" if lacks_studies(bias.jump) else "too-few-results"


def lacks_studies(interval: Interval) -> bool:
    """Return whether the rows of a study are so alike that they count for less than half."""
    return interval.effective_n is not None and interval.effective_n < interval.n / 2


def on_evidential_value(evidence: Evidence) -> str:
    """Evidential value is shown if the ERR lies above that of results with no true effect."""
    assumed, rates = evidence.settings.assumptions, evidence.rates
    caps_bias = assumed.cutoff < SIGNIFICANT or (assumed.omega and assumed.omega[1] < math.inf)
    if rates and not caps_bias and rates.err.lower >= _EVIDENTIAL_ERR:
        return "stronger-than-noise"
    if evidence.is_weaker_than_noise:
        return "weaker-than-noise"
    if rates is None:
        return _why_no_rates(evidence)
    return "assumed" if caps_bias else "like-noise"


def on_replication(evidence: Evidence) -> str:
    """Give the ERR, unless its interval covers most of the values that it can have."""
    if evidence.rates is None:
        return _why_no_rates(evidence)
    return "too-wide" if _is_wide(evidence.rates.err, _NULL_ERR) else "estimated"


def on_power(evidence: Evidence) -> str:
    """Give the EDR, unless its interval covers most of the values that it can have."""
    if evidence.rates is None:
        return _why_no_rates(evidence)
    return "too-wide" if _is_wide(evidence.rates.edr, NULL_POWER) else "estimated"


def _why_no_rates(evidence: Evidence) -> str:
    if evidence.contradictions:
        return "contradicted"
    return "bunched" if evidence.is_weaker_than_noise else "no-fit"


def _is_wide(interval: Interval, least_possible: float) -> bool:
    return interval.upper - interval.lower > (1 - least_possible) / 2


def tells_too_little(evidence: Evidence) -> bool:
    """Return whether every answer would say only that there are too few data."""
    rates = evidence.rates
    if rates is None or evidence.is_weaker_than_noise or rates.err.lower >= _EVIDENTIAL_ERR:
        return False
    reason = on_bias(evidence)
    if verdict(reason) != "cannot tell" or reason in ("irregular", "under-represented"):
        return False
    return on_replication(evidence) == on_power(evidence) == "too-wide"


def power_if_near_zero(rates: Rates) -> Interval | None:
    """Return the EDR for effects that are mostly near zero, if that is a fifth narrower."""
    near_zero, edr = rates.near_zero, rates.edr
    if near_zero and near_zero.upper - near_zero.lower <= _WORTH_TELLING * (edr.upper - edr.lower):
        return near_zero
    return None


def is_asymmetric(test: SmallStudies | None, level: float) -> bool:
    """Return whether Egger's test is significant at this confidence level."""
    return test is not None and test.p_value < 1 - level


def funnel_rests_on_few_rows(evidence: Evidence) -> bool:
    """Return whether Egger's test finds something else without the most precise results."""
    whole, trimmed = evidence.small_studies, evidence.small_studies_trimmed
    if whole is None or trimmed is None:
        return False
    found = [is_asymmetric(test, evidence.settings.level) for test in (whole, trimmed)]
    return whole.are_larger != trimmed.are_larger if all(found) else any(found)


def loses_bias_when_strict(evidence: Evidence) -> bool:
    """Return whether bias that rests on the cutoff no longer follows at the strict one."""
    strict = evidence.retest.strict.get("all", ()) if evidence.retest else ()
    # An interval that is empty there, and so has no lower limit, shows no bias either.
    return any(each.estimand == "omega" and not each.lower > 1 for each in strict)


def moved_when_strict(evidence: Evidence) -> list[str]:
    """List the estimands whose intervals lie wholly elsewhere at the strict cutoff."""
    retest, moved = evidence.retest, []
    if retest is None:
        return []
    for prior, own in retest.own.items():
        strict = {each.estimand: each for each in retest.strict[prior]}
        for before in own:
            after = strict[before.estimand]
            if after.lower > before.upper or after.upper < before.lower:
                moved.append(before.estimand)
    return list(dict.fromkeys(moved))
