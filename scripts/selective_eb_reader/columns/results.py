"""Read every form of result that a table holds, and check the forms against one another."""

from dataclasses import replace

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.keywords import mention
from selective_eb.model.face_values import LEFT_OUT, UNCHANGED, is_unchanged
from selective_eb.model.power import SIGNIFICANT
from selective_eb.notes import Note
from selective_eb_reader import agreement, convert
from selective_eb_reader.columns.arms import FEW_EVENTS
from selective_eb_reader.columns.choice import Choice
from selective_eb_reader.columns.forms import FORMS
from selective_eb_reader.columns.numbers import CellReader, by_label
from selective_eb_reader.columns.pooled import POOLED, pooled_marks
from selective_eb_reader.columns.reading import Reading
from selective_eb_reader.files.table import SURPLUS, TOTALS, Table
from selective_eb_reader.options import READER_FLAGS, Options, as_options

# These come last, so that the others can settle their scale.
_WITH_A_SCALE = ("intervals", "estimates")
_EXACTLY_LINKED = {"coded tests", "test statistics", "p-values"}
_TOO_OFTEN, _SAMPLED = 0.15, 2000


def read_results(table: Table, frame: pd.DataFrame, choice: Choice, options: Options) -> Reading:
    """Read the first form, check it against the others, and fill its gaps from them."""
    forms = _read_each_form(table, frame, choice, options)
    finer = _finer_form(forms, choice)
    if finer:
        forms[finer].note(f"The {choice.first} are rounded far more coarsely.")
        choice = replace(choice, forms={finer: choice.forms[finer]} | choice.forms)
    first = forms.pop(choice.first)
    first.notes.insert(0, Note("reading", f"Read {choice.first}: {described(first)}."))
    others = {form: forms[form] for form in choice.forms if form in forms}
    if "events" in others:  # counts beside an estimate show how rough its normal interval is
        first.remark(FEW_EVENTS, others["events"].usable_with(FEW_EVENTS))
    trusted = [form for form, other in others.items() if _compare(first, other, form, choice)]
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
        columns = {role: table.named(frame, i) for role, i in choice.forms[form].items()}
        rows = Reading(columns, reader, options, max(forms.values(), key=_filled, default=None))
        rows.is_check = form != choice.first
        for fault in (SURPLUS, TOTALS):
            rows.reject(fault, frame[fault].to_numpy(dtype=bool))
        for place, is_mark in pooled_marks(table).items():
            rows.reject(POOLED, by_label(frame[place], is_mark))
        try:
            FORMS[form].read(rows)
        except InputError:
            if form == choice.first:
                raise
            continue
        rows.reject("no finite z-score", ~np.isfinite(rows.least) | np.isnan(rows.most))
        forms[form] = rows
    return forms


def _finer_form(forms: dict[str, Reading], choice: Choice) -> str | None:
    """Find a form whose z-scores differ from the first's only because it has more digits."""
    first = forms[choice.first]
    for form, other in forms.items():
        some = np.flatnonzero(first.usable & other.usable)[:_SAMPLED]
        is_as_full = len(some) and _filled(other) >= 0.95 * _filled(first)
        if is_as_full and form in choice.fillers:
            (low, high), (least, most) = first.with_rounding(some), other.with_rounding(some)
            is_finer = (most - least < (high - low) / 10) & (least <= high) & (low <= most)
            moves = np.median(np.abs(first.least[some] - other.least[some])) > 0.1
            if moves and is_finer.mean() >= 0.9:
                return form
    return None


def described(rows: Reading) -> str:
    """Say which column plays each role."""
    return ", ".join(f"{role} = {column.name!r}" for role, column in rows.columns.items())


def _filled(rows: Reading) -> int:
    return int(rows.usable.sum())


def _compare(first: Reading, other: Reading, form: str, choice: Choice) -> bool:
    """Note the rows in which two forms disagree, and return whether `other` may fill gaps."""
    both = first.usable & other.usable
    if not both.any():
        return True
    if (choice.first, form) == ("intervals", "estimates") and "level" not in first.columns:
        _check_level(first, other, both)
    exact = {choice.first, form} <= _EXACTLY_LINKED
    suspects = np.flatnonzero(both & agreement.apart(first.span, other.span, exact))
    ours, theirs = first.with_rounding(suspects), other.with_rounding(suspects)
    differ = np.zeros(len(both), dtype=bool)
    differ[suspects] = agreement.apart(ours, theirs, exact)
    first.remark(f"the {choice.first} and the {form} disagree", differ)
    first.note(f"Checked {both.sum():,} rows against the {form}: {described(other)}.")

    # A column of one-sided p-values differs throughout, but leaves the table in no doubt.
    is_far = agreement.apart(first.span, other.span)[suspects]
    unexplained = suspects[is_far & agreement.apart(ours, theirs, exact=True)]  # by rounding
    gross = int(agreement.contradict(ours, theirs).sum())
    informative = both & ~agreement.undecided(first.span, other.span)
    is_refuted = _is_most(gross, informative)
    if is_refuted or _is_most(len(unexplained), both):
        i = unexplained[0]
        finding = (
            f"the {choice.first} ({described(first)}) and the {form} ({described(other)}) disagree "
            f"in {len(unexplained):,} of {both.sum():,} rows. In row "
            f"{next(iter(first.columns.values())).index[i]} they give |z| = "
            f"{first.least[i]:.2f} and {other.least[i]:.2f}"
        )
        if is_refuted and not choice.by_flags:
            raise InputError(
                f"Which columns are right? As they stand, {finding}. Choose with "
                f"{_keywords(first)} or with {_keywords(other)}, and check `scale=` and "
                "`ci_level=`."
            )
        first.warn("columns-disagree", f"{finding}. To use the second, give {_keywords(other)}.")
    is_trusted = gross < max(agreement.FEWEST_IN_DOUBT, _TOO_OFTEN * informative.sum())
    if not (is_trusted or choice.by_flags) and (only := int((other.usable & ~first.usable).sum())):
        first.note(f"The {form} disagree too often to stand in for {only:,} unusable rows.")
    return bool(is_trusted)


def _is_most(count: int, rows: Array) -> bool:
    return bool(count >= agreement.FEWEST_IN_DOUBT and count > rows.sum() / 2)


def _check_level(limits: Reading, errors: Reading, both: Array) -> None:
    """Ask for the confidence level if the standard errors show that it is not 95%."""
    rows = both & (limits.least > 0.5)
    if limits.options.one_level or rows.sum() < 2 or any(map(str.isdigit, limits.name("lower"))):
        return
    spanned = SIGNIFICANT * errors.least[rows] / limits.least[rows]
    for level in (80, 90, 99):
        if (np.abs(spanned / convert.critical_value(level / 100) - 1) < 0.03).mean() > 0.8:
            raise InputError(
                "At which level are the intervals? Going by the standard errors "
                f"({described(errors)}), "
                f"it is {level}%. Say so with `ci_level={level}`, or insist with `ci_level=95`."
            )


def _keywords(rows: Reading) -> str:
    named = as_options({role: rows.name(role) for role in rows.columns})
    options = {name: value for name, value in named.items() if name in READER_FLAGS}
    return mention(options) if options else "a copy of the file that holds only its coded columns"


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
