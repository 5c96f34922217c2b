"""The text that `interpret` prints: the answers first, and then what they rest on."""

import math
import textwrap
from collections.abc import Iterable, Sequence

from selective_eb_reader.text import printable
from selective_eb_tools.cli.tables import as_table
from selective_eb_tools.output import answer_words
from selective_eb_tools.output.records import SYNTHETIC_NOTICE, Record
from selective_eb_tools.output.words import CLASS_WORDS, method_words, sample_words, signed

_COLUMNS = ["row", "reported", "z", "this effect", "direction", "repeat", "another team", "size"]
_KEY = (
    "this effect: where it lies, with at least 95% probability. direction: the chance that it is "
    "right. repeat: the chance that an exact repeat is significant in that direction. another "
    "team: a rough guide to the same for their repeat. size: the multiple of the sample that gives "
    "an exact repeat at least an 80% chance (–: we know none)."
)


def sentences(results: Sequence[Record], basis: Record) -> str:
    """Answer for one result, or those of an abstract. Cautions that apply to all come first."""
    shared = [c for c in results[0]["cautions"] if all(c in other["cautions"] for other in results)]
    blocks = [_wrapped(shared)]
    if len(results) == 1:
        blocks.append(_wrapped(_lines(results[0], shared, in_full=True)))
        return _with_footer(blocks, [], results, basis)
    for number, result in enumerate(results, start=1):
        label = f"{number}. "
        text = _wrapped(_lines(result, shared, in_full=False), indent=len(label))
        blocks.append(label + textwrap.indent(text, " " * len(label)).lstrip())
    return _with_footer(blocks, [_real_repeat_basis(results)], results, basis)


def _lines(result: Record, shared_cautions: Sequence[str], in_full: bool) -> list[str]:
    reported = f"Reported: {printable(result['result'])}"
    states_z = "z" in result["result"].lower().split("=")[0].split()
    if result["z"] is not None and not states_z:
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
        lines.append(answer_words.real_repeat_sentence(answer, in_full))
        if in_full:
            lines += [_larger_repeat(answer), answer_words.average_sentence(result, answer)]
    return lines


def table(results: Sequence[Record], basis: Record) -> str:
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
    warnings = [f"Row {r['row']}: {'; '.join(r['warnings'])}." for r in results if r["warnings"]]
    for caution in dict.fromkeys(caution for result in results for caution in result["cautions"]):
        numbers = ", ".join(str(r["row"]) for r in results if caution in r["cautions"])
        warnings.append(f"Row {numbers}. {caution}")
    return _with_footer(blocks, [*warnings, _KEY, _real_repeat_basis(results)], results, basis)


def _table_row(result: Record, answer: Record) -> list[str]:
    true_range = size = ""
    if answer["true-z"]:
        true_range = answer_words.true_range(result, answer)
        size = _size(answer) if answer["size-needed"] else "–"
    chances = [
        answer_words.percents(answer[name]["lower"], answer[name]["upper"])
        for name in ("sign-agreement", "replication", "real-replication")
    ]
    if answer["as-reported"]:
        true_range, chances, size = f"{true_range} (as reported)", ["", "", ""], ""
    row = f"{result['row']}!" if result["warnings"] or result["cautions"] else str(result["row"])
    return [row, result["result"][:40], signed(result["z"]), true_range, *chances, size]


def _with_footer(
    blocks: list[str], remarks: list[str], results: Sequence[Record], basis: Record
) -> str:
    notes = dict.fromkeys(note for answer in _answers(results) for note in answer["notes"])
    footer = _wrapped([*remarks, *basis["notes"], _basis_words(basis, _priors(results)), *notes])
    if basis["synthetic"]:
        blocks = [SYNTHETIC_NOTICE, *blocks]
    return "\n\n".join(filter(None, [*blocks, footer]))


def _answers(results: Sequence[Record]) -> list[Record]:
    return [answer for result in results for answer in result["answers"]]


def _priors(results: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(answer["prior"] for answer in _answers(results)))


def _real_repeat_basis(results: Sequence[Record]) -> str:
    with_chances = [answer for answer in _answers(results) if not answer["as-reported"]]
    return answer_words.real_repeat_basis(with_chances[0]) if with_chances else ""


def _larger_repeat(answer: Record) -> str:
    if answer["size-needed"]:
        return (
            f"For at least an 80% chance, an exact repeat needs {_size(answer)} times the sample."
        )
    if answer["true-z"]:
        return "We cannot name a sample size that gives a repeat an 80% chance."
    return ""  # the search failed, and a note says why


def _size(answer: Record) -> str:
    """Round the size up, to two digits or a whole number."""
    scale = 10 ** max(1 - math.floor(math.log10(answer["size-needed"])), 0)
    return f"{math.ceil(answer['size-needed'] * scale) / scale:g}"


def _heading(prior: str) -> str:
    return f"If true effects follow {CLASS_WORDS[prior]} (class {prior}):"


def _basis_words(basis: Record, priors: list[str]) -> str:
    parts = [f"This comes from {sample_words(basis)} in {basis['corpus']}."]
    parts += [basis["about"], basis["assumption"]]
    if len(priors) == 1:
        parts.append(f"True effects follow {CLASS_WORDS[priors[0]]} (class {priors[0]}).")
    method = method_words(basis["method"], by_study=basis["studies"] is not None)
    parts.append(
        f"The chances for the direction and an exact repeat are {100 * basis['level']:g}% "
        f"confidence intervals by {method}."
    )
    if basis["method"] != "floc":
        parts.append("The effect's range and the size rest on F-localization.")
    return " ".join(filter(None, parts))


def _wrapped(paragraphs: Iterable[str], indent: int = 0) -> str:
    wrapper = textwrap.TextWrapper(
        88 - indent, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )
    return "\n".join(wrapper.fill(text) for text in paragraphs if text)
