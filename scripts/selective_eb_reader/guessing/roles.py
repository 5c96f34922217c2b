"""The role that one column may have, going by its name and its cells."""

import re
from collections.abc import Iterable

import numpy as np
from scipy.special import chdtr

from selective_eb.model.power import SIGNIFICANT
from selective_eb_reader.cells import as_float
from selective_eb_reader.checks.columns import Column
from selective_eb_reader.headings import simplified
from selective_eb_reader.meaning.coded import TEST_NAMES
from selective_eb_reader.meaning.descriptions import level_named, measure_named, names_sides
from selective_eb_reader.sentences.measures import kind_of_label
from selective_eb_reader.sentences.scanner import looks_like_statement

_MAY_BE_LEVEL = ("ci", "conf", "confidence", "confidenceinterval", "coverage", "citype")
_OF_TESTS = re.compile(r"\b(?:test|p|alternative|tails?|sides?)\b")
_TOO_WEAK = 0.001  # the chance that z-scores are as small even if no effect is real


def most(tests: Iterable[bool]) -> bool:
    """Return whether more than half of the tests are true."""
    outcomes = list(tests)
    return 2 * sum(outcomes) > len(outcomes)


def role_of(column: Column) -> str | None:
    """Return the role that the column's cells show, or else its name if the cells allow it."""
    if role := _role_by_cells(column):
        return role
    return column.role if _cells_suit_name(column) else None


def _role_by_cells(column: Column) -> str | None:
    cells = column.filled
    if not cells:
        return None
    if column.role is None and set(cells) <= set("<>=≤≥") and set(cells) != {"="}:
        return "truncated"
    if column.simple in _MAY_BE_LEVEL and all(map(_is_level, cells)):
        return "level"
    if column.role is None and _name_other_levels(cells):
        return "level"
    if column.role is None and _OF_TESTS.search(column.words) and most(map(names_sides, cells)):
        return "tails"
    if column.role not in (None, "value", "text"):
        return None
    if _holds_names_of_tests(column):
        return "test"
    return "statistic" if holds_statements(column) else None


def _holds_names_of_tests(column: Column) -> bool:
    """Return whether the cells say which test each row is. Alone, "F" or "T" could be anything."""
    is_named = re.fullmatch(r"(?:test|stat(?:istic)?|type|name|kind|of)*", column.simple)
    return bool(is_named) and most(simplified(cell) in TEST_NAMES for cell in column.filled)


def _cells_suit_name(column: Column) -> bool:
    cells = column.filled
    if column.role == "level":  # it may be one of education
        return most(map(_is_level, cells))
    if column.role == "measure":
        return any(kind_of_label(cell) or measure_named(cell) for cell in set(cells))
    if column.role == "truncated" and cells:
        return most(len(cell) <= 5 and cell[:1] in "<>=≤≥01tTfFyYnN" for cell in cells)
    return True


def _is_level(cell: str) -> bool:
    level = as_float(cell.rstrip("% ").replace(",", "."))
    return 0.5 <= level < 1 or 50 <= level < 100


def _name_other_levels(labels: list[str]) -> bool:
    """Return whether most labels are like "90% CI", and some name another level than 95%."""
    are_levels = most(bool(re.fullmatch(r"(?i)\d\d ?% ?ci", label)) for label in labels)
    return are_levels and any(level_named(label) not in (None, 0.95) for label in labels)


def holds_statements(column: Column) -> bool:
    """Return whether the cells are results in words, such as "t(28) = 2.4"."""
    cells = column.filled[:20]
    readable = [looks_like_statement(cell) for cell in cells]
    # Text from a PDF is often damaged, but still shows what it was.
    alike = [
        ok or bool(re.search(r"[)\]] ?= ?[-−]?\.?\d|\bp ?[=<] ?0?\.\d", cell))
        for ok, cell in zip(readable, cells, strict=True)
    ]
    return any(readable) and most(alike)


def is_too_small_for_z_scores(column: Column) -> bool:
    """Return whether the values look like Fisher's z: none is significant, or nearly all tiny."""
    z = column.numbers
    if len(z) < 3:
        return False
    return bool(np.abs(z).max() < SIGNIFICANT or chdtr(len(z), (z**2).sum()) < _TOO_WEAK)
