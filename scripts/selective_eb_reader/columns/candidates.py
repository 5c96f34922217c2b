"""Propose sets of columns that may hold the results, and score each by its names and values."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from selective_eb_reader.columns.arm_names import columns_of_arms, pairs_of_arms
from selective_eb_reader.columns.behaviour import DUMMY, Column
from selective_eb_reader.columns.coded import TEST_NAMES
from selective_eb_reader.columns.forms import BARE_T, FORMS
from selective_eb_reader.columns.names import (
    ESTIMATE_WORD,
    P_WORD,
    SE_WORD,
    T_WORD,
    VARIANCE_WORD,
    simplified,
    without,
)
from selective_eb_reader.columns.numbers import as_float
from selective_eb_reader.sentences.measures import kind_of_label
from selective_eb_reader.sentences.scanner import looks_like_statement

# Evidence is counted in points. A reading needs ENOUGH, and a lead of CLEAR over any rival.
ENOUGH, CLEAR, CONFIRMED, ODD = 3.0, 2.5, 6.0, -4.0
_FOR_NAMES = {"z-scores": 6.0, "coded tests": 6, "statistics": 6, "intervals": 5, BARE_T: ENOUGH}
_USUAL = 4.0  # the other forms
_OFFERED = 1.5  # too few to be taken unless other columns agree
_OTHER_P = re.compile(r"adj|corrected|fdr|bonf|holm|het|interaction|trend|\b(?:q|one|1 ?tail)")
_FOR_DISTANCE = {1: 3, 2: 1.5, -1: 1.5}  # columns from an estimate to its standard error
_MAY_BE_LEVEL = ("ci", "conf", "confidence", "confidenceinterval", "coverage", "citype")
_SHORT_NAMES = ("b", "beta", "d", "g", "diff", "or", "hr", "rr", "ratio", "te", "mean")
_PARTNER_WORD = f"{ESTIMATE_WORD}|[dg]"  # lone letters count only beside a matching error
_METAFORS = ("yi", "vi", "sei")
_MOST = 30  # of one form, where many columns have one name


@dataclass(eq=False)
class Candidate:
    """A set of columns that may hold the results in one form, with the evidence for it."""

    form: str
    columns: dict[str, Column]  # by role
    points: float
    is_usual: bool  # all its names are, and its values suit them
    is_confirmed: bool = False

    @property
    def score(self) -> float:
        """The points, with a bonus if other columns confirm the z-scores."""
        return self.points + CONFIRMED if self.is_confirmed else self.points

    @property
    def names(self) -> str:
        """The headings of its columns, for a message."""
        return " and ".join(repr(column.name) for column in self.columns.values())

    def shares_a_column(self, other: "Candidate") -> bool:
        """Return whether the two candidates use a common column."""
        return any(column in other.columns.values() for column in self.columns.values())


class Proposals:
    """Iterates over a table's candidates. The columns `given` by the user are always taken."""

    def __init__(self, columns: list[Column], given: Mapping[str, Column]) -> None:
        self.columns, self.given = columns, given
        self.unnamed = [column for column in columns if column not in given.values()]
        self.of_arms = columns_of_arms(self.unnamed)
        self.free = [column for column in self.unnamed if column not in self.of_arms]
        self.by_role = {role: [column] for role, column in given.items()}
        for column in self.free:
            if (role := role_of(column)) and role not in given:
                self.by_role.setdefault(role, []).append(column)

    def __iter__(self) -> Iterator[Candidate]:
        yield from self._estimates()
        for name, columns, is_plain in pairs_of_arms(self.unnamed):
            yield Candidate(name, columns, _USUAL if is_plain else _OFFERED, is_plain)
        for name, form in FORMS.items():
            for roles in form.roles if name != "estimates" else []:
                options = [self._named(role, name) for role in roles]
                for chosen in islice(product(*options), _MOST):
                    if found := self._by_names(name, dict(zip(roles, chosen, strict=True))):
                        yield found

    def _named(self, role: str, form: str) -> list[Column]:
        found = self.by_role.get(role, [])
        if role == "events2":  # metafor's ci, even where its counts could be levels
            return found or [column for column in self.free if column.simple == "ci"]
        if role == "r" and self.of_arms and role not in self.given:
            return []  # beside means and SDs, it is the correlation of repeated measures
        if (role, form) == ("t", BARE_T):
            return found + [column for column in self.free if self._is_qualified_t(column)]
        if role == "p" and role not in self.given:
            return found + [column for column in self.free if _is_qualified_p(column)]
        return found

    def _is_qualified_t(self, column: Column) -> bool:
        """Return whether the name is like TSTAT_L, and not like T_N beside C_N."""
        twin = re.sub(r"\bt\b", "c", column.words)
        has_twin = twin != column.words and any(other.words == twin for other in self.columns)
        rest = without(T_WORD, column.words)
        return bool(rest and not (column.role or has_twin or re.fullmatch("sd|se|mean|n", rest)))

    def _doubts(self, columns: Mapping[str, Column]) -> set[str]:
        return {c.doubt(role) for role, c in columns.items() if role not in self.given} - {""}

    def _by_names(self, form: str, columns: dict[str, Column]) -> Candidate | None:
        doubts = self._doubts(columns) if form != "bins" else set()
        if DUMMY in doubts:
            return None
        is_odd = bool(doubts)
        if form == "intervals":
            lower, upper = columns["lower"].values, columns["upper"].values
            is_odd |= (lower >= upper).sum() > (lower < upper).sum()
        if form in ("z-scores", BARE_T) and not self.given.keys() & columns.keys():
            (column,) = columns.values()
            if self._has_own_error(column):
                return None
            is_odd |= _is_implausible(column.numbers)
        is_usual = not is_odd and (form != BARE_T or all(c.role for c in columns.values()))
        points = _FOR_NAMES.get(form, _USUAL)
        if form == "p-values" and columns["p"] not in self.by_role.get("p", []):
            points, is_usual = _OFFERED, False
        if form == "statistics" and _are_quotes(columns["statistic"]):
            # They may quote any result, so a filled column of p-values comes first.
            rows = 0.9 * len(columns["statistic"].filled)
            has_p = any(len(p.filled) >= rows for p in self.by_role.get("p", []))
            points, is_usual = _OFFERED if has_p else points - 1, False
        if is_odd:
            points += ODD
        return Candidate(form, columns, points, is_usual)

    def _has_own_error(self, z: Column) -> bool:
        """Return whether a "z" has a standard error, as Fisher's z has, and so is no z-score."""
        return any(_are_partners(z, spread) for _, spread in self._spreads())

    def _spreads(self) -> list[tuple[str, Column]]:
        if given := [(role, self.given[role]) for role in ("se", "variance") if role in self.given]:
            return given
        return [
            (role, column)
            for role, word in {"se": SE_WORD, "variance": VARIANCE_WORD}.items()
            for column in self.free
            if without(word, column.words) is not None
        ][:_MOST]

    def _estimates(self) -> Iterator[Candidate]:
        """Pair each standard error with each column of numbers that may be its estimate."""
        spreads = self._spreads()
        taken = [column for _, column in spreads]
        estimates = [column for column in self.free if column.is_numeric and column not in taken]
        if "estimate" in self.given:
            estimates = [self.given["estimate"]]
        for role, spread in spreads:
            partners = [estimate for estimate in estimates if _are_partners(estimate, spread)]
            for estimate in partners or estimates:
                if candidate := self._estimate_with_spread(estimate, role, spread):
                    yield candidate

    def _estimate_with_spread(
        self, estimate: Column, role: str, spread: Column
    ) -> Candidate | None:
        """Weigh one pair of columns. `role` says whether the spread is an error or a variance."""
        columns = {"estimate": estimate, role: spread}
        partners = _are_partners(estimate, spread)
        is_named = estimate.role == "estimate" or "estimate" in self.given
        is_plain = spread.role == role or role in self.given
        if not (partners or is_named or estimate.role in (None, "value", "z", "r")):
            return None
        if not (partners or is_plain or role == "se"):  # "var" often stands for "variable"
            return None
        doubts = self._doubts(columns)
        if DUMMY in doubts:
            return None
        se = np.abs(spread.values) ** (1 if role == "se" else 0.5)
        z = estimate.values / se
        is_odd = bool(doubts) or _is_implausible(z[np.isfinite(z)])
        if estimate.role == "z" and not partners:
            is_odd |= bool((np.abs(estimate.numbers) > 2.5).mean() > 0.05)
        is_mismatched = not (partners or is_plain) or (
            role not in self.given
            and (estimate.simple in _METAFORS) != (spread.simple in _METAFORS)
        )

        word = _PARTNER_WORD if partners else ESTIMATE_WORD
        points = 4 if "estimate" in self.given else _for_name(estimate, word)
        distance = 1 if partners and points >= 2 else spread.place - estimate.place
        points += _FOR_DISTANCE.get(distance, 0)  # a shared name is as good as standing together
        evidence = [
            (partners, 2),
            (_grow_together(np.abs(estimate.values), se), 1),
            (not is_plain, -1.5),
            (is_mismatched, -2),
            (is_odd, ODD),
        ]
        points += sum(weight for applies, weight in evidence if applies)
        return Candidate("estimates", columns, points, is_named and not (is_odd or is_mismatched))


def _for_name(estimate: Column, word: str) -> float:
    if estimate.role == "estimate":
        return 2.5 if estimate.simple in _SHORT_NAMES else 4
    if estimate.simple in _SHORT_NAMES:
        return 1
    return 0 if without(word, estimate.words) is None else 2


def _are_partners(estimate: Column, spread: Column) -> bool:
    """Return whether two names match, as g and g_se, TE and seTE, or yi and vi do."""
    if estimate.simple == "yi":
        return spread.simple in _METAFORS
    rest = without(SE_WORD, spread.words) or without(VARIANCE_WORD, spread.words)
    short = re.findall(r"\b[dg]\b", estimate.words)  # as in Hedges_g and Var_g
    return bool(rest) and rest in (estimate.simple, without(_PARTNER_WORD, estimate.words), *short)


def _is_qualified_p(column: Column) -> bool:
    """Return whether this is a test's own p-value under a name such as "recalculated p"."""
    is_named = not column.role and without(P_WORD, column.words)
    return bool(is_named and not _OTHER_P.search(column.words) and not column.doubt("p"))


def _are_quotes(column: Column) -> bool:
    """Return whether most cells are sentences or lone p-values, rather than test statistics."""
    cells = [cell.lower().replace("chi", "") for cell in column.filled]
    is_prose = most(len(re.findall(r"[^\W\d]{3,}", cell)) >= 2 for cell in cells)
    return is_prose or most(not re.search(r"[)\]]|\bz\b|ci\b", cell) for cell in cells)


def _is_implausible(z: np.ndarray) -> bool:
    return len(z) >= 4 and not 0.05 < np.median(np.abs(z)) < 30


def _grow_together(size: np.ndarray, se: np.ndarray) -> bool:
    """Return whether the two are correlated, as an estimate and its error are by their unit."""
    both = np.isfinite(size + se)
    if both.sum() < 20:
        return False
    return bool(np.corrcoef([x[both].argsort().argsort() for x in (size, se)])[0, 1] > 0.3)


def role_of(column: Column) -> str | None:
    """Return the role that the column's name or its cells suggest, if any."""
    role, cells = column.role, column.filled
    if role is None and set(cells) <= set("<>=≤≥") and set(cells) - {"="}:
        return "truncated"
    if cells and column.simple in _MAY_BE_LEVEL and all(map(_is_level, cells)):
        return "level"
    if role in (None, "value", "text") and cells:
        is_type = re.fullmatch(
            r"(?:test|stat(?:istic)?)?(?:type)?|teststat(?:istic)?", column.simple
        )
        if is_type and most(simplified(cell) in TEST_NAMES for cell in cells):
            return "test"
        if holds_statements(column):
            return "statistic"
    if role == "level" and not most(map(_is_level, cells)):
        return None  # of education, say
    if role == "measure" and not any(map(kind_of_label, set(cells))):
        return None
    is_flag = (len(cell) <= 5 and cell[:1] in "<>=≤≥01tTfFyYnN" for cell in cells)
    return None if role == "truncated" and cells and not most(is_flag) else role


def most(tests: Iterable[bool]) -> bool:
    """Return whether more than half of the tests are true."""
    outcomes = list(tests)
    return 2 * sum(outcomes) > len(outcomes)


def _is_level(cell: str) -> bool:
    level = as_float(cell.rstrip("% ").replace(",", "."))
    return 0.5 <= level < 1 or 50 <= level < 100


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
