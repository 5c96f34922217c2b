"""Compare candidate columns with one another, on a sample of the rows."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb_reader import agreement, convert
from selective_eb_reader.checks.columns import Column
from selective_eb_reader.guessing.candidate import ENOUGH, Candidate
from selective_eb_reader.meaning.catalogue import FORMS
from selective_eb_reader.meaning.numbers import CellReader
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.options import Options

_CENTRED = 0.05  # of an interval's width, from its middle


@dataclass(frozen=True)
class Relation:
    """How well the z-scores of two candidates agree."""

    share: float  # of the rows that both can read, in which they do not contradict each other
    confirms: bool  # they agree far more closely than chance allows


class Evidence:
    """Caches the z-scores of each candidate, and the relation of each pair."""

    def __init__(self, columns: list[Column], extras: dict[str, Column]) -> None:
        self._columns, self._extras = columns, extras
        self.spans, self.relation = cache(self._spans), cache(self._relation)
        self.centre, self.median_z = cache(self._centre), cache(self._median_z)

    def confirm(self, candidates: list[Candidate]) -> None:
        """Mark each candidate whose z-scores are reproduced by other columns."""
        credible = [one for one in candidates if one.points >= ENOUGH and not one.is_fallback]
        for one in candidates:
            if one.form == "intervals" and not one.is_fallback:
                one.is_confirmed |= self.is_centred(one)
            for other in credible:
                if _can_confirm(other, one) and self.relation(one, other).confirms:
                    one.is_confirmed = True
                    other.is_confirmed |= not one.is_fallback

    def is_centred(self, limits: Candidate) -> bool:
        """Return whether a column lies in the very middle of the limits."""
        centre = self.centre(limits)
        return centre is not None and _lean(limits, centre) < _CENTRED

    def _centre(self, limits: Candidate) -> Column | None:
        """Find the column, under any name, that lies midway between the limits on either scale."""
        fits = {column: _fit_as_centre(limits, column) for column in self._columns}
        found = {column: fit for column, fit in fits.items() if fit is not None}
        return max(found, key=found.__getitem__, default=None)

    def usable(self, one: Candidate) -> Array:
        """Return which rows of the sample give a z-score."""
        usable: Array = np.any([np.isfinite(least) for least, _ in self.spans(one)], axis=0)
        return usable

    def _median_z(self, one: Candidate) -> float:
        """Return the median |z|, or NaN. Limits count on the scale that makes it smaller."""
        spans = self._spans(one, with_rounding=False)[: 2 if one.form == "intervals" else 1]
        middles = [((least + most) / 2)[np.isfinite(least + most)] for least, most in spans]
        # A scale that suits only some rows is not the table's.
        longest = max(map(len, middles))
        medians = [np.median(z) for z in middles if len(z) and len(z) >= 0.9 * longest]
        return float(min(medians, default=np.nan))

    def share(self, one: Candidate, within: float = 0.05) -> float:
        """Return the share of rows that give z to within this precision."""
        least, most = self.spans(one)[0]
        return float((most - least <= within).sum() / max(len(least), 1))

    def exact_agreement(self, one: Candidate, other: Candidate) -> float:
        """Return the share of their common rows in which two reports of one test agree."""
        first, second = self.spans(one)[0], self.spans(other)[0]
        both = np.isfinite(first[0] + second[0])
        return float((both & ~agreement.apart(first, second, True)).sum() / max(both.sum(), 1))

    def _relation(self, one: Candidate, other: Candidate) -> Relation:
        pairs = [(a, b) for a in self.spans(one) for b in self.spans(other)]
        known = [np.isfinite(a[0] + b[0]) for a, b in pairs]
        fits = [k & ~agreement.contradict(a, b) for k, (a, b) in zip(known, pairs, strict=True)]
        if not (rows := int(np.any(known, axis=0).sum())):
            return Relation(1, False)
        close, informative = np.any([_close_and_informative(a, b) for a, b in pairs], axis=0)
        confirms = close.sum() >= max(0.6 * informative.sum(), 0.25 * rows, min(rows, 3))
        fitting = max(map(np.sum, fits))
        only_few_disagree = fitting > 0 and rows - fitting < agreement.FEWEST_IN_DOUBT
        return Relation(1 if confirms or only_few_disagree else fitting / rows, bool(confirms))

    def _spans(self, one: Candidate, with_rounding: bool = True) -> list[convert.Span]:
        """Return the range of |z| in each row, once for each scale that the numbers may be on."""
        spans = {
            role: column.span if with_rounding else (column.values, column.values)
            for role, column in one.columns.items()
        }
        if one.form == "intervals":
            limits = spans["lower"], spans["upper"]
            return [
                convert.from_limits(a, b, 0.95) for a, b in (limits, map(convert.logged, limits))
            ]
        if one.form == "estimates":
            estimate, (role, spread) = spans.pop("estimate"), spans.popitem()
            low, high = (np.maximum(end, 0) ** (1 if role == "se" else 0.5) for end in spread)
            value = one.columns["estimate"].values
            logs = convert.logged(estimate)
            logs = np.where(value > 0, logs[0], np.nan), np.where(value > 0, logs[1], np.nan)
            errors, relative = (low, high), (low / value, high / value)
            ways = [(estimate, errors), (logs, errors), (logs, relative)]
            return [convert.from_estimate(*way) for way in ways]
        return [self._as_read(one, with_rounding)]

    def reading(self, one: Candidate, is_check: bool = False) -> Reading | None:
        """Read the sample as the candidate would have it read, or return None if that asks."""
        columns = {r: c for r, c in self._extras.items() if r in FORMS[one.form].extras}
        if one.form == "intervals" and (centre := self.centre(one)):
            columns["estimate"] = centre
        cells = {
            role: pd.Series(column.cells, dtype=object, name=column.name)
            for role, column in (one.columns | columns).items()
        }
        rows = Reading(one.form, cells, CellReader(False, None, "."), Options())
        rows.is_check = is_check
        try:
            FORMS[one.form].read(rows)
        except InputError:
            return None
        return rows

    def _as_read(self, one: Candidate, with_rounding: bool) -> convert.Span:
        rows = self.reading(one, is_check=True)
        least, most = np.full((2, len(self._columns[0].cells)), np.nan)
        if rows and one.form != "bins" and len(some := np.flatnonzero(rows.usable)):
            is_exact = not with_rounding or all(c.is_whole for c in one.columns.values())
            least[some], most[some] = (
                (rows.least[some], rows.most[some]) if is_exact else rows.with_rounding(some)
            )
        return least, most


def _can_confirm(other: Candidate, one: Candidate) -> bool:
    # Two similar moderators, over two copies of the error, would agree too.
    may_agree_by_accident = one.form == other.form and one.points < ENOUGH
    return not (may_agree_by_accident or one.shares_a_column(other))


def _fit_as_centre(limits: Candidate, column: Column) -> float | None:
    """Score a column as the estimate between the limits, or return None if it cannot be that."""
    lower, upper = (limits.columns[end].values for end in ("lower", "upper"))
    both = np.isfinite(column.values + lower + upper) & (lower < upper)
    if not both.any():
        return None
    is_correlation = column.role == "r" and (np.maximum(-lower, upper)[both] <= 1).all()
    if column.role == "estimate" or column.simple == "mean" or is_correlation:
        share = ((lower <= column.values) & (column.values <= upper))[both].mean()
        return 1 + share - _lean(limits, column) if share >= 0.5 else None
    if column.role not in (None, "value") or column.is_whole:
        return None
    share = (_leans(limits, column) < _CENTRED)[both].mean()
    return share - _lean(limits, column) if share >= 0.8 else None


def _close_and_informative(a: convert.Span, b: convert.Span) -> tuple[Array, Array]:
    below, above = agreement.facing_ends(a, b)
    is_close = agreement.close(a, b)
    # Vague rows and rows near 0 agree by chance, and huge ones differ for good reasons.
    informative = (np.maximum(a[1] - a[0], b[1] - b[0]) < 0.4 + 0.3 * below) & (above > 0.4)
    informative &= is_close | (below < agreement.FAR_OUT)
    return is_close & informative, informative


def _leans(limits: Candidate, column: Column) -> Array:
    lower, upper = (limits.columns[end].values for end in ("lower", "upper"))
    middles = (lower + upper) / 2, np.sqrt(lower * upper)
    return np.fmin(*(np.abs(column.values - middle) for middle in middles)) / np.abs(upper - lower)


def _lean(limits: Candidate, column: Column) -> float:
    leans = _leans(limits, column)
    return float(np.median(leans[np.isfinite(leans)]))
