"""What speaks against the columns that were chosen."""

import re
from collections.abc import Mapping

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.checks.columns import Column
from selective_eb_reader.checks.one_arm import REARRANGE
from selective_eb_reader.meaning.catalogue import STANDARDIZED
from selective_eb_reader.options import keyword

_SAME_PEOPLE = re.compile(r"within(?:[- _]?(?:sub|part).*)?|repeated.*|paired.*|cross[- ]?over")


def on_one_arm(mean: Column | None, is_named: bool) -> list[Note]:
    """Stop if the estimates are one arm's means. If the user has named them, only warn."""
    if mean is None:
        return []
    finding = f"{mean.name!r} looks like the mean of one arm, which is no effect. {REARRANGE}"
    if is_named:
        return [Note.warning("doubtful-column", finding)]
    raise InputError(f"{finding} If it does hold differences, choose its columns yourself.")


def on_values(form: str, columns: Mapping[str, Column]) -> list[Note]:
    """Warn of each column whose values do not suit its role."""
    warnings = []
    for role, column in columns.items():
        if form != "bins" and column.is_numeric and (doubt := column.doubt(role)):
            text = f"the column {column.name!r} {doubt}. Is it the one for {keyword(role)}?"
            warnings.append(Note.warning("doubtful-column", text))
    return warnings


def on_independence(form: str, columns: list[Column]) -> list[Note]:
    """Warn if d is read with two sizes, while a column says that people were measured twice."""
    for column in columns if form == STANDARDIZED else []:
        if designs := [cell for cell in column.filled if _SAME_PEOPLE.fullmatch(cell.lower())]:
            text = (
                f"{column.name!r} has {designs[0]!r} in some rows, but d with two sizes gives z "
                "only for independent groups. Give standard errors, or leave those rows out with "
                "`where=`."
            )
            return [Note.warning("doubtful-column", text)]
    return []
