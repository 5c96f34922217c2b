"""Results that come as z-scores, bins of them, p-values, or one sentence in a cell."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.face_values import UNCHANGED
from selective_eb_reader import convert
from selective_eb_reader.cells import MISSING, by_label, cell_text
from selective_eb_reader.forms.conversion import FEW_DF, Effects
from selective_eb_reader.forms.statistics import SEVERAL_DF, from_p, from_z
from selective_eb_reader.meaning.both_limits import limits_in
from selective_eb_reader.meaning.descriptions import (
    is_correlation,
    is_one_sided,
    level_named,
    measure_named,
)
from selective_eb_reader.meaning.reading import Formula, Reading
from selective_eb_reader.options import SCALES
from selective_eb_reader.sentences.measures import kind_of_label
from selective_eb_reader.sentences.naming import BY_SIGN, UNCLEAR
from selective_eb_reader.sentences.scanner import parse
from selective_eb_reader.sentences.statement import RATIO_LIMIT_NOT_POSITIVE, Statement

ROUNDED_P = "rounded p-value, taken as the range that rounds to it; `no_rounding=True` stops this"

_RELATIONS = (
    dict.fromkeys(["1", "true", "t", "yes", "y", "<"], "<")
    | dict.fromkeys(["0", "false", "f", "no", "n", "=", ""], "=")
    | {">": ">", "ns": "ns"}
)
_MOST_IN_A_BIN = 1e12
_MISSING_STATISTIC = "missing statistic"


def z_scores(rows: Reading, role: str = "z") -> None:
    """Read a column of z-scores."""
    z = rows.numbers(role, "z", bounds=True)
    values = np.where(np.isinf(z.least), z.most, z.least)[rows.usable]
    if (values[:1000] % 1).any() and ((values >= -0.05) & (values <= 1)).mean() > 0.95:
        rows.warn(
            "doubtful-column",
            "the z-scores lie between 0 and 1, as p-values do. If they are "
            "p-values, name the column with `p=`.",
        )
    rows.convert(Formula(from_z, z))


def bare_t(rows: Reading) -> None:
    """Read t statistics without degrees of freedom as z-scores."""
    z_scores(rows, next(iter(rows.columns)))


def bins(rows: Reading) -> None:
    """Read the edges and counts of a histogram of |z|."""
    lower, upper = (rows.reader.numbers(rows.columns[end], "bin") for end in ("lower", "upper"))
    count = rows.reader.numbers(rows.columns["count"], "count").least
    whole = (count >= 0) & (count <= _MOST_IN_A_BIN) & (count == np.floor(count))
    # Passing over one bin would bend the whole distribution.
    if (bad := rows.usable & ~(whole & (lower.least < upper.least))).any():
        raise InputError(
            f"Row {rows.columns['count'].index[bad.argmax()]} is not a bin. Each needs a lower "
            "limit, a larger upper limit (inf for an open bin) and a whole count."
        )
    rows.count = count
    if (last := upper.least[rows.usable].max(initial=0)) < np.inf:
        rows.note(
            f"The bins end at {last:g}. If larger results were left out, use `upper_cutoff=`."
        )
    rows.least, rows.most = convert.absolute((lower.least, upper.least))


def p_values(rows: Reading) -> None:
    """Read p-values, allowing for bounds, rounding and one-sided tests."""
    column = rows.columns["p"]
    written, with_rounding = rows.reader.log_p(column)
    relation = np.full(len(column), "=")
    if "truncated" in rows.columns:
        relation = by_label(rows.columns["truncated"], lambda text: _RELATIONS.get(text, "?"))
    for sign in sorted(set(np.unique(relation).tolist()) & {"<", ">", "ns"}):
        here = relation == sign
        cells = pd.Series("ns", column.index[here]) if sign == "ns" else column[here]
        limited, _ = rows.reader.log_p(cells, ">" if sign == "ns" else sign)
        for log_p in (written, with_rounding):
            log_p.least[here], log_p.most[here] = limited.span
            log_p.missing[here] = limited.missing
    rows.reject("missing p", written.missing, is_gap=True)
    rows.reject("p is not a number from 0 to 1", np.isnan(written.least))
    rows.reject("truncation flag is not 0, 1, <, = or >", relation == "?")
    if "hypothesis" in rows.columns:
        shifted = by_label(
            rows.columns["hypothesis"], lambda text: "infer" in text or "equiv" in text
        )
        rows.reject("p is for non-inferiority or equivalence", shifted)
    one_sided = np.zeros(len(column), dtype=bool)
    if "tails" in rows.columns:
        one_sided = by_label(rows.columns["tails"], is_one_sided)
    rows.convert(Formula(from_p, written, one_sided))
    # Only the written digits of a p-value show how it was rounded.
    widened = Formula(from_p, with_rounding, one_sided)
    rows.with_rounding = lambda some: widened(some).z
    _allow_for_rounding(
        rows, (written.least == written.most) & (with_rounding.least < with_rounding.most)
    )


def _allow_for_rounding(rows: Reading, rounded: Array) -> None:
    if rounded.any() and not rows.options.no_rounding:
        some = np.flatnonzero(rounded)
        rows.face_value = np.where(rounded, rows.least, UNCHANGED)
        rows.least[some], rows.most[some] = rows.with_rounding(some)
        rows.remark(ROUNDED_P, rounded)


def statistics(rows: Reading) -> None:
    """Read cells that each state one result in words."""
    which, cells = pd.factorize(rows.columns["statistic"], use_na_sentinel=False)
    decimal = rows.reader.decimal or rows.reader.likely_decimal
    scale, level, are_correlations = _said_by_heading(rows)
    rounding, found = rows.reader.rounding, []
    for text in map(cell_text, cells):
        whole = _with_level(text, level)
        if are_correlations and re.match(r"[-−+]?[\d.]", text):
            whole = f"r = {whole}"
        try:
            found.append(parse(whole, rounding=rounding, scale=scale, decimal=decimal))
        except InputError as error:
            reason = _MISSING_STATISTIC if text.lower() in MISSING else str(error)
            found.append(Statement("", "", 0, 0, skipped=reason))
    if any(one.skipped == UNCLEAR for one in found):  # or only the negative ones would be kept
        for one in found:
            if (one.kind, one.measure) == ("interval", BY_SIGN):
                one.skipped = UNCLEAR
    from_statements(rows, found, which)
    if all(one.limits for one in found if not one.skipped):
        limits = np.array([one.limits or (np.nan, np.nan) for one in found]).reshape(-1, 2)
        rows.values["lower"], rows.values["upper"] = limits[which].T


def _said_by_heading(rows: Reading) -> tuple[str | None, float | None, bool]:
    """Return the scale, the level, and whether the cells are correlations.

    They come from the user, or from a heading such as "HR (90% CI)".
    """
    heading, scale = rows.name("statistic"), rows.options.one_scale
    level = rows.options.one_level or level_named(heading)
    if level is not None and level != 0.95:
        rows.note(f"Took intervals that name no level to be at {100 * level:g}%.")
    measure = re.split(r"(?i)[(\[,]|\d\d[ _]?(?:%|ci)", heading)[0].strip("_ ")
    measure = re.sub(r"(?i)^(?:adjusted|crude|unadjusted|pooled) ", "", measure)
    if scale is None and is_correlation(measure):
        rows.note("Took intervals that name no measure as correlations, by their heading.")
        return None, level, True
    if scale is None and measure_named(measure) and (kind := kind_of_label(measure)) in SCALES:
        scale = kind
        rows.note(f"Took intervals that name no measure as {scale}s, by their heading.")
    return scale, level, False


def _with_level(text: str, level: float | None) -> str:
    """Write the level into a cell such as "1.16 (0.71-1.88)", unless it is the usual one."""
    bracket = re.search(r"[(\[][^()\[\]]*[)\]](?! ?[=<>])", text)  # unlike that of "F(1, 40) = 7"
    if level is None or level == 0.95 or "%" in text or bracket is None:
        return text
    if limits_in(bracket[0]) == (bracket[0], bracket[0]):
        return text
    inside = bracket.start() + 1
    return f"{text[:inside]}{100 * level:g}% CI {text[inside:]}"


def from_statements(rows: Reading, found: Sequence[Statement], which: Array) -> None:
    """Fill the rows from parsed statements. `which` gives the index of each row's statement."""

    def each(value: Callable[[Statement], object], kind: type = float) -> Array:
        return np.array([value(one) for one in found], dtype=kind)[which]

    for reason in sorted({one.skipped for one in found} - {""}):
        is_gap = reason in (_MISSING_STATISTIC, RATIO_LIMIT_NOT_POSITIVE)
        rows.reject(reason, each(lambda one: one.skipped == reason, bool), is_gap)  # noqa: B023
    for doubt in sorted({doubt for one in found for doubt in one.doubts}):
        rows.remark(doubt, each(lambda one: doubt in one.doubts, bool))  # noqa: B023
    rows.remark(SEVERAL_DF, each(lambda one: one.several_df, bool))
    rows.remark(FEW_DF, each(lambda one: one.few_df, bool))
    rows.least, rows.most = each(lambda one: one.least), each(lambda one: one.most)
    rows.set_signs(each(lambda one: one.negative, bool), each(lambda one: one.has_sign, bool))
    rows.has_estimates = all(one.effect for one in found if one.has_sign and not one.skipped)
    rows.are_tests = not rows.has_estimates

    def with_rounding(some: Array) -> convert.Span:
        distinct, place = np.unique(which[some], return_inverse=True)
        spans = [
            one.with_rounding() if one.with_rounding else (one.least, one.most)
            for one in map(found.__getitem__, distinct)
        ]
        least, most = np.reshape(spans, (-1, 2))[place].T
        return least, most

    rows.with_rounding = with_rounding
    rows.effect = lambda: Effects(
        each(lambda one: one.effect.estimate if one.effect else np.nan),
        each(lambda one: one.effect.se if one.effect else np.nan),
        each(lambda one: bool(one.effect and one.effect.is_ratio), bool),
    )
    is_p = each(lambda one: one.kind == "p" and one.least == one.most, bool)
    least, most = with_rounding(np.flatnonzero(is_p))
    is_p[is_p] = least < most
    _allow_for_rounding(rows, is_p)
