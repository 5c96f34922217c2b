"""Our further estimands and searches, against Monte Carlo."""

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import selective_eb as seb
from additions import UNEVEN, uneven_publication
from real_data import trials
from support import draw_z, ends

TRUTH = seb.Prior(
    seb.Dictionary.uniforms(-1, 1) + seb.Dictionary.normals([0, 3], [0, 1]), [0.5, 0.2, 0.3]
)


def posterior_draws(prior, at, rng):
    """Of μ, signed so that z is positive."""
    mu = prior.draw(2_000_000, rng)
    z = mu + rng.normal(size=len(mu))
    return (mu * np.sign(z))[abs(abs(z) - at) < 0.03]


@pytest.mark.parametrize("size", [0.5, 4, 400])
def test_a_larger_repeat(size):
    rng = np.random.default_rng(0)
    mu = posterior_draws(TRUTH, 2.2, rng)
    hits = int((np.sqrt(size) * mu + rng.normal(size=len(mu)) > 1.96).sum())
    assert (
        stats.binomtest(hits, len(mu), seb.evaluate(TRUTH, "replication", 2.2, size=size)).pvalue
        > 0.001
    )


def test_the_file_drawer_and_sorics_bound():
    z = draw_z(TRUTH, 1_000_000, 0)
    assert seb.evaluate(TRUTH, "file-drawer") == pytest.approx(
        (abs(z) < 1.96).sum() / (abs(z) >= 1.96).sum(), rel=0.01
    )
    # The bound is attained where every real effect is found.
    sharp, rng = seb.Prior(seb.Dictionary.points([0, 12]), [0.8, 0.2]), np.random.default_rng(1)
    mu = sharp.draw(1_000_000, rng)
    false = (mu[abs(mu + rng.normal(size=len(mu))) >= 1.96] == 0).mean()
    assert seb.evaluate(sharp, "soric-fdr") == pytest.approx(false, abs=0.003)


def test_sorics_bound_follows_the_edr(z):
    edr, bound = (seb.interval(z, name) for name in ("edr", "soric-fdr"))
    assert ends(bound) == pytest.approx(
        [min((1 / x - 1) / 19, 1) for x in ends(edr)[::-1]], abs=1e-6
    )


def test_the_observed_discovery_rate_is_clopper_and_pearsons(z):
    hits, found = int((abs(z) >= 1.96).sum()), seb.interval(z, "odr")
    assert ends(found) == pytest.approx(tuple(stats.binomtest(hits, len(z)).proportion_ci()))
    assert (found.estimate, found.method) == (pytest.approx(hits / len(z)), "binomial")


def test_sized_replication_on_cochrane():
    analysis = seb.Analysis(trials(), prior="unimodal", grid="paper")
    for at, size, expected in [
        (2.22, 0.5, (0.1283, 0.2830)),
        (2.22, 4, (0.2777, 0.8261)),
        (3, 2.5, (0.6162, 0.8647)),
    ]:
        # From a separate implementation, whose band is checked at other points. Its ends for
        # an exact repeat differ from ours by 0.001 too.
        found = analysis.interval("replication", at, size=size)
        assert ends(found) == pytest.approx(expected, abs=1e-3)


def test_the_size_needed_is_the_least_that_is_sure(z):
    analysis = seb.Analysis(z, prior="unimodal")
    size = analysis.size_needed(-3.5)
    smaller, enough = (
        analysis.interval("replication", 3.5, size=size * k).lower for k in (0.98, 1)
    )
    assert smaller < 0.8 <= enough
    assert analysis.size_needed(0.5) is None


def test_the_true_effect_lies_in_its_range_under_every_prior_kept(z):
    analysis, rng = seb.Analysis(z, prior="unimodal"), np.random.default_rng(0)
    lower, upper = ends(analysis.true_effect(3))
    assert seb.Analysis(z, prior="unimodal").true_effect(-3)[:2] == (-upper, -lower)
    for beyond in (lambda mu: mu < lower, lambda mu: mu > upper):
        worst = analysis.interval(
            seb.Estimand.of_posterior(beyond, breaks=[lower, upper]), 3
        ).upper_prior
        outside = beyond(posterior_draws(worst, 3, rng))
        # And it is sharp.
        assert stats.binomtest(int(outside.sum()), len(outside), 0.025).pvalue > 0.001


@pytest.mark.parametrize("favoured", UNEVEN)
def test_a_selection_ratio_restores_coverage(favoured):
    outcomes = [uneven_publication(favoured, seed) for seed in range(5)]
    assert all(outcome[2] == "covered" for outcome in outcomes)
    assert not any(outcome[1] == "covered" for outcome in outcomes)


def test_a_rejected_class_says_which_ratio_would_fit(z):
    heaped = np.append(z, np.random.default_rng(0).uniform(2.1, 2.2, 400))
    with pytest.raises(seb.ClassRejected, match="`selection_ratio=") as finding:
        seb.interval(heaped, "edr")
    ratio = finding.value.selection_ratio
    assert [
        seb.Analysis(heaped, selection_ratio=r).goodness_of_fit().fits
        for r in (ratio / 1.04, ratio)
    ] == [False, True]
    with pytest.raises(seb.InputError, match=r'`method="floc"`|Only F-localization'):
        seb.interval(z, "edr", method="amari", selection_ratio=2)


def test_a_notebook_gets_a_plot_a_table_and_short_prints(z):
    analysis, axes, style = seb.Analysis(z), Figure().subplots(), dict(matplotlib.rcParams)
    assert analysis.plot(axes) is axes
    assert dict(matplotlib.rcParams) == style
    x, fitted = axes.lines[1].get_data()  # after the line at 1.96
    inside = ((abs(z) >= 2.1) & (abs(z) <= 7)).sum()
    assert np.trapezoid(fitted, x) == pytest.approx(inside, rel=0.03)
    assert analysis.summary().loc["err", "upper"] == pytest.approx(seb.interval(z, "err").upper)
    assert all(
        len(repr(thing)) < 200 for thing in (analysis, analysis.npmle(), seb.Scores.exact(z))
    )
