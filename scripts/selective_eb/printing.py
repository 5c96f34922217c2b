"""How results print: rounded so that no interval narrows, and with their caveats."""

import math
import textwrap
from collections.abc import Iterable

from selective_eb.notes import Note

SYNTHETIC_NOTICE = "SYNTHETIC DATA: not evidence about any real literature"


def outward(lower: float, upper: float, decimals: int) -> tuple[float, float]:
    """Round an interval so that it never becomes narrower."""
    scale = 10**decimals
    if math.isfinite(lower):
        lower = math.floor(lower * scale + 1e-6) / scale
    if math.isfinite(upper):
        upper = math.ceil(upper * scale - 1e-6) / scale
    return lower, upper


def limits(lower: float, upper: float) -> str:
    """Write an interval with three decimals, or more if it is too narrow for those."""
    decimals = 3
    if 0 < upper - lower < 0.01:
        decimals = min(1 - math.floor(math.log10(upper - lower)), 10)
    return " to ".join(f"{end:.{decimals}f}" for end in outward(lower, upper, decimals))


def percent_range(lower: float, upper: float, decimals: int = 1) -> str:
    """Format an interval of proportions as percentages, rounded outward."""
    lower, upper = outward(100 * lower, 100 * upper, decimals)
    return f"{lower:.{decimals}f}% to {upper:.{decimals}f}%"


def factors(lower: float, upper: float) -> str:
    """Format an interval for ω, with enough digits to show on which side of 1 each end lies."""
    low, _ = outward(lower, upper, _decimals_beside_one(lower))
    _, high = outward(lower, upper, _decimals_beside_one(upper))
    if upper == math.inf:
        return f"{low:g} or more"
    return f"{low:g} to {math.ceil(high):,}" if high > 20 else f"{low:g} to {high:g}"


def _decimals_beside_one(factor: float) -> int:
    decimals = 1
    while decimals < 6 and abs(factor - 1) < 10**-decimals:
        decimals += 1
    return decimals


def p_value_words(p: float) -> str:
    """Write a p-value as a journal would."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def with_caveats(lines: Iterable[str], notes: Iterable[Note], synthetic: bool) -> str:
    """Join the lines of a result. Warnings follow in full, and other notes by their kind."""
    notes = list(dict.fromkeys(notes))
    shown = [SYNTHETIC_NOTICE] if synthetic else []
    shown += lines
    for note in notes:
        if note.is_warning:
            shown.append(textwrap.fill(note, 88, subsequent_indent="  ", break_on_hyphens=False))
    if kinds := dict.fromkeys(note.kind for note in notes if not note.is_warning):
        shown.append(f"See .notes for: {', '.join(kinds)}")
    return "\n".join(shown)
