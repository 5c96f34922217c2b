"""Comparisons in sentences, and the choice of pairs for a screen."""

from collections.abc import Sequence

from selective_eb_tools.output.records import Record
from selective_eb_tools.output.words import percent_range, shortened

_MOST_SHOWN = 15
_MOST_NAMED = 3


def heading(rows: Sequence[Record], is_trend: bool) -> str:
    """Say what the numbers are."""
    what = "of the second group has a larger |z| than one of the first"
    if is_trend:
        what = f"that is later in {rows[0]['column']!r} has a larger |z| than an earlier one"
    return f"How often a significant result {what}. One half means no difference."


def on_trend(row: Record) -> str:
    """Say in plain words whether significant results change along the column."""
    verdict = "None is shown."
    if _margin(row) > 0:
        verdict = f"Yes, significant results get {'stronger' if row['lower'] > 0.5 else 'weaker'}."
    return (
        f"{verdict} The later of two (by {row['column']}) has the larger |z| in "
        f"{_share(row['lower'], row['upper'])} of pairs, where 50% means no change."
    )


def on_groups(rows: Sequence[Record]) -> str:
    """Say in plain words which groups have the stronger significant results."""
    clear = sorted((row for row in rows if _margin(row) > 0), key=_margin, reverse=True)
    if len(rows) == 1:
        verdict = "Yes." if clear else "No difference is shown."
        return f"{verdict} Significant results {_stronger(rows[0])}, where 50% means no difference."
    if not clear:
        return f"No difference in strength is shown, in any of the {len(rows):,} comparisons."
    named = ", and ".join(map(_stronger, clear[:_MOST_NAMED]))
    return (
        f"A difference shows in {len(clear):,} of {len(rows):,} comparisons, where chance alone "
        f"gives up to {(1 - rows[0]['level']) * len(rows):,.1f} on average. Significant results "
        f"{named}."
    )


def _stronger(row: Record) -> str:
    """Name the group that is more often the stronger first."""
    ahead, behind, lower, upper = row["second"], row["first"], row["lower"], row["upper"]
    if row["estimate"] < 0.5:
        ahead, behind, lower, upper = behind, ahead, 1 - upper, 1 - lower
    return (
        f"in “{shortened(ahead, 40)}” have a larger |z| than in “{shortened(behind, 40)}” in "
        f"{_share(lower, upper)} of pairs"
    )


def _share(lower: float, upper: float) -> str:
    """Format limits with a decimal only if one of them would otherwise be shown as 50%."""
    is_close = min(abs(lower - 0.5), abs(upper - 0.5)) < 0.01
    return percent_range(lower, upper, decimals=int(is_close))


def _margin(row: Record) -> float:
    """Return how far the interval lies from one half. It is negative if it holds one half."""
    return float(max(row["lower"] - 0.5, 0.5 - row["upper"]))


def shortlist(rows: Sequence[Record]) -> tuple[list[Record], str]:
    """Return all pairs if they are few. Otherwise return the clearest, and a sentence on that."""
    if len(rows) <= _MOST_SHOWN:
        return list(rows), ""
    clear = sum(_margin(row) > 0 for row in rows)
    by_chance = (1 - rows[0]["level"]) * len(rows)
    return sorted(rows, key=_margin, reverse=True)[:_MOST_SHOWN], (
        f"Of {len(rows):,} pairs, {clear:,} have an interval that excludes one half. If no groups "
        f"differed, up to {by_chance:,.1f} would on average. These are the {_MOST_SHOWN} clearest "
        "pairs, whose differences are overstated for being picked."
    )
