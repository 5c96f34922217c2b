"""Each row's z-score, and the estimate and standard error that turn it into its own unit.

If a table has estimates but no standard errors, each error is taken to be the estimate divided by
its z-score.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb_reader import agreement
from selective_eb_reader.cells import cell_text, last_digit
from selective_eb_reader.files.table import SURPLUS
from selective_eb_reader.funnel import value_and_error
from selective_eb_reader.headings import find, simplified, words_of
from selective_eb_reader.meaning.names import RATIO_NAME, is_fishers_z, usual_role
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.sentences.measures import DIFFERENCE, kind_of_label
from selective_eb_tools.one_result.reported import ONLY_BOUNDED

# The units that need a name. The first two are shrunken as logarithms.
RATIO, ODDS_RATIO, CORRELATION, Z_SCORE = "ratio", "odds ratio", "correlation", "z-score"

_MOST_UNCERTAIN = 1.25  # factor by which rounding may leave an implied standard error open


@dataclass(frozen=True, kw_only=True, eq=False)
class Results:
    """The results in the rows that meet the user's conditions. NaN marks what a row lacks."""

    places: Array  # of these rows among all
    z: Array
    has_sign: Array
    unit: Array  # its name
    value: Array  # as reported, but as a logarithm for a ratio and as Fisher's z for a correlation
    se: Array  # on the scale of `value`
    unusable: Mapping[str, Array]  # the rows without a z, by reason
    remarks: Mapping[str, Array]  # likewise, about the others


class _Estimates(NamedTuple):
    """What some columns give each row: a value, its standard error or NaN, and their unit."""

    value: Array
    se: Array
    unit: Array


def results_in(reading: Reading, cells: pd.DataFrame, estimates: str | None) -> Results:
    """Combine the z-scores with their units. `estimates` may name a column that has no errors."""
    is_exact = reading.usable & (reading.least == reading.most)
    unusable = dict(reading.rejected) | {ONLY_BOUNDED: reading.usable & ~is_exact}
    if SURPLUS in unusable:
        unusable[f"{SURPLUS}, and the surplus ones are not copied here"] = unusable.pop(SURPLUS)
    if not is_exact.any():
        reason = max(unusable, key=lambda why: unusable[why].sum())
        raise InputError(
            f"No row has an exact result, chiefly for this reason: {reason}. Correct the rows, or "
            "name other columns."
        )
    places = cells.index.get_indexer(next(iter(reading.columns.values())).index)
    unit = np.full(len(places), "", dtype=object)
    value, se = np.full((2, len(places)), np.nan)
    found = list(_with_errors(reading)) or _without_errors(reading, cells.iloc[places], estimates)
    for each in found:
        here = is_exact & np.isnan(se) & np.isfinite(each.value + each.se) & (each.se > 0)
        value[here], se[here], unit[here] = each.value[here], each.se[here], each.unit[here]

    # An estimate has a sign even if the z-score or the p-value beside it has lost its own.
    sign = np.where(np.isnan(value), _signs(reading), np.where(value < 0, -1, 1))
    z = np.where(is_exact, np.where(sign < 0, -reading.least, reading.least), np.nan)
    if np.isnan(se).all():
        unit[is_exact], value, se = Z_SCORE, z, np.ones(len(z))
    return Results(
        places=places,
        z=z,
        has_sign=sign != 0,
        unit=unit,
        value=value,
        se=se,
        unusable=unusable,
        remarks={what: rows & is_exact for what, rows in reading.remarks.items()},
    )


def _signs(reading: Reading) -> Array:
    """Return 0 where a row has no sign, and for test statistics of which none is negative."""
    if reading.has_estimates or (reading.sign[reading.usable] < 0).any():
        return reading.sign
    return np.zeros_like(reading.sign)


def _with_errors(reading: Reading) -> Iterator[_Estimates]:
    """Yield the estimates of each form that has standard errors, where they give the row's z."""
    for form in (reading, *reading.agreeing_forms):
        if found := value_and_error(form):
            value, se, is_ratio = found
            agrees = form.usable & ~form.from_other_form & ~agreement.apart(reading.span, form.span)
            unit = np.full(len(se), _name_of_unit(form), dtype=object)
            unit[is_ratio] = ODDS_RATIO if "events1" in form.columns else RATIO
            yield _Estimates(value, np.where(agrees, se, np.nan), unit)


def _name_of_unit(form: Reading) -> str:
    if "r" in form.columns:
        return "Fisher's z" if is_fishers_z(form.name("r")) else CORRELATION
    if "mean1" in form.columns:
        return "difference of means"
    name = form.name("estimate") or form.name("d") or form.name("lower")
    return f"that of {name}" if name else "that of the result"


def _without_errors(reading: Reading, cells: pd.DataFrame, named: str | None) -> list[_Estimates]:
    """Take the unit from a column of estimates, with the standard error that turns it into z.

    Unless the user names it, the column must be the only one with a usual name, have the signs of
    the z-scores, and leave no doubt whether it holds ratios.
    """
    header = list(cells.columns)
    usual = [place for place, name in enumerate(header) if usual_role(name) == "estimate"]
    if named is None and len(usual) != 1:
        return []
    column = cells.iloc[:, usual[0] if named is None else find(header, named)]
    written = reading.reader.numbers(column, "estimate").middle
    is_ratio = _are_ratios(cell_text(column.name), written, reading.options.one_scale)
    if is_ratio is None:
        if named is None:
            return []
        raise InputError(
            f'No value of {named!r} is negative. Say what it holds, with `scale="ratio"` or '
            '`scale="difference"`.'
        )
    scaled = np.log if is_ratio else np.positive
    value = scaled(written)
    is_opposed = value * _signs(reading) < 0
    if named is None and is_opposed.mean() > 0.1:
        return []

    half = np.nanmin(last_digit(written), initial=1) / 2
    ends = np.abs([scaled(written - half), scaled(written + half)])
    least, most = reading.with_rounding(np.arange(len(value)))
    is_fine = ends.max(axis=0) * most < _MOST_UNCERTAIN * ends.min(axis=0) * least
    se = np.where(is_fine & ~is_opposed, np.abs(value) / reading.least, np.nan)
    unit = np.full(len(se), RATIO if is_ratio else f"that of {column.name}", dtype=object)
    return [_Estimates(value, se, unit)]


def _are_ratios(name: str, values: Array, scale: str | None) -> bool | None:
    """Go by the user's word, a negative value, or a name such as "OR". None means unclear."""
    if scale:
        return scale == "ratio"
    if (values < 0).any() or kind_of_label(words_of(name)) == DIFFERENCE:
        return False
    return True if re.fullmatch(RATIO_NAME, simplified(name)) else None
