"""Our addition: the chance of publication in a stretch below the cutoff, relative to that in S.

This is ω's idea: the published odds of the stretch against S, over its odds under the prior.
"""

from itertools import pairwise

import numpy as np

from selective_eb.errors import InputError
from selective_eb.methods import omega
from selective_eb.methods.ends import Ends
from selective_eb.methods.ours.clusters import Clusters
from selective_eb.model.estimands import Estimand
from selective_eb.model.sample import SIGNIFICANT, Scores, Selection
from selective_eb.model.tilting import Ratio, TiltedClass

_EDGES = (0, 1, 1.645, SIGNIFICANT)


def stretches(published: Scores, selection: Selection) -> list[tuple[float, float]]:
    """For a histogram they move to the nearest bin edges."""
    edges = np.array(_EDGES)
    edges[1:] = published.at_bin_edges(edges[1:])
    return list(pairwise(sorted({*edges[edges < selection.cutoff].tolist(), selection.cutoff})))


def middles(published: Scores, selection: Selection) -> list[float]:
    return [round((low + high) / 2, 10) for low, high in stretches(published, selection)]


def stretch_at(published: Scores, selection: Selection, z: float) -> tuple[float, float]:
    omega.require_both_sides(published, "publication cannot be had")
    for low, high in stretches(published, selection):
        if low <= abs(z) < high:
            return low, high
    raise InputError(
        f"publication needs a |z| below the cutoff {selection.cutoff:g}, not {z:g}. It is 1 from "
        "there on, by assumption."
    )


def prior_odds(low: float, high: float) -> Estimand:
    def definition(space: TiltedClass, _: float) -> Ratio:
        mass = space.model.probability(space.dictionary, low, high)
        return Ratio(mass / space.selected, np.log(space.selected))

    return Estimand("publication", definition)


def published_odds(
    published: Scores, selection: Selection, low: float, high: float, alpha: float
) -> tuple[Ends, float | None]:
    """With their value, if there is one. Inexact results count against each end in turn."""
    least, most, mass = published.least, published.most, published.mass
    cutoff, top = selection.cutoff, selection.upper_cutoff
    fewest = (least >= low) & (most < high), (most >= cutoff) & (least <= top)
    likeliest = (most >= low) & (least < high), (least >= cutoff) & (most <= top)
    ends, shares = [], []
    for here, selected in (fewest, likeliest):
        n = float(mass[here | selected].sum())
        shares.append(share := float(mass[here].sum()) / n)
        if published.is_clustered:
            clusters = Clusters(published, here + 2 * selected, 3)
            effect = float(clusters.design_effect(np.array([0, 1 - share, -share])))
            n /= max(effect, n / published.count[here | selected].sum())
        ends.append(omega.clopper_pearson(share, share, n, alpha))
    value = omega.odds(shares[0]) if shares[0] == shares[1] else None
    return Ends(omega.odds(ends[0].lower), omega.odds(ends[1].upper)), value
