"""Warn if rows that count as independent may not be."""

import pandas as pd

from selective_eb.keywords import mention
from selective_eb.notes import Note
from selective_eb_reader.cells import MISSING, cell_text

_FEW_STUDIES = 20


def repeat_warning(labels: pd.Series, argument: str) -> Note | None:
    """Warn if rows share these labels, so that a row's study has 1.1 rows or more on average."""
    sizes = labels.value_counts()
    repeated = sizes[sizes > 1].index
    sizes = sizes.drop([label for label in repeated if cell_text(label).lower() in MISSING])
    if (sizes**2).sum() < 1.1 * max(sizes.sum(), 1):
        return None
    number = "one label" if len(sizes) == 1 else f"{len(sizes):,} labels"
    text = (
        f"{labels.name!r} has {number} for {sizes.sum():,} rows, yet each row counts "
        "as an independent study. If the labels are those of studies, the intervals are too "
        f"narrow. Add {mention({'study': argument, 'per_study': 'pooled'})}."
    )
    return Note.warning("repeated-studies", text)


def grouping_notes(studies: int, rows: int, per_study: str, named: bool) -> list[Note]:
    """Note if the study column leaves few groups, or if drawing one row discards most."""
    if named and studies < _FEW_STUDIES and rows >= 2 * studies:
        text = (
            f"`study=` leaves only {studies} groups from {rows:,} rows. Does that "
            "column name the paper, rather than a kind of result or an experiment's number?"
        )
        return [Note.warning("few-studies", text)]
    if per_study == "one" and rows >= 2 * studies:
        text = (
            f"One row per study leaves out {1 - studies / rows:.0%} of the usable rows. "
            '`per_study="pooled"` uses them, for shorter intervals that do not move with the seed.'
        )
        return [Note("rows-left-out", text)]
    return []
