"""The report's intervals, arranged as the cards and tables of its page."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from selective_eb.model.class_choice import narrowness, widest
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.notes import Note, has_kind
from selective_eb.phrases import ESTIMAND_TITLES
from selective_eb.results import Interval, all_notes, answered, unanswered
from selective_eb.summary import HEADLINES
from selective_eb_tools.comparison import words as comparison_words
from selective_eb_tools.comparison.result import Comparison, notes_on
from selective_eb_tools.report.details import Parts, Summary
from selective_eb_tools.report.opening import Opening
from selective_eb_tools.report.sentences import CARDS
from selective_eb_tools.wording.terms import CLASS_LABELS, estimate_words, interval_words


class Card(NamedTuple):
    """One estimand in a sentence, with its interval under each class."""

    title: str
    sentence: str
    intervals: list[Interval]


class Group(NamedTuple):
    """A group under the widest class that answers for it, with the reasons for any gaps."""

    name: str
    n: int
    intervals: list[Interval]
    jump: Interval | None
    gaps: list[str]


class ComparisonTable(NamedTuple):
    """The pairs to show, with their heading and notes."""

    heading: str
    pairs: list[Comparison]
    is_shortened: bool
    notes: list[Note]


def other_notes(intervals: Iterable[Interval], already_said: Sequence[Note]) -> list[Note]:
    """Return the notes of the answered intervals that the page has not shown yet."""
    return [note for note in all_notes(answered(intervals)) if note not in already_said]


def advised_against(opening: Opening) -> list[str]:
    """Return the classes that the signs speak against, unless the conclusion has no other."""
    if not opening.corpus.scores.direction:
        return []
    lead = opening.evidence.lead_prior
    return [prior for prior in opening.analyses if prior in ZERO_CENTRED and prior != lead]


def unadvised(opening: Opening, summary: Summary) -> dict[str, list[Interval]]:
    """Give the main intervals under each class that the page advises against."""
    return {
        prior: [_by_class(opening, summary, estimand)[prior] for estimand in HEADLINES]
        for prior in advised_against(opening)
    }


def _by_class(opening: Opening, summary: Summary, estimand: str) -> dict[str, Interval]:
    """Return an estimand's interval under each class, starting with that of the conclusion."""
    intervals, lead = [*summary.intervals, *summary.err_by_amari], opening.evidence.lead_prior
    found = {str(each.prior): each for each in intervals if each.estimand == estimand}
    order = sorted(found, key=lambda prior: (prior != lead, narrowness(prior)))
    return {prior: found[prior] for prior in order}


def cards(opening: Opening, summary: Summary) -> list[Card]:
    """Return a card for each of the usual estimands."""
    odr, found = summary.get("odr", opening.evidence.lead_prior), []
    blanks = {
        "units": opening.corpus.scores.unit,
        "share": estimate_words(odr) or interval_words(odr, 0),
    }
    for estimand, template in CARDS.items():
        by_class = _by_class(opening, summary, estimand)
        shown = [by_class[prior] for prior in by_class if prior not in advised_against(opening)]
        title = ESTIMAND_TITLES[estimand]
        if estimand == "omega":
            found.append(_bias_card(opening, template, shown))
            continue
        found.append(Card(title, template.format(interval_words(shown[0]), **blanks), shown))
    return found


def _bias_card(opening: Opening, template: str, by_class: list[Interval]) -> Card:
    """Lead with the interval behind the verdict. Without a verdict, the sentence gives no range."""
    bias = opening.conclusion.bias
    deciding_first = sorted(bias.intervals, key=lambda each: each.lower <= 1)
    narrower = [i for i in by_class if i.prior != "all" and not has_kind(i.notes, "circular")]
    sentence = "These results cannot tell, as the conclusion explains. A value of 1 means no bias."
    if bias.verdict != "cannot tell":
        sentence = template.format(interval_words(deciding_first[0]))
    return Card(ESTIMAND_TITLES["omega"], sentence, deciding_first + narrower)


def groups(parts: Parts) -> list[Group]:
    """Return each group's row of the table."""
    found, jumps = [], dict(parts.jumps)
    for name, intervals in parts.groups:
        gaps = [
            f"The data reject “{CLASS_LABELS[str(each.prior)]}” for its true effects."
            if has_kind(each.notes, "class-rejected")
            else " ".join(each.notes)
            for each in unanswered(intervals)
        ]
        shown = answered(intervals)
        if shown:
            prior = widest(str(each.prior) for each in shown)
            shown = [each for each in shown if each.prior == prior]
        gaps += [note for note in all_notes(shown) if note.kind == "contradicted"]
        jump = jumps[name][0] if name in jumps else None
        found.append(Group(name, intervals[0].n, shown, jump, list(dict.fromkeys(gaps))))
    return found


def comparison_table(
    pairs: Sequence[Comparison], is_trend: bool, already_said: Sequence[Note]
) -> ComparisonTable | None:
    """Return the table of a comparison, if there is one."""
    if not pairs:
        return None
    shown, selection_note = comparison_words.shortlist(pairs)
    heading = f"{comparison_words.heading(pairs, is_trend)} {selection_note}".strip()
    notes = [note for note in notes_on(shown) if note not in already_said]
    return ComparisonTable(heading, shown, bool(selection_note), notes)
