"""Comparisons in sentences, and the choice of pairs for a screen."""

from collections.abc import Sequence
from operator import attrgetter

from selective_eb.printing import percent_range
from selective_eb_tools.comparison.result import Comparison
from selective_eb_tools.wording.terms import shortened

_MOST_SHOWN = 15
_MOST_NAMED = 3


def heading(pairs: Sequence[Comparison], is_trend: bool) -> str:
    """Say what the numbers are."""
    what = "of the second group has a larger |z| than one of the first"
    if is_trend:
        what = f"that is later in {pairs[0].column!r} has a larger |z| than an earlier one"
    return f"The estimate says how often a significant result {what}. One half means no difference."


def on_trend(trend: Comparison) -> str:
    """Answer the question whether significant results change along the column."""
    verdict = "We found no evidence of a trend."
    if trend.shows_difference:
        verdict = f"Yes, significant results get {'stronger' if trend.lower > 0.5 else 'weaker'}."
    return f"{verdict} {trend_in_numbers(trend)}"


def trend_in_numbers(trend: Comparison) -> str:
    """State the interval of a trend."""
    return (
        f"The later of two significant results (by {trend.column}) has the larger |z| in "
        f"{_share(trend.lower, trend.upper)} of pairs, where 50% means no change."
    )


def on_groups(pairs: Sequence[Comparison]) -> str:
    """Answer the question which groups have the stronger significant results."""
    if len(pairs) > 1:
        return groups_in_numbers(pairs)
    verdict = "Yes." if pairs[0].shows_difference else "We found no evidence of a difference."
    return f"{verdict} {groups_in_numbers(pairs)}"


def groups_in_numbers(pairs: Sequence[Comparison]) -> str:
    """State the interval of a single pair, or those of the clearest among several."""
    if len(pairs) == 1:
        return f"Significant results {_stronger(pairs[0])}, where 50% means no difference."
    clear = [pair for pair in _clearest_first(pairs) if pair.shows_difference]
    if not clear:
        return f"We found no evidence of a difference in any of the {len(pairs):,} comparisons."
    named = ", and ".join(map(_stronger, clear[:_MOST_NAMED]))
    return (
        f"A difference shows in {len(clear):,} of {len(pairs):,} comparisons, where chance alone "
        f"gives up to {(1 - pairs[0].level) * len(pairs):,.1f} on average. Significant results "
        f"{named}."
    )


def _stronger(pair: Comparison) -> str:
    """Name the group that is more often the stronger first."""
    ahead, behind, lower, upper = pair.second, pair.first, pair.lower, pair.upper
    if pair.estimate < 0.5:
        ahead, behind, lower, upper = behind, ahead, 1 - upper, 1 - lower
    return (
        f"in “{shortened(ahead, 40)}” have a larger |z| than in “{shortened(behind, 40)}” in "
        f"{_share(lower, upper)} of pairs"
    )


def _share(lower: float, upper: float) -> str:
    """Format limits with a decimal only if one of them would otherwise be shown as 50%."""
    is_close = min(abs(lower - 0.5), abs(upper - 0.5)) < 0.01
    return percent_range(lower, upper, decimals=int(is_close))


def _clearest_first(pairs: Sequence[Comparison]) -> list[Comparison]:
    return sorted(pairs, key=attrgetter("margin"), reverse=True)


def shortlist(pairs: Sequence[Comparison]) -> tuple[list[Comparison], str]:
    """Return all pairs if they are few. Otherwise return the clearest, and a sentence on that."""
    if len(pairs) <= _MOST_SHOWN:
        return list(pairs), ""
    clear = sum(pair.shows_difference for pair in pairs)
    by_chance = (1 - pairs[0].level) * len(pairs)
    return _clearest_first(pairs)[:_MOST_SHOWN], (
        f"Of {len(pairs):,} pairs, {clear:,} have an interval that excludes one half. If no groups "
        f"differed, up to {by_chance:,.1f} would on average. These are the {_MOST_SHOWN} clearest "
        "pairs, whose differences are overstated for being picked."
    )
