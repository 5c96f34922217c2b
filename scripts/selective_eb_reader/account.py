"""The `Corpus` that `read` returns, and the account of what became of each row."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from selective_eb.arrays import Array
from selective_eb.model.estimates import Estimates
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb_reader.groups import UsableRows


@dataclass(frozen=True)
class Counted:
    """The rows that share a reason or a remark: their number, a few examples, and row numbers."""

    count: int
    examples: tuple[str, ...]
    rows: Sequence[int] | Array = field(default=(), repr=False, compare=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Corpus:
    """The published results from one source, with an account of how they were read.

    Attributes
    ----------
    source : str
        The file or named corpus.
    scores : Scores
        The usable results. `interval` and `Analysis` take the corpus itself too.
    rows_read : int
        Number of rows, or of results found in prose.
    unusable, remarks : dict
        The rows that were left out, and those that were used with a remark, by reason. Each value
        has a `count` and a few `examples`.
    removed : dict
        Number of rows that each condition of `where` removed, in turn.
    repeated : int
        Number of rows left out because another row of the same study was drawn.
    notes : tuple of Note
        How the source was read, and any warnings.
    synthetic : bool
        Whether the data are simulated, as the stand-in is, or a table with a column that says so.
    groups : dict
        With `by`, the `Scores` of each group.
    about : str
        What a named corpus is a sample of.
    examples : tuple of str
        A few rows, each with the z-score that it gave. Check them.
    studies : int or None
        Number of studies with a usable result, if they are labelled.

    Examples
    --------
    >>> import pandas as pd
    >>> import selective_eb as seb
    >>> seb.read(pd.DataFrame({"z": [2.5, -3.1, None]}))
    <Corpus the data frame: 2 results from 3 rows, 1 unusable, 0 repeated>
    """

    source: str
    scores: Scores
    rows_read: int
    unusable: Mapping[str, Counted]
    repeated: int = 0
    notes: tuple[Note, ...] = ()
    synthetic: bool = False
    remarks: Mapping[str, Counted] = field(default_factory=dict)
    groups: Mapping[str, Scores] = field(default_factory=dict)
    removed: Mapping[str, int] = field(default_factory=dict)
    usable_rows: UsableRows | None = None  # with `by` or `trend`, unless the rows are bins
    about: str = ""
    pooled: Callable[[], Scores] | None = None  # gives all rows pooled, if `scores` are not
    from_abstracts: bool = False
    searched: int = 0  # the number of texts in which results were sought
    studies: int | None = None
    examples: tuple[str, ...] = ()
    likely_study: str | None = None  # a column that `study` could name
    as_written: Callable[[], "Corpus"] | None = None  # reads it again without `rounding`
    estimates: Estimates | None = None  # for the funnel, if the rows have them on one scale

    def __repr__(self) -> str:
        source = f"SYNTHETIC {self.source}" if self.synthetic else self.source
        summary = (
            f"<Corpus {source}: {self.scores.n:,} results from {self.rows_read:,} rows, "
            f"{total(self.unusable):,} unusable, {self.repeated:,} repeated>"
        )
        return "\n".join([summary, *(note for note in self.notes if note.is_warning)])


def total(rows_by_reason: Mapping[str, Counted]) -> int:
    """Return the number of rows over all reasons."""
    return sum(rows.count for rows in rows_by_reason.values())


def loss_warnings(rows_read: int, unusable: Mapping[str, Counted]) -> list[Note]:
    """Warn if more than half of the rows are unusable."""
    lost = total(unusable)
    if 2 * lost <= rows_read:
        return []
    reason = max(unusable, key=lambda why: unusable[why].count)
    text = (
        f"MOST ROWS ARE UNUSABLE: {lost:,} of {rows_read:,}, chiefly for this reason: "
        f"{reason}. The answer rests on the other {rows_read - lost:,}, which may not be typical."
    )
    return [Note.warning("most-rows-unusable", text)]


def tie_notes(scores: Scores) -> list[Note]:
    """Note ties at 1.96, which affect ω₁, and heavy ties elsewhere, which suggest rounding."""
    notes = []
    exact = scores.lower == scores.upper
    if tied := int(scores.count[exact & (scores.lower == SIGNIFICANT)].sum()):
        text = f"{tied:,} results have |z| = 1.96 exactly and count as significant."
        notes.append(Note("ties", text))
    significant = scores.lower > SIGNIFICANT
    # Large values are often capped, which does no harm.
    small = scores.subset(exact & significant & (scores.lower < 6))
    firsts = np.flatnonzero(np.diff(small.lower, prepend=0))
    heap = int(np.add.reduceat(small.weight, firsts).max(initial=0))
    weight = scores.weight[significant].sum()
    independent = min(weight, scores.studies)
    if heap >= 10 and heap / weight > 1 / np.sqrt(independent):  # about one DKW radius
        text = (
            f"{heap:,} significant results share one value, so the numbers look rounded. "
            "Taken as exact, they can make intervals too narrow. Use `rounding=True`."
        )
        notes.append(Note.warning("looks-rounded", text))
    return notes
