"""The NPMLE, its bootstrap, and z-curve."""

import cvxpy as cp
import numpy as np
import pytest
from scipy import stats

import selective_eb as seb
from selective_eb.solvers import npmle
from support import draw_z, ends


def test_the_npmle_matches_cvxpy(z):
    z, sds = abs(z[abs(z) >= 2.1])[:250], np.array([0.5, 1, 2, 4, 8])
    total = np.hypot(sds, 1)
    selected = 2 * stats.norm.sf(2.1 / total)
    w = cp.Variable(5, nonneg=True)
    likelihood = 2 * stats.norm.pdf(z[:, None], 0, total) / selected
    cp.Problem(cp.Maximize(cp.sum(cp.log(likelihood @ w))), [cp.sum(w) == 1]).solve("CLARABEL")
    fit = seb.Analysis(z, prior=seb.Dictionary.normals(0, sds)).npmle()
    assert fit.gap <= 1e-8
    assert fit.prior.weights == pytest.approx(
        w.value / selected / sum(w.value / selected), abs=1e-3
    )


@pytest.mark.parametrize("prior", ["normal-scale", "unimodal", "all", "zcurve"])
def test_the_npmle_meets_its_condition_despite_outliers(z, prior):
    assert seb.Analysis(np.append(z, [60, 1000]), prior=prior).npmle().gap <= 1e-8


def test_the_npmle_recovers_the_prior_before_selection():
    truth = seb.Prior(seb.Dictionary.points([1, 4]), [0.8, 0.2])
    fit = seb.Analysis(draw_z(truth, 200_000, 0), prior=truth.dictionary).npmle()
    assert fit.prior.weights == pytest.approx([0.8, 0.2], abs=0.005)


def test_resamples_fitted_together_are_each_optimal():
    rng = np.random.default_rng(0)
    likelihood = stats.norm.pdf(np.linspace(0, 6, 40)[:, None], np.linspace(0, 6, 15))
    counts = rng.poisson(0.7, (50, 40))  # many cells are empty
    fits = npmle.refit(likelihood, counts, np.full(15, 1 / 15))
    for seen, weights in zip(counts, fits, strict=True):
        assert (seen / (likelihood @ weights) @ likelihood).max() <= seen.sum() * (1 + 1e-7)


def test_the_bootstrap_of_a_plain_proportion_is_walds_interval():
    rng = np.random.default_rng(0)
    z = rng.normal(np.repeat([0, 20], [700, 300]))
    analysis = seb.Analysis(z, prior=seb.Dictionary.points([0, 20]), cutoff=0)
    found = analysis.bootstrap("power-at-least", 0.8, rng=1)
    half = 1.96 * np.sqrt(0.3 * 0.7 / 1000)
    assert ends(found) == pytest.approx((0.3 - half, 0.3 + half), abs=0.004)
    assert found == analysis.bootstrap("power-at-least", 0.8, rng=1)


def test_zcurve_finds_the_power_of_a_single_effect():
    found = seb.zcurve(draw_z(seb.Prior(seb.Dictionary.points(3), [1]), 20_000, 0), resamples=50)
    assert found.err == pytest.approx(stats.norm.cdf(3 - 1.96), abs=0.015)
    assert found.err_interval[1] - found.err_interval[0] > 0.06  # the package's widening


def test_zcurve_needs_data():
    with pytest.raises(seb.InputError, match="at least 10"):
        seb.zcurve([2.5, 3, 7])


def test_zcurve_floors_its_lower_limits_as_the_package_does():
    null = np.random.default_rng(0).normal(size=4000)
    found = seb.zcurve(null, resamples=50)
    assert (found.err_interval[0], found.edr_interval[0]) == (0.025, 0.05)
