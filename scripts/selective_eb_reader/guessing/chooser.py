"""Weigh the candidates against one another. Take a clear winner, or else ask the user.

A winner must also cover the table. Suppose that it leaves most rows unusable. If another candidate
would add more rows than the winner has, and at least a fifth of all rows, we stop and offer that
one first. This is not checked if the user has named the columns or chosen some rows.

In a table of 12 columns or more, a usual name can be an accident. So there a winner that no other
column confirms gets a warning.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.checks import doubts, one_arm, spreads
from selective_eb_reader.checks.columns import Column
from selective_eb_reader.guessing import descriptions, offers
from selective_eb_reader.guessing.candidate import CLEAR, ENOUGH, USUAL, Candidate
from selective_eb_reader.guessing.candidates import NamedCandidates, halves
from selective_eb_reader.guessing.evidence import Evidence
from selective_eb_reader.guessing.structure import by_structure
from selective_eb_reader.headings import as_argument, find, listing
from selective_eb_reader.meaning.catalogue import BARE_T, FORMS, ROLES
from selective_eb_reader.options import as_options, keyword

_WIDE = 12  # columns, from which a usual name can be an accident
_MAY_BE_BOUNDS = ("p-values", "statistics")
_WORTH_ASKING = 0.2  # share of the rows that another reading must add
_WHICH = "Which columns hold the results?"


class Chooser:
    """The candidates in a table, given the columns that the user has `named` by role."""

    def __init__(self, columns: list[Column], named: Mapping[str, str], seeks_spread: bool) -> None:
        self._seeks_spread = seeks_spread
        self._columns, self._header = columns, [column.name for column in columns]
        self._is_wide = len(columns) >= _WIDE
        self._given = {
            role: columns[find(self._header, name)]
            for role, name in named.items()
            if role not in ("study", "by", "trend")
        }
        lower = self._given.get("lower")
        if lower and self._given.get("upper", lower) is lower:
            self._given |= halves(lower) or {}
        self.asked = set(self._given) & ROLES
        by_names = NamedCandidates(columns, self._given)
        self._by_role, self._has_two_arms = by_names.by_role, bool(by_names.of_arms)
        self._single = {role: found[0] for role, found in self._by_role.items() if len(found) == 1}
        self._evidence = Evidence(columns, self._single)
        self._candidates = self._settle_bins(list(by_names))
        if not (self.asked or any(one.form == "bins" for one in self._candidates)):
            self._candidates += self._fallbacks()
        self._evidence.confirm(self._candidates)
        self._candidates.sort(key=self._merit, reverse=True)

    def _settle_bins(self, candidates: list[Candidate]) -> list[Candidate]:
        """Keep only the bins if the rows are bins, and otherwise only the other candidates."""
        for one in (one for one in candidates if one.form == "bins"):
            if "count" in self.asked or (_adjoin(one) and "estimate" not in self._by_role):
                return [one]
            if not self.asked and not {"estimate", "z"} & set(self._by_role):
                raise InputError(
                    "Are the rows bins of z-scores, or confidence intervals? For bins, name the "
                    "column of counts with `count=`. For intervals, use `lower=` and `upper=`."
                )
        return [one for one in candidates if one.form != "bins"]  # it counts patients or events

    def _fallbacks(self) -> list[Candidate]:
        """Return the further candidates that the table's structure suggests."""
        known = [set(one.columns.values()) for one in self._candidates]
        found = []
        for one in by_structure(self._columns, self._given):
            if set(one.columns.values()) not in known and self._evidence.usable(one).any():
                known.append(set(one.columns.values()))
                found.append(one)
        return [one for one in found if one.form != "intervals" or self._surrounds_effect(one)]

    def _surrounds_effect(self, limits: Candidate) -> bool:
        """Return whether the limits are more than some range, such as that of the ages."""
        if not self._evidence.is_centred(limits):
            return False
        return not one_arm.is_far_from_zero(
            limits.columns["lower"], self._evidence.median_z(limits)
        )

    def _merit(self, one: Candidate) -> tuple[float, float]:
        """Rank by evidence and completeness, and then by exactness."""
        filled = min(len(c.filled) / max(len(c.cells), 1) for c in one.columns.values())
        return one.score + 4 * filled, self._evidence.share(one)

    # The winner

    def winner(self) -> Candidate:
        """Return the candidate that clearly beats the others, or raise an error that asks."""
        wanted = [one for one in self._candidates if self._is_wanted(one)]
        if self.asked and not wanted:
            raise self._lacking()
        by_names = [one for one in wanted if not one.is_fallback]
        fallbacks = [one for one in wanted if one.is_fallback]
        best = next((some[0] for some in (by_names, fallbacks) if self._has_winner(some)), None)
        if best is None:
            raise self._none_recognized(wanted)
        if rivals := [other for other in wanted if self._is_rival(best, other)]:
            raise self._question(_WHICH, _supported_first([best, *rivals, *fallbacks]))
        return self._most_exact(best)

    def _is_wanted(self, one: Candidate) -> bool:
        return self._covers_the_flags(one.form, one.columns)

    def _covers_the_flags(self, form: str, roles: Iterable[str]) -> bool:
        """Return whether a form with these roles uses every column that the user has named."""
        used = set(roles)
        if form == "intervals" and len(self.asked) > 1:
            used.add("estimate")  # it may be named beside the limits, which it checks
        if len(self.asked) > 1:
            used |= {"df"} & set(FORMS[form].extras)
        return form != BARE_T and self.asked <= used

    def _has_winner(self, ranked: Sequence[Candidate]) -> bool:
        if not ranked:
            return False
        best = ranked[0]
        is_named = all(column.role == role for role, column in best.columns.items())
        is_beyond_doubt = is_named and not self._is_wide and not best.caveat
        return best.score >= ENOUGH or set(best.columns) <= self.asked or is_beyond_doubt

    def _is_rival(self, best: Candidate, other: Candidate) -> bool:
        if other is best or self._evidence.relation(best, other).confirms:
            return False
        if other.is_fallback != best.is_fallback:
            return _challenges(other, best)
        is_other_form = other.form != best.form
        if is_other_form and other.is_usual and self._evidence.relation(best, other).share >= 0.5:
            return False
        if best.is_confirmed:
            is_second_effect = other.form in ("estimates", "intervals") and other.points >= 5
            return other.is_confirmed or (is_second_effect and not best.shares_a_column(other))
        # A standard error that stands with its estimate needs explaining.
        is_pair = is_other_form and other.form == "estimates" and other.points >= ENOUGH
        return other.is_usual or other.score > best.score - CLEAR or (is_pair and self._is_wide)

    def _most_exact(self, best: Candidate) -> Candidate:
        """Prefer exact p-values to bounds and rounded values that report the same tests."""
        if self.asked or best.form not in _MAY_BE_BOUNDS:
            return best
        share, agreement = self._evidence.share, partial(self._evidence.exact_agreement, best)
        reports = [one for one in self._candidates if _reports_tests(one) and agreement(one) >= 0.5]
        finest = max([best, *reports], key=share)
        if share(finest) < share(best) + 0.2:
            return best
        if share(finest, np.inf) < 0.95 * share(best, np.inf) or agreement(finest) < 0.8:
            raise self._question(_WHICH, [finest, best])
        return replace(finest, is_usual=True)

    # The other forms

    def companions(self, best: Candidate) -> tuple[list[Candidate], list[Note]]:
        """Return the winner and the other forms that go with it, the one that loses least first.

        The notes name the results that go unused.
        """
        kept, notes = {best.form: best}, self._notes_on_alternatives(best)
        for other in self._candidates:
            is_own_t = other.form == BARE_T and best.shares_a_column(other)
            is_vague = other.is_fallback and other.points < ENOUGH
            if other.form in kept or is_own_t or is_vague:
                continue
            relation = self._evidence.relation(best, other)
            mostly_agrees = relation.share >= (0.75 if best.is_confirmed else 0.5)
            can_check = other.is_usual and other.form != BARE_T
            if relation.confirms or (can_check and (mostly_agrees or self.asked)):
                kept[other.form] = other
            elif other.is_usual and not mostly_agrees:
                text = f"Other z-scores follow from {other.names}, which went unused."
                notes.append((Note if best.is_confirmed else Note.warning)("unused-columns", text))
        return sorted(kept.values(), key=self._precedence), notes

    def _precedence(self, one: Candidate) -> tuple[bool, bool, bool, int]:
        # The limits of a correlation lose more to rounding than it does with its sample size.
        centre = self._estimate_of(one) if one.form == "intervals" else None
        is_derived = centre is not None and centre.role == "r"
        return not self._is_wanted(one), not one.is_usual, is_derived, list(FORMS).index(one.form)

    def _is_alternative(self, best: Candidate, other: Candidate) -> bool:
        """Return whether other columns hold results, but can neither check nor fill in."""
        if other.points <= 0 or best.shares_a_column(other):
            return False
        if other.is_fallback:
            return other.points >= ENOUGH and not other.is_confirmed
        is_sound = other.is_usual or self._evidence.relation(best, other).confirms
        return other.form == best.form and is_sound

    def _notes_on_alternatives(self, best: Candidate) -> list[Note]:
        others = [one.names for one in self._candidates if self._is_alternative(best, one)]
        text = f"Results also stand in {'; '.join(others)}, which went unused."
        return [Note("unused-columns", text)] if others and not self.asked else []

    def require_coverage(self, used: Sequence[Candidate]) -> None:
        """Ask if these forms leave most rows unusable, while another reading has more of them."""
        covered = np.any([self._evidence.usable(one) for one in used], axis=0)
        if self.asked or used[0].form == "bins" or covered.mean() >= 0.5:
            return
        needed = max(covered.mean(), _WORTH_ASKING)
        fuller = [
            one
            for one in self._candidates
            if one.points > 0 and (self._evidence.usable(one) & ~covered).mean() > needed
        ]
        if fuller:
            opening = f"The {used[0].form} cover only {covered.mean():.0%} of the rows."
            raise self._question(f"{opening} {_WHICH}", [*fuller[:2], used[0]])

    # Checks of the chosen columns

    def places(self, one: Candidate) -> dict[str, int]:
        """Return the positions of a candidate's columns by role, with those that qualify it."""
        columns = dict(one.columns)
        for role in FORMS[one.form].extras:
            if role == "spread":
                columns |= self._kinds_of_spread(one) if self._seeks_spread else {}
            elif role in self._single:
                columns[role] = self._single[role]
            elif role == "tails" and role in self._by_role:  # no option could choose
                columns[role] = self._by_role[role][0]
            elif column := self._stand_in(role, one.form):
                columns[role] = column
            elif role in ("level", "truncated") and role in self._by_role:
                raise self._which_of(role, self._by_role[role])
            elif (
                role == "measure" and len(found := descriptions.of_measure(self._unused(one))) == 1
            ):
                columns[role] = found[0]
        if one.form == "intervals" and (centre := self._estimate_of(one)):
            columns["estimate"] = centre
        return {role: column.place for role, column in columns.items()}

    def _stand_in(self, role: str, form: str) -> Column | None:
        """Return a column that can play an absent role, because it has no use of its own."""
        if role == "df" and "df1" not in self._by_role and "df2" not in FORMS[form].extras:
            return self._single.get("df2")
        if role == "tails" and "lower" not in self._by_role:
            return self._single.get("sides")
        return None

    def _unused(self, one: Candidate) -> list[Column]:
        return [column for column in self._columns if column not in one.columns.values()]

    def _kinds_of_spread(self, one: Candidate) -> dict[str, Column]:
        """Find the column that gives each row's kind of spread, or one for each of two groups."""
        given = {role: column for role, column in self._given.items() if "spread" in role}
        found = descriptions.of_spread(self._unused(one))
        pair = descriptions.for_each_group(found, one.columns)
        if pair and "spread2" not in given and given.get("spread", pair[0]) in pair:
            return {"spread": pair[0], "spread2": pair[1]}
        if given or not found:
            return given
        if len(found) == 1:
            return {"spread": found[0]}
        question = self._which_of("spread", found)
        if len(found) > 2 or "sd1" not in one.columns:
            raise question
        both = ",".join(as_argument(self._header, column.place) for column in found)
        raise InputError(
            f"{question} If each is for one group, give both, with that for "
            f"{one.columns['sd1'].name!r} first: {keyword('spread', both)}."
        )

    def _which_of(self, role: str, columns: Sequence[Column]) -> InputError:
        arguments = (as_argument(self._header, column.place) for column in columns)
        options = " or ".join(keyword(role, argument) for argument in arguments)
        return InputError(f"Which column is meant? Say so with {options}.")

    def _estimate_of(self, one: Candidate) -> Column | None:
        if one.form == "intervals":
            return self._given.get("estimate") or self._evidence.centre(one)
        return one.columns.get("estimate")

    def warnings(self, first: Candidate, is_confirmed: bool) -> list[Note]:
        """Warn of what speaks against the columns that give the results, or stop."""
        found = doubts.on_one_arm(self._mean_of_one_arm(first), is_named=bool(self.asked))
        found += doubts.on_values(first.form, first.columns)
        found += doubts.on_proportions(self._estimate_of(first), self._columns, bool(self.asked))
        if first.form == "means" and "spread" in self._given:
            found += descriptions.on_unused_kinds(self._kinds_of_spread(first), self._unused(first))
        elif first.form == "means" and self._seeks_spread and not self._kinds_of_spread(first):
            found += spreads.on_unread_kinds(first.columns, self._unused(first))
        if self._is_wide and not (is_confirmed or self.asked):
            found.append(offers.on_lack_of_confirmation(first, self._header))
        return found

    def _mean_of_one_arm(self, one: Candidate) -> Column | None:
        """Return the candidate's estimate if it looks like one arm's mean."""
        estimate = self._estimate_of(one)
        if estimate is None or self._has_two_arms:
            return None
        is_mean = one_arm.is_mean_of_one_arm(estimate, self._evidence.median_z(one), self._columns)
        return estimate if is_mean else None

    # Questions

    def _question(self, opening: str, likeliest: Sequence[Candidate]) -> InputError:
        return offers.question(opening, likeliest, self._header, self._evidence)

    def _none_recognized(self, wanted: Sequence[Candidate]) -> InputError:
        bare = [one for one in self._candidates if one.form == BARE_T and not self.asked]
        ranked = sorted([*wanted, *bare], key=lambda one: -one.score)
        opening = "No column of results was recognized."
        of_one_arm = [one for one in ranked if one.points > 0 and self._mean_of_one_arm(one)]
        ranked = [one for one in ranked if one.points > 0 and one not in of_one_arm]
        if not ranked and (of_one_arm or self._has_one_arm()):
            return InputError(
                f"{opening} Each row seems to describe one arm, which gives no effect size. "
                f"{one_arm.REARRANGE} {listing(self._header)}"
            )
        ranked = _supported_first(ranked)
        return offers.question(opening, ranked, self._header, self._evidence, list_all_forms=True)

    def _has_one_arm(self) -> bool:
        return not self._has_two_arms and one_arm.has_a_row_for_each_arm(self._columns)

    def _lacking(self) -> InputError:
        """Say which further columns the user's own need."""
        sets = [
            roles
            for name, form in FORMS.items()
            for roles in form.roles
            if self._covers_the_flags(name, roles)
        ]
        if not sets:
            options = ", ".join(map(keyword, sorted(as_options(dict.fromkeys(self.asked, "")))))
            return InputError(f"{options} do not go together. Give one form of result.")
        lacking = dict.fromkeys(keyword(r) for r in min(sets, key=len) if r not in self._given)
        return InputError(
            f"Name the column for {' and '.join(lacking)} too. {listing(self._header)}"
        )


def _adjoin(bins: Candidate) -> bool:
    """Return whether most rows begin where another one ends."""
    lowers, uppers = (set(bins.columns[end].numbers.tolist()) for end in ("lower", "upper"))
    return len(lowers & uppers) >= max(len(bins.columns["lower"].cells) / 2, 1)


def _supported_first(ranked: Sequence[Candidate]) -> list[Candidate]:
    """Put first what has usual names, other columns that agree, or a structure of several parts.

    Last comes an estimate that such a structure shows to be one arm's mean.
    """
    means = [one for one in ranked if one.form == "means"]

    def rank(one: Candidate) -> tuple[bool, bool]:
        is_of_arm = one.form == "estimates" and any(map(one.shares_a_column, means))
        has_structure = one.is_fallback and one.form in ("intervals", "means")
        return is_of_arm, not (one.is_confirmed or one.is_usual or has_structure)

    return sorted(ranked, key=rank)


def _challenges(fallback: Candidate, best: Candidate) -> bool:
    """Return whether a sound fallback casts doubt on a reading whose names say little."""
    if fallback.form == "means" and best.form == "estimates" and best.shares_a_column(fallback):
        return True  # the estimates are then one arm's means
    is_weak = best.score < USUAL and not (best.is_usual or best.is_fallback)
    is_sound = fallback.score >= ENOUGH or fallback.form == "intervals"
    return is_weak and is_sound and not best.shares_a_column(fallback)


def _reports_tests(one: Candidate) -> bool:
    return one.form in _MAY_BE_BOUNDS and one.points > 0 and (one.is_usual or "p" in one.columns)
