"""Warn if many results have too few degrees of freedom or events for their z to be normal.

The warning `few-df` is given if a quarter of the results have fewer than 20 degrees of freedom for
error. `sparse-events` is given if a tenth come from 2×2 tables with a cell below 5.
"""

from selective_eb.notes import Note
from selective_eb_reader.forms.conversion import FEW_DF
from selective_eb_reader.forms.groups import FEW_EVENTS
from selective_eb_reader.meaning.reading import Reading


def few_df_warnings(rows: Reading) -> list[Note]:
    """Warn if a quarter of the results have too few degrees of freedom to be normal."""
    few, usable = rows.usable_with(FEW_DF).sum(), rows.usable.sum()
    if few < usable / 4:
        return []
    text = (
        f"{few:,} of {usable:,} results have {FEW_DF}. Their z-scores are not quite "
        "normal, which makes power and replication come out too low."
    )
    return [Note.warning("few-df", text)]


def sparse_event_warnings(rows: Reading) -> list[Note]:
    """Warn if a tenth of the results come from 2×2 tables with few events."""
    sparse, usable = rows.usable_with(FEW_EVENTS).sum(), rows.usable.sum()
    if sparse < usable / 10:
        return []
    text = (
        f"{sparse:,} of {usable:,} results come from 2×2 tables with a cell below 5. With so few "
        "events z is not normal, and intervals for power and replication can miss the truth."
    )
    return [Note.warning("sparse-events", text)]
