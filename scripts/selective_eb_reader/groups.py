"""The groups and years by which rows can be compared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.scores import Scores
from selective_eb_reader.cells import MISSING, cell_text
from selective_eb_reader.conditions import values_present
from selective_eb_reader.meaning.numbers import CellReader

NO_GROUP = "(missing)"
_MOST_GROUPS = 5000


@dataclass(frozen=True, eq=False, kw_only=True)
class UsableRows:
    """Every usable row on its own, with the labels by which rows can be compared."""

    lower: Array  # of |z|
    upper: Array
    study: Array
    groups: Mapping[str, Array]  # the positions of each group's rows
    times: Array | None
    by: str | None  # the names of the columns
    trend: str | None
    scores: Callable[[Array], Scores]  # of the rows at some positions


def group_members(columns: list[pd.Series], usable: Array) -> Mapping[str, Array]:
    """Return the positions of each group among the usable rows, in the order of their names."""
    if not columns:
        return {}
    labels = []
    for column in columns:
        which, cells = pd.factorize(column.iloc[usable], use_na_sentinel=False)
        names = [NO_GROUP if text.lower() in MISSING else text for text in map(cell_text, cells)]
        labels.append(np.array(names, dtype=object)[which])
    found = pd.Series(usable).groupby(labels).indices
    if len(found) > _MOST_GROUPS:
        raise InputError(
            f"`by=` makes {len(found):,} groups. Name a column with few values, such as the "
            "journal."
        )
    members = {key if isinstance(key, tuple) else (key,): some for key, some in found.items()}
    in_order = sorted(members, key=lambda names: list(map(_group_order, names)))
    return {" / ".join(names): members[names] for names in in_order}


def _group_order(name: str) -> tuple[int, int, str]:
    """Sort numbers by size, then text alphabetically, and the missing group last."""
    if name.isdecimal():
        return 0, len(name), name
    return (2 if name == NO_GROUP else 1), 0, name.casefold()


def read_times(column: pd.Series, reader: CellReader) -> Array:
    """Read the column of a trend, with NaN where it has no number."""
    numbers = reader.numbers(column, "count")
    times = np.where(np.isfinite(numbers.middle), numbers.middle, np.nan)
    if 2 * np.isfinite(times).sum() <= (~numbers.missing).sum():
        raise InputError(
            f"The column {column.name!r} for `trend=` needs numbers, such as years. "
            f"{values_present(column)}"
        )
    return times
