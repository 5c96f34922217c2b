"""The text that `interpret` prints: the conclusion, the answers, and what they rest on."""

import textwrap
from collections.abc import Iterable, Sequence

from selective_eb.model.class_choice import widest
from selective_eb.phrases import ASSUMPTION_WORDS, narrowing_words, publication_words
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.text import printable
from selective_eb_tools.one_result import real_repeats, words
from selective_eb_tools.one_result.answers import Answer
from selective_eb_tools.one_result.interpretation import Interpretation, Result
from selective_eb_tools.one_result.reported import skipped_line
from selective_eb_tools.wording.flags import as_flags
from selective_eb_tools.wording.tables import as_table
from selective_eb_tools.wording.terms import method_words, sample_words, shortened, signed

_COLUMNS = ["row", "reported", "z", "true effect", "right sign", "repeat", "another team", "sample"]
SKIPPED_HEADING = "Skipped, so the answer says nothing about these. They may be the main results."
_MOST_QUOTED = 50
_KEY = (
    "The true effect lies in its range with at least 95% probability. The next columns give the "
    "chance that the result has the right sign, and the chance that an exact repeat is "
    "significant in that direction. For another team's repeat, that chance is only a rough "
    "guide. The last column says how many times the sample an exact repeat needs for an 80% "
    "chance, with a dash if no size is sure to be enough."
)


def sentences(found: Interpretation) -> str:
    """Answer for one result, or those of an abstract."""
    shared, *answers = paragraphs(found)
    blocks = [_wrapped(shared)]
    for number, lines in enumerate(answers, start=1):
        label = f"{number}. " if len(answers) > 1 else ""
        text = _wrapped(lines, indent=len(label))
        blocks.append(label + textwrap.indent(text, " " * len(label)).lstrip())
    return _framed(blocks, found)


def paragraphs(found: Interpretation) -> list[list[str]]:
    """Return the cautions that apply to all the results, and then the sentences for each."""
    results = found.answered
    shared = [kind for kind in results[0].cautions if all(kind in r.cautions for r in results)]
    each = [_lines(result, shared, in_full=len(results) == 1) for result in results]
    cautions = [words.CAUTIONS[kind] for kind in shared]
    return [cautions, *(list(filter(None, lines)) for lines in each)]


def _lines(result: Result, shared_cautions: Sequence[str], in_full: bool) -> list[str]:
    query = result.query
    reported = f"Reported: {printable(query.words)}"
    states_z = "z" in query.words.lower().split("=")[0].split()
    if not states_z:
        reported += f", so z = {signed(result.z)}"
    lines = [printable(query.context.outcome), reported]
    lines += [f"Warning: {why}." for why in query.warnings]
    lines += [words.CAUTIONS[kind] for kind in result.cautions if kind not in shared_cautions]
    for answer in result.answers:
        if len(result.answers) > 1:
            lines.append(_heading(answer.prior))
        lines.append(words.effect_sentence(result, answer))
        if answer.as_reported:  # the corpus says too little about the rest
            continue
        lines += words.chance_sentences(answer)
        if in_full:
            lines += [words.size_sentence(answer), words.average_sentence(result, answer)]
    return lines


def table(found: Interpretation) -> str:
    """Answer for a table of results, with one table for each class."""
    blocks, results = [], found.results
    for prior in found.priors:
        rows = [_table_row(r, each) for r in results for each in r.answers if each.prior == prior]
        blocks.append("\n".join([_heading(prior), *as_table([_COLUMNS, *rows])]))
    doubtful = [result.query for result in found.answered if result.query.warnings]
    warnings = [f"Row {query.row}: {'; '.join(query.warnings)}." for query in doubtful]
    for kind in dict.fromkeys(kind for result in results for kind in result.cautions):
        numbers = ", ".join(str(r.query.row) for r in results if kind in r.cautions)
        warnings.append(f"Row {numbers}. {words.CAUTIONS[kind]}")
    return _framed([*blocks, _wrapped([*warnings, _KEY])], found)


def _table_row(result: Result, answer: Answer) -> list[str]:
    query, true_range, size = result.query, "", ""
    if answer.true_effect:
        true_range = words.true_range(result, answer.true_effect)
        size = words.size(answer.size_needed) if answer.size_needed else "–"
    chances = list(words.chances(answer).values())
    if answer.as_reported:
        true_range, chances, size = f"{true_range} (as reported)", ["", "", ""], ""
    row = f"{query.row}!" if query.warnings or result.cautions else str(query.row)
    return [row, shortened(query.words, 40), signed(result.z), true_range, *chances, size]


def _framed(blocks: list[str], found: Interpretation) -> str:
    """Put the conclusion before the blocks, and the footer after them."""
    source, conditions, remarks = footer(found)
    notice = SYNTHETIC_NOTICE if found.synthetic else ""
    ending = _wrapped([source, *(f"- {condition}" for condition in conditions), *remarks])
    skipped = [f"- {line}" for line in skipped_lines(found)]
    listed = _wrapped([SKIPPED_HEADING, *skipped]) if skipped else ""
    opening = [notice, _wrapped([words.conclusion(found)]), _wrapped([premise(found)]), listed]
    return "\n\n".join(filter(None, [*opening, *blocks, ending]))


def premise(found: Interpretation) -> str:
    """State the assumptions that make the conclusion's ranges narrower, if there are any."""
    assumed = narrowing_words(widest(found.priors), found.settings.assumptions)
    if not assumed:
        return ""
    return f"This assumes that, in the literature we learn from, {', and that '.join(assumed)}."


def skipped_lines(found: Interpretation) -> list[str]:
    """Quote all that gets no answer, each with its reason."""
    skipped = [(one.outcome, one.result, one.reason) for one in found.skipped]
    for query in (result.query for result in found.results if not result.answers):
        label = query.context.outcome if query.row is None else f"Row {query.row}"
        reason = "; ".join(query.warnings) or "its z is too large to be believed"
        skipped.append((label, query.words, reason))
    lines = [skipped_line(*one) for one in skipped[:_MOST_QUOTED]]
    if more := len(skipped) - len(lines):
        lines.append(f'And {more:,} more, which `format="json"` lists.')
    return lines


def footer(found: Interpretation) -> tuple[str, list[str], list[str]]:
    """Return the source of the answer, a list of what it assumes, and further remarks."""
    priors, settings, corpus = found.priors, found.settings, found.corpus
    learned = f"How we know: we learned from {sample_words(found.sample)} in {corpus.source}."
    source = " ".join(filter(None, [learned, corpus.about, "The answer assumes that"]))
    conditions = [
        "your result is like others there of its strength, whatever its sign (exchangeability)",
        "your study is unbiased: we allow for selection, not for flaws in a design",
        publication_words(settings.assumptions),
    ]
    if len(priors) == 1:
        conditions.append(f"{ASSUMPTION_WORDS[priors[0]]} (the prior class {priors[0]})")

    method = method_words(settings.method, by_study=found.sample.studies is not None)
    remarks = [
        f"The chances for the direction and an exact repeat are {100 * settings.level:g}% "
        f"confidence intervals (by {method})."
    ]
    if settings.method != "floc":
        remarks.append("The effect's range and the size rest on F-localization.")
    if not all(answer.as_reported for answer in found.answers):
        remarks.append(real_repeats.basis(found.answers[0].carry_over))
    remarks += [note for note in found.notes if note.kind != "skipped"]
    remarks += dict.fromkeys(note for answer in found.answers for note in answer.notes)
    return source, conditions, remarks


def _heading(prior: str) -> str:
    if prior == "all":
        return "With no assumption about true effects (the prior class all):"
    return f"If {ASSUMPTION_WORDS[prior]} (the prior class {prior}):"


def _wrapped(paragraphs: Iterable[str], indent: int = 0) -> str:
    wrapper = textwrap.TextWrapper(
        88 - indent, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )
    return "\n".join(wrapper.fill(as_flags(text)) for text in paragraphs if text)
