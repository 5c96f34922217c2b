"""Our code against the authors' own, whose intervals are in reference/authors.csv."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from pipeline.agreement import STANDIN, beside_the_authors, standin_scores
from pipeline.authors import AMARI_GAP, AUTHORS_POSTERIOR_MEAN
from real_data import trials
from selective_eb.methods.band import empirical_band
from selective_eb.model.selection import Selection, truncate
from support import ROOT

THEIRS = pd.read_csv(ROOT / "reference/authors.csv")


def trials_to_six_decimals():
    """As their code was given them. Rounding changes the ties, and with them the band's points."""
    return np.repeat(trials().lower, trials().count).round(6)


@pytest.mark.parametrize(
    ("data", "scores"), [(STANDIN, standin_scores), ("trials", trials_to_six_decimals)]
)
def test_every_interval_of_their_code_comes_back(data, scores):
    both = beside_the_authors(scores(), THEIRS[THEIRS["data"] == data])
    assert len(both) == len(THEIRS) / 2 == 77
    width = both["upper"] - both["lower"]
    gap = np.maximum(*((both[f"ours_{e}"] - both[e]).abs() for e in ("lower", "upper"))) / width
    is_floc, is_power = both["method"] == "floc", both["estimand"].str.startswith("power")
    assert gap[is_floc & ~is_power].max() < 1e-4
    assert gap[is_floc & is_power].max() < 1e-3
    # The report's allowance for AMARI is the measured gap, and not much more.
    assert AMARI_GAP / 2 < gap[~is_floc].max() < AMARI_GAP
    assert both["agrees"].all()


def test_other_data_do_not_agree(z):
    theirs = THEIRS.query("data == @STANDIN and prior == 'normal-scale' and method == 'floc'")
    assert not beside_the_authors(z, theirs)["agrees"].any()


def test_their_posterior_mean_is_wrong_for_a_shifted_component():
    prior, z = seb.Prior(seb.Dictionary.normals([0, 2], 0.05), [0.5, 0.5]), 2.221
    mu = np.linspace(-3, 3, 60_001)
    density = stats.norm.pdf(mu[:, None], [0, 2], 0.05).sum(axis=1)
    posterior = (density + density[::-1]) * stats.norm.pdf(z - mu)
    by_quadrature = posterior @ mu / posterior.sum()
    assert by_quadrature == pytest.approx(1.70, abs=0.005)
    assert seb.evaluate(prior, "posterior-mean", z) == pytest.approx(by_quadrature)
    for sign in (1, -1):
        theirs = seb.evaluate(prior, AUTHORS_POSTERIOR_MEAN, sign * z)
        assert theirs == pytest.approx(sign * 1.84, abs=0.005)


@given(st.floats(0.1, 5), st.floats(0.1, 5), st.floats(-6, 6))
def test_their_posterior_mean_is_right_for_centred_components(first, second, z):
    prior = seb.Prior(seb.Dictionary.normals(0, [first, second]), [0.3, 0.7])
    right = seb.evaluate(prior, "posterior-mean", z)
    assert seb.evaluate(prior, AUTHORS_POSTERIOR_MEAN, z) == pytest.approx(right)


def test_their_version_is_not_in_the_library():
    with pytest.raises(seb.InputError, match="Unknown estimand"):
        seb.interval([2.5, 3], AUTHORS_POSTERIOR_MEAN.name, 2)


@given(st.sampled_from([1, 1010, 1011, 2001, 2002, 3001, 3002]) | st.integers(1, 9000))
def test_the_band_is_checked_at_their_points(m):
    values = 3 + np.arange(1, m + 1) / 1024
    ranks = range(1, m + 1)
    if m > 1010:
        ranks = [1, *range(2, m, (m - 2) // 1000), m]
    sample = truncate(seb.Scores.exact([0.5, *values, *values[::3]]), Selection())
    assert empirical_band(sample, "paper").points.tolist() == [3 + k / 1024 for k in ranks]
