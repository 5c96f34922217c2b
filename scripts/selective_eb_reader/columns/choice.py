"""Choose the columns that hold the results, or ask the user if the evidence is unclear."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from selective_eb.errors import InputError
from selective_eb.keywords import mention
from selective_eb.notes import Note
from selective_eb_reader.columns.behaviour import Column
from selective_eb_reader.columns.candidates import (
    CLEAR,
    ENOUGH,
    Candidate,
    Proposals,
    holds_statements,
)
from selective_eb_reader.columns.evidence import Evidence
from selective_eb_reader.columns.forms import BARE_T, FORMS, ROLES
from selective_eb_reader.columns.names import as_argument, find, listing, simplified, usual_role
from selective_eb_reader.columns.pooled import pooled_marks
from selective_eb_reader.columns.studies import likely_columns
from selective_eb_reader.files.table import Table
from selective_eb_reader.options import EVENTS, MEANS, Options, keyword
from selective_eb_reader.question import Offer, Question

_PROSE = 300  # characters in a typical cell
_WIDE = 12  # columns, from which a usual name can be an accident
_OFFERS = 3
_DESIGN = ("n", "n1", "n2", "df", "df1", "df2", "test", "measure", "level", "sides", "tails")
_REPORTED = ("p-values", "statistics")  # the forms that may hold mere bounds


@dataclass
class Choice:
    """The chosen columns. The first form gives the results, and the others check it."""

    forms: dict[str, dict[str, int]]  # form → role → position
    by_flags: bool = False
    notes: list[Note] = field(default_factory=list)
    fillers: list[str] = field(default_factory=list)  # the forms that may stand in for it
    likely_studies: list[int] = field(default_factory=list)  # columns that `study` could name

    @property
    def first(self) -> str:
        """The form that gives the results."""
        return next(iter(self.forms))

    @property
    def places(self) -> set[int]:
        """The positions of all its columns."""
        return {place for columns in self.forms.values() for place in columns.values()}

    @property
    def result_places(self) -> set[int]:
        """The same, without those that describe a study's design."""
        return {
            i for form in self.forms.values() for role, i in form.items() if role not in _DESIGN
        }


def prose_column(table: Table, named: Mapping[str, str]) -> int | None:
    """Return the position of the text column: the one named, or a table's only abstracts."""
    if "text" in named:
        if others := sorted(set(named) & ROLES):
            raise InputError(f"`text=` and {keyword(others[0])} do not go together. Give one.")
        return find(table.header, named["text"])
    roles = [usual_role(name) for name in table.header]
    if set(named) & ROLES or {"z", "lower", "se", "variance", "p", "df", "df1"} & set(roles):
        return None
    for place, name in enumerate(table.header):
        lengths = [len(cell) for cell in table.column(place)]
        is_named = roles[place] == "text" or simplified(name) == "abstract"
        if is_named and lengths and np.median(lengths) > _PROSE:
            return place
    return None


def choose(table: Table, named: Mapping[str, str]) -> Choice:
    """Choose the columns, given those that the user has `named` by role."""
    width, marks = len(table.header), pooled_marks(table).items()
    padded = (row + [""] * (width - len(row)) for row in table.sample)
    rows = [row for row in padded if not any(is_mark(row[i].lower()) for i, is_mark in marks)]
    columns = [Column(i, name, [row[i] for row in rows]) for i, name in enumerate(table.header)]
    # A list with no name, or with the name and row numbers that R or pandas give to one.
    if not set(named) & ROLES and table.header in ([""], ["", "x"], ["", "0"], ["", "V1"]):
        if holds_statements(columns[-1]):
            return Choice({"statistics": {"statistic": width - 1}})
        note = Note("reading", f'A plain list is taken as z-scores. For p-values: `p="{width}"`.')
        return Choice({"z-scores": {"z": width - 1}}, notes=[note])
    choice = _Chooser(table, columns, named).choice()
    if "study" not in named and choice.first != "bins":
        others = (c for c in columns if c.place not in choice.places)
        choice.likely_studies = likely_columns(table, others)
    return choice


class _Chooser:
    def __init__(self, table: Table, columns: list[Column], named: Mapping[str, str]) -> None:
        self.table, self.is_wide = table, len(columns) >= _WIDE
        self.given = {
            role: columns[find(table.header, name)]
            for role, name in named.items()
            if role not in ("study", "by", "trend")
        }
        self.asked = set(self.given) & ROLES
        proposals = Proposals(columns, self.given)
        self.by_role = proposals.by_role
        single = {role: found[0] for role, found in self.by_role.items() if len(found) == 1}
        self.evidence = Evidence(columns, single)
        self.candidates = self._settle_bins(list(proposals))
        self.evidence.confirm(self.candidates)
        self.candidates.sort(key=self._merit, reverse=True)
        self.extras = single

    def choice(self) -> Choice:
        best = self._clear_winner([one for one in self.candidates if self._is_wanted(one)])
        best = self._most_exact(best)
        companions, notes = {best.form: best}, self._twin_notes(best)
        for other in self.candidates if best.form != "bins" else ():
            if other.form in companions or (other.form == BARE_T and best.shares_a_column(other)):
                continue
            relation = self.evidence.relation(best, other)
            tolerates = relation.share >= (0.75 if best.is_confirmed else 0.5)
            is_kept = other.form != BARE_T and (tolerates or bool(self.asked))
            if relation.confirms or (other.is_usual and is_kept):
                companions[other.form] = other
            elif other.is_usual and not tolerates:
                text = f"Other z-scores follow from {other.names}, which went unused."
                make_note = Note if best.is_confirmed else Note.warning
                notes.append(make_note("unused-columns", text))
        first, *others = sorted(companions.values(), key=self._rank)
        forms = {one.form: self._places(one) for one in (first, *others)}
        for role, needs in {"level": "intervals", "truncated": "p-values"}.items():
            if role in self.given and needs not in forms:
                raise InputError(
                    f"{keyword(role)} applies to {needs}, but the results are {first.form}."
                )
        fillers = [o.form for o in others if o.is_usual and FORMS[o.form].fills_gaps]
        notes += self._warnings(first, best.is_confirmed)
        return Choice(forms, bool(self.asked), notes, [] if self.asked else fillers)

    def _most_exact(self, best: Candidate) -> Candidate:
        """Prefer exact p-values to bounds and rounded values that report the same tests."""
        if self.asked or best.form not in _REPORTED:
            return best
        share, agreement = self.evidence.share, partial(self.evidence.exact_agreement, best)
        reports = [one for one in self.candidates if one.form in _REPORTED and one.points > 0]
        reports = [r for r in reports if agreement(r) >= 0.5 and (r.is_usual or "p" in r.columns)]
        finest = max([best, *reports], key=share)
        if share(finest) >= share(best) + 0.2:
            if share(finest, np.inf) < 0.95 * share(best, np.inf) or agreement(finest) < 0.8:
                raise self._question("Which columns hold the results?", [finest, best])
            return replace(finest, is_usual=True)
        return best

    def _twin_notes(self, best: Candidate) -> list[Note]:
        """Mention the other columns that hold the same results in the same form."""
        twins = [
            one.names
            for one in self.candidates
            if one.form == best.form and one.points > 0 and not best.shares_a_column(one)
            if self.evidence.relation(best, one).confirms or one.is_usual
        ]
        text = f"Results also stand in {'; '.join(twins)}, which went unused."
        return [Note("unused-columns", text)] if twins and not self.asked else []

    def _rank(self, one: Candidate) -> tuple[bool, bool, int]:
        return not self._is_wanted(one), not one.is_usual, list(FORMS).index(one.form)

    def _is_wanted(self, one: Candidate) -> bool:
        return self._covers_the_flags(one.form, one.columns)

    def _covers_the_flags(self, form: str, roles: Iterable[str]) -> bool:
        """Return whether a form with these roles uses every column that the user has named."""
        used = set(roles)
        if form == "intervals" and len(self.asked) > 1:
            used.add("estimate")  # it may be named beside the limits, which it checks
        return form != BARE_T and self.asked <= used

    def _merit(self, one: Candidate) -> tuple[float, float]:
        """Rank by evidence and completeness, and then by exactness."""
        filled = min(len(c.filled) / max(len(c.cells), 1) for c in one.columns.values())
        return one.score + 4 * filled, self.evidence.share(one)

    def _clear_winner(self, wanted: list[Candidate]) -> Candidate:
        if self.asked and not wanted:
            raise self._lacking()
        bare = [one for one in self.candidates if one.form == BARE_T and not self.asked]
        best = next(iter(wanted), None)
        if best is None or not (best.score >= ENOUGH or self._needs_no_evidence(best)):
            raise self._question(
                "No column of results was recognized.",
                sorted([*wanted, *bare], key=lambda one: -one.score),
                list_all_flags=True,
            )
        if rivals := [other for other in wanted[1:] if self._is_rival(best, other)]:
            raise self._question("Which columns hold the results?", [best, *rivals])
        return best

    def _needs_no_evidence(self, one: Candidate) -> bool:
        is_named = all(column.role == role for role, column in one.columns.items())
        return set(one.columns) <= self.asked or (is_named and not self.is_wide)

    def _is_rival(self, best: Candidate, other: Candidate) -> bool:
        relation = self.evidence.relation(best, other)
        if relation.confirms or (
            other.form != best.form and relation.share >= 0.5 and other.is_usual
        ):
            return False
        if best.is_confirmed:
            is_second_effect = other.form in ("estimates", "intervals") and other.points >= 5
            return other.is_confirmed or (is_second_effect and not best.shares_a_column(other))
        # A standard error that stands with its estimate needs explaining.
        is_pair = other.form == "estimates" != best.form and other.points >= ENOUGH
        return other.is_usual or other.score > best.score - CLEAR or (is_pair and self.is_wide)

    def _settle_bins(self, candidates: list[Candidate]) -> list[Candidate]:
        for one in (one for one in candidates if one.form == "bins"):
            lowers, uppers = (set(one.columns[end].numbers.tolist()) for end in ("lower", "upper"))
            # Most bins begin where another one ends.
            adjoin = len(lowers & uppers) >= max(len(one.columns["lower"].cells) / 2, 1)
            if "count" in self.asked or (adjoin and "estimate" not in self.by_role):
                return [one]
            if not self.asked and not {"estimate", "z"} & set(self.by_role):
                raise InputError(
                    "Are the rows bins of z-scores, or confidence intervals? For bins, name the "
                    "column of counts with `count=`. For intervals, use `lower=` and `upper=`."
                )
        return [one for one in candidates if one.form != "bins"]  # it counts patients or events

    def _places(self, one: Candidate) -> dict[str, int]:
        columns = dict(one.columns)
        for role in FORMS[one.form].extras:
            if role in self.extras:
                columns[role] = self.extras[role]
            elif role in ("level", "truncated") and role in self.by_role:
                options = " or ".join(keyword(role, self._argument(c)) for c in self.by_role[role])
                raise InputError(f"Which column is meant? Say so with {options}.")
        if one.form == "intervals" and (
            centre := self.given.get("estimate") or self.evidence.centre(one)
        ):
            columns["estimate"] = centre
        return {role: column.place for role, column in columns.items()}

    def _warnings(self, first: Candidate, is_confirmed: bool) -> list[Note]:
        warnings = []
        for role, column in first.columns.items():
            if first.form != "bins" and column.is_numeric and (doubt := column.doubt(role)):
                text = f"the column {column.name!r} {doubt}. Is it the one for {keyword(role)}?"
                warnings.append(Note.warning("doubtful-column", text))
        if self.is_wide and not (is_confirmed or self.asked):
            text = (
                f"the table is wide, and no other column confirms {first.names}. Check the rows "
                f"shown. If they are right, say so with {self._keywords(first)}."
            )
            warnings.append(Note.warning("unconfirmed-columns", text))
        return warnings

    def _argument(self, column: Column) -> str:
        return as_argument(self.table.header, column.place)

    def _keywords(self, one: Candidate) -> str:
        named = {role: self._argument(column) for role, column in one.columns.items()}
        if one.form == BARE_T:
            return keyword("z", named.popitem()[1])
        if tuple(named) in (MEANS, EVENTS):
            places = [str(column.place + 1) for column in one.columns.values()]
            return keyword(one.form, ",".join(places))
        if set(named) <= Options.__dataclass_fields__.keys():
            return mention(named)
        return f"a copy of the file that holds only {', '.join(named.values())}"

    def _question(
        self, opening: str, likeliest: Sequence[Candidate], list_all_flags: bool = False
    ) -> InputError:
        offers, lines = [], []
        for one in [one for one in dict.fromkeys(likeliest) if one.points > 0][:_OFFERS]:
            least, largest = self.evidence.spans(one)[0]
            z = (least + largest)[np.isfinite(least + largest)] / 2
            why = [f"median |z| {np.median(z):.3g}"] if len(z) else []
            if one.is_confirmed:
                why.append("other columns agree")
            if one.form == BARE_T:
                why.append("takes t as z, which needs many degrees of freedom")
            reasons = f"   ({'; '.join(why)})" if why else ""
            lines.append(f"\n  {self._keywords(one)}{reasons}")
            places = {role: column.place for role, column in one.columns.items()}
            if one.form == BARE_T:
                places = {"z": places.popitem()[1]}
            offers.append(Offer(places, "; ".join(why)))
        others = (
            f"{listing(self.table.header)} Name yours with `z=`, `p=`, `lower=` and `upper=`, "
            "`estimate=` and `se=`, `t=` and `df=`, `r=` and `n=`, `means=`, `events=`, "
            "`statistic=`, or `text=` for abstracts."
        )
        if not offers:
            return Question(f"{opening} {others}")
        closing = f"\n{others}" if list_all_flags else ""
        message = f"{opening} Add one of these; the likeliest is first:{''.join(lines)}{closing}"
        return Question(message, offers)

    def _lacking(self) -> InputError:
        sets = [
            roles
            for name, form in FORMS.items()
            for roles in form.roles
            if self._covers_the_flags(name, roles)
        ]
        if not sets:
            flags = ", ".join(map(keyword, sorted(self.asked)))
            return InputError(f"{flags} do not go together. Give one form of result.")
        lacking = " and ".join(keyword(r) for r in min(sets, key=len) if r not in self.given)
        return InputError(f"Name the column for {lacking} too. {listing(self.table.header)}")
