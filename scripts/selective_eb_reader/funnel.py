"""The estimates and standard errors of a table's rows, if they can stand in one funnel."""

import numpy as np

from selective_eb.arrays import Array
from selective_eb.model.estimates import Estimates
from selective_eb.model.face_values import LEFT_OUT
from selective_eb_reader.cells import cell_text
from selective_eb_reader.meaning.reading import Reading


def estimates_on_one_scale(reading: Reading, study: Array | None) -> Estimates | None:
    """Return them for the usable rows, from the first form that has them in most of those rows.

    There are none if the rows mix ratios and differences, or a column names several measures.
    """
    for form in (reading, *reading.agreeing_forms):
        found = value_and_error(form)
        if found is None:
            continue
        value, se, is_ratio = found
        has_both = reading.usable & form.usable & ~form.from_other_form
        has_both &= np.isfinite(value) & np.isfinite(se) & (se > 0)
        if form.face_value is not None:
            has_both &= form.face_value != LEFT_OUT  # its scale is unknown
        if 2 * has_both.sum() <= reading.usable.sum():
            continue
        if len(np.unique(is_ratio[has_both])) > 1 or _measures(form, has_both) > 1:
            return None
        scale = "log of the ratio" if is_ratio[has_both][0] else "estimate"
        if form.effect is None:
            scale = "Fisher's z of the correlation"
        codes = None if study is None else study[has_both]
        return Estimates(value[has_both], se[has_both], codes, scale)
    return None


def value_and_error(form: Reading) -> tuple[Array, Array, Array] | None:
    """Return each row's estimate, its standard error, and whether it is the log of a ratio."""
    if form.effect is not None:
        estimate, se, is_ratio = form.effect()
        return np.where(is_ratio, np.log(estimate), estimate), se, is_ratio
    if form.columns.keys() >= {"r", "n"}:
        se = 1 / np.sqrt(form.reader.numbers(form.columns["n"], "df").least - 3)
        return form.sign * (form.least + form.most) / 2 * se, se, np.zeros(len(se), dtype=bool)
    return None


def _measures(form: Reading, rows: Array) -> int:
    if "measure" not in form.columns:
        return 1
    return len({cell_text(cell).casefold() for cell in form.columns["measure"][rows].unique()})
