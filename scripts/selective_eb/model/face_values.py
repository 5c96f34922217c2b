"""What the methods that need exact values do with each entry of `Scores`.

`Scores.face_value` holds the |z| of a rounded p-value as it was written, or one of two marks.
Stored samples hold the same numbers, so the marks cannot change.
"""

import numpy as np

from selective_eb.arrays import Array

UNCHANGED = np.nan  # the entry keeps its limits
LEFT_OUT = -1.0  # the entry is a range that no single value stands for


def is_written(face_value: Array) -> Array:
    """Return where an entry has a value as written."""
    return face_value >= 0


def is_unchanged(face_value: Array) -> Array:
    """Return where an entry keeps its limits."""
    return np.isnan(face_value)
