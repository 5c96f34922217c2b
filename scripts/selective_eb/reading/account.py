"""What became of every row."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from selective_eb.arrays import Array
from selective_eb.model.sample import SIGNIFICANT, Scores, Selection

ROW_LIST = ("row", "fate", "reason", "synthetic")


@dataclass(frozen=True)
class Counted:
    count: int
    examples: tuple[str, ...]
    rows: Sequence[int] | Array = field(default=(), repr=False, compare=False)  # their numbers


@dataclass(frozen=True, eq=False, kw_only=True)
class Corpus:
    """Published results from one source, before truncation."""

    source: str
    scores: Scores
    rows_read: int
    unusable: Mapping[str, Counted]  # by reason
    repeated: int = 0  # rows passed over for another row of the same study
    notes: tuple[str, ...] = ()
    synthetic: bool = False
    remarks: Mapping[str, Counted] = field(default_factory=dict)  # about rows that are usable
    groups: Mapping[str, Scores] = field(default_factory=dict)  # under `by`
    about: str = ""  # what a named corpus is a sample of
    pooled: Callable[[], Scores] | None = None  # where that would be another reading of the rows
    from_abstracts: bool = False
    examples: tuple[str, ...] = ()  # the reading at work
    likely_study: str | None = None  # a column that --study could name

    def __repr__(self) -> str:
        lost = sum(rows.count for rows in self.unusable.values())
        lines = [
            f"<Corpus {'SYNTHETIC ' * self.synthetic}{self.source}: {self.scores.n:,} results from "
            f"{self.rows_read:,} rows, {lost:,} unusable, {self.repeated:,} repeated>"
        ]
        return "\n".join(lines + [note for note in self.notes if note.startswith("Warning")])


@dataclass(frozen=True)
class Entry:
    label: str
    count: int
    detail: str = ""


def account(corpus: Corpus, selection: Selection) -> list[Entry]:
    """The first entry is the sum of the others up to "used", unless the rows are bins. Remarks on
    usable rows follow."""
    scores = corpus.scores
    inside, straddling = selection.split(scores)
    above = int(scores.count[scores.least > selection.upper_cutoff].sum())
    below = scores.n - inside.n - straddling.n - above
    rows_kept = corpus.rows_read - corpus.repeated - sum(u.count for u in corpus.unusable.values())
    inexact = int(inside.count[inside.lower < inside.upper].sum())

    entries = [Entry("rows read", corpus.rows_read)]
    for reason, rows in corpus.unusable.items():
        entries.append(Entry(f"unusable: {reason}", rows.count, "; ".join(rows.examples)))
    optional = [
        Entry("repeated within a study", corpus.repeated),
        Entry("results in the bins", scores.n if scores.n != rows_kept else 0),
        Entry(f"below the cutoff {selection.cutoff:g}", below),
        Entry(f"above the upper cutoff {selection.upper_cutoff:g}", above),
        Entry("straddling a cutoff", straddling.n, "taken as in or out, whichever is worse"),
    ]
    used = Entry("used", inside.n, f"{inexact:,} known only as intervals" if inexact else "")
    remarks = [
        Entry(f"noted: {what}", rows.count, "; ".join(rows.examples[:2]))
        for what, rows in corpus.remarks.items()
    ]
    return [*entries, *(entry for entry in optional if entry.count), used, *remarks]


def brief(entries: list[Entry]) -> list[Entry]:
    """For a screen: the commonest reasons, each with one example."""
    shown = [
        replace(entry, detail=re.split("; (?:row|record) ", entry.detail)[0][:70])
        for entry in entries
    ]
    for kind, most in {"unusable": 4, "noted": 3}.items():
        ranked = sorted((e for e in shown if e.label.startswith(kind)), key=lambda e: -e.count)
        if len(ranked) > most + 1:
            rest, place = ranked[most:], shown.index(next(e for e in shown if e in ranked))
            others = Entry(f"{kind}, for {len(rest)} other reasons", sum(e.count for e in rest))
            shown[place : place + len(ranked)] = [*ranked[:most], others]
    return shown


def row_list(corpus: Corpus) -> list[dict[str, Any]]:
    """Every row that is unusable or noted, in the file's order."""
    fates = {"unusable": corpus.unusable, "noted": corpus.remarks}
    found = [
        {"row": row, "fate": fate, "reason": reason, "synthetic": corpus.synthetic}
        for fate, reasons in fates.items()
        for reason, counted in reasons.items()
        for row in np.asarray(counted.rows).tolist()
    ]
    return sorted(found, key=lambda one: one["row"])


def loss_warnings(rows_read: int, unusable: Mapping[str, Counted]) -> list[str]:
    lost = sum(rows.count for rows in unusable.values())
    if 2 * lost <= rows_read:
        return []
    reason = max(unusable, key=lambda why: unusable[why].count)
    return [
        f"Warning: MOST ROWS ARE UNUSABLE: {lost:,} of {rows_read:,}, chiefly for this reason: "
        f"{reason}. The answer rests on the other {rows_read - lost:,}, which may not be typical."
    ]


def tie_notes(scores: Scores) -> list[str]:
    """Ties at 1.96 move ω₁, and heavy ties anywhere betray rounding."""
    notes = []
    exact = scores.lower == scores.upper
    if tied := int(scores.count[exact & (scores.lower == SIGNIFICANT)].sum()):
        notes.append(f"{tied:,} results have |z| = 1.96 exactly and count as significant.")
    significant = scores.lower > SIGNIFICANT
    # Large values are often capped, which does no harm.
    small = scores.subset(exact & significant & (scores.lower < 6))
    firsts = np.flatnonzero(np.diff(small.lower, prepend=0))
    heap = int(np.add.reduceat(small.mass, firsts).max(initial=0))
    total = scores.mass[significant].sum()
    independent = min(total, scores.studies)
    if heap >= 10 and heap / total > 1 / np.sqrt(independent):  # about one DKW radius
        notes.append(
            f"Warning: {heap:,} significant results share one value, so the numbers look rounded. "
            "Taken as exact, they can make intervals too narrow. Use --rounding."
        )
    return notes
