"""What a method finds."""

from dataclasses import dataclass

from selective_eb.arrays import Array


@dataclass(frozen=True, eq=False)
class Ends:
    lower: float
    upper: float
    notes: tuple[str, ...] = ()
    gap: float | None = None
    weights: tuple[Array, Array] | None = None  # tilted weights that attain them
