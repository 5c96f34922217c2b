"""A column of cells as numbers. Clean columns take a fast path; the rest are read cell by cell."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb_reader import convert
from selective_eb_reader.cells import MISSING, NUMBER_CELL, as_floats, cell_text, last_digit
from selective_eb_reader.numerals import THOUSANDS, normalized, numeral
from selective_eb_reader.sentences.statement import LONGEST, NOT_SIGNIFICANT
from selective_eb_reader.sentences.statistics import is_rounded

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?:[.,]\d+)?")
_ACCOUNTING = re.compile(r"\((\d*[.,]?\d+)\)|(\d*[.,]?\d+)-")
_DOTTED = re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?")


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

    def with_rounding(self, rows: Array | slice) -> convert.Span:
        """Return the spans of some rows, widened by the rounding that their values show."""
        half = np.nan_to_num(last_digit(self.middle[rows]) / 2)
        return self.least[rows] - half, self.most[rows] + half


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
            match = NUMBER_CELL.fullmatch(text) if len(text) <= LONGEST else None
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
        if any(
            NUMBER_CELL.fullmatch(text) and not THOUSANDS.fullmatch(text) for text in with_comma
        ):
            return ","
        if role == "count":
            return self.likely_decimal or "."
        if dotted or any(re.fullmatch(r"-?[\d,]*\.\d+", t) for t in texts):
            return "."
        return self.likely_decimal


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
