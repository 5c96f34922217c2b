"""Decide whether two reports of one result agree, in tables and sentences alike."""

from typing import Any

import numpy as np

from selective_eb_reader.convert import Span

# Of the half-width, beyond what rounding explains. Exact and profile intervals lean up to this.
OFF_CENTRE = 0.25
FAR_OUT = 5.0  # beyond this z, small samples and clipped p-values part the forms widely
FEWEST_IN_DOUBT = 3  # rows that disagree; fewer are slips


def facing_ends(first: Span, second: Span) -> Span:
    """Return the smaller upper end and the larger lower end, which bound any gap."""
    return np.minimum(first[1], second[1]), np.maximum(first[0], second[0])


def close(first: Span, second: Span) -> Any:
    """Return whether two ranges of |z| agree closely enough for one to confirm the other."""
    below, above = facing_ends(first, second)
    return above - below <= 0.05 + 0.04 * below


def apart(first: Span, second: Span, exact: bool = False) -> Any:
    """Return whether two ranges of |z| disagree.

    A statistic determines its p-value, so `exact` comparisons are strict. An interval or a standard
    error may come from another test than the p-value beside it, and gets more room.
    """
    below, above = facing_ends(first, second)
    return above - below > (0.05 if exact else 0.3 + 0.1 * below)


def undecided(first: Span, second: Span) -> Any:
    """Return whether both are far out in the tail, where honest reports differ up to twofold.

    Such a pair is no evidence that a column was misread, and none that it was read rightly.
    """
    below, above = facing_ends(first, second)
    return (above > FAR_OUT) & (above < 2 * below)


def contradict(first: Span, second: Span, exact: bool = False) -> Any:
    """Return whether two ranges of |z| cannot both describe one result."""
    return apart(first, second, exact) & ~undecided(first, second)
