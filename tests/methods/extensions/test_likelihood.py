"""Profile-likelihood intervals."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import selective_eb as seb
from real_data import economics, trials
from selective_eb.methods.extensions.likelihood import LOWEST_COVERAGE, NO_THEOREM
from selective_eb.solvers import profile
from support import ROOT, draw_z, ends


def test_a_plain_proportion_gets_the_binomial_likelihood_interval():
    z = np.random.default_rng(0).normal(np.repeat([0, 30], [70, 30]))
    far_apart = seb.Dictionary.points([0, 30])
    found = seb.interval(z, "power-at-least", 0.8, prior=far_apart, cutoff=0, method="likelihood")

    def excess(p):
        return stats.binom.logpmf(30, 100, p) - stats.binom.logpmf(30, 100, 0.3) - np.log(0.05)

    lower, upper = optimize.brentq(excess, 0.01, 0.3), optimize.brentq(excess, 0.3, 0.99)
    assert lower - 1e-4 < found.lower <= lower < upper <= found.upper < upper + 1e-4
    assert (found.estimate, found.notes[0]) == (pytest.approx(0.3), NO_THEOREM)


@pytest.mark.parametrize(
    ("estimand", "at", "prior"), [("edr", None, "unimodal"), ("posterior-mean", -3, "normal-scale")]
)
def test_cvxpy_agrees(z, estimand, at, prior):
    fast, plain = (
        seb.interval(z, estimand, at, prior=prior, method="likelihood", solver=s, grid="paper")
        for s in ("highs", "clarabel")
    )
    assert ends(fast) == pytest.approx(ends(plain), abs=0.002 * (fast.upper - fast.lower))
    assert seb.evaluate(fast.lower_prior, estimand, at) == pytest.approx(
        fast.lower, abs=fast.gap + 1e-9
    )


def test_counts_and_bins():
    rng, atoms = np.random.default_rng(0), seb.Dictionary.points(np.linspace(0.1, 12, 40))
    counts = rng.poisson(rng.gamma(2, 1, 3000))
    found = seb.interval(
        counts, "posterior-mean", 2, prior=atoms, model="poisson", method="likelihood"
    )
    assert found.lower < (2 + 2) / 2 < found.upper  # the gamma posterior's mean
    truth = seb.Prior(seb.Dictionary.normals(0, 2), [1])
    size = np.floor(abs(draw_z(truth, 5000, 0)) * 4) / 4
    found = seb.interval(
        seb.Scores.between(size, size + 0.25), "err", cutoff=2.25, method="likelihood"
    )
    assert found.lower < seb.evaluate(truth, "err") < found.upper


def test_a_scale_between_two_of_the_grid_is_covered():
    truth = seb.Prior(seb.Dictionary.normals(0, [1.6, 6.5]), [0.93, 0.07])
    z, value = draw_z(truth, 1_000_000, 0), seb.evaluate(truth, "sign-agreement", 2.22)
    fine, coarse = (
        seb.interval(z, "sign-agreement", 2.22, grid=grid, method="likelihood")
        for grid in ("fine", "paper")
    )
    assert coarse.upper < value
    assert fine.lower < value < fine.upper


def test_a_class_that_does_not_fit_gets_no_interval():
    with pytest.raises(seb.ClassRejected):
        seb.interval(
            draw_z(seb.Prior(seb.Dictionary.points(5), [1]), 1500, 0), "edr", method="likelihood"
        )


@pytest.mark.parametrize("cells", [["0.01", "0.02", "0.004"], ["<0.001", "0.0212345", "<0.05"]])
def test_rounded_and_censored_results_are_refused_with_the_reason(cells):
    with pytest.raises(seb.InputError, match="can depend on its value"):
        seb.interval(seb.read(pd.DataFrame({"p": cells * 9})).scores, "edr", method="likelihood")


def test_no_end_is_reported_without_its_proof(z, monkeypatch):
    monkeypatch.setattr(profile, "_is_lower_bound", lambda *_: False)
    monkeypatch.setattr(profile, "_MAX_STEPS", 50)
    with pytest.raises(seb.SolverError, match="could only be placed"):
        seb.interval(z, "err", method="likelihood")


def test_the_caveat_stands_with_the_numbers(cli, z_file):
    for form in ("table", "csv", "json"):
        assert (
            "coverage is not proved"
            in cli(
                "interval",
                z_file,
                "--estimand",
                "err",
                "--method",
                "likelihood",
                "--prior",
                "zcurve,unimodal",
                "--format",
                form,
            )[1]
        )
    assert f"lowest coverage is **{LOWEST_COVERAGE}**" in (ROOT / "docs/choosing.md").read_text()


@pytest.mark.parametrize(("corpus", "count"), [("trials", 21), ("economics", 14)])
def test_a_separate_implementation_agrees(corpus, count):
    scores = trials() if corpus == "trials" else economics("all")
    expected = pd.read_csv(ROOT / "tests/expected/likelihood.csv").query("corpus == @corpus")
    assert len(expected) == count
    for prior, rows in expected.groupby("prior"):
        analysis = seb.Analysis(scores, prior=prior, grid="paper")
        for row in rows.itertuples():
            found = analysis.interval(
                row.estimand, None if np.isnan(row.at) else row.at, method="likelihood"
            )
            assert ends(found) == pytest.approx(
                (row.lower, row.upper), abs=0.03 * (row.upper - row.lower) + 0.001
            ), row
