"""Decide whether two reports of one result agree, in tables and sentences alike."""

from typing import Any

import numpy as np

from selective_eb_reader.convert import Span

# Of the half-width, beyond what rounding explains. Exact and profile intervals lean up to this.
OFF_CENTRE = 0.25
ALL_ALIKE = 5.0  # beyond this z, small samples and clipped p-values part the forms widely
FEWEST_IN_DOUBT = 3  # rows that disagree; fewer are slips


def apart(first: Span, second: Span, exact: bool = False) -> Any:
    """Return whether two ranges of |z| contradict each other.

    A statistic determines its p-value, so `exact` comparisons are strict. An interval or a standard
    error may come from another test than the p-value beside it, and gets more room.
    """
    below = np.minimum(np.minimum(first[1], second[1]), ALL_ALIKE)
    above = np.minimum(np.maximum(first[0], second[0]), ALL_ALIKE)
    return above - below > (0.05 if exact else 0.3 + 0.1 * below)
