"""Propose the sets of columns that have usual names, and score each by its names and values."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice, product

from selective_eb_reader.checks.columns import DUMMY, Column, doubts_of
from selective_eb_reader.checks.plausibility import has_absurd_median
from selective_eb_reader.guessing.arm_names import columns_of_arms, pairs_of_arms
from selective_eb_reader.guessing.candidate import ENOUGH, ODD, OFFERED, USUAL, Candidate
from selective_eb_reader.guessing.estimate_pairs import (
    are_partners,
    estimates_with_spreads,
    spreads,
)
from selective_eb_reader.guessing.roles import is_too_small_for_z_scores, most, role_of
from selective_eb_reader.headings import without
from selective_eb_reader.meaning.both_limits import limits_in
from selective_eb_reader.meaning.catalogue import BARE_T, FORMS
from selective_eb_reader.meaning.names import P_WORD, T_WORD

_FOR_NAMES = {"z-scores": 6.0, "coded tests": 6, "statistics": 6, "intervals": 5, BARE_T: ENOUGH}
_OTHER_P = re.compile(r"adj|corrected|fdr|bonf|holm|het|interaction|trend|\b(?:q|one|1 ?tail)")
_INTERVAL = re.compile(r"(?:\d\d)?(?:cis?|conf(?:idence)?(?:int(?:ervals?)?|limits))(?:\d\d)?")
_MOST = 30  # of one form, where many columns have one name


class NamedCandidates:
    """Iterates over a table's candidates. The columns `given` by the user are always taken."""

    def __init__(self, columns: list[Column], given: Mapping[str, Column]) -> None:
        self.columns, self.given = columns, given
        self.unnamed = [column for column in columns if column not in given.values()]
        self.of_arms = columns_of_arms(self.unnamed)
        self.free = [column for column in self.unnamed if column not in self.of_arms]
        self.by_role = {role: [column] for role, column in given.items()}
        for column in self.free:
            if (role := role_of(column)) and role not in given and not _is_named_interval(column):
                self.by_role.setdefault(role, []).append(column)

    def __iter__(self) -> Iterator[Candidate]:
        yield from estimates_with_spreads(self.free, self.given)
        yield from pairs_of_arms(self.unnamed)
        if not self.given.keys() & {"lower", "upper"}:
            yield from map(_both_limits, filter(_is_named_interval, self.free))
        for name, form in FORMS.items():
            for roles in form.roles if name != "estimates" else []:
                options = [self._columns_for(role, name) for role in roles]
                for chosen in islice(product(*options), _MOST):
                    if found := self._weighed(name, dict(zip(roles, chosen, strict=True))):
                        yield found

    def _columns_for(self, role: str, form: str) -> list[Column]:
        found = self.by_role.get(role, [])
        if (role, form) == ("t", BARE_T):
            return found + list(filter(self._is_qualified_t, self.free))
        if role in self.given:
            return found
        if role == "events2":  # metafor's ci, even where its counts could be levels
            return found or [column for column in self.free if column.simple == "ci"]
        if role == "r" and self.of_arms:
            return []  # beside means and SDs, it is the correlation of repeated measures
        if role == "p":
            return found + list(filter(_is_qualified_p, self.free))
        return found

    def _is_qualified_t(self, column: Column) -> bool:
        """Return whether the name is like TSTAT_L, and not like T_N beside C_N."""
        for_controls = re.sub(r"\bt\b", "c", column.words)
        is_of_arm = for_controls != column.words and for_controls in (c.words for c in self.columns)
        rest = without(T_WORD, column.words)
        return bool(rest and not (column.role or is_of_arm or re.fullmatch("sd|se|mean|n", rest)))

    def _weighed(self, form: str, columns: dict[str, Column]) -> Candidate | None:
        """Weigh one set of columns, or return None if they are evidently something else."""
        found = {role: column for role, column in columns.items() if role not in self.given}
        doubts = doubts_of(columns, self.given) if form != "bins" else set()
        if DUMMY in doubts:
            return None
        is_odd = bool(doubts) or (form == "intervals" and _are_reversed(**columns))
        if form in ("z-scores", BARE_T) and found:
            (column,) = found.values()
            if any(are_partners(column, spread) for _, spread in spreads(self.free, self.given)):
                return None  # a "z" with a standard error of its own is Fisher's
            is_odd |= has_absurd_median(column.numbers)
        points, is_usual = self._points_for_names(form, columns)
        caveat = ""
        if form == "z-scores" and self._may_be_fishers(columns["z"]):
            points, is_usual, caveat = OFFERED, False, "too small for z-scores"
        if is_odd:
            points, is_usual = points + ODD, False
        return Candidate(form, columns, points, is_usual, caveat=caveat)

    def _points_for_names(self, form: str, columns: dict[str, Column]) -> tuple[float, bool]:
        """Return the points, and whether the names leave no doubt about the form."""
        points = _FOR_NAMES.get(form, USUAL)
        if form == "p-values" and columns["p"] not in self.by_role.get("p", []):
            return OFFERED, False
        if form == "statistics" and _are_quotes(columns["statistic"]):
            # They may quote any result, so a filled column of p-values comes first.
            rows = 0.9 * len(columns["statistic"].filled)
            has_p = any(len(p.filled) >= rows for p in self.by_role.get("p", []))
            return OFFERED if has_p else points - 1, False
        return points, form != BARE_T or all(column.role for column in columns.values())

    def _may_be_fishers(self, z: Column) -> bool:
        """Return whether small values stand beside what would turn Fisher's z into a z-score."""
        has_precision = any(role in self.by_role for role in ("n", "se", "variance"))
        return "z" not in self.given and has_precision and is_too_small_for_z_scores(z)


def halves(column: Column) -> dict[str, Column] | None:
    """Return the two limits as columns of their own, if most cells hold both."""
    if not most(limits_in(cell) != (cell, cell) for cell in column.filled):
        return None
    ends = zip(*map(limits_in, column.cells), strict=True)
    return {
        role: Column(column.place, column.name, list(cells))
        for role, cells in zip(("lower", "upper"), ends, strict=True)
    }


def _is_named_interval(column: Column) -> bool:
    return _INTERVAL.fullmatch(column.simple) is not None and halves(column) is not None


def _both_limits(column: Column) -> Candidate:
    return Candidate("intervals", halves(column) or {}, _FOR_NAMES["intervals"], is_usual=True)


def _are_reversed(lower: Column, upper: Column) -> bool:
    return bool((lower.values >= upper.values).sum() > (lower.values < upper.values).sum())


def _is_qualified_p(column: Column) -> bool:
    """Return whether this is a test's own p-value under a name such as "recalculated p"."""
    is_named = not column.role and without(P_WORD, column.words)
    return bool(is_named and not _OTHER_P.search(column.words) and not column.doubt("p"))


def _are_quotes(column: Column) -> bool:
    """Return whether most cells are sentences or lone p-values, rather than test statistics."""
    cells = [cell.lower().replace("chi", "") for cell in column.filled]
    is_prose = most(len(re.findall(r"[^\W\d]{3,}", cell)) >= 2 for cell in cells)
    return is_prose or most(not re.search(r"[)\]]|\bz\b|ci\b", cell) for cell in cells)
