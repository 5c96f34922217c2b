"""What `interpret` prints: the answers first, and then what they rest on."""

import math
import textwrap
from collections.abc import Iterable, Sequence

from selective_eb.output import answer_words as say
from selective_eb.output.records import SYNTHETIC_NOTICE, Record, as_table, printable
from selective_eb.output.words import CLASS_WORDS, method_words, sample_words, signed

_KEY = (
    "this effect: where it lies, with at least 95% probability. direction: the chance that it is "
    "right. repeat: the chance that an exact repeat is significant in that direction. size: the "
    "multiple of the sample that gives an exact repeat at least an 80% chance (–: we know none)."
)


def sentences(results: Sequence[Record], content: Record) -> str:
    """For a result, or those of an abstract. A caution that holds for all comes once, first."""
    shared = [c for c in results[0]["cautions"] if all(c in other["cautions"] for other in results)]
    blocks = [_wrapped(shared)]
    for number, result in enumerate(results, start=1):
        label = f"{number}. " * (len(results) > 1)
        lines = [result["outcome"], f"Reported: {printable(result['result'])}"]
        lines = [printable(line) for line in lines if line]
        if result["z"] is not None and "z" not in result["result"].lower().split("=")[0].split():
            lines[-1] += f", so z = {signed(result['z'])}"
        lines += [f"Warning: {why}." for why in result["warnings"]]
        lines += [caution for caution in result["cautions"] if caution not in shared]
        for found in result["answers"]:
            lines += [_heading(found["prior"])] * (len(result["answers"]) > 1)
            lines += [say.effect_sentence(result, found), *say.chance_sentences(found)]
            is_single = len(results) == 1
            lines += [say.real_repeat_sentence(found, is_single), _larger_repeat(found) * is_single]
            lines += [say.average_sentence(result, found) * is_single]
        blocks.append(
            label + textwrap.indent(_wrapped(lines, len(label)), " " * len(label)).lstrip()
        )
    return _closed(blocks, _real_repeats(results) * (len(results) > 1), results, content)


def table(results: Sequence[Record], content: Record) -> str:
    """For a table of results."""
    blocks = []
    for prior in _priors(results):
        rows = [
            ["row", "reported", "z", "this effect", "direction", "repeat", "another team", "size"]
        ]
        for result in results:
            if found := next((a for a in result["answers"] if a["prior"] == prior), None):
                rows.append(
                    [
                        str(result["row"]) + "!" * bool(result["warnings"]),
                        result["result"][:40],
                        signed(result["z"]),
                        say.true_range(result, found) if found["true-z"] else "",
                        *(
                            say.percents(found[name]["lower"], found[name]["upper"])
                            for name in ("sign-agreement", "replication", "real-replication")
                        ),
                        _size(found) if found["size-needed"] else "–" * bool(found["true-z"]),
                    ]
                )
        blocks.append("\n".join([_heading(prior), *as_table(rows)]))
    warnings = [f"Row {r['row']}: {'; '.join(r['warnings'])}." for r in results if r["warnings"]]
    return _closed(blocks, [*warnings, _KEY, *_real_repeats(results)], results, content)


def _closed(
    blocks: list[str], remarks: list[str], results: Sequence[Record], content: Record
) -> str:
    notes = dict.fromkeys(
        note for r in results for found in r["answers"] for note in found["notes"]
    )
    closing = _wrapped([*remarks, *content["notes"], _basis(content, _priors(results)), *notes])
    return "\n\n".join(filter(None, [SYNTHETIC_NOTICE * content["synthetic"], *blocks, closing]))


def _real_repeats(results: Sequence[Record]) -> list[str]:
    return [say.real_repeat_basis(found) for result in results for found in result["answers"]][:1]


def _priors(results: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(found["prior"] for result in results for found in result["answers"]))


def _larger_repeat(found: Record) -> str:
    if found["size-needed"]:
        return f"For at least an 80% chance, an exact repeat needs {_size(found)} times the sample."
    return "We cannot name a sample size that gives a repeat an 80% chance." * bool(found["true-z"])


def _size(found: Record) -> str:
    """Rounded up."""
    scale = 10 ** max(1 - math.floor(math.log10(found["size-needed"])), 0)
    return f"{math.ceil(found['size-needed'] * scale) / scale:g}"


def _heading(prior: str) -> str:
    return f"If true effects follow {CLASS_WORDS[prior]} (class {prior}):"


def _basis(content: Record, priors: list[str]) -> str:
    method, prior = content["method"], priors[0]
    sentences = [
        f"This comes from {sample_words(content)} in {content['corpus']}.",
        content["about"],
        content["assumption"],
        f"True effects follow {CLASS_WORDS[prior]} (class {prior})." * (len(priors) == 1),
        f"The chances are {100 * content['level']:g}% confidence intervals by "
        f"{method_words(method, content['studies'] is not None)}.",
        "The effect's range and the size rest on F-localization." * (method != "floc"),
    ]
    return " ".join(filter(None, sentences))


def _wrapped(paragraphs: Iterable[str], indent: int = 0) -> str:
    wrapper = textwrap.TextWrapper(
        88 - indent, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )
    return "\n".join(wrapper.fill(text) for text in paragraphs if text)
