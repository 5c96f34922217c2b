"""Comparisons in sentences, and the choice of pairs for a screen."""

from collections.abc import Sequence

from selective_eb_tools.output.records import Record
from selective_eb_tools.output.words import percent_range

_MOST_SHOWN = 15


def heading(rows: Sequence[Record], is_trend: bool) -> str:
    """Say what the numbers are."""
    what = "of the second group has a larger |z| than one of the first"
    if is_trend:
        what = f"that is later in {rows[0]['column']!r} has a larger |z| than an earlier one"
    return f"How often a significant result {what}. One half means no difference."


def sentence(row: Record, is_trend: bool) -> str:
    """State one comparison, for a manuscript."""
    pair = f"a result in {row['second']} had a larger |z| than one in {row['first']}"
    if is_trend:
        pair = f"the later of two results (by {row['column']}) had the larger |z|"
    limits = percent_range(row["lower"], row["upper"])
    if row["lower_as_ties"] is not None:
        limits += f", or as ties {percent_range(row['lower_as_ties'], row['upper_as_ties'])}"
    return (
        f"Among those used, {pair} in {row['estimate']:.1%} of the pairs from different studies "
        f"({100 * row['level']:g}% confidence interval {limits}, "
        "where 50% means no difference)."
    )


def shortlist(rows: Sequence[Record]) -> tuple[list[Record], str]:
    """Return all pairs if they are few. Otherwise return the clearest, and a sentence on that."""
    if len(rows) <= _MOST_SHOWN:
        return list(rows), ""

    def margin(row: Record) -> float:
        return float(max(row["lower"] - 0.5, 0.5 - row["upper"]))

    clear = sum(margin(row) > 0 for row in rows)
    by_chance = (1 - rows[0]["level"]) * len(rows)
    return sorted(rows, key=margin, reverse=True)[:_MOST_SHOWN], (
        f"Of {len(rows):,} pairs, {clear:,} have an interval that excludes one half. If no groups "
        f"differed, up to {by_chance:,.1f} would on average. These are the {_MOST_SHOWN} clearest "
        "pairs, whose differences are overstated for being picked."
    )
