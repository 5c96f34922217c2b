"""Which columns hold the results: those named by the user, or else those with usual names."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from selective_eb.errors import InputError
from selective_eb.reading.columns.coded import TEST_NAMES
from selective_eb.reading.columns.names import (
    SE_NAME,
    VARIANCE_NAME,
    find,
    listing,
    simplified,
    usual_role,
)
from selective_eb.reading.columns.numbers import as_float
from selective_eb.reading.files.table import Table
from selective_eb.reading.options import flag
from selective_eb.reading.sentences.measures import kind_of_label
from selective_eb.reading.sentences.scanner import looks_like_statement

# Each form of result, with the sets of columns that can make it. Earlier forms lose less.
FORMS: dict[str, list[tuple[str, ...]]] = {
    "bins": [("count", "lower", "upper")],
    "z-scores": [("z",)],
    "coded tests": [("test", "value")],
    "intervals": [("lower", "upper")],
    "estimates": [("estimate", "se"), ("estimate", "variance")],
    "test statistics": [("t", "df"), ("f", "df1", "df2"), ("chi2", "df")],
    "correlations": [("r", "n")],
    "statistics": [("statistic",)],
    "p-values": [("p",)],
}
_EXTRAS = {
    "coded tests": ("df", "df1", "df2", "relation"),
    "intervals": ("level", "sides", "measure"),
    "estimates": ("measure",),
    "p-values": ("truncated", "tails", "hypothesis"),
}
_ROLES = {role for sets in FORMS.values() for roles in sets for role in roles}
_MAY_BE_LEVEL = ("ci", "conf", "confidence", "confidenceinterval", "coverage", "citype")
_PROSE = 300  # characters in a typical cell


@dataclass
class Choice:
    """The first form gives the results. The others check it and, unless flags chose, fill gaps."""

    forms: dict[str, dict[str, int]]  # form → role → position
    by_flags: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def first(self) -> str:
        return next(iter(self.forms))


def prose_column(table: Table, named: Mapping[str, str]) -> int | None:
    """The one named, or a column of abstracts where the table holds nothing else."""
    if "text" in named:
        if others := sorted(set(named) & _ROLES):
            raise InputError(f"--text and {flag(others[0])} do not go together. Give one.")
        return find(table.header, named["text"])
    roles = [usual_role(name) for name in table.header]
    if set(named) & _ROLES or {"z", "lower", "se", "variance", "p", "df", "df1"} & set(roles):
        return None
    for place, name in enumerate(table.header):
        lengths = [len(cell) for cell in table.column(place)]
        is_named = roles[place] == "text" or simplified(name) == "abstract"
        if is_named and lengths and np.median(lengths) > _PROSE:
            return place
    return None


def choose(table: Table, named: Mapping[str, str]) -> Choice:
    if not set(named) & _ROLES and (bare := _bare_column(table)) is not None:
        if _holds_statements(table, bare):
            return Choice({"statistics": {"statistic": bare}})
        note = f"A plain list is taken as z-scores. For p-values: --p {bare + 1}."
        return Choice({"z-scores": {"z": bare}}, notes=[note])
    return _Chooser(table, named).choice()


def _bare_column(table: Table) -> int | None:
    """A list with no name, or with the name and row numbers that R or pandas give to one."""
    header = table.header
    if header in ([""], ["", "x"], ["", "0"], ["", "V1"]):
        return len(header) - 1
    return None


class _Chooser:
    def __init__(self, table: Table, named: Mapping[str, str]) -> None:
        self.table, self.header = table, table.header
        self.given = {r: find(self.header, n) for r, n in named.items() if r not in ("study", "by")}
        self.usual: dict[str, list[int]] = {}
        for place in range(len(self.header)):
            if place not in self.given.values() and (role := self._role(place)):
                self.usual.setdefault(role, []).append(place)
        self.asked = set(self.given) & _ROLES

    def choice(self) -> Choice:
        self._settle_counts()
        self._add_paired_names()
        found = {*self.usual, *self.given}
        fitting = [(form, roles) for form, sets in FORMS.items() for roles in sets]
        # An estimate may be named beside limits, which it checks.
        wanted = [
            (form, roles)
            for form, roles in fitting
            if self.asked
            <= {*roles, *(["estimate"] if form == "intervals" and len(self.asked) > 1 else [])}
        ]
        if not wanted:
            flags = ", ".join(map(flag, sorted(self.asked)))
            raise InputError(f"{flags} do not go together. Give one form of result.")
        complete = list(dict.fromkeys(form for form, roles in wanted if set(roles) <= found))
        if not complete:
            raise self._lacking(wanted)
        if {"statistics", "p-values"} <= set(complete) and self._p_beats_quotes():
            complete.remove("statistics")
        first = complete[0]
        forms = {first: self._columns(first)}
        for form in dict.fromkeys(form for form, roles in fitting if set(roles) <= found):
            if "bins" not in (first, form) and form not in (first, "statistics"):
                try:
                    forms[form] = self._columns(form)
                except InputError:  # only the first form is worth a question
                    continue
        for role, needs in {"level": "intervals", "truncated": "p-values"}.items():
            if role in self.given and needs not in forms:
                raise InputError(f"{flag(role)} applies to {needs}, but the results are {first}.")
        return Choice(forms, by_flags=bool(self.asked))

    def _role(self, place: int) -> str | None:
        role, cells = usual_role(self.header[place]), self.table.column(place)
        if role is None and cells:
            if set(cells) <= set("<>=≤≥") and set(cells) != {"="}:
                return "truncated"
            if simplified(self.header[place]) in _MAY_BE_LEVEL and all(map(_is_level, cells)):
                return "level"
        if role in (None, "value", "text") and cells:
            is_type = re.fullmatch(
                r"(?:test|stat(?:istic)?)?(?:type)?|teststat(?:istic)?",
                simplified(self.header[place]),
            )
            if is_type and _most(simplified(cell) in TEST_NAMES for cell in cells):
                return "test"
            if _holds_statements(self.table, place):
                return "statistic"
        if role == "level" and not _most(_is_level(cell) for cell in cells):
            return None  # of education, say
        if role == "measure" and not any(map(kind_of_label, set(cells))):
            return None
        if role == "truncated" and not _most(
            len(cell) <= 5 and cell[:1] in "<>=≤≥01tTfFyYnN" for cell in cells
        ):
            return None if cells else role
        return role

    def _settle_counts(self) -> None:
        found = self.usual | {role: [place] for role, place in self.given.items()}
        if not {"count", "lower", "upper"} <= set(found):
            return
        lowers, uppers = (set(self._floats(found[end][0]).tolist()) for end in ("lower", "upper"))
        shared = sum(limit in uppers for limit in lowers if math.isfinite(limit))
        if "estimate" not in found and shared >= max(len(self.table.preview) / 2, 1):
            return  # most bins begin where another one ends
        if not self.asked and not {"estimate", "z"} & set(found):
            raise InputError(
                "Are the rows bins of z-scores, or confidence intervals? For bins, name the "
                "column of counts with --count. For intervals, use --lower and --upper."
            )
        self.usual.pop("count", None)  # of patients or events

    def _add_paired_names(self) -> None:
        """Such as TE with seTE, or g with g_se, where no estimate has a usual name and partner."""
        self.partners: dict[int, tuple[str, int]] = {}
        simple = [simplified(name) for name in self.header]
        for role, pattern in {"variance": VARIANCE_NAME, "se": SE_NAME}.items():
            for place, name in enumerate(simple):
                match = re.fullmatch(rf"(.+?)(?:{pattern})|(?:{pattern})(.+)", name)
                base = match and (match[1] or match[2])
                is_effect = (
                    base in ("te", "d", "g", "fis", "cohensd", "hedgesg")
                    or usual_role(base or "") == "estimate"
                )
                if base and is_effect and simple.count(base) == 1:
                    self.partners[simple.index(base)] = role, place
        for estimate, (role, _) in self.partners.items():
            if (
                estimate not in self.usual.setdefault("estimate", [])
                and "estimate" not in self.given
            ):
                self.usual["estimate"].append(estimate)
            self.usual.setdefault(role, [])

    def _columns(self, form: str) -> dict[str, int]:
        found = {*self.usual, *self.given}
        if form == "estimates":
            columns = self._estimate_and_spread()
        else:
            roles = next(roles for roles in FORMS[form] if set(roles) <= found)
            columns = {role: self._single(role) for role in roles}
        for role in _EXTRAS.get(form, ()):
            if (
                (role in ("level", "truncated") and role in found)
                or role in self.given
                or len(self.usual.get(role, [])) == 1
            ):
                columns[role] = self._single(role)
        if form == "intervals" and (centre := self._centre(columns)) is not None:
            columns["estimate"] = centre
        return columns

    def _single(self, role: str) -> int:
        if role in self.given:
            return self.given[role]
        if len(places := self.usual[role]) > 1:
            options = " or ".join(f"{self.header[i]!r} (position {i + 1})" for i in places)
            raise InputError(
                f"Which column is meant by {role}: {options}? Say so with {flag(role)}."
            )
        return places[0]

    def _estimate_and_spread(self) -> dict[str, int]:
        """Each estimate goes with its own spread: metafor's yi with vi or sei, and not with se."""
        estimates = [self.given["estimate"]] if "estimate" in self.given else self.usual["estimate"]
        given = [(role, self.given[role]) for role in ("se", "variance") if role in self.given]
        spreads = given or [(r, i) for r in ("se", "variance") for i in self.usual.get(r, [])]

        def is_metafors(place: int) -> bool:
            return simplified(self.header[place]) in ("yi", "vi", "sei")

        def own(estimate: int) -> list[tuple[str, int]]:
            if estimate in self.partners and (not given or self.partners[estimate] in given):
                return [self.partners[estimate]]
            return [spread for spread in spreads if is_metafors(spread[1]) == is_metafors(estimate)]

        pairs = [(i, *s) for i in estimates for s in own(i) if s[0] == own(i)[0][0]]
        pairs = pairs or [(i, *s) for i in estimates for s in spreads if s[0] == spreads[0][0]]
        if len(pairs) != 1:
            options = " or ".join(
                f"--estimate {self.header[i]!r} --{role} {self.header[j]!r}" for i, role, j in pairs
            )
            raise InputError(f"Which pair of columns is meant? Say so with {options or '--se'}.")
        ((estimate, role, spread),) = pairs
        return {"estimate": estimate, role: spread}

    def _centre(self, limits: Mapping[str, int]) -> int | None:
        """The column, under any name, that lies in the middle of the limits on either scale."""
        if "estimate" in self.given:
            return self.given["estimate"]
        lower, upper = self._floats(limits["lower"]), self._floats(limits["upper"])
        named, best = self.usual.get("estimate", []), (0.0, -1)
        with np.errstate(all="ignore"):
            for place in set(range(len(self.header))) - set(limits.values()):
                values = self._floats(place)
                both = np.isfinite(values + lower + upper) & (lower < upper)
                middles = (lower + upper) / 2, np.sqrt(lower * upper)
                lean = np.fmin(*(np.abs(values - middle) for middle in middles)) / (upper - lower)
                inside = (lower <= values) & (values <= upper)
                is_named = place in named or simplified(self.header[place]) == "mean"
                if both.any() and (is_named or usual_role(self.header[place]) in (None, "value")):
                    share = (inside if is_named else lean < 0.05)[both].mean()
                    if share >= (0.5 if is_named else 0.8):
                        best = max(best, (is_named + share - float(np.median(lean[both])), place))
        return None if best[1] < 0 else best[1]

    def _floats(self, place: int) -> np.ndarray:
        cells = (row[place] if place < len(row) else "" for row in self.table.preview)
        return np.array([as_float(cell.replace(",", ".").replace("−", "-")) for cell in cells])

    def _p_beats_quotes(self) -> bool:
        """A sentence may quote any result; a filled column of p-values says which was meant."""
        cells = self.table.column(self.usual["statistic"][0])
        is_prose = _most(
            len(re.findall(r"[^\W\d]{3,}", cell.lower().replace("chi", ""))) >= 2 for cell in cells
        )
        has_only_p = _most(not re.search(r"[)\]]|\b[zZ]\b", cell) for cell in cells)
        is_filled = len(self.table.column(self.usual["p"][0])) >= 0.9 * len(cells)
        return is_filled and (is_prose or has_only_p)

    def _lacking(self, wanted: list[tuple[str, tuple[str, ...]]]) -> InputError:
        if self.asked:
            roles = min((roles for _, roles in wanted), key=len)
            lacking = " and ".join(flag(role) for role in roles if role not in self.given)
            return InputError(f"Name the column for {lacking} too. {listing(self.header)}")
        return InputError(
            f"No column of results was recognized. {listing(self.header)} Name yours with "
            "--z, --p, "
            "--lower and --upper, --estimate and --se, --t and --df, --r and --n, --statistic, or "
            "--text for abstracts."
        )


def _most(tests: Iterable[bool]) -> bool:
    outcomes = list(tests)
    return 2 * sum(outcomes) > len(outcomes)


def _is_level(cell: str) -> bool:
    level = as_float(cell.rstrip("% ").replace(",", "."))
    return 0.5 <= level < 1 or 50 <= level < 100


def _holds_statements(table: Table, place: int) -> bool:
    cells = table.column(place)[:20]
    readable = [looks_like_statement(cell) for cell in cells]
    # Text from a PDF is often damaged, but still shows what it was.
    alike = [
        ok or bool(re.search(r"[)\]] ?= ?[-−]?\.?\d|\bp ?[=<] ?0?\.\d", cell))
        for ok, cell in zip(readable, cells, strict=True)
    ]
    return any(readable) and _most(alike)
