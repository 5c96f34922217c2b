"""The probability of publication in a stretch of |z| below the cutoff, relative to that in S.

As for ω, Bayes' rule gives it as a ratio of two odds:

    P(stretch | published) / P(S | published),   divided by   P_G(stretch) / P_G(S).

The first is estimated from the published results, and the second is a functional of the prior.

The first gets Clopper and Pearson's interval, and each of the two has the level 1 − α/2. So the
guarantee holds for each stretch on its own. The stretches end at 1, 1.645, 1.96 and the cutoff. A
result at exactly 1.96 is counted on whichever side widens the interval.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.estimands.base import Estimand
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.extensions.binomial import clopper_pearson
from selective_eb.methods.extensions.clusters import Clusters
from selective_eb.methods.omega import Share, odds, require_both_sides, significant_share
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.model.tilting import Ratio, TiltedClass
from selective_eb.notes import Note

_INNER_EDGES = (1, 1.645, SIGNIFICANT)
_MEANING = Note(
    "publication",
    "The chance of publication is given for each range (stretch) of |z|, relative to that of "
    "the results above the cutoff. This is our addition. The confidence level applies to each "
    "range separately.",
)


def stretches(published: Scores, selection: Selection) -> list[tuple[float, float]]:
    """Divide the range below the cutoff. For a histogram, the nearest bin edges are used."""
    edges = np.append(0, published.nearest_bin_edges(np.array(_INNER_EDGES)))
    return list(pairwise(sorted({*edges[edges < selection.cutoff].tolist(), selection.cutoff})))


def stretch_at(published: Scores, selection: Selection, z: float) -> tuple[float, float]:
    """Return the stretch that holds |z|."""
    require_both_sides(published, "estimate the probability of publication")
    for low, high in stretches(published, selection):
        if low <= abs(z) < high:
            return low, high
    raise InputError(
        f"publication needs a |z| below the cutoff {selection.cutoff:g}, not {z:g}. It is 1 from "
        "there on, by assumption."
    )


def relative_probability(
    published: Scores,
    selection: Selection,
    low: float,
    high: float,
    alpha: float,
    functional: Callable[[Estimand], Endpoints],
) -> Endpoints:
    """Divide the intervals for the two odds. At level 1 − α each, they give level 1 − 2α.

    `functional` returns the interval for a functional of the prior, at level 1 − α.
    """
    after = _published_odds(published, selection, low, high, alpha)
    before = functional(_prior_odds(low, high))
    lower = after.lower / before.upper if before.upper > 0 else 0
    upper = after.upper / before.lower if before.lower > 0 else math.inf
    estimate = None
    if after.estimate is not None and before.estimate:
        estimate = after.estimate / before.estimate
    return Endpoints(lower, upper, notes=(*before.notes, _MEANING), estimate=estimate)


def missing_per_result(published: Scores, lower: float, upper: float) -> tuple[float, float]:
    """Convert limits for ω₂ into the number of missing results for each published one.

    If every significant result was published, there were 1 + ω₂ results for each of those.
    """
    share = significant_share(published)
    return max(share.lower * (1 + lower) - 1, 0.0), max(share.upper * (1 + upper) - 1, 0.0)


def _prior_odds(low: float, high: float) -> Estimand:
    """Return the estimand P_G(low ≤ |Z| < high) / P_G(|Z| in S)."""

    def definition(tilted: TiltedClass, _: float) -> Ratio:
        in_stretch = tilted.model.probability(tilted.dictionary, low, high)
        in_set = tilted.selection_probability
        return Ratio(in_stretch / in_set, np.log(in_set))

    return Estimand("publication", definition)


def _published_odds(
    published: Scores, selection: Selection, low: float, high: float, alpha: float
) -> Endpoints:
    """Return an interval and an estimate for the odds. Inexact results widen the interval."""
    # A limit that was rounded to 1.00 gives exactly 1.96, but may belong on either side of it.
    largest = published.largest
    smallest = np.where(largest == SIGNIFICANT, np.nextafter(SIGNIFICANT, 0), published.smallest)
    surely_in_stretch = (smallest >= low) & (largest < high)
    possibly_in_stretch = (largest >= low) & (smallest < high)
    surely_selected = (smallest >= selection.cutoff) & (largest <= selection.upper_cutoff)
    possibly_selected = (largest >= selection.cutoff) & (smallest <= selection.upper_cutoff)

    lowest = _share_in_stretch(published, surely_in_stretch, possibly_selected)
    highest = _share_in_stretch(published, possibly_in_stretch, surely_selected)
    lower = odds(clopper_pearson(lowest, alpha).lower)
    upper = odds(clopper_pearson(highest, alpha).upper)
    estimate = odds(lowest.lower) if lowest.lower == highest.upper else None
    return Endpoints(lower, upper, estimate=estimate)


def _share_in_stretch(published: Scores, in_stretch: Array, selected: Array) -> Share:
    """Return the stretch's share of the results that are either in it or selected."""
    either = in_stretch | selected
    n = float(published.weight[either].sum())
    share = float(published.weight[in_stretch].sum()) / n
    if published.is_clustered:
        clusters = Clusters(published, np.select([in_stretch, selected], [1, 2], default=0), 3)
        effect = float(clusters.design_effect(np.array([0, 1 - share, -share])))
        n /= max(effect, n / published.count[either].sum())
    return Share(share, share, n)
