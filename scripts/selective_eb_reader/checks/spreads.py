"""Warn if the kind of spread seems to vary between rows, in words that we cannot follow."""

import re
from collections.abc import Iterable, Mapping

from selective_eb.keywords import mention
from selective_eb.notes import Note
from selective_eb_reader.checks.columns import Column
from selective_eb_reader.forms.groups import SE
from selective_eb_reader.headings import words_of
from selective_eb_reader.meaning.descriptions import is_about_spread
from selective_eb_reader.meaning.names import SD_WORD, SPREAD_WORDS
from selective_eb_reader.meaning.spreads import by_headings

_SD = re.compile(rf"\b(?:{SD_WORD})\b")
_SE = re.compile(rf"\b(?:{SPREAD_WORDS['standard errors']})\b")
_KIND = re.compile(r"\b(?:type|kind|code|used)\b")
_REMARKS = re.compile(r"note|comment|remark")
_CONVERTED = re.compile(r"convert|calculat|comput|deriv|transform|from (?:the )?s")
_MOST_CODES = 4


def on_unread_kinds(used: Mapping[str, Column], columns: Iterable[Column]) -> list[Note]:
    """Warn if a column seems to give the kind of spread, but in codes or in free remarks."""
    spread, kind = used["sd1"], by_headings(lambda role: used[role].name)
    other = _SD if kind == SE else _SE
    for column in columns:
        remark = _remark_naming(other, column)
        if remark or _codes_kinds(column):
            finding = f"says {remark[:60]!r}" if remark else "seems to code the kind of spread"
            text = (
                f"{column.name!r} {finding}, but we took every row of {spread.name!r} to hold the "
                f"same kind. If so, confirm that with {mention({'spread': kind})}. If not, add a "
                'column that says "SD" or "SE" in each row.'
            )
            return [Note.warning("doubtful-column", text)]
    return []


def _remark_naming(kind: re.Pattern[str], column: Column) -> str:
    """Return the first remark that names this kind of spread, other than as a converted one."""
    if not _REMARKS.search(column.words):  # elsewhere, "SE" may be a region
        return ""
    for cell in column.filled:
        if kind.search(words := words_of(cell)) and not _CONVERTED.search(words):
            return cell
    return ""


def _codes_kinds(column: Column) -> bool:
    """Return whether a few codes stand under a heading such as "error type" or "SD or SE"."""
    names_both = _SD.search(column.words) and _SE.search(column.words)
    names_kind = is_about_spread(column.name) and _KIND.search(column.words)
    return bool(names_both or names_kind) and 2 <= len(set(column.cells)) <= _MOST_CODES
