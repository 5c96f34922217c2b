import cvxpy as cp
import numpy as np
import pytest
from scipy import optimize, stats

import selective_eb as seb
from selective_eb.methods.amari import PILOT_REPORTED
from selective_eb.solvers import minimax
from selective_eb.solvers.polytope import Polytope
from support import draw_z, ends

ATOMS = np.arange(7.0)
TRUTH = seb.Prior(seb.Dictionary.points([1, 2, 4]), [0.4, 0.4, 0.2])


def test_a_small_case_matches_the_modulus_problem():
    """The whole interval, from scipy and cvxpy alone."""
    z = abs(draw_z(TRUTH, 1200, 3))
    z = np.sort(z[(z >= 2) & (z <= 6)])
    n = len(z)

    def cdf(t):
        return stats.foldnorm.cdf(np.reshape(t, (-1, 1)), ATOMS) - stats.foldnorm.cdf(2, ATOMS)

    edges = np.linspace(2, 6, 81)
    cells, counts = np.diff(cdf(edges), axis=0) / cdf(6), np.histogram(z, edges)[0]
    target = stats.foldnorm.pdf(3, ATOMS) / cdf(6)[0]
    w, other = cp.Variable(7, nonneg=True), cp.Variable(7, nonneg=True)
    cp.Problem(cp.Maximize(counts @ cp.log(cells @ w)), [cp.sum(w) == 1]).solve("CLARABEL")
    fitted = cells @ w.value

    def pilot(x):
        gap = cdf(z) / cdf(6) @ x - np.arange(1, n + 1) / n
        return [cp.sum(x) == 1, cp.abs(gap) <= np.sqrt(np.log(2 / 0.01) / (2 * n))]

    delta = cp.Parameter(nonneg=True)
    v = np.sqrt(n / fitted)[:, None] * cells @ (w - other)
    close = cp.norm(v) <= delta
    modulus = cp.Problem(cp.Maximize(target @ (w - other)), [close, *pilot(w), *pilot(other)])

    def risk(value):
        delta.value = value
        return -(modulus.solve("CLARABEL") ** 2) / (4 + value**2)

    risk(optimize.minimize_scalar(risk, bounds=(0.01, 6), options={"xatol": 0.005}).x)
    slope, middle = float(close.dual_value), (w.value + other.value) / 2
    q = slope * v.value / delta.value * np.sqrt(n / fitted)
    estimate = q @ (counts / n - cells @ middle) + target @ middle
    bias = (modulus.value - delta.value * slope) / 2
    half = slope * stats.foldnorm.ppf(0.95, abs(bias) / slope)

    found = seb.interval(
        z, "normalized-density", 3, prior="zcurve", cutoff=2, upper_cutoff=6, method="amari"
    )
    assert ends(found) == pytest.approx((estimate - half, estimate + half), abs=0.03 * 2 * half)


@pytest.mark.parametrize("cuts", [1, 2, 200])
def test_the_bias_bound_is_exact_however_early_the_search_stops(cuts, monkeypatch):
    monkeypatch.setattr(minimax, "_MAX_CUTS", cuts)
    rng = np.random.default_rng(0)
    rows, design, target = rng.normal(-0.5, 1, (30, 12)), rng.normal(0, 9, (5, 12)), rng.random(12)
    found = minimax.CuttingPlanes(Polytope(rows), design, "test").estimator(target)
    error = found.u @ design + found.offset - target
    for sign in (1, -1):
        worst = optimize.linprog(sign * error, rows, np.zeros(30), [np.ones(12)], [1]).fun
        assert -worst == pytest.approx(found.bias, abs=1e-8)


@pytest.mark.parametrize("level", [0.95, 0.999])
def test_the_result_lies_in_a_pilot_that_is_surer_than_itself(z, level):
    found = seb.interval(z, "sign-agreement", 2.22, method="amari", level=level)
    pilot = seb.interval(z, "sign-agreement", 2.22, level=max(0.99, 1 - 0.4 * (1 - level)))
    assert pilot.lower - 1e-7 <= found.lower < found.upper <= pilot.upper + 1e-7
    with pytest.raises(seb.InputError, match="pilot_alpha"):
        seb.interval(z, "edr", method="amari", level=level, pilot_alpha=0.1)


def test_a_pilot_of_zero_width(z):
    assert ends(seb.interval(z, "posterior-mean", 0, method="amari")) == pytest.approx((0, 0))


def test_mostly_empty_bins():
    found = seb.interval([2.3, 2.5, 3.1], "replication", 2.22, method="amari", prior="all")
    assert 0 <= found.lower < 0.2 < 0.6 < found.upper <= 1


def test_keeping_nothing_gives_the_pilot_and_says_so():
    # Null values without their top 1.6%: within the band, but plain to a sharper test.
    z = stats.truncnorm.ppf(np.arange(0.5, 3000) / 3000, 0, 2.4)
    settings = {"prior": seb.Dictionary.points([0, 2]), "cutoff": 0}
    found = seb.interval(z, "edr", method="amari", **settings)
    pilot, doubt = found.notes  # these data also contradict a cutoff of 0
    assert (pilot, doubt.kind) == (PILOT_REPORTED, "contradicted")
    assert ends(found) == ends(seb.interval(z, "edr", level=0.99, **settings))


def test_a_histogram_gives_the_answer_of_its_values(z):
    edges = np.append(np.round(np.arange(2.1, 8.01, 0.05), 2), np.inf)
    bins = seb.Scores.between(edges[:-1], edges[1:], np.histogram(abs(z), edges)[0])
    binned, exact = (seb.interval(data, "replication", 3, method="amari") for data in (bins, z))
    assert ends(binned) == pytest.approx(ends(exact), abs=0.05 * (exact.upper - exact.lower))


def test_censored_data_are_refused():
    scores = seb.Scores.between([2.5, 3.3, 2.6], [2.5, np.inf, 2.8])
    with pytest.raises(seb.InputError, match=r"AMARI cannot use.*2 results"):
        seb.interval(scores, "edr", method="amari")


def test_the_pilots_error_rate_is_never_ignored_in_silence(z):
    for method in ("floc", "amari"):
        with pytest.raises(seb.InputError, match="pilot_alpha"):
            seb.interval(z, "edr", method=method, pilot_alpha=7)
    with pytest.warns(seb.SelectiveEBWarning, match="pilot_alpha"):
        unused = seb.interval(z, "edr", pilot_alpha=0.02)
    assert ends(unused) == ends(seb.interval(z, "edr"))
