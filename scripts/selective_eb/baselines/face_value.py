"""Exact, independent values for z-curve, from results that are rounded, bounded or clustered."""

from dataclasses import replace

import numpy as np

from selective_eb.model.face_values import is_written
from selective_eb.model.scores import Scores, tabulate
from selective_eb.notes import Note


def taken_as_exact(scores: Scores) -> Scores:
    """Give every result one value and a study of its own, with a warning that says what changed."""
    written = np.zeros(len(scores.count), dtype=bool)
    is_bound = np.isinf(scores.upper)
    z = np.where(is_bound, scores.lower, (scores.lower + scores.upper) / 2)
    if scores.face_value is not None:
        written = is_written(scores.face_value)
        z = np.where(written, scores.face_value, z)

    taken = []
    if written.any():
        taken.append("rounded numbers as exact")
    if bounds := scores.count[is_bound & ~written].sum():
        taken.append(f"{bounds:,} bounds such as p < 0.001 as equalities, which understates them")
    if ranges := scores.count[(scores.lower < scores.upper) & ~is_bound & ~written].sum():
        taken.append(f"{ranges:,} results known only as ranges at their midpoints")
    if scores.is_clustered:
        taken.append("the rows of one study as independent, so its intervals may be too short")

    warnings = scores.warnings
    if taken:
        text = f"At face value: z-curve here takes {'; '.join(taken)}."
        warnings += (Note("face-value", text, is_warning=True),)
    exact = tabulate(z, z, count=scores.count)
    return replace(exact, warnings=warnings, synthetic=scores.synthetic)
