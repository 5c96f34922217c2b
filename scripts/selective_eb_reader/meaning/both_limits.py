"""A column that holds both limits of an interval, as in "0.71-1.88" or "[−0.2, 0.4]"."""

import re

from selective_eb_reader.cells import is_number
from selective_eb_reader.numerals import normalized

_LIMIT = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?"
# A dash with a space on one side only is a minus sign.
_BOTH = re.compile(rf"[(\[]? ?({_LIMIT})(?: ?(?:to|[;,~]) ?| - |-| )({_LIMIT}) ?[)\]]?")


def limits_in(cell: str) -> tuple[str, str]:
    """Return the two limits as text. Any other cell stands for both, and so gives no interval."""
    found = None if is_number(cell) else _BOTH.fullmatch(normalized(cell[:100]))
    return (found[1], found[2]) if found else (cell, cell)
