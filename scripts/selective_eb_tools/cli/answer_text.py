"""The text that `interpret` prints: the conclusion, the answers, and what they rest on."""

import textwrap
from collections.abc import Iterable, Sequence

from selective_eb.model.assumptions import Assumptions
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.text import printable
from selective_eb_tools.cli.tables import as_table
from selective_eb_tools.output import answer_words
from selective_eb_tools.output.flags import as_flags
from selective_eb_tools.output.records import Record
from selective_eb_tools.output.words import (
    ASSUMPTION_WORDS,
    method_words,
    narrowing_words,
    publication_words,
    sample_words,
    shortened,
    signed,
    widest,
)

_COLUMNS = ["row", "reported", "z", "this effect", "direction", "repeat", "another team", "size"]
SKIPPED_HEADING = "Skipped, so the answer says nothing about these. They may be the main results."
_MOST_QUOTED = 50
_KEY = (
    "this effect: where it lies, with at least 95% probability. direction: the chance that it is "
    "right. repeat: the chance that an exact repeat is significant in that direction. another "
    "team: a rough guide to the same for their repeat. size: the multiple of the sample that gives "
    "an exact repeat at least an 80% chance (–: we know none)."
)


def sentences(results: Sequence[Record], basis: Record, assumptions: Assumptions) -> str:
    """Answer for one result, or those of an abstract."""
    shared, *answers = paragraphs(results)
    blocks = [_wrapped(shared)]
    for number, lines in enumerate(answers, start=1):
        label = f"{number}. " if len(answers) > 1 else ""
        text = _wrapped(lines, indent=len(label))
        blocks.append(label + textwrap.indent(text, " " * len(label)).lstrip())
    return _framed(blocks, results, basis, assumptions)


def paragraphs(results: Sequence[Record]) -> list[list[str]]:
    """Return the cautions that apply to all the results, and then the sentences for each."""
    results = [result for result in results if result["answers"]]
    shared = [c for c in results[0]["cautions"] if all(c in other["cautions"] for other in results)]
    each = [_lines(result, shared, in_full=len(results) == 1) for result in results]
    return [shared, *(list(filter(None, lines)) for lines in each)]


def _lines(result: Record, shared_cautions: Sequence[str], in_full: bool) -> list[str]:
    reported = f"Reported: {printable(result['result'])}"
    states_z = "z" in result["result"].lower().split("=")[0].split()
    if not states_z:
        reported += f", so z = {signed(result['z'])}"
    lines = [printable(result["outcome"]), reported]
    lines += [f"Warning: {why}." for why in result["warnings"]]
    lines += [caution for caution in result["cautions"] if caution not in shared_cautions]
    for answer in result["answers"]:
        if len(result["answers"]) > 1:
            lines.append(_heading(answer["prior"]))
        lines.append(answer_words.effect_sentence(result, answer))
        if answer["as-reported"]:  # the corpus says too little about the rest
            continue
        lines += answer_words.chance_sentences(answer)
        lines.append(answer_words.real_repeat_sentence(answer))
        if in_full:
            lines += [
                answer_words.size_sentence(answer),
                answer_words.average_sentence(result, answer),
            ]
    return lines


def table(results: Sequence[Record], basis: Record, assumptions: Assumptions) -> str:
    """Answer for a table of results, with one table for each class."""
    blocks = []
    for prior in _priors(results):
        rows = [
            _table_row(result, answer)
            for result in results
            for answer in result["answers"]
            if answer["prior"] == prior
        ]
        blocks.append("\n".join([_heading(prior), *as_table([_COLUMNS, *rows])]))
    doubtful = [result for result in results if result["warnings"] and result["answers"]]
    warnings = [f"Row {result['row']}: {'; '.join(result['warnings'])}." for result in doubtful]
    for caution in dict.fromkeys(caution for result in results for caution in result["cautions"]):
        numbers = ", ".join(str(r["row"]) for r in results if caution in r["cautions"])
        warnings.append(f"Row {numbers}. {caution}")
    return _framed([*blocks, _wrapped([*warnings, _KEY])], results, basis, assumptions)


def _table_row(result: Record, answer: Record) -> list[str]:
    true_range = size = ""
    if answer["true-z"]:
        true_range = answer_words.true_range(result, answer)
        size = answer_words.size(answer) if answer["size-needed"] else "–"
    chances = [
        answer_words.percents(answer[name]["lower"], answer[name]["upper"])
        for name in ("sign-agreement", "replication", "real-replication")
    ]
    if answer["as-reported"]:
        true_range, chances, size = f"{true_range} (as reported)", ["", "", ""], ""
    row = f"{result['row']}!" if result["warnings"] or result["cautions"] else str(result["row"])
    return [row, shortened(result["result"], 40), signed(result["z"]), true_range, *chances, size]


def _framed(
    blocks: list[str], results: Sequence[Record], basis: Record, assumptions: Assumptions
) -> str:
    """Put the conclusion before the blocks, and the footer after them."""
    source, conditions, remarks = footer(results, basis, assumptions)
    notice = SYNTHETIC_NOTICE if basis["synthetic"] else ""
    ending = _wrapped([source, *(f"- {condition}" for condition in conditions), *remarks])
    conclusion = _wrapped([answer_words.conclusion(results, len(basis["skipped"]))])
    skipped = [f"- {as_flags(line)}" for line in skipped_lines(results, basis)]
    listed = _wrapped([SKIPPED_HEADING, *skipped]) if skipped else ""
    parts = [notice, conclusion, _wrapped([premise(results, assumptions)]), listed, *blocks, ending]
    return "\n\n".join(filter(None, parts))


def premise(results: Sequence[Record], assumptions: Assumptions) -> str:
    """State the assumptions that make the conclusion's ranges narrower, if there are any."""
    assumed = narrowing_words(widest(_priors(results)), assumptions)
    if not assumed:
        return ""
    return f"This assumes that, in the literature we learn from, {', and that '.join(assumed)}."


def skipped_lines(results: Sequence[Record], basis: Record) -> list[str]:
    """Quote all that gets no answer, each with its reason."""
    skipped = [(one["outcome"], one["result"], one["reason"]) for one in basis["skipped"]]
    for result in results:
        if not result["answers"]:
            label = f"Row {result['row']}" if "row" in result else result["outcome"]
            reason = "; ".join(result["warnings"]) or "its z is too large to be believed"
            skipped.append((label, result["result"], reason))
    lines = [
        printable(f"{f'{label}: ' if label else ''}“{words}”. Why: {reason}.")
        for label, words, reason in skipped[:_MOST_QUOTED]
    ]
    if more := len(skipped) - len(lines):
        lines.append(f'And {more:,} more, which `format="json"` lists.')
    return lines


def footer(
    results: Sequence[Record], basis: Record, assumptions: Assumptions
) -> tuple[str, list[str], list[str]]:
    """Return the source of the answer, a list of what it assumes, and further remarks."""
    priors = _priors(results)
    parts = [f"How we know: we learned from {sample_words(basis)} in {basis['corpus']}."]
    source = " ".join(filter(None, [*parts, basis["about"], "The answer assumes that"]))
    conditions = [
        "your result is like others there of its strength, whatever its sign (exchangeability)",
        "your study is unbiased: we allow for selection, not for flaws in a design",
        publication_words(assumptions),
    ]
    if len(priors) == 1:
        conditions.append(f"{ASSUMPTION_WORDS[priors[0]]} (the prior class {priors[0]})")

    method = method_words(basis["method"], by_study=basis["studies"] is not None)
    remarks = [
        f"The chances for the direction and an exact repeat are {100 * basis['level']:g}% "
        f"confidence intervals (by {method})."
    ]
    if basis["method"] != "floc":
        remarks.append("The effect's range and the size rest on F-localization.")
    remarks.append(_real_repeat_basis(results))
    remarks += [note for note in basis["notes"] if note.kind != "skipped"]
    remarks += dict.fromkeys(note for answer in _answers(results) for note in answer["notes"])
    return source, conditions, list(filter(None, remarks))


def _answers(results: Sequence[Record]) -> list[Record]:
    return [answer for result in results for answer in result["answers"]]


def _priors(results: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(answer["prior"] for answer in _answers(results)))


def _real_repeat_basis(results: Sequence[Record]) -> str:
    with_chances = [answer for answer in _answers(results) if not answer["as-reported"]]
    return answer_words.real_repeat_basis(with_chances[0]) if with_chances else ""


def _heading(prior: str) -> str:
    if prior == "all":
        return "With no assumption about true effects (the prior class all):"
    return f"If {ASSUMPTION_WORDS[prior]} (the prior class {prior}):"


def _wrapped(paragraphs: Iterable[str], indent: int = 0) -> str:
    wrapper = textwrap.TextWrapper(
        88 - indent, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )
    return "\n".join(wrapper.fill(text) for text in paragraphs if text)
