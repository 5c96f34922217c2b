"""Read every form of result that a table holds, and check the forms against one another.

The first form gives the results, and the others check it. `meaning.catalogue` has their order, but
a form with far more digits goes first, and exact p-values go before bounds. If a table has limits,
standard errors and degrees of freedom, the standard errors are used, since limits may or may not
allow for the degrees of freedom.

A row that lacks the first form takes the next, unless the user chose the form or the next disagrees
in 15% of the rows. Standard errors and limits under an unusual name do not stand in, because they
are often derived from a bound such as "p < 0.001".
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.face_values import LEFT_OUT, UNCHANGED, is_unchanged
from selective_eb.notes import Note
from selective_eb_reader.cells import cell_text
from selective_eb_reader.checks.other_forms import compare
from selective_eb_reader.files.table import SURPLUS, TOTALS, Table
from selective_eb_reader.forms.groups import FEW_EVENTS
from selective_eb_reader.guessing.choice import Choice
from selective_eb_reader.meaning.both_limits import limits_in
from selective_eb_reader.meaning.catalogue import BARE_T, FORMS
from selective_eb_reader.meaning.descriptions import as_labels, label_of_flag, names_sides
from selective_eb_reader.meaning.numbers import CellReader
from selective_eb_reader.meaning.pooled import POOLED, revman_measure
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.meaning.student import lend_df
from selective_eb_reader.options import Options

# These come last, so that the others can settle their scale.
_WITH_A_SCALE = ("intervals", "estimates")
_SAMPLED = 2000


def read_results(table: Table, frame: pd.DataFrame, choice: Choice, options: Options) -> Reading:
    """Read the first form, check it against the others, and fill its gaps from them."""
    forms = _read_each_form(table, frame, choice, options)
    if better := _finer_form(forms, choice):
        forms[better].note(f"The {choice.first} are rounded far more coarsely.")
    elif choice.first == "intervals" and "estimates" in choice.fillers and _use_df(forms):
        better = "estimates"  # the limits may or may not allow for the degrees of freedom
    if better:
        choice = replace(choice, forms={better: choice.forms[better]} | choice.forms)
    first = forms.pop(choice.first)
    first.notes.insert(0, Note("reading", f"Read {choice.first}: {first.described}."))
    others = {form: forms[form] for form in choice.forms if form in forms}
    if "events" in others:  # counts beside an estimate show how rough its normal interval is
        first.remark(FEW_EVENTS, others["events"].usable_with(FEW_EVENTS))
    if BARE_T in others and first.df is not None:
        lend_df(others[BARE_T], first.df)
    trusted = [form for form, other in others.items() if compare(first, other, choice.by_flags)]
    for form in trusted:
        if form in choice.fillers:
            _fill_gaps(first, others[form], form)
    first.agreeing_forms = [others[form] for form in trusted]
    return first


def _read_each_form(
    table: Table, frame: pd.DataFrame, choice: Choice, options: Options
) -> dict[str, Reading]:
    """Read the chosen forms. One that only checks the first is left out if it cannot be read."""
    reader = CellReader(options.rounding, options.decimal, table.likely_decimal)
    forms: dict[str, Reading] = {}
    for form in sorted(choice.forms, key=lambda f: (f in _WITH_A_SCALE, list(FORMS).index(f))):
        columns = _columns_of(table, frame, choice.forms[form])
        witness = max(forms.values(), key=_filled, default=None)
        rows = Reading(form, columns, reader, options, witness)
        rows.is_check = form != choice.first
        rows.trusts_measure |= "measure" in columns and revman_measure(table) is not None
        for fault in (SURPLUS, TOTALS, POOLED):
            rows.reject(fault, frame[fault].to_numpy(dtype=bool))
        try:
            FORMS[form].read(rows)
        except InputError:
            if form == choice.first:
                raise
            continue
        rows.reject("no finite z-score", ~np.isfinite(rows.least) | np.isnan(rows.most))
        forms[form] = rows
    return forms


def _columns_of(
    table: Table, frame: pd.DataFrame, places: Mapping[str, int]
) -> dict[str, pd.Series]:
    """Return a form's columns by role, with flags turned into labels and joint limits parted."""
    columns = {role: table.named(frame, place) for role, place in places.items()}
    for role in columns.keys() & {"measure", "spread", "spread2"}:
        columns[role] = as_labels(columns[role])
    if "tails" in columns and names_sides(label_of_flag(str(columns["tails"].name))):
        columns["tails"] = as_labels(columns["tails"])
    if "level" in columns and not pd.api.types.is_numeric_dtype(columns["level"]):
        columns["level"] = columns["level"].replace(r"(?i)(?<=%) ?ci$", "", regex=True)
    if "lower" in places and places["lower"] == places["upper"]:
        limits = columns["lower"].map(cell_text).map(limits_in)
        columns |= {"lower": limits.str[0], "upper": limits.str[1]}
    return columns


def _finer_form(forms: dict[str, Reading], choice: Choice) -> str | None:
    """Find a form whose z-scores differ from the first's only because it has more digits."""
    first = forms[choice.first]
    for form, other in forms.items():
        some = np.flatnonzero(first.usable & other.usable)[:_SAMPLED]
        is_as_full = len(some) and _filled(other) >= 0.95 * _filled(first)
        if is_as_full and form in choice.fillers and FORMS[form].may_replace:
            (low, high), (least, most) = first.with_rounding(some), other.with_rounding(some)
            is_finer = (most - least < (high - low) / 10) & (least <= high) & (low <= most)
            moves = np.median(np.abs(first.least[some] - other.least[some])) > 0.1
            if moves and is_finer.mean() >= 0.9:
                return form
    return None


def _use_df(forms: dict[str, Reading]) -> bool:
    return all(form in forms and forms[form].df is not None for form in _WITH_A_SCALE)


def _filled(rows: Reading) -> int:
    return int(rows.usable.sum())


def _fill_gaps(first: Reading, other: Reading, form: str) -> None:
    """Take the rows that lack the first form from another form."""
    lacking = [rows for reason, rows in first.rejected.items() if reason in first.gap_reasons]
    if not lacking or not (taken := np.any(lacking, axis=0) & other.usable).any():
        return
    first.rejected = {
        why: rows & ~taken for why, rows in first.rejected.items() if (rows & ~taken).any()
    }
    first.remarks = {what: rows & ~taken for what, rows in first.remarks.items()}
    first.usable |= taken
    first.from_other_form |= taken
    first.remark(f"read from the {form} instead", taken)
    for what, rows in other.remarks.items():
        first.remark(what, rows & taken)

    def mixed(ours: Array | None, theirs: Array | None, absent: object) -> Array:
        return np.where(taken, *(absent if a is None else a for a in (theirs, ours)))  # type: ignore[call-overload]

    # The methods for exact values managed without these rows, and still do without bounds.
    face = mixed(first.face_value, other.face_value, UNCHANGED)
    first.face_value = np.where(
        taken & is_unchanged(face) & (other.least < other.most), LEFT_OUT, face
    )
    first.least, first.most = mixed(first.least, other.least, 0), mixed(first.most, other.most, 0)
    first.sign = np.where(taken, other.sign, first.sign)
