"""Conditions such as "include=yes" or "year>=2010", which choose rows. They are never evaluated."""

import csv
import operator
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.cells import as_float, cell_text
from selective_eb_reader.meaning.names import describes_result, usual_role
from selective_eb_reader.meaning.numbers import CellReader
from selective_eb_reader.studies import folded

# A column's name may be quoted, if it holds one of the signs.
_CONDITION = re.compile(
    r"""\s*("[^"]+"|'[^']+'|[^=<>≤≥]+?)\s*(!=|[<>=]=?|[≤≥])(?![=<>])(.*)""", re.S
)
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@dataclass(frozen=True)
class Condition:
    """A column, a relation, and the value or list of values as it was written."""

    column: str
    relation: str
    value: str

    @staticmethod
    def parse(text: object) -> "Condition":
        """Parse a condition, or raise `InputError`."""
        if match := _CONDITION.fullmatch(str(text)):
            relation = {"==": "=", "≤": "<=", "≥": ">="}.get(match[2], match[2])
            if relation not in _ORDERS or np.isfinite(as_float(match[3])):
                return Condition(match[1].strip("\"'"), relation, match[3].strip())
        raise InputError(
            f"{text!r} is no condition for `where=`. Write COL=A,B or COL!=A, or compare with a "
            'number, as in "COL>=2010", in quotation marks. Give two conditions one by one.'
        )

    def __str__(self) -> str:
        return f"{self.column}{self.relation}{self.value}"

    def holds(self, cells: pd.Series, reader: CellReader) -> tuple[Array, list[Note]]:
        """Return which cells meet the condition, and a warning if that is in doubt."""
        if self.relation in _ORDERS:
            meets, doubt = self._in_order(cells, reader)
        else:
            is_listed, doubt = self._in_list(cells)
            meets = is_listed if self.relation == "=" else ~is_listed
        return meets, [
            Note.warning("doubtful-condition", f"{str(self)!r} {doubt}")
        ] if doubt else []

    def _in_order(self, cells: pd.Series, reader: CellReader) -> tuple[Array, str]:
        least, most = reader.numbers(cells, "p" if usual_role(self.column) == "p" else "value").span
        ends = np.nextafter(least, most), np.nextafter(most, least)  # "<0.05" is below 0.05
        first, second = (_ORDERS[self.relation](end, float(self.value)) for end in ends)
        unknown = int((np.isnan(least) | (first != second)).sum())
        doubt = f"cannot be decided for {unknown:,} rows, which were removed too."
        return first & second, doubt if unknown else ""

    def _in_list(self, cells: pd.Series) -> tuple[Array, str]:
        which, distinct = pd.factorize(cells, use_na_sentinel=False)
        present, values = [_comparable(cell_text(cell)) for cell in distinct], [self.value]
        if self.value and _comparable(self.value) not in present:  # or its commas are its own
            listed = next(csv.reader([" ".join(self.value.split())], skipinitialspace=True))
            # An apostrophe at either end is a quotation mark, unless a cell has it too.
            values = [
                value if _comparable(value) in present else value.strip("' ") for value in listed
            ]
        wanted = set(map(_comparable, values))
        is_listed = np.array([value in wanted for value in present])[which]
        if absent := ", ".join(
            repr(value) for value in values if _comparable(value) not in present
        ):
            return is_listed, f"names {absent}, which no row has. {values_present(cells)}"
        return is_listed, ""


def as_list(values: Sequence[str]) -> str:
    """Write values for the right side of a condition, so that it matches exactly these."""
    if len(values) == 1 and re.fullmatch(r'[^,"=<>][^,"]*', values[0]):
        return values[0]
    # Without the marks, a cell "a,b" would be matched in place of "a" and "b".
    return ",".join('"' + value.replace('"', '""') + '"' for value in values)


def distinct_values(cells: pd.Series) -> list[str]:
    """List the values that a condition tells apart: numbers, then text, then "" for missing."""
    first_spelling: dict[str | float, str] = {}
    for text in map(cell_text, cells.unique()):
        first_spelling.setdefault(_comparable(text), text)
    numbers = sorted(key for key in first_spelling if not isinstance(key, str))
    texts = sorted((key for key in first_spelling if isinstance(key, str) and key), key=_padded)
    found = [first_spelling[key] for key in numbers] + [first_spelling[key] for key in texts]
    return [*found, ""] if "" in first_spelling else found


def _padded(text: str) -> str:
    """Pad the numbers in a text, so that "study 2" sorts before "study 10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), text)


def _comparable(text: str) -> str | float:
    """Compare text as study labels are compared, and numbers by their value."""
    number = as_float(text)
    if text.lower() in ("", "na", "n/a", "nan", "null"):  # "none" is often a category
        return ""
    return folded(text) if np.isnan(number) else number


def values_present(cells: pd.Series) -> str:
    """List a column's commonest values, or the range of its numbers."""
    texts = list(dict.fromkeys(map(cell_text, cells.value_counts(dropna=False).index)))
    numbers = [number for number in map(as_float, texts) if np.isfinite(number)]
    if len(numbers) > 12:
        return f"Its numbers run from {min(numbers):.10g} to {max(numbers):.10g}."
    shown = ", ".join(repr(text[:40]) for text in texts[:12])
    return f"Its values are {shown}{', …' if len(texts) > 12 else ''}."


def apply(
    filters: Sequence[tuple[Condition, int]],
    frame: pd.DataFrame,
    header: Sequence[str],
    result_places: Collection[int],
    reader: CellReader,
) -> tuple[Array, dict[str, int], list[Note]]:
    """Return which rows meet all conditions, how many each removed in turn, and notes.

    Each condition comes with the position of its column.
    """
    kept, notes = np.ones(len(frame), dtype=bool), []
    removed: dict[str, int] = {}
    for condition, place in dict.fromkeys(filters):
        cells, quoted = frame[place][kept].rename(header[place]), repr(str(condition))
        meets, doubts = condition.holds(cells, reader)
        if not meets.any():
            among = " of those that the earlier conditions keep" if removed else ""
            raise InputError(
                f"The condition {quoted} leaves no row{among}. {values_present(cells)}"
            )
        kept[kept], removed[str(condition)] = meets, int((~meets).sum())
        text = f"Keeping only the rows with {quoted} removed {(~meets).sum():,} of {len(meets):,}."
        notes += [Note("filtered", text), *doubts]
        if place in result_places or describes_result(header[place]):
            text = (
                f"{quoted} chooses rows by their result. That changes the selection, and can make "
                "every interval wrong. To choose by |z|, set the cutoffs of the analysis."
            )
            notes.append(Note.warning("filtered-on-result", text))
    return kept, removed, notes
