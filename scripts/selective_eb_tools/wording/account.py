"""The account of what became of a corpus's rows, for a screen, a page or a file."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from selective_eb.keywords import mention
from selective_eb.model.selection import Selection
from selective_eb_reader.account import Corpus, total
from selective_eb_reader.text import printable
from selective_eb_tools.wording.terms import shortened

ROW_LIST = ("row", "fate", "reason", "synthetic")


@dataclass(frozen=True)
class Entry:
    """One line of the account. `fate` is "unusable" or "noted" for a line that gives a reason."""

    label: str
    count: int
    details: tuple[str, ...] = ()
    fate: str = ""

    @property
    def detail(self) -> str:
        """The details as one text."""
        return "; ".join(self.details)


def account(corpus: Corpus, selection: Selection) -> list[Entry]:
    """List what became of the rows, followed by remarks on the usable ones.

    The first entry is the sum of the others up to "used", unless the rows are bins.
    """
    scores = corpus.scores
    inside, straddling = selection.inside(scores), selection.straddling(scores)
    above = int(scores.count[scores.smallest > selection.upper_cutoff].sum())
    below = scores.n - inside.n - straddling.n - above
    rows_kept = corpus.rows_read - corpus.repeated - total(corpus.unusable)
    rows_kept -= sum(corpus.removed.values())

    entries = [Entry("rows read", corpus.rows_read)]
    for condition, count in corpus.removed.items():
        entries.append(
            Entry(f"removed, as they fail {mention({'where': printable(condition)})}", count)
        )
    for reason, rows in corpus.unusable.items():
        entries.append(Entry(f"unusable: {reason}", rows.count, rows.examples, "unusable"))
    optional = [
        Entry("repeated within a study", corpus.repeated, ("we drew one row of each study",)),
        Entry("results in the bins", scores.n if scores.n != rows_kept else 0),
        Entry(f"below the cutoff {selection.cutoff:g}", below, ("their |z| is smaller than that",)),
        Entry(f"above the upper cutoff {selection.upper_cutoff:g}", above),
        Entry(
            "straddling a cutoff",
            straddling.n,
            ("they may lie on either side, and we allow for both",),
        ),
    ]
    entries += [entry for entry in optional if entry.count]
    inexact = (
        (f"{inside.inexact:,} have a |z| that is known only within a range",)
        if inside.inexact
        else ()
    )
    entries.append(Entry("used", inside.n, inexact))
    for remark, rows in corpus.remarks.items():
        entries.append(Entry(f"noted: {remark}", rows.count, rows.examples[:2], "noted"))
    return entries


def brief(entries: list[Entry]) -> list[Entry]:
    """Shorten the account for a screen, to the commonest reasons with one example each."""
    shown = [
        replace(entry, details=tuple(shortened(detail, 70) for detail in entry.details[:1]))
        for entry in entries
    ]
    for fate, most in {"unusable": 4, "noted": 3}.items():
        ranked = sorted((e for e in shown if e.fate == fate), key=lambda e: -e.count)
        if len(ranked) > most + 1:
            rest = ranked[most:]
            others = Entry(f"{fate}, for {len(rest)} other reasons", sum(e.count for e in rest))
            first = min(shown.index(entry) for entry in ranked)
            shown[first : first + len(ranked)] = [*ranked[:most], others]
    return shown


def row_list(corpus: Corpus) -> list[dict[str, Any]]:
    """List every row that is unusable or noted, in the order of the file."""
    fates = {"unusable": corpus.unusable, "noted": corpus.remarks}
    found = [
        {"row": row, "fate": fate, "reason": reason, "synthetic": corpus.synthetic}
        for fate, reasons in fates.items()
        for reason, counted in reasons.items()
        for row in np.asarray(counted.rows).tolist()
    ]
    return sorted(found, key=lambda one: one["row"])
