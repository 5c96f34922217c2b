import numpy as np
import pytest
from scipy import optimize, stats

import selective_eb as seb
from selective_eb.model.tilting import TiltedClass
from selective_eb.solvers.programs import HighsProgram, Solution
from support import draw_z, ends

SCALES = 0.001 * 1.2 ** np.arange(65)


def by_the_paper(z, cutoff, values, weights, lump=0.0):
    """Supplement D.3 for normal scale mixtures, from scipy alone."""
    z = np.sort(np.maximum(abs(z[abs(z) >= cutoff]), lump))
    sd = np.hypot(SCALES, 1)
    selected = 2 * stats.norm.sf(cutoff / sd)
    cdf = 1 - 2 * stats.norm.sf(z[:, None] / sd) / selected
    gap = cdf - (np.searchsorted(z, z, side="right") / len(z))[:, None]
    rows = np.vstack([gap, -gap]) - np.sqrt(np.log(2 / 0.05) / (2 * len(z)))
    d = weights / selected
    return [
        s * optimize.linprog(s * values * d, rows, 0 * rows[:, 0], [d], [1]).fun for s in (1, -1)
    ]


@pytest.mark.parametrize("at", [0, 2.22, 8])
@pytest.mark.parametrize(
    ("cutoff", "lump", "decimals"), [(2.1, None, 9), (2.1, None, 1), (0, 1, 9)]
)
def test_ends_match_the_plain_linear_program(z, at, cutoff, lump, decimals):
    z = z[:900].round(decimals)  # one decimal makes heavy ties
    shrink = SCALES**2 / (1 + SCALES**2)
    values = stats.norm.sf((1.96 - shrink * at) / np.sqrt(1 + shrink))
    density = stats.norm.pdf(at, 0, np.hypot(SCALES, 1))
    found = seb.interval(z, "replication", at, cutoff=cutoff, lump_below=lump, grid="paper")
    expected = by_the_paper(z, cutoff, values, density, lump or 0)
    assert ends(found) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("prior", ["normal-scale", "unimodal", "all"])
def test_extremal_priors_attain_the_ends(z, prior):
    found = seb.interval(z, "posterior-mean", -2.22, prior=prior, level=0.9)
    assert (found.level, found.method, found.n) == (0.9, "floc", (abs(z) >= 2.1).sum())
    attained = [
        seb.evaluate(g, "posterior-mean", -2.22) for g in (found.lower_prior, found.upper_prior)
    ]
    assert found.lower <= attained[0] < attained[1] <= found.upper
    assert attained == pytest.approx(ends(found), abs=1e-6)


def test_warm_starts_do_not_change_the_answer(z):
    points = [8, 0, 3.3, 1]
    for warm, at in zip(
        seb.interval(z, "future-coverage", points, prior="all"), points, strict=True
    ):
        cold = seb.interval(z, "future-coverage", at, prior="all")
        assert ends(warm) == pytest.approx(ends(cold), abs=1e-6)


def test_one_result_says_nothing():
    assert ends(seb.interval([3.0], "power-at-least", 0.8, prior="zcurve")) == pytest.approx((0, 1))


def test_sign_agreement_at_zero_is_a_half(z):
    assert ends(seb.interval(z, "sign-agreement", 0)) == pytest.approx((0.5, 0.5))


def test_a_dictionary_of_one_prior_gives_its_value():
    truth = seb.Prior(seb.Dictionary.normals(0, 2), [1])
    found = seb.interval(draw_z(truth, 500, 0), "posterior-mean", 3, prior=truth.dictionary)
    assert ends(found) == pytest.approx((2.4, 2.4))


def test_a_misfit_is_a_finding():
    z = draw_z(seb.Prior(seb.Dictionary.points(5), [1]), 2000, 0)
    with pytest.raises(
        seb.ClassRejected, match=r"misfit.*sampling error.*columns may be wrong.*rounded"
    ) as caught:
        seb.interval(z, "edr")
    assert caught.value.radius == pytest.approx(np.sqrt(np.log(40) / (2 * (z >= 2.1).sum())))
    assert caught.value.distance > caught.value.radius
    assert seb.interval(z, "edr", prior="all").upper > 0.99


def test_the_distance_of_a_single_prior_is_the_kolmogorov_statistic():
    z = np.sort(abs(np.random.default_rng(0).normal(0, 3, 800)))
    fit = seb.Analysis(z, prior=seb.Dictionary.points(0), cutoff=0).goodness_of_fit()
    gaps = abs(stats.halfnorm.cdf(z) - np.arange(1, 801) / 800)
    assert (fit.fits, fit.where) == (False, z[gaps.argmax()])
    assert fit.distance == pytest.approx(gaps.max())


def test_beyond_the_grid_comes_with_a_note(z):
    near, far = seb.interval(z, "future-coverage", [8, 12], prior="all", grid="paper")
    assert not near.notes
    assert "grid" in far.notes[0]


def test_a_solver_that_stops_early_yields_no_interval(z, monkeypatch):
    analysis = seb.Analysis(z)
    analysis.goodness_of_fit()
    monkeypatch.setattr(HighsProgram, "minimize", lambda self, cost: Solution(self.weights, cost))
    with pytest.raises(seb.SolverError):
        analysis.interval("replication", 2.22)


@pytest.mark.parametrize(
    ("data", "arguments", "message"),
    [
        ([0.5, 1.0], {}, "None of the 2 results"),
        ([], {}, "None of the 0 results"),
        ([3, np.nan], {}, r"z\[1\] is nan"),
        ([[3, 4]], {}, "one-dimensional"),
        ([3], {"level": 95}, "between 0 and 1"),
        ([3], {"prior": "flat"}, "Choose from: normal-scale"),
        ([3], {"cutoff": 4, "upper_cutoff": 3}, "cutoff < upper cutoff"),
        ([3], {"lump_below": 1}, "Cannot lump"),
        ([3], {"at": None}, "needs a z-score"),
        ([3], {"estimand": "edr"}, "single number"),
        ([3], {"estimand": "power-at-least", "at": 80}, "needs a power"),
        ([3.5], {"model": "poisson"}, "Dictionary.points"),
    ],
)
def test_bad_input_is_explained(data, arguments, message):
    with pytest.raises(seb.InputError, match=message):
        seb.interval(data, **({"estimand": "replication", "at": 2} | arguments))


def hits(method, replicates):
    truth = seb.Prior(seb.Dictionary.normals(0, [1.6, 6.5]), [0.93, 0.07])
    power = truth.weights @ (2 * stats.norm.sf(1.96 / np.hypot([1.6, 6.5], 1)))
    found = [
        seb.interval(draw_z(truth, 30_000, s), "edr", method=method) for s in range(replicates)
    ]
    return sum(i.lower <= power <= i.upper for i in found)


@pytest.mark.parametrize("method", ["floc", "amari"])
def test_coverage(method):
    assert hits(method, 40) >= stats.binom.ppf(0.001, 40, 0.95)


def test_coverage_fails_without_tilting(monkeypatch):
    monkeypatch.setattr(TiltedClass, "tilt_ratio", lambda self, ratio: ratio)
    assert hits("floc", 10) <= 2


def test_a_posterior_mean_that_nears_the_end_of_the_grid_says_so():
    near, far = seb.interval(
        [2.5, 2.6, 3, 3.2] * 10, "posterior-mean", [1, -8], prior="all", grid="paper"
    )
    assert far.lower == pytest.approx(-12, abs=0.1)
    assert "grid" in far.notes[0]
    assert near.notes == ()
