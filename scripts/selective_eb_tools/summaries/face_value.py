"""z-curve for data that it was not made for: rounded, bounded, binned or from the same studies."""

from dataclasses import replace

import numpy as np

from selective_eb.baselines.zcurve import zcurve
from selective_eb.model.scores import Scores, tabulate
from selective_eb.notes import Note
from selective_eb.results import ZCurve


def zcurve_at_face_value(scores: Scores, level: float, is_rounded: bool = False) -> ZCurve:
    """Run z-curve on every result as if it were exact and independent, with a note that says so.

    `is_rounded` says that our own intervals allow for rounding, although these scores do not.
    """
    written = np.zeros(len(scores.count), dtype=bool)
    is_bound = np.isinf(scores.upper)
    z = np.where(is_bound, scores.lower, (scores.lower + scores.upper) / 2)
    if scores.face_value is not None:
        written = scores.face_value >= 0
        z = np.where(written, scores.face_value, z)

    taken = []
    if is_rounded or written.any():
        taken.append("rounded numbers as exact")
    if bounds := scores.count[is_bound & ~written].sum():
        taken.append(f"{bounds:,} bounds such as p < 0.001 as equalities, which understates them")
    if ranges := scores.count[(scores.lower < scores.upper) & ~is_bound & ~written].sum():
        taken.append(f"{ranges:,} results known only as ranges at their midpoints")
    if scores.is_clustered:
        taken.append("the rows of one study as independent, so its intervals may be too short")

    result = zcurve(tabulate(z, z, scores.count), level=level)
    if not taken:
        return result
    note = Note("face-value", f"At face value: z-curve here takes {'; '.join(taken)}.")
    return replace(result, notes=(note,))
