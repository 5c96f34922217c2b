"""A column of cells as numbers. Clean columns take a fast path; the rest are read cell by cell."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb_reader import convert
from selective_eb_reader.numerals import NUMBER, THOUSANDS, normalized, numeral
from selective_eb_reader.sentences.statement import LONGEST, NOT_SIGNIFICANT
from selective_eb_reader.sentences.statistics import is_rounded

MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "nan", "null", "none", "nr", ".", "-", "--", "?", "#n/a"]
)
_CELL = re.compile(rf"(?:(?P<name>[zp]) ?(?=[=<>]))?(?P<relation>[=<>])? ?(?P<value>{NUMBER})\**")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?:[.,]\d+)?")
_ACCOUNTING = re.compile(r"\((\d*[.,]?\d+)\)|(\d*[.,]?\d+)-")
_DOTTED = re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?")


def cell_text(cell: object) -> str:
    """Return a cell as a spreadsheet shows it, so that 12 and 12.0 are the same label."""
    if isinstance(cell, float):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    if isinstance(cell, bytes):  # R's text that is not what its file declares
        return cell.decode("cp1252", "replace").strip()
    return "" if cell is None or cell is pd.NA else str(cell).strip()


def is_number(text: str) -> bool:
    """Return whether the text is a number, or a bound such as "<0.001"."""
    return len(text) <= LONGEST and _CELL.fullmatch(normalized(text)) is not None


@dataclass(frozen=True, eq=False)
class Numbers:
    """The span that each cell allows. NaN marks the cells that are missing or unreadable."""

    least: Array
    most: Array
    missing: Array

    @property
    def span(self) -> convert.Span:
        """The smallest and the largest value of each cell."""
        return self.least, self.most

    @property
    def middle(self) -> Array:
        """The midpoint of each span."""
        return self.least if self.least is self.most else (self.least + self.most) / 2

    def with_rounding(self, rows: Array) -> convert.Span:
        """Return the spans of some rows, widened by the rounding that their values show."""
        half = np.nan_to_num(last_digit(self.middle[rows]) / 2)
        return self.least[rows] - half, self.most[rows] + half


def last_digit(values: Array) -> Array:
    """Return the place value of each number's last digit. Single precision has seven digits."""
    size = np.abs(values)
    unit, finite = size * 2e-7, np.where(np.isfinite(size), size, np.nan)
    for decimals in reversed(range(7)):
        scaled = finite * 10**decimals
        np.putmask(unit, np.abs(scaled - np.rint(scaled)) <= 1e-12 * scaled, 10.0**-decimals)
    return unit


@dataclass(frozen=True)
class CellReader:
    """Converts columns to numbers, under one setting for rounding and the decimal mark."""

    rounding: bool
    decimal: str | None  # the user's word
    likely_decimal: str | None  # what the file's delimiter suggests

    def numbers(self, column: pd.Series, role: str) -> Numbers:
        """Read a column that plays the given role."""
        exact = not self.rounding or role in ("count", "level", "bin", "df")
        if column.dtype == np.float32:  # so that 0.03 keeps its two decimals
            column = column.astype(str).astype(float)
        if exact and pd.api.types.is_any_real_numeric_dtype(column):
            values = column.to_numpy(dtype=float, na_value=np.nan)
            return Numbers(values, values, np.isnan(values))

        def read(number: Decimal, relation: str) -> convert.Span:
            if role in ("z", "value") and relation == "<" and number > 0:  # about size, not sign
                return 0.0, float(number)
            return convert.span(number, relation, not exact)

        return self._each(column, role, read, (lambda values: values) if exact else None)

    def log_p(self, column: pd.Series, relation_for_all: str = "=") -> tuple[Numbers, Numbers]:
        """Read the logarithms of p-values, first at face value and then allowing for rounding."""
        if column.dtype == np.float32:
            column = column.astype(str).astype(float)
        which, cells = pd.factorize(column, use_na_sentinel=False)
        distinct = pd.Series(
            cells, column.index[np.unique(which, return_index=True)[1]], name=column.name
        )
        values = np.full(len(cells), np.nan) if self.decimal == "," else as_floats(distinct)
        # Most cells of a large table have too many digits for rounding to matter.
        places = 10 ** (3 - np.floor(np.log10(values.clip(1e-300))))
        is_long = np.abs(values * places - np.rint(values * places)) > 1e-9
        plain = is_long & (values > 1e-300) & (values <= 1) & (relation_for_all == "=")
        plain &= not self.rounding

        def spans(rounded: bool) -> Numbers:
            def read(p: Decimal, relation: str) -> convert.Span:
                if not 0 <= p <= 1:
                    return np.nan, np.nan
                relation = relation_for_all if relation == "=" else relation
                return convert.log_p_span(p, relation, self.rounding or (rounded and is_rounded(p)))

            rest = self._each(distinct[~plain], "p", read, None, dotted=bool(plain.any()))
            least, most, missing = np.log(values), np.log(values), np.zeros(len(cells), dtype=bool)
            least[~plain], most[~plain], missing[~plain] = rest.least, rest.most, rest.missing
            return Numbers(least[which], most[which], missing[which])

        return spans(False), spans(True)

    def _each(
        self,
        column: pd.Series,
        role: str,
        read: Callable[[Decimal, str], convert.Span],
        plain: Callable[[Array], Array] | None,
        dotted: bool = False,
    ) -> Numbers:
        """Read each distinct cell: ordinary floats at once by `plain`, and others by `read`."""
        which, cells = pd.factorize(column.to_numpy(dtype=object), use_na_sentinel=False)
        spans = np.full((2, len(cells)), np.nan)
        if plain is not None and self.decimal != "," and role != "count":
            spans[:] = plain(as_floats(cells))
        rest = np.isnan(spans[0]).nonzero()[0]
        texts = [normalized(cell_text(cells[i])[: LONGEST + 1]).lstrip("'") for i in rest]
        decimal = self._decimal_mark(texts, role, dotted or len(rest) < len(cells))
        missing = np.zeros(len(cells), dtype=bool)
        for i, text in zip(rest, texts, strict=True):
            missing[i] = text in MISSING
            # A spreadsheet's own numbers have a point, whatever its text cells use.
            text = _plain_form(text, decimal if isinstance(cells[i], str) else ".", role)
            match = _CELL.fullmatch(text) if len(text) <= LONGEST else None
            if match and match["name"] in (None, role):
                try:
                    spans[:, i] = read(numeral(match["value"], decimal), match["relation"] or "=")
                except InputError as error:
                    row = column.index[(which == i).argmax()]
                    raise InputError(
                        f"Row {row}, column {column.name!r}: {error}. Say which sign marks "
                        'decimals, with `decimal=","` or `decimal="."`'
                    ) from None
            elif role == "p" and text in NOT_SIGNIFICANT:
                spans[:, i] = read(Decimal("0.05"), ">")
            elif role in ("bin", "df") and text in ("inf", "+inf", "infinity", "∞"):
                spans[:, i] = np.inf
        least = spans[0][which]
        most = least if np.array_equal(spans[0], spans[1], equal_nan=True) else spans[1][which]
        return Numbers(least, most, missing[which])

    def _decimal_mark(self, texts: list[str], role: str, dotted: bool) -> str | None:
        """Infer the decimal mark from the column, for ambiguous cells such as 1,234."""
        if self.decimal:
            return self.decimal
        with_comma = [text for text in texts if "," in text and "." not in text]
        if any(_CELL.fullmatch(text) and not THOUSANDS.fullmatch(text) for text in with_comma):
            return ","
        if role == "count":
            return self.likely_decimal or "."
        if dotted or any(re.fullmatch(r"-?[\d,]*\.\d+", t) for t in texts):
            return "."
        return self.likely_decimal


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


def _plain_form(text: str, decimal: str | None, role: str) -> str:
    if role == "level":
        return text.removesuffix("%").strip()
    if accounting := _ACCOUNTING.fullmatch(text):  # tables put standard errors in brackets too
        return ("" if role in ("se", "p") else "-") + (accounting[1] or accounting[2])
    if _GROUPED.fullmatch(text):
        return re.sub("[ '’]", "", text)
    if _DOTTED.fullmatch(text) and ("," in text or (role == "count" and decimal == ",")):
        return text.replace(".", "")
    # The full stop of a sentence, and a space that a PDF leaves after the point.
    return re.sub(r"(?<=\d)\.$", "", re.sub(r"(?<![1-9])\. (?=\d)", ".", text))
