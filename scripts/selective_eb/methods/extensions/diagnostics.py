"""Notes on data for which an interval may be wrong although the class is not rejected.

These are rules of thumb, and change no interval.

- `one-direction`: the results point one way (see `model.signs`), under a class that is centred at
  zero. Power is then understated, and ω overstated.
- `one-sided`: they point one way, and the selection ratio is below 2. If results in the other
  direction go unpublished, power is overstated.
- `barely-fits`: even the closest prior is at least 80% of the band's radius away. Few priors are
  left, so an interval by F-localization can be misleadingly short.
- `significant-only`: under 2% of the results can have p > 0.1. The others may never have been
  collected, so the report gives no ω and counts no missing results.
- `own-threshold`: the results begin abruptly, at least 0.3 above the cutoff. They may have been
  collected beyond a threshold of their own, such as p < 5·10⁻⁸.
"""

import numpy as np
from scipy.special import ndtri

from selective_eb.methods.extensions.contradictions import contradictions
from selective_eb.methods.problem import Problem
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.model.scores import Scores
from selective_eb.notes import Note

# The z of p = 0.05, 0.01, 0.005, …, 1e-12, rounded down.
_THRESHOLDS = np.floor(-100 * ndtri(np.outer([0.5, 2.5], 0.1 ** np.arange(2, 13)))) / 100
_LOSING_ONE_DIRECTION = (
    2  # the selection ratio that allows for one of the two signs going unpublished
)
_BARELY_FITTING_SHARE = 0.8  # of the DKW radius; a true class seldom stays this far from the data
_SMALLEST_GAP = 0.3  # above the cutoff; a threshold nearer to it hardly distorts the sample
_SURPRISING_ABSENCE = 10  # expected results, none of which is there
_CLEARLY_NONSIGNIFICANT = 1.645  # p = 0.1; lists of significant results often hold marginal ones
_STRAY_SHARE = 0.02  # of clearly non-significant results, which such a list may hold by mistake

_IF_AWAY_FROM_ZERO = (
    "Assuming that most are near zero (normal-scale or unimodal) can then understate power, and "
    'show publication bias where there is none. Rely on the class that does not (`prior="all"`).'
)
_ONE_DIRECTION = Note.warning(
    "one-direction",
    "nearly all significant results point one way, so true effects may cluster away from zero. "
    + _IF_AWAY_FROM_ZERO,
)
_UNCLEAR_DIRECTION = Note.warning(
    "one-direction",
    "the signs of these results do not tell whether true effects cluster away from zero, as they "
    f"may if all test one hypothesis. {_IF_AWAY_FROM_ZERO}",
)
_ONE_SIDED = Note(
    "one-sided",
    "If significant results in one of the two directions tend to go unpublished, power and "
    "replication are overstated. `selection_ratio=2` allows for that.",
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


def doubts(problem: Problem) -> tuple[Note, ...]:
    """Return the notes that apply to any answer about the prior, by any method."""
    notes = direction_notes(problem) + _threshold_notes(problem)
    if problem.model == "normal":
        notes += contradictions(problem.as_written or problem.published, problem.assumptions)
    return notes


def direction_notes(problem: Problem) -> tuple[Note, ...]:
    """Say what can go wrong if the significant results point one way."""
    if problem.model != "normal" or not problem.published.direction:  # counts have no signs
        return ()
    warning = _UNCLEAR_DIRECTION if problem.published.direction_is_guess else _ONE_DIRECTION
    notes = (warning,) if problem.tilted.dictionary.name in ZERO_CENTRED else ()
    if problem.assumptions.selection_ratio < _LOSING_ONE_DIRECTION:
        return (*notes, _ONE_SIDED)
    return notes


def fit_notes(problem: Problem, level: float) -> tuple[Note, ...]:
    """Warn if even the closest prior is nearly as far from the data as the band allows."""
    fit = problem.goodness_of_fit(1 - level)
    return (_BARELY_FITS,) if fit.distance >= _BARELY_FITTING_SHARE * fit.radius else ()


def own_threshold(published: Scores, cutoff: float) -> float | None:
    """Return the largest usual threshold below all results, if they begin far above the cutoff."""
    smallest = published.lower[0]
    threshold = float(_THRESHOLDS[smallest >= _THRESHOLDS].max(initial=0))
    if threshold < cutoff + _SMALLEST_GAP:
        return None
    # Count the results just above the gap, and ask how many the gap would hold at their density.
    gap = smallest - cutoff
    end = np.searchsorted(published.lower, smallest + min(gap, 1), "right")
    expected_in_gap = published.count[:end].sum() * max(gap, 1)
    return threshold if expected_in_gap >= _SURPRISING_ABSENCE else None


def _threshold_notes(problem: Problem) -> tuple[Note, ...]:
    """Warn if the results seem to have been collected above a threshold of their own."""
    z = own_threshold(problem.published, problem.assumptions.cutoff)
    if z is None or problem.model != "normal":
        return ()
    text = f"no |z| is below {z:g}. If only results beyond that were collected, use `cutoff={z:g}`."
    return (Note.warning("own-threshold", text),)


def is_significant_only(published: Scores) -> bool:
    """Return whether hardly any result can be clearly non-significant, as if none were sought."""
    nonsignificant = published.count[published.lower < _CLEARLY_NONSIGNIFICANT].sum()
    return bool(nonsignificant < _STRAY_SHARE * published.n)
