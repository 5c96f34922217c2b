"""A column of running text, such as abstracts, as one row for each result found in it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.notes import Note
from selective_eb_reader.cells import cell_text
from selective_eb_reader.numerals import normalized
from selective_eb_reader.options import Options
from selective_eb_reader.sentences.reviews import reads_as_review
from selective_eb_reader.sentences.scanner import scan
from selective_eb_reader.sentences.statement import Statement
from selective_eb_reader.text import printable

MOST_QUOTED = 50  # skipped statements in one message
_TAKEN = {
    "ratios": ("ratio intervals",),
    "intervals": ("ratio intervals", "other intervals"),
    "all": ("ratio intervals", "other intervals", "test statistics", "p-values alone"),
}


@dataclass(frozen=True, eq=False)
class Search:
    """The results found in a column of texts."""

    results: list[Statement]
    records: Array  # the position of each result's text
    texts: int  # the number that were searched
    notes: list[Note]
    skipped: list[tuple[str, str]]  # the words of each statement that gave none, and the reason


def search(texts: pd.Series, options: Options, use: str) -> Search:
    """Scan each text, and keep the kinds of result that `use` asks for."""
    results, records, skipped, kinds, empty = [], [], [], Counter[str](), 0
    for position, text in enumerate(map(cell_text, texts)):
        empty += not text
        found = scan(
            text, rounding=options.rounding, scale=options.one_scale, decimal=options.decimal
        )
        skipped += [(one.quote, one.skipped) for one in found.statements if one.skipped]
        for result in found.results:
            kinds[kind := _kind(result)] += 1
            if kind in _TAKEN[use]:
                if result.kind != "p":
                    result.with_rounding = None  # it would keep the whole text in memory
                results.append(result)
                records.append(position)

    without = f" ({empty:,} are empty)" if empty else ""
    taken = {kind: n for kind, n in kinds.items() if kind in _TAKEN[use]}
    searched = "1 text" if len(texts) == 1 else f"{len(texts):,} texts"
    took = f"{_listed(taken)} from {len(set(records)):,} of them" if taken else "nothing"
    messages = [
        f"Searched {searched} in {texts.name!r}{without}, and took {took}.",
        *_on_the_rest(kinds - Counter(taken), Counter(why for _, why in skipped)),
    ]
    if skipped and not results:  # this becomes an error, and so all that the user gets to see
        messages.append(_quoted(skipped))
    notes = [Note("reading", message) for message in messages]
    return Search(results, np.array(records, dtype=int), len(texts), notes, skipped)


def _quoted(skipped: list[tuple[str, str]]) -> str:
    lines = [printable(f"- “{quote}”. Why: {why}.") for quote, why in skipped[:MOST_QUOTED]]
    heading = "These are:" if len(skipped) <= MOST_QUOTED else f"The first {MOST_QUOTED} are:"
    advice = 'To have one read, name its measure, as in "HR 0.70 (95% CI 0.52 to 0.96)".'
    return "\n".join([heading, *lines, advice])


def _listed(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{n:,} {kind}" for kind, n in sorted(counts.items()))


def _on_the_rest(not_taken: Counter[str], skipped: Counter[str]) -> Iterator[str]:
    if not_taken:
        yield f"Also found, but not taken: {_listed(not_taken)}. See `use=`."
    if skipped:
        reasons = "; ".join(f"{n:,} × {why}" for why, n in skipped.most_common())
        yield f"Skipped: {reasons}."


def is_review(text: str, kind: str = "") -> bool:
    """Return whether a record looks like a review. `kind` holds its title and type."""
    is_called_one = re.search(r"\breview\b|meta-? ?analy", kind.lower())
    return bool(is_called_one or reads_as_review(normalized(text)))


def review_warnings(records: pd.Index, texts: Iterable[str], kinds: Iterable[str]) -> list[Note]:
    """Warn of records that look like reviews. Each argument has one entry for each result."""
    distinct = dict(zip(records, zip(texts, kinds, strict=True), strict=True))
    reviews = [
        str(label) for label, (text, kind) in distinct.items() if is_review(cell_text(text), kind)
    ]
    if not reviews:
        return []
    text = (
        f"{len(reviews):,} of the {len(distinct):,} records with results look like "
        "reviews or meta-analyses, which repeat other studies' results. Leave them out of the "
        f"search. The first: {printable(', '.join(reviews[:5]))}."
    )
    return [Note.warning("reviews", text)]


def _kind(result: Statement) -> str:
    if result.kind in ("interval", "estimate"):
        return "ratio intervals" if result.is_ratio_interval else "other intervals"
    return "test statistics" if result.kind == "test" else "p-values alone"
