"""Notes on data for which an interval may be wrong although the class is not rejected."""

import numpy as np
from scipy.special import ndtri

from selective_eb.methods.problem import Problem
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.model.scores import Scores
from selective_eb.notes import Note

# The z of p = 0.05, 0.01, 0.005, …, 1e-12, rounded down.
_THRESHOLDS = np.floor(-100 * ndtri(np.outer([0.5, 2.5], 0.1 ** np.arange(2, 13)))) / 100
_ONE_DIRECTION = Note.warning(
    "one-direction",
    "nearly all significant results point one way, so true effects may cluster away from zero. "
    "Assuming that most are near zero (normal-scale or unimodal) can then understate power, and "
    "show publication bias where there is none. Rely on the class that does not (--prior all).",
)
_ONE_SIDED = Note(
    "one-sided",
    "If significant results in the less common direction tend to go unpublished, power and "
    "replication are overstated. --selection-ratio 2 allows for that.",
)
_BARELY_FITS = Note.warning(
    "barely-fits",
    "the assumption about true effects (the prior class) barely fits the data, so the interval can "
    "be misleadingly short. Compare it with that of a weaker assumption.",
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
    notes = (_ONE_DIRECTION,) if problem.tilted.dictionary.name in ZERO_CENTRED else ()
    return (*notes, _ONE_SIDED) if problem.assumptions.selection_ratio < 2 else notes


def fit_notes(problem: Problem, level: float) -> tuple[Note, ...]:
    """Warn if even the closest prior is 80% of the DKW radius away from the data."""
    fit = problem.goodness_of_fit(1 - level)
    return (_BARELY_FITS,) if fit.distance >= 0.8 * fit.radius else ()


def own_threshold(published: Scores, cutoff: float) -> float | None:
    """Return the largest usual threshold below all results, if they begin far above the cutoff."""
    gap = published.lower[0] - cutoff
    threshold = float(_THRESHOLDS[published.lower[0] >= _THRESHOLDS].max(initial=0))
    # At the density of the smallest results, the gap would hold 10 or more.
    end = np.searchsorted(published.lower, published.lower[0] + min(gap, 1), "right")
    nearby = published.count[:end].sum()
    return threshold if threshold >= cutoff + 0.3 and nearby * max(gap, 1) >= 10 else None


def threshold_notes(problem: Problem) -> tuple[Note, ...]:
    """Warn if the results seem to have been collected above a threshold of their own."""
    z = own_threshold(problem.published, problem.assumptions.cutoff)
    if z is None or problem.model != "normal":
        return ()
    text = f"no |z| is below {z:g}. If only results beyond that were collected, use --cutoff {z:g}."
    return (Note.warning("own-threshold", text),)


def is_significant_only(published: Scores) -> bool:
    """Return whether under 2% of the results can have p > 0.1, as if none were collected."""
    return bool(published.count[published.lower < 1.645].sum() < 0.02 * published.n)
