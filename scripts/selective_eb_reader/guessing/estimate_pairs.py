"""Pair each standard error or variance with the columns that may be its estimate."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from selective_eb.arrays import Array
from selective_eb_reader.checks.columns import DUMMY, Column, doubts_of
from selective_eb_reader.checks.plausibility import has_absurd_median
from selective_eb_reader.guessing.candidate import ODD, Candidate
from selective_eb_reader.headings import without
from selective_eb_reader.meaning.names import (
    ESTIMATE_WORD,
    LOWER_WORD,
    SD_WORD,
    SE_WORD,
    UPPER_WORD,
    VARIANCE_WORD,
)

_FOR_DISTANCE = {1: 3, 2: 1.5, -1: 1.5}  # columns from an estimate to its standard error
_SHORT_NAMES = ("b", "beta", "d", "g", "diff", "or", "hr", "rr", "ratio", "te", "mean")
_PARTNER_WORD = f"{ESTIMATE_WORD}|[dg]"  # lone letters count only beside a matching error
_NO_ESTIMATE = f"{SD_WORD}|{LOWER_WORD}|{UPPER_WORD}|s|n|df|p|weights?"
_METAFORS = ("yi", "vi", "sei")
_MOST_SPREADS = 30


def spreads(free: list[Column], given: Mapping[str, Column]) -> list[tuple[str, Column]]:
    """Return the columns of standard errors and variances, each with its role."""
    if named := [(role, given[role]) for role in ("se", "variance") if role in given]:
        return named
    return [
        (role, column)
        for role, word in {"se": SE_WORD, "variance": VARIANCE_WORD}.items()
        for column in free
        if without(word, column.words) is not None
    ][:_MOST_SPREADS]


def estimates_with_spreads(free: list[Column], given: Mapping[str, Column]) -> Iterator[Candidate]:
    """Yield the possible pairs. An error that shares its name with an estimate has no other."""
    found = spreads(free, given)
    taken = [column for _, column in found]
    estimates = [column for column in free if column.is_numeric and column not in taken]
    if "estimate" in given:
        estimates = [given["estimate"]]
    for role, spread in found:
        partners = [estimate for estimate in estimates if are_partners(estimate, spread)]
        for estimate in partners or estimates:
            pair = _Pair(estimate, role, spread, given)
            if pair.is_possible():
                yield pair.weighed()


def are_partners(estimate: Column, spread: Column) -> bool:
    """Return whether two names match, as g and g_se, TE and seTE, or yi and vi do."""
    if estimate.words.split()[:1] == ["yi"]:  # a remark may follow, as in "yi (log OR)"
        return spread.words.partition(" ")[0] in _METAFORS
    rest = _subject(spread)
    short = re.findall(r"\b[dg]\b", estimate.words)  # as in Hedges_g and Var_g
    return bool(rest) and rest in (estimate.simple, without(_PARTNER_WORD, estimate.words), *short)


def _subject(spread: Column) -> str:
    """Return what a spread is of, going by its name: "g" for g_se."""
    return without(SE_WORD, spread.words) or without(VARIANCE_WORD, spread.words) or ""


class _Pair:
    """An estimate and a spread, whose `role` says whether it is an error or a variance."""

    def __init__(
        self, estimate: Column, role: str, spread: Column, given: Mapping[str, Column]
    ) -> None:
        self.estimate, self.role, self.spread, self.given = estimate, role, spread, given
        self.columns = {"estimate": estimate, role: spread}
        self.doubts = doubts_of(self.columns, given)
        self.are_partners = are_partners(estimate, spread) or self._is_abbreviated()
        self.is_estimate_named = estimate.role == "estimate" or "estimate" in given
        self.is_spread_named = spread.role == role or role in given

    def _is_abbreviated(self) -> bool:
        """Return whether the spread follows closely and has the estimate's initial, as SE_F has."""
        subject, distance = _subject(self.spread), self.spread.place - self.estimate.place
        return bool(subject) and self.estimate.simple.startswith(subject) and 0 < distance <= 2

    def is_possible(self) -> bool:
        """Return whether neither column is evidently something else."""
        if DUMMY in self.doubts:
            return False
        if self.are_partners:
            return True
        if not (self.is_spread_named or self.role == "se"):  # "var" often stands for "variable"
            return False
        if self.is_estimate_named:
            return True
        words = self.estimate.words
        is_other = without(_NO_ESTIMATE, words) is not None and not without(ESTIMATE_WORD, words)
        return self.estimate.role in (None, "value", "z", "r") and not is_other

    def weighed(self) -> Candidate:
        """Add up the evidence for the pair."""
        se = np.abs(self.spread.values) ** (1 if self.role == "se" else 0.5)
        is_odd, is_mismatched = self._is_odd(se), self._is_mismatched()
        points = self._points_for_name()
        distance = self.spread.place - self.estimate.place
        if self.are_partners and points >= 2:
            distance = 1  # a shared name is as good as standing together
        evidence = [
            (True, _FOR_DISTANCE.get(distance, 0)),
            (self.are_partners, 2),
            (_grow_together(np.abs(self.estimate.values), se), 1),
            (not self.is_spread_named, -1.5),
            (is_mismatched, -2),
            (is_odd, ODD),
        ]
        points += sum(weight for applies, weight in evidence if applies)
        is_usual = self.is_estimate_named and not (is_odd or is_mismatched)
        return Candidate("estimates", self.columns, points, is_usual)

    def _is_odd(self, se: Array) -> bool:
        z = self.estimate.values / se
        if self.doubts or has_absurd_median(z[np.isfinite(z)]):
            return True
        is_z_score = (np.abs(self.estimate.numbers) > 2.5).mean() > 0.05
        return bool(self.estimate.role == "z" and not self.are_partners and is_z_score)

    def _is_mismatched(self) -> bool:
        """Return whether the spread's name suggests that it belongs to another estimate."""
        if not (self.are_partners or self.is_spread_named):
            return True
        in_metafor = [
            column.words.partition(" ")[0] in _METAFORS for column in self.columns.values()
        ]
        return self.role not in self.given and in_metafor[0] != in_metafor[1]

    def _points_for_name(self) -> float:
        estimate = self.estimate
        if "estimate" in self.given:
            return 4
        if estimate.role == "estimate":
            return 2.5 if estimate.simple in _SHORT_NAMES else 4
        if estimate.simple in _SHORT_NAMES:
            return 1
        word = f"{_PARTNER_WORD}|fishers?" if self.are_partners else ESTIMATE_WORD
        return 0 if without(word, estimate.words) is None else 2


def _grow_together(size: Array, se: Array) -> bool:
    """Return whether the two are correlated, as an estimate and its error are by their unit."""
    both = np.isfinite(size + se)
    if both.sum() < 20:
        return False
    return bool(np.corrcoef([x[both].argsort().argsort() for x in (size, se)])[0, 1] > 0.3)
