"""Divide years into a few periods of about equal size, since single years are too small."""

import numpy as np

from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb_reader.groups import UsableRows

PERIOD_POINTS = {"err": [None], "edr": [None]}
_MOST_PERIODS, _RESULTS_PER_PERIOD = 5, 100


def periods(rows: UsableRows, selection: Selection) -> dict[str, Scores]:
    """Return the scores of two to five periods, in order. No year is split between two."""
    times = rows.times
    assert times is not None
    is_used = (rows.lower >= selection.cutoff) & (rows.upper <= selection.upper_cutoff)
    years, counts = np.unique(times[is_used & ~np.isnan(times)], return_counts=True)
    wanted = int(np.clip(counts.sum() // _RESULTS_PER_PERIOD, 2, _MOST_PERIODS))
    # End each period with the year that comes closest to its share of the results.
    shares = np.cumsum(counts)[:-1] / counts.sum()
    ends = np.unique([years[np.abs(shares - k / wanted).argmin()] for k in range(1, wanted)])
    period = np.where(np.isnan(times), -1, np.searchsorted(ends, times))
    found = {}
    for members in (np.flatnonzero(period == k) for k in range(len(ends) + 1)):
        first, last = (f"{year:.10g}" for year in (times[members].min(), times[members].max()))
        found[first if first == last else f"{first} to {last}"] = rows.scores(members)
    return found
