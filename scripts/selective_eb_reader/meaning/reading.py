"""One form of result, read row by row: a range of |z|, or the reason why there is none."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.notes import Note
from selective_eb_reader.convert import Span, part
from selective_eb_reader.forms.conversion import Conversion, Effects
from selective_eb_reader.forms.statistics import MISSING_DF
from selective_eb_reader.meaning.numbers import CellReader, Numbers
from selective_eb_reader.options import Options

_IN_WORDS = {"lower": "lower limit", "upper": "upper limit", "se": "standard error"}
_IN_WORDS |= dict.fromkeys(["df", "df1", "df2"], "degrees of freedom") | {"value": "statistic"}
_IN_WORDS |= {"n1": "group size", "n2": "group size", "sd1": "SD", "sd2": "SD"}
_IN_WORDS |= {"rest1": "non-events", "rest2": "non-events"}


class Formula:
    """A function of `forms`, with its arguments for all rows: numbers, arrays or single values."""

    def __init__(self, function: Callable[..., Conversion], *arguments: object) -> None:
        self._function, self._arguments = function, arguments

    def __call__(self, some: Array | None = None, with_rounding: bool = False) -> Conversion:
        """Apply it to all rows or to some, whose numbers may be widened by their rounding."""
        rows = slice(None) if some is None else some

        def of_rows(argument: object) -> object:
            if not isinstance(argument, Numbers):
                return argument[rows] if isinstance(argument, np.ndarray) else argument
            return argument.with_rounding(rows) if with_rounding else part(argument.span, rows)

        return self._function(*map(of_rows, self._arguments))


class Reading:
    """The range of |z| in each row under one form. The form's reader fills it in."""

    is_check = False  # it only checks another form
    least: Array  # of |z|
    most: Array
    with_rounding: Callable[[Array], Span]  # the same for some rows, allowing for rounding

    def __init__(
        self,
        form: str,
        columns: Mapping[str, pd.Series],  # by role; each is named as in the file
        reader: CellReader,
        options: Options,
        witness: "Reading | None" = None,  # another form, which can settle what a column means
    ) -> None:
        self.form = form
        self.columns, self.reader, self.options, self.witness = columns, reader, options, witness
        self.usable = np.ones(len(next(iter(columns.values()))), dtype=bool)
        self.rejected: dict[str, Array] = {}  # reason → rows
        self.gap_reasons: set[str] = set()
        self.from_other_form = np.zeros(len(self.usable), dtype=bool)
        self.remarks: dict[str, Array] = {}  # likewise, about rows that are used
        self.notes: list[Note] = []
        self.values: dict[str, Array] = {}  # the numbers that the formula took, by role
        self.trusts_measure = "measure" in options.named  # rather than the numbers
        self.face_value: Array | None = None  # as in `Scores`
        self.count: Array | None = None
        self.sign = np.zeros(len(self.usable), dtype=np.int8)  # 0 where a result has none
        self.has_estimates = False  # rather than test statistics, which often lose their signs
        self.are_tests = False  # t, F or the like, which may each test another hypothesis
        self.df: Array | None = None  # if its estimates or limits went through Student's t
        # Gives each row's estimate, its standard error, and whether it is a ratio.
        self.effect: Callable[[], Effects] | None = None
        self.agreeing_forms: list[Reading] = []  # the other forms that the table holds

    @property
    def span(self) -> Span:
        """The smallest and the largest |z| of each row."""
        return self.least, self.most

    @property
    def is_list(self) -> bool:
        """Whether the results are a plain list, whose one column has no heading."""
        return [column.name for column in self.columns.values()] == ["1"]

    @property
    def described(self) -> str:
        """Which column plays each role."""
        if self.is_list:
            return "one in each row"
        return ", ".join(f"{role} = {column.name!r}" for role, column in self.columns.items())

    def convert(self, formula: Formula) -> None:
        """Fill in the rows from a form's formula, and keep it to allow for rounding later."""
        found = formula()
        for reason, rows in found.unusable.items():
            self.reject(reason, rows, is_gap=reason == MISSING_DF)
        for what, rows in found.remarks.items():
            self.remark(what, rows)
        self.least, self.most = found.z
        self.set_signs(found.is_negative, found.has_sign)
        self.with_rounding = lambda some: formula(some, with_rounding=True).z
        if (effects := found.effects) is not None:
            self.effect, self.has_estimates = lambda: effects, True

    def reject(self, reason: str, bad: Array, is_gap: bool = False) -> None:
        """Mark rows as unusable. A row counts under the first reason that applies to it.

        A gap is a number that is absent or uninformative, so that another form may stand in.
        """
        if is_gap:
            self.gap_reasons.add(reason)
        if (bad := bad & self.usable).any():
            self.rejected[reason] = bad | self.rejected.get(reason, False)
            self.usable &= ~bad

    def note(self, text: str) -> None:
        """Tell the user how the table was read."""
        self.notes.append(Note("reading", text))

    def warn(self, kind: str, text: str) -> None:
        """Tell the user that the table may have been misread."""
        self.notes.append(Note.warning(kind, text))

    def set_signs(self, is_negative: Array, has_sign: Array | bool = True) -> None:
        """Record the direction of each result that has one."""
        self.sign = np.where(has_sign, np.where(is_negative, -1, 1), 0).astype(np.int8)

    def usable_with(self, remark: str) -> Array:
        """Return which rows are usable and have this remark."""
        return self.usable & self.remarks.get(remark, False)

    def remark(self, what: str, rows: Array) -> None:
        """Attach a remark to rows that stay usable."""
        if rows.any():
            self.remarks[what] = rows | self.remarks.get(what, False)

    def numbers(self, role: str, kind: str | None = None, bounds: bool = False) -> Numbers:
        """Read a role's column, and reject rows without a number. `bounds` admits "<" and ">"."""
        numbers = self.reader.numbers(self.columns[role], kind or role)
        self.values[role] = numbers.middle
        name = _IN_WORDS.get(role, role.rstrip("12"))
        self.reject(f"missing {name}", numbers.missing, is_gap=True)
        self.reject(f"{name} is not a number", np.isnan(numbers.least), is_gap=True)
        if not bounds:
            self.reject(f"{name} is not finite", ~np.isfinite(numbers.middle), is_gap=True)
        return numbers

    def name(self, role: str) -> str:
        """Return the heading of a role's column, or an empty string if there is none."""
        return str(self.columns[role].name) if role in self.columns else ""
