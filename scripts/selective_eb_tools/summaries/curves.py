"""The points at which tables and figures take their estimands."""

from selective_eb.arrays import evenly_spaced
from selective_eb.methods.extensions.publication import stretches
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.summary import HEADLINES

POWER_BINS = evenly_spaced(0.05, 0.95, 0.05)
HEADLINE_POINTS = {estimand: [at] for estimand, at in HEADLINES.items()}


def stretch_midpoints(published: Scores, selection: Selection) -> list[float]:
    """Return one value of `at` for each stretch of the estimand `publication`."""
    return [round((low + high) / 2, 10) for low, high in stretches(published, selection)]
