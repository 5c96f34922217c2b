"""Results known only as intervals."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import selective_eb as seb
from rounding import replicate
from selective_eb.methods.band import empirical_band
from selective_eb.model.selection import Selection, truncate
from support import ends

sizes = st.integers(0, 12).map(lambda k: k / 2)
results = st.tuples(sizes, sizes | st.just(np.inf), st.floats(0.01, 0.99))


@given(st.lists(results, min_size=1, max_size=30), st.sampled_from([np.inf, 5.0]))
def test_the_band_holds_every_sample_that_the_intervals_allow(rows, upper_cutoff):
    lower, length, place = np.array(rows).T
    truth = lower + place * np.minimum(length, 9)
    scores, selection = seb.Scores.between(lower, lower + length), Selection(2, upper_cutoff)
    assume(selection.inside(scores).n)
    band = empirical_band(truncate(scores, selection))
    selected = truth[(truth >= 2) & (truth <= upper_cutoff)]
    cdf = (selected <= band.points[:, None]).mean(axis=1)
    assert (band.lower <= cdf + 1e-12).all()
    assert (cdf <= band.upper + 1e-12).all()
    assert band.n <= len(selected)


@given(st.lists(st.floats(2.1, 9).map(lambda z: round(z + 0.05, 1)), min_size=1, max_size=40))
def test_exact_data_give_the_empirical_distribution(values):
    band = empirical_band(
        truncate(seb.Scores.between(values, values, [1] * len(values)), Selection())
    )
    assert band.points.tolist() == sorted(set(values))
    cdf = (np.array(values) <= band.points[:, None]).mean(axis=1)
    assert band.lower.tolist() == band.upper.tolist() == pytest.approx(cdf)


def test_a_straddler_counts_whichever_way_is_worse():
    scores = seb.Scores.between([2.0, 2.5, 3.0], [2.7, 2.5, 3.0])
    band = empirical_band(truncate(scores, Selection(2.1)))
    at = band.points.tolist().index(2.5)
    assert (band.lower[at], band.upper[at], band.n) == (1 / 3, 2 / 3, 2)


def test_bins_are_exact_at_their_edges():
    band = empirical_band(
        truncate(seb.Scores.between([1, 2, 3], [2, 3, np.inf], [9, 6, 4]), Selection(2))
    )
    assert (band.points.tolist(), band.lower.tolist(), band.upper.tolist()) == (
        [2, 3],
        [0, 0.6],
        [0, 0.6],
    )


def test_blurring_only_widens(z):
    size = abs(z[:1500])
    blurred = seb.Scores.between(np.floor(size * 4) / 4, np.floor(size * 4 + 1) / 4)
    (a, b), (c, d) = (ends(seb.interval(x, "replication", 2.22)) for x in (blurred, size))
    assert a < c < d < b


def test_rounded_p_values_cover_by_default_and_not_at_face_value():
    outcomes = [replicate(seed) for seed in range(10)]
    assert sum(outcome["default"] == "covered" for outcome in outcomes) >= 9
    assert sum(outcome["face value"] == "covered" for outcome in outcomes) <= 2
