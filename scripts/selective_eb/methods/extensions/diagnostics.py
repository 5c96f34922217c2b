"""Notes on data for which an interval may be wrong although the class is not rejected."""

from selective_eb.methods.problem import Problem
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.model.scores import Scores
from selective_eb.notes import Note

_ONE_DIRECTION = Note.warning(
    "one-direction",
    "nearly all significant results point one way, so true effects may cluster away from zero. "
    "The classes normal-scale and unimodal assume that most are near zero, and can then understate "
    "power and show publication bias where there is none. Rely on the class all (--prior all).",
)
_ONE_SIDED = Note(
    "one-sided",
    "If significant results in the less common direction tend to go unpublished, power and "
    "replication are overstated. --selection-ratio 2 allows for that.",
)
_BARELY_FITS = Note.warning(
    "barely-fits",
    "the prior class barely fits the data. Few of its priors are left, so the interval can be "
    "misleadingly short. Compare it with that of a wider class.",
)
SIGNIFICANT_ONLY = Note.warning(
    "significant-only",
    "the data have hardly any clearly non-significant results. If those were never collected, "
    "nothing follows about what went unpublished.",
)


def direction_notes(problem: Problem) -> tuple[Note, ...]:
    """Say what can go wrong if the significant results point one way."""
    if problem.model != "normal" or not problem.published.direction:  # counts have no signs
        return ()
    notes = []
    if problem.tilted.dictionary.name in ZERO_CENTRED:
        notes.append(_ONE_DIRECTION)
    if problem.assumptions.selection_ratio < 2:
        notes.append(_ONE_SIDED)
    return tuple(notes)


def fit_notes(problem: Problem, level: float) -> tuple[Note, ...]:
    """Warn if even the closest prior is 80% of the DKW radius away from the data."""
    fit = problem.goodness_of_fit(1 - level)
    return (_BARELY_FITS,) if fit.distance >= 0.8 * fit.radius else ()


def is_significant_only(published: Scores) -> bool:
    """Return whether under 2% of the results can have p > 0.1, as if none were collected."""
    return bool(published.count[published.lower < 1.645].sum() < 0.02 * published.n)
