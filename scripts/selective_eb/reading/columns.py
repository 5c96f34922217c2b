"""Which columns hold the results: those named by the user, or else those with usual names."""

import math
import re
from collections.abc import Mapping, Sequence

from selective_eb.errors import InputError
from selective_eb.reading.cells import MISSING, as_float
from selective_eb.reading.numerals import normalized
from selective_eb.reading.statements import looks_like_statement

# In order of preference: earlier forms lose less to rounding.
KINDS = {
    "bins": ("count", "lower", "upper"),
    "z-scores": ("z",),
    "intervals": ("lower", "upper"),
    "estimates": ("estimate", "se"),
    "statistics": ("statistic",),
    "p-values": ("p",),
}
_EXTRAS = {"level": "intervals", "truncated": "p-values"}

_CI = r"(?:\d\d)?(?:ci|cl|conf(?:idence)?(?:int(?:erval)?)?|absz|z|bin|or|hr|rr)?(?:\d\d)?"
_LIMIT = r"(?:bound|limit|edge|lim)?(?:of(?:the)?)?"
RATIO_NAME = r"a?(?:or|hr|rr|irr)|(?:odds|hazard|risk|rate)?ratio|relativerisk"
_NAMES = {
    "z": r"(?:abs(?:olute)?)?z(?:s|scores?|val(?:ue)?s?|stat(?:istic)?s?|i)?",
    "lower": rf"{_CI}(?:lower|low|lo|lb|ll|lcl|lci){_LIMIT}{_CI}|cil|l\d\d",
    "upper": rf"{_CI}(?:upper|high|hi|up|ub|ul|ucl|uci){_LIMIT}{_CI}|ci[uh]|u\d\d",
    "estimate": rf"(?:effect|point)?est(?:imate)?|effect(?:size)?|b|beta|coef(?:ficient)?|yi|es"
    rf"|s?md|(?:mean|risk)?diff(?:erence)?|(?:log|ln)?(?:{RATIO_NAME})",
    "se": r"sei?|st(?:andar)?d?err(?:or)?",
    "p": r"p(?:s|val(?:ue)?s?)?|twosidedp(?:value)?|sig2tailed",
    "count": r"counts?|freq(?:uency)?",
    "level": r"(?:ci|conf(?:idence)?)?level",
    "truncated": r"(?:p(?:val(?:ue)?)?)?(?:truncated|censored|operator|comp|comparison|relation)",
    "study": r"pmid|pubmed(?:id)?|doi|(?:study|paper|article|abstract)(?:id)?",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _NAMES.items()}


def simplified(name: str) -> str:
    return re.sub(r"[\W_]", "", normalized(name[:200]))


def usual_role(name: str) -> str | None:
    return next((role for role, p in _PATTERNS.items() if p.fullmatch(simplified(name))), None)


def find(header: Sequence[str], name: str) -> int:
    """By exact name, then ignoring case and punctuation, then by position from 1."""
    for form in (str, simplified):
        places = [i for i, column in enumerate(header) if column and form(column) == form(name)]
        if len(places) > 1:
            raise InputError(
                f"{len(places)} columns are called {name!r}. Give the position of one instead: "
                + " or ".join(str(i + 1) for i in places)
                + "."
            )
        if places:
            return places[0]
    if name.isdecimal() and 1 <= int(name) <= len(header):
        return int(name) - 1
    raise InputError(f"There is no column {name!r}. {_listing(header)}")


def choose(
    header: Sequence[str], preview: Sequence[Sequence[str]], named: Mapping[str, str]
) -> tuple[str, dict[str, int], list[str]]:
    """The kind of result, the position of each column that it needs, and other kinds seen."""
    given = {role: find(header, name) for role, name in named.items()}
    usual: dict[str, list[int]] = {}
    for place, name in enumerate(header):
        role = usual_role(name) or ("statistic" if _holds_statements(preview, place) else None)
        if role and place not in given.values():
            usual.setdefault(role, []).append(place)
    asked = {role for role in given if any(role in roles for roles in KINDS.values())}
    found = usual | {role: [place] for role, place in given.items()}
    if {"count", "lower", "upper"} <= set(found) and not _look_like_bins(preview, found):
        if not asked and not {"estimate", "z"} & set(found):
            raise InputError(
                "Are the rows bins of z-scores, or confidence intervals? For bins, name the "
                "column of counts with --count. For intervals, use --lower and --upper."
            )
        usual.pop("count", None)  # of patients or events

    fitting = [kind for kind, roles in KINDS.items() if asked <= set(roles)]
    if not fitting:
        flags = ", ".join(f"--{role}" for role in sorted(asked))
        raise InputError(f"{flags} do not go together. Give one form of result.")
    complete = [kind for kind in fitting if set(KINDS[kind]) <= {*usual, *given}]
    if not complete and asked:
        lacking = " and ".join(f"--{r}" for r in KINDS[fitting[-1]] if r not in given)
        raise InputError(f"Name the column for {lacking} too. {_listing(header)}")
    if not complete:
        raise InputError(
            f"No column of results was recognized. {_listing(header)} Name yours with --z, --p, "
            "--statistic, --lower and --upper, or --estimate and --se."
        )

    kind = complete[0]
    extra = [role for role, needs in _EXTRAS.items() if needs == kind]
    for role, needs in _EXTRAS.items():
        if role in given and kind != needs:
            raise InputError(f"{_flag(role)} applies to {needs}, but the results are {kind}.")
    for role in [*KINDS[kind], *extra]:
        if role not in given and role in usual:
            given[role] = _single(header, role, usual[role])
    if kind == "intervals" and len(usual.get("estimate", [])) == 1:
        given["estimate"] = usual["estimate"][0]  # only to check the scale
    return kind, given, [other for other in complete[1:] if (kind, other) != ("bins", "intervals")]


def _look_like_bins(preview: Sequence[Sequence[str]], found: Mapping[str, list[int]]) -> bool:
    """Most bins begin where another one ends."""
    lowers, uppers = (
        {as_float(cell.replace(",", ".")) for cell in _column(preview, found[role][0])}
        for role in ("lower", "upper")
    )
    shared = sum(limit in uppers for limit in lowers if math.isfinite(limit))
    return "estimate" not in found and shared >= max(len(preview) / 2, 1)


def _flag(role: str) -> str:
    return "--ci-level" if role == "level" else f"--{role}"


def _single(header: Sequence[str], role: str, places: list[int]) -> int:
    if len(places) > 1:
        options = " or ".join(f"{header[i]!r} (position {i + 1})" for i in places)
        raise InputError(f"Which column is meant by {role}: {options}? Say so with {_flag(role)}.")
    return places[0]


def _column(preview: Sequence[Sequence[str]], place: int) -> list[str]:
    return [row[place] for row in preview if place < len(row) and row[place].lower() not in MISSING]


def _holds_statements(preview: Sequence[Sequence[str]], place: int) -> bool:
    cells = _column(preview, place)[:20]
    return 2 * sum(map(looks_like_statement, cells)) > len(cells)


def _listing(header: Sequence[str]) -> str:
    if not any(header):
        return f"The file has no header, so its columns are 1 to {len(header)}."
    names = [repr(name[:40]) for name in header if name]
    return f"The columns are {', '.join(names[:40])}{', …' if len(names) > 40 else ''}."
