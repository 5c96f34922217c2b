"""The cells of a table, as text and as plain numbers."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb_reader.numerals import NUMBER, normalized

_LONGEST = 2000  # characters; no number has more
MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "nan", "null", "none", "nr", ".", "-", "--", "?", "#n/a"]
)
NUMBER_CELL = re.compile(
    rf"(?:(?P<name>[zp]) ?(?=[=<>]))?(?P<relation>[=<>])? ?(?P<value>{NUMBER})\**"
)


def cell_text(cell: object) -> str:
    """Return a cell as a spreadsheet shows it, so that 12 and 12.0 are the same label."""
    if isinstance(cell, float):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    if isinstance(cell, bytes):  # R's text that is not what its file declares
        return cell.decode("cp1252", "replace").strip()
    return "" if cell is None or cell is pd.NA else str(cell).strip()


def is_filled(text: str) -> bool:
    """Return whether a cell holds more than a mark for a missing value."""
    return text.lower() not in MISSING


def is_number(text: str) -> bool:
    """Return whether the text is a number, or a bound such as "<0.001"."""
    return len(text) <= _LONGEST and NUMBER_CELL.fullmatch(normalized(text)) is not None


def last_digit(values: Array) -> Array:
    """Return the place value of each number's last digit. Single precision has seven digits."""
    size = np.abs(values)
    unit, finite = size * 2e-7, np.where(np.isfinite(size), size, np.nan)
    for decimals in reversed(range(7)):
        scaled = finite * 10**decimals
        np.putmask(unit, np.abs(scaled - np.rint(scaled)) <= 1e-12 * scaled, 10.0**-decimals)
    return unit


def as_float(cell: object) -> float:
    """Convert a cell to a float, or to NaN if it is not a plain number."""
    try:
        return np.nan if isinstance(cell, bool) or "_" in str(cell) else float(cell)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return np.nan


def as_floats(cells: Any) -> Array:
    """Apply `as_float` to each cell."""
    if pd.api.types.is_any_real_numeric_dtype(cells):
        return np.array(pd.Series(cells).to_numpy(dtype=float, na_value=np.nan))
    return np.array(list(map(as_float, np.asarray(cells, dtype=object).tolist())), dtype=float)


def by_label(column: pd.Series, meaning: Callable[[str], Any]) -> Array:
    """Map each cell to its `meaning`, which is computed once for each distinct label."""
    which, cells = pd.factorize(column, use_na_sentinel=False)
    texts = (normalized(cell_text(cell)[:200]) for cell in cells)
    return np.array([meaning("" if text in MISSING else text) for text in texts])[which]
