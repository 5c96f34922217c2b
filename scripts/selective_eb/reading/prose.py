"""A column of running text, such as abstracts, as one row for each result found in it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.output.records import printable
from selective_eb.reading.columns.numbers import cell_text
from selective_eb.reading.options import Options
from selective_eb.reading.sentences.context import is_review
from selective_eb.reading.sentences.scanner import scan
from selective_eb.reading.sentences.statement import Statement

_TAKEN = {
    "ratios": ("ratio intervals",),
    "intervals": ("ratio intervals", "other intervals"),
    "all": ("ratio intervals", "other intervals", "test statistics", "p-values alone"),
}


@dataclass(frozen=True, eq=False)
class Search:
    results: list[Statement]
    records: Array  # the position of each result's text
    notes: list[str]


def search(texts: pd.Series, options: Options, use: str) -> Search:
    results, records, kinds, skipped, empty = [], [], Counter[str](), Counter[str](), 0
    for position, text in enumerate(map(cell_text, texts)):
        empty += not text
        found = scan(
            text, rounding=options.rounding, scale=options.one_scale, decimal=options.decimal
        )
        skipped.update(found.skipped)
        for result in found.results:
            kinds[kind := _kind(result)] += 1
            if kind in _TAKEN[use]:
                if result.kind != "p":
                    result.blur = None  # it would keep the whole text in memory
                results.append(result)
                records.append(position)

    def listed(wanted: bool) -> str:
        return ", ".join(
            f"{n:,} {kind}" for kind, n in sorted(kinds.items()) if (kind in _TAKEN[use]) == wanted
        )

    without = f" ({empty:,} are empty)" if empty else ""
    notes = [
        f"Searched {len(texts):,} texts in {texts.name!r}{without}, and took "
        f"{listed(True) or 'nothing'} from {len(set(records)):,} of them."
    ]
    if others := listed(False):
        notes.append(f"Also found, but not taken: {others}. See --use.")
    if skipped:
        reasons = "; ".join(f"{n:,} × {why.partition(';')[0]}" for why, n in skipped.most_common())
        notes.append(f"Skipped: {reasons}.")
    return Search(results, np.array(records, dtype=int), notes)


def review_warnings(records: pd.Index, texts: Iterable[str], kinds: Iterable[str]) -> list[str]:
    """One entry of each for every result."""
    distinct = dict(zip(records, zip(texts, kinds, strict=True), strict=True))
    reviews = [
        str(label) for label, (text, kind) in distinct.items() if is_review(cell_text(text), kind)
    ]
    warning = (
        f"Warning: {len(reviews):,} of the {len(distinct):,} records with results look like "
        "reviews or meta-analyses, which repeat other studies' results. Leave them out of the "
        f"search. The first: {printable(', '.join(reviews[:5]))}."
    )
    return [warning] * bool(reviews)


def _kind(result: Statement) -> str:
    if result.kind in ("interval", "estimate"):
        return "ratio intervals" if result.is_ratio_interval else "other intervals"
    return "test statistics" if result.kind == "test" else "p-values alone"
