"""How often a later result is stronger than an earlier one, with a jackknife over studies.

Take all pairs of results that come from different studies and have different positions, such as
years or two groups. The estimand is the share of pairs in which the later result has the larger
|z|, with ties counted half. For two groups this is the Mann–Whitney statistic, and for years it is
Somers' D rescaled to lie between 0 and 1.

Its expectation is a half if the groups have the same prior, and publication does not depend on |z|
within the selection set. If w is the square of a study's number of pairs, Student's t has (Σw)² /
Σw² − 1 degrees of freedom. The interval is formed on the logit scale, since a symmetric one covers
too rarely where the share is far from a half.

A pair of inexact results that cannot be ordered counts half in the estimate, but against each
limit. A result that straddles a cutoff is kept only where that widens the interval.
"""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, stdtrit

from selective_eb.arrays import Array
from selective_eb.model.selection import Selection


@dataclass(frozen=True, eq=False)
class Ranked:
    """The results that may lie in the selection set, in ascending order of their smallest |z|."""

    row: Array  # the position in the input
    smallest: Array  # the rank of the smallest |z| that the result can have
    largest: Array
    is_certain: Array  # to lie in the selection set
    study: Array

    @staticmethod
    def of(lower: Array, upper: Array, study: Array, selection: Selection) -> "Ranked":
        """Rank results whose |z| lies between `lower` and `upper`."""
        # As in `Scores`, intervals are open, so that two which only touch can be ordered.
        smallest = np.maximum(np.nextafter(lower, upper), selection.cutoff)
        largest = np.minimum(np.nextafter(upper, lower), selection.upper_cutoff)
        is_certain = (lower >= selection.cutoff) & (upper <= selection.upper_cutoff)
        row = np.flatnonzero(is_certain | (smallest <= largest))
        row = row[np.argsort(smallest[row])]
        ranks = np.unique([smallest[row], largest[row]], return_inverse=True)[1].reshape(2, -1)
        return Ranked(row, ranks[0], ranks[1], is_certain[row], study[row])

    @property
    def is_exact(self) -> bool:
        """Whether every result is an exact value in the selection set."""
        return bool(self.is_certain.all() and np.array_equal(self.smallest, self.largest))

    def subset(self, keep: Array) -> "Ranked":
        """Return the results that `keep` selects, as a mask or by position."""
        return replace(self, **{f.name: getattr(self, f.name)[keep] for f in fields(self)})


class Strength(NamedTuple):
    """The share of pairs in which the later result is stronger, and its confidence limits."""

    estimate: float
    lower: float
    upper: float
    lower_as_ties: float | None = None  # the limits if pairs that cannot be ordered were ties
    upper_as_ties: float | None = None


def share_stronger(results: Ranked, position: Array, level: float) -> Strength:
    """Estimate the share. Positions are integers from 0.

    In the estimate, a pair that cannot be ordered counts half. In each limit it counts against that
    limit, so the interval allows for any values within the rounded or censored results.
    """
    if results.is_exact:
        wins, pairs = _pair_sums(results, position)
        return Strength(*_jackknife(wins, pairs, results.study, level))
    backwards, certain = position.max() - position, results.subset(results.is_certain)
    wins, pairs = _pair_sums(certain, position[results.is_certain])
    losses, _ = _pair_sums(certain, backwards[results.is_certain])
    estimate, low, high = _jackknife((wins + pairs - losses) / 2, pairs, certain.study, level)
    lower = min(_lower_limit(results, position, level), low)
    upper = max(1 - _lower_limit(results, backwards, level), high)
    return Strength(estimate, lower, upper, low, high)


def _lower_limit(results: Ranked, position: Array, level: float) -> float:
    wins, pairs = _pair_sums(results, position)
    # A result that straddles a cutoff stays only if it lowers the share.
    keep = results.is_certain | (wins * pairs.sum() <= pairs * wins.sum())
    if not keep.all():
        results = results.subset(keep)
        wins, pairs = _pair_sums(results, position[keep])
    return _jackknife(wins, pairs, results.study, level)[1]


def _jackknife(wins: Array, pairs: Array, study: Array, level: float) -> tuple[float, float, float]:
    """Leave out each study in turn. Each pair is in the sums twice, once for each result."""
    wins, pairs = np.bincount(study, wins), np.bincount(study, pairs)
    wins, pairs = wins[pairs > 0], pairs[pairs > 0]
    estimate = float(wins.sum() / pairs.sum())
    if 2 * pairs.max() == pairs.sum():  # one study is in every pair
        return estimate, 0.0, 1.0
    without = (wins.sum() - 2 * wins) / (pairs.sum() - 2 * pairs)
    error = np.sqrt((len(pairs) - 1) * without.var())
    effective_studies = (pairs**2).sum() ** 2 / (pairs**4).sum()  # Satterthwaite's approximation
    if error < 1e-12:
        # All pairs agree. The chance of that in independent pairs of studies bounds the share.
        bound = float(((1 - level) / 2) ** (2 / effective_studies))
        return estimate, estimate * bound, 1 - (1 - estimate) * bound
    # On the logit scale, the interval still covers when the share is far from one half.
    margin = stdtrit(effective_studies - 1, (1 + level) / 2) * error / (estimate * (1 - estimate))
    return estimate, float(expit(logit(estimate) - margin)), float(expit(logit(estimate) + margin))


def _pair_sums(results: Ranked, position: Array) -> Array:
    """For each result, count its pairs in which the later is surely stronger, and all its pairs."""
    sums = _sums_within(np.zeros_like(position), position, results)
    # Pairs from one study do not count. They exist only where a study has several positions.
    some_position = np.zeros(results.study.max() + 1, dtype=position.dtype)
    some_position[results.study] = position
    is_spread = np.bincount(results.study, position != some_position[results.study]) > 0
    if (rows := is_spread[results.study]).any():
        sums[:, rows] -= _sums_within(results.study[rows], position[rows], results.subset(rows))
    return sums


def _sums_within(stratum: Array, position: Array, results: Ranked) -> Array:
    """Compute the same sums over the pairs within each stratum, without listing the pairs.

    Two positions first differ in one binary digit. So for each digit, the results that agree in all
    higher digits form a block, in which those with a 0 come before those with a 1.
    """
    sums = np.zeros((2, len(position)))
    ranks, positions = results.largest.max() + 1, position.max() + 1
    for digit in range(int(position.max()).bit_length()):
        block = stratum * positions + (position >> (digit + 1))
        is_later = (position >> digit) & 1 == 1
        earlier, earlier_keys = _sorted_keys(~is_later, block, results.largest, ranks)
        later, later_keys = _sorted_keys(is_later, block, results.smallest, ranks)
        sums[:, later] += _count_below(later_keys, earlier_keys, ranks)
        below, partners = _count_below(earlier_keys, later_keys, ranks)
        sums[:, earlier] += partners - below, partners
    return sums


def _sorted_keys(chosen: Array, block: Array, rank: Array, ranks: int) -> tuple[Array, Array]:
    """Return the chosen rows in order of block and rank, with one integer for those two."""
    rows = np.flatnonzero(chosen)
    keys = block[rows] * ranks + rank[rows]
    order = np.argsort(keys, kind="stable")  # quick, as the rows are nearly in order
    return rows[order], keys[order]


def _count_below(keys: Array, others: Array, ranks: int) -> tuple[Array, Array]:
    """For each key, count the others of its block that rank lower (ties half), and all of them."""
    start = keys - keys % ranks
    first, last = np.searchsorted(others, start), np.searchsorted(others, start + ranks)
    place = (np.searchsorted(others, keys) + np.searchsorted(others, keys, "right")) / 2
    return place - first, last - first
