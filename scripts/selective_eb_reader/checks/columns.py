"""Describe the values in a column, whatever the column is called."""

import re
from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np

from selective_eb.arrays import Array
from selective_eb_reader.cells import MISSING, as_float, last_digit
from selective_eb_reader.convert import Span
from selective_eb_reader.headings import simplified, words_of
from selective_eb_reader.meaning.names import usual_role

DUMMY = "holds only 0 and 1"

_STATISTICS = {"z", "t", "f", "chi2", "value", "r", "p"}
_MEASURED = _STATISTICS | {"estimate", "d", "se", "variance", "lower", "upper"}
_POSITIVE = {"se", "variance", "f", "chi2", "df", "df1", "df2", "n"}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[.,]\d{3})+")
_PLAIN = str.maketrans(",−–", ".--", "()[]<>=*≤≥%pP ")


class Column:
    """A column's position and name, with a sample of its cells."""

    def __init__(self, place: int, name: str, cells: list[str]) -> None:
        self.place, self.name, self.cells = place, name, cells
        self.simple, self.words, self.role = simplified(name), words_of(name), usual_role(name)

    @cached_property
    def filled(self) -> list[str]:
        """The cells that are not missing."""
        return [cell for cell in self.cells if cell.lower() not in MISSING]

    @cached_property
    def values(self) -> Array:
        """The cells as numbers or NaN, read roughly, since they only serve to choose columns."""
        cells = self.cells
        if 2 * sum(map(str.isdecimal, self.filled)) > len(self.filled):  # so these are counts
            cells = [re.sub("[.,]", "", c) if _THOUSANDS.fullmatch(c) else c for c in cells]
        values = np.array([as_float(cell[:40].translate(_PLAIN)) for cell in cells])
        return np.where(np.isfinite(values), values, np.nan)

    @cached_property
    def numbers(self) -> Array:
        """The values that are not NaN."""
        return self.values[~np.isnan(self.values)]

    @property
    def is_numeric(self) -> bool:
        """Whether most filled cells are numbers."""
        return 2 * len(self.numbers) > len(self.filled)

    @cached_property
    def is_whole(self) -> bool:
        """Whether all numbers are integers."""
        return bool((self.numbers == np.round(self.numbers)).all())

    @cached_property
    def span(self) -> Span:
        """The range of each value, allowing for the rounding that the column shows."""
        half = (
            0 if self.is_whole else np.quantile(last_digit(self.numbers), 0.25, method="lower") / 2
        )
        return self.values - half, self.values + half

    def doubt(self, role: str) -> str:
        """Return why the values do not suit this role, or an empty string if they do."""
        x = self.numbers
        if role not in _MEASURED | _POSITIVE:
            return ""
        if not self.is_numeric:
            return "holds few numbers"
        is_one_df = role.startswith("df") and (x == 1).all()
        if len(x) >= 3 and np.isin(x, [0, 1]).all() and not is_one_df:
            return DUMMY
        if role in _POSITIVE and (x <= 0).mean() > 0.4:
            return "is often 0 or less"
        if role in ("p", "r") and ((np.abs(x) > 1) | (x < 0) & (role == "p")).mean() > 0.3:
            return "is out of range"
        if role in _MEASURED and len(x) >= 4:
            return self._doubt_about_pattern(role)
        return ""

    def _doubt_about_pattern(self, role: str) -> str:
        x = self.numbers
        if np.ptp(x) == 0 and role not in ("se", "variance", "p"):
            return "never varies"
        if role in ("z", "t", "value") and x.min() >= 0 and x.max() <= 1:
            return "lies between 0 and 1"
        if x.min() >= 1800 and x.max() <= 2100:
            return "looks like a year"
        if self.is_whole and (x.min() >= 0 or len(set(x)) <= 3):
            return "looks like a count or a code"
        if role in ("estimate", "z", "t") and len(x) >= 20 and (np.diff(x) == 0).mean() > 0.4:
            return "repeats from row to row, as a study's traits do"
        return ""


def doubts_of(columns: Mapping[str, Column], given: Collection[str]) -> set[str]:
    """Return why columns do not suit their roles, except for the roles that the user has given."""
    return {column.doubt(role) for role, column in columns.items() if role not in given} - {""}
