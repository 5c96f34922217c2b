"""What speaks against the columns that were chosen."""

from collections.abc import Mapping

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.checks.columns import Column
from selective_eb_reader.checks.one_arm import REARRANGE, proportion_behind
from selective_eb_reader.options import keyword


def on_one_arm(mean: Column | None, is_named: bool) -> list[Note]:
    """Stop if the estimates are one arm's means. If the user has named them, only warn."""
    if mean is None:
        return []
    finding = f"{mean.name!r} looks like the mean of one arm, and not like an effect. {REARRANGE}"
    if is_named:
        return [Note.warning("doubtful-column", finding)]
    raise InputError(f"{finding} If it does hold differences, choose its columns yourself.")


def on_proportions(estimate: Column | None, columns: list[Column], is_named: bool) -> list[Note]:
    """Do likewise if the estimates are one group's proportions, on any usual scale."""
    counts = proportion_behind(estimate, columns) if estimate else None
    if estimate is None or counts is None:
        return []
    finding = (
        f"{estimate.name!r} follows from the share of {counts[0].name!r} in {counts[1].name!r}. "
        "One group's proportion is not a comparison, so it cannot be tested against zero."
    )
    if is_named:
        return [Note.warning("doubtful-column", finding)]
    raise InputError(f"{finding} If 0 does mean no effect here, choose its columns yourself.")


def on_values(form: str, columns: Mapping[str, Column]) -> list[Note]:
    """Warn of each column whose values do not suit its role."""
    warnings = []
    for role, column in columns.items():
        if form != "bins" and column.is_numeric and (doubt := column.doubt(role)):
            text = f"the column {column.name!r} {doubt}. Is it the one for {keyword(role)}?"
            warnings.append(Note.warning("doubtful-column", text))
    return warnings
