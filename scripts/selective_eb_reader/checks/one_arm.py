"""Notice a table that has a row for each arm. One arm's mean is no effect."""

import re
from itertools import permutations

import numpy as np

from selective_eb_reader.checks.columns import Column
from selective_eb_reader.headings import without
from selective_eb_reader.meaning.names import SIZE_WORD, SPREAD_WORDS

REARRANGE = (
    "Put both arms of a comparison in one row, with columns such as mean1, sd1, n1, mean2, sd2, "
    "n2, or events1, n1, events2, n2."
)

_ARM = re.compile(r"(?:study|treatment)?(?:arm|group|treatment|treat|trt|condition|intervention)")
_CONTROL = re.compile(r"\b(?:control|ctrl|placebo|sham|usual care|tau|wait(?:ing)?[- ]?list)\b")
_MEAN = r"means?|avg|average|^mi?$"
_OF_CONTROLS = r"con|ctrl|control|placebo"
_ROWS_COMPARED, _MOST_COUNTS = 30, 30
_LARGE_Z = 5  # for the median of results that all have one sign


def is_mean_of_one_arm(estimate: Column, median_z: float, columns: list[Column]) -> bool:
    """Return whether an estimate's name, and its rows or its z-scores, show one arm."""
    if without(_OF_CONTROLS, estimate.words) is not None:
        return is_far_from_zero(estimate, median_z)
    if not _is_called_mean(estimate):
        return False
    return is_far_from_zero(estimate, median_z) or any(map(_labels_arms, columns))


def is_far_from_zero(estimate: Column, median_z: float) -> bool:
    """Return whether all values have one sign, and most are many standard errors from 0."""
    has_one_sign = (estimate.numbers > 0).all() or (estimate.numbers < 0).all()
    return bool(has_one_sign and median_z > _LARGE_Z)


def has_a_row_for_each_arm(columns: list[Column]) -> bool:
    """Return whether a table with no recognized result holds one group's summaries in each row."""
    sizes = [c for c in columns if re.fullmatch(rf"(?:{SIZE_WORD})i?", c.simple) and c.is_numeric]
    means = [column for column in columns if _is_called_mean(column)]
    has_sd = any(re.fullmatch(rf"(?:{SPREAD_WORDS['SDs']})i?", c.simple) for c in columns)
    has_arms = any(_ARM.fullmatch(column.simple) for column in columns)
    return len(sizes) == 1 and (has_arms or (len(means) == 1 and has_sd))


def proportion_behind(estimate: Column, columns: list[Column]) -> tuple[Column, Column] | None:
    """Find the events and the size whose proportion gives the estimates, after a transformation."""
    counts = [c for c in columns if c.is_numeric and c.is_whole and c.numbers.max() > 1]
    rows = np.flatnonzero(np.isfinite(estimate.values))[:_ROWS_COMPARED]
    if len(rows) < 5:
        return None
    values = estimate.values[rows]
    tolerance = min(0.011, values.std() / 5)
    for events, size in permutations(counts[:_MOST_COUNTS], 2):
        share = events.values[rows] / size.values[rows]
        if np.mean((share >= 0) & (share <= 1)) >= 0.8:
            scales = share, np.log(share), np.log(share / (1 - share)), np.arcsin(np.sqrt(share))
            if any(np.mean(np.abs(scale - values) < tolerance) >= 0.8 for scale in scales):
                return events, size
    return None


def _is_called_mean(column: Column) -> bool:
    return without(_MEAN, column.words) is not None and not re.search("diff|eff", column.simple)


def _labels_arms(column: Column) -> bool:
    """Return whether the column is called "arm", or puts some rows in a control group."""
    if not _ARM.fullmatch(column.simple):
        return False
    controls = sum(_CONTROL.search(cell.lower()) is not None for cell in column.filled)
    return column.simple.endswith("arm") or 0 < controls < len(column.filled)
