"""One form of result, read row by row: a range of |z|, or the reason why there is none."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.reading.columns.numbers import CellReader, Numbers
from selective_eb.reading.convert import Span
from selective_eb.reading.options import Options

_IN_WORDS = {"lower": "lower limit", "upper": "upper limit", "se": "standard error"}
_IN_WORDS |= dict.fromkeys(["df", "df1", "df2"], "degrees of freedom") | {"value": "statistic"}
_IN_WORDS |= {"n1": "group size", "n2": "group size", "sd1": "SD", "sd2": "SD"}


class Reading:
    is_check = False  # it only checks another form
    least: Array  # of |z|
    most: Array
    blurred: Callable[[Array], Span]  # the same for some rows, allowing for rounding

    def __init__(
        self,
        columns: Mapping[str, pd.Series],  # by role; each is named as in the file
        reader: CellReader,
        options: Options,
        witness: "Reading | None" = None,  # another form, which can settle what a column means
    ) -> None:
        self.columns, self.reader, self.options, self.witness = columns, reader, options, witness
        self.usable = np.ones(len(next(iter(columns.values()))), dtype=bool)
        self.rejected: dict[str, Array] = {}  # reason → rows
        self.remarks: dict[str, Array] = {}  # likewise, about rows that are used
        self.notes: list[str] = []
        self.face: Array | None = None  # as in `Scores`
        self.count: Array | None = None
        self.negative: Array | None = None
        self.effect: Callable[[], tuple[Array, Array, Array]] | None = (
            None  # estimate, se, is ratio
        )

    @property
    def span(self) -> Span:
        return self.least, self.most

    def reject(self, reason: str, bad: Array) -> None:
        """A row counts under the first reason that applies."""
        if (bad := bad & self.usable).any():
            self.rejected[reason] = bad | self.rejected.get(reason, False)
            self.usable &= ~bad

    def remark(self, what: str, rows: Array) -> None:
        if rows.any():
            self.remarks[what] = rows | self.remarks.get(what, False)

    def numbers(self, role: str, kind: str | None = None, bounds: bool = False) -> Numbers:
        """Rejects the rows that have no number there. `bounds` admits "<" and ">"."""
        numbers = self.reader.numbers(self.columns[role], kind or role)
        name = _IN_WORDS.get(role, role.rstrip("12"))
        self.reject(f"missing {name}", numbers.missing)
        self.reject(f"{name} is not a number", np.isnan(numbers.least))
        if not bounds:
            self.reject(f"{name} is not finite", ~np.isfinite(numbers.middle))
        return numbers

    def name(self, role: str) -> str:
        return str(self.columns[role].name) if role in self.columns else ""
