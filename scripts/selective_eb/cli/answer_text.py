"""What `interpret` prints: sentences for one result, and a table for several."""

import math
import textwrap
from collections.abc import Iterable, Sequence

from selective_eb.output.records import SYNTHETIC_NOTICE, Record, as_table, outward, printable
from selective_eb.output.words import (
    CLASS_WORDS,
    UNSTABLE,
    method_words,
    number_range,
    percent_range,
    sample_words,
    signed,
)
from selective_eb.reading.sentences.measures import spelled

_KEY = (
    "shrunken: the average true effect behind results like this. repeats: the chance that an exact "
    "repeat is significant in the same direction. sign: the chance that the direction is "
    "right. true "
    "effect: where this one lies, with at least 95% probability. size: the multiple of the sample "
    "that gives a repeat an 80% chance (–: none is sure to). Estimates are in brackets."
)


def one(results: Sequence[Record], content: Record) -> str:
    (result,) = results
    paragraphs = [f"Your result has z = {signed(result['z'])}."]
    paragraphs += [f"Warning: {why}." for why in result["warnings"]]
    for found in result["answers"]:
        paragraphs += [_heading(found["prior"]), *_papers_lines(found, result["effect"])]
        paragraphs += _our_lines(found, result["effect"]) if found["true-z"] else []
        paragraphs += found["notes"]
    return _wrapped([*paragraphs, *content["notes"], _basis(content)], content)


def _papers_lines(found: Record, effect: Record | None) -> list[str]:
    def estimate(name: str) -> str:
        if (value := found["estimates"][name]) is None:
            return ""
        return f" (estimate {signed(value) if name == 'posterior-mean' else format(value, '.0%')})"

    shrunken = f"a z of {number_range(**found['posterior-mean'])}{estimate('posterior-mean')}"
    if effect:
        decimals = _decimals(effect, found)
        shrunken += (
            f". On the reported scale ({spelled(effect['measure'])}) that is "
            f"{number_range(**found['shrunken-effect'], decimals=decimals)}, against the "
            f"reported {signed(effect['estimate'], decimals)}"
        )
    return [
        f"1. Shrunken effect: {shrunken}.",
        f"2. Replication: an exact repeat has a {percent_range(**found['replication'])} chance "
        f"of being significant in the same direction{estimate('replication')}.",
        "3. Sign: the chance that the true effect has the reported direction is "
        f"{percent_range(**found['sign-agreement'])}{estimate('sign-agreement')}.",
    ]


def _our_lines(found: Record, effect: Record | None) -> list[str]:
    size = f"{_size(found)} times the sample" if found["size-needed"] else "no size"
    true = f"a z of {number_range(**found['true-z'])}"
    if effect:
        on_scale = number_range(**found["true-effect"], decimals=_decimals(effect, found))
        true += f", or {on_scale} on the reported scale"
    return [
        f"4. A larger repeat: {size} is sure to give it an 80% chance.",
        f"Where the true effect lies: with at least 95% probability, at {true}. This is the range "
        "for your one study. Line 1 is another thing: it places the average of all such studies.",
    ]


def many(results: Sequence[Record], content: Record) -> str:
    priors = dict.fromkeys(found["prior"] for result in results for found in result["answers"])
    labels = [str(result.get("row", i)) for i, result in enumerate(results, start=1)]
    quotes = [
        f"{label}. {printable(result['result'])}"
        for label, result in zip(labels, results, strict=True)
    ]
    blocks = [_wrapped([f"{len(results):,} results:", *quotes], content)]
    for prior in priors:
        rows = [["", "z", "reported", "shrunken", "repeats", "sign", "true effect", "size"]]
        for label, result in zip(labels, results, strict=True):
            if found := next((a for a in result["answers"] if a["prior"] == prior), None):
                rows.append([label + "!" * bool(result["warnings"]), *_cells(result, found)])
        blocks.append("\n".join([_heading(prior), *as_table(rows)]))
    warnings = [
        f"Warning on {label}: {'; '.join(result['warnings'])}."
        for label, result in zip(labels, results, strict=True)
        if result["warnings"]
    ]
    notes = dict.fromkeys(
        note for r in results for found in r["answers"] for note in found["notes"]
    )
    closing = [*warnings, _KEY, *notes, *content["notes"], _basis(content)]
    return "\n\n".join([*blocks, _wrapped(closing, content | {"synthetic": False})])


def _cells(result: Record, found: Record) -> list[str]:
    def with_estimate(ends: str, name: str, scale: float, decimals: int) -> str:
        value = found["estimates"][name]
        return ends if value is None else f"{ends} ({signed(scale * value, decimals)})"

    chances = []
    for name in ("replication", "sign-agreement"):
        lower, upper = outward(100 * found[name]["lower"], 100 * found[name]["upper"], 0)
        chances.append(with_estimate(f"{lower:.0f}–{upper:.0f}%", name, 100, 0))
    effect = result["effect"]
    shrunken, true = ("shrunken-effect", "true-effect") if effect else ("posterior-mean", "true-z")
    decimals, unit = (_decimals(effect, found), "") if effect else (2, "z ")
    return [
        signed(result["z"]),
        signed(effect["estimate"], decimals) if effect else "",
        with_estimate(
            unit + number_range(**found[shrunken], decimals=decimals), shrunken, 1, decimals
        ),
        *chances,
        unit + number_range(**found[true], decimals=decimals) if found[true] else "",
        _size(found) if found["size-needed"] else "–" * bool(found[true]),
    ]


def _size(found: Record) -> str:
    """Rounded up."""
    scale = 10 ** max(1 - math.floor(math.log10(found["size-needed"])), 0)
    return f"{math.ceil(found['size-needed'] * scale) / scale:g}"


def _decimals(effect: Record, found: Record) -> int:
    unit = effect["se"] * (min(found["shrunken-effect"].values()) if effect["is_ratio"] else 1)
    return min(max(2, 1 - math.floor(math.log10(max(unit, 1e-12)) + 0.5)), 12)


def _heading(prior: str) -> str:
    return f"If true effects follow {CLASS_WORDS[prior]} (class {prior}):"


def _basis(content: Record) -> str:
    method = content["method"]
    sentences = [
        f"The ranges are {100 * content['level']:g}% confidence intervals by "
        f"{method_words(method, content['studies'] is not None)}.",
        "The true effect and the size rest on F-localization." * (method != "floc"),
        UNSTABLE,
        f"All this comes from {sample_words(content)} in {content['corpus']}.",
        content["about"],
        content["assumption"],
    ]
    return " ".join(filter(None, sentences))


def _wrapped(paragraphs: Iterable[str], content: Record) -> str:
    lines = [SYNTHETIC_NOTICE] * content["synthetic"]
    for text in paragraphs:
        numbered = text.partition(". ")[0].isdecimal()
        wrapped = textwrap.fill(
            text,
            88,
            subsequent_indent="   " * numbered,
            break_on_hyphens=False,
            break_long_words=False,
        )
        lines.append(wrapped if numbered or not lines else f"\n{wrapped}")
    return "\n".join(lines)
