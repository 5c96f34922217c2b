"""Intervals over ranges of |z|, for the medians, and in the table by p-value."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import selective_eb as seb
from real_data import trials
from selective_eb.methods.extensions.search import PRECISION, just_above_root
from support import ROOT, ends

TRUTH = seb.Prior(seb.Dictionary.normals(0, [1.5, 4]), [0.7, 0.3])  # that of the fixture z


@pytest.mark.parametrize("prior", ["normal-scale", "unimodal"])
def test_real_trials_against_a_separate_implementation(prior):
    analysis = seb.Analysis(trials(), prior=prior)
    expected = pd.read_csv(ROOT / "tests/expected/ranges.csv").query("prior == @prior")
    assert len(expected) == 13
    for row in expected.rename(columns={"from": "low"}).itertuples():
        between = None if np.isnan(row.low) else (row.low, row.to)
        allowed = {"abs": 0.03 * (row.upper - row.lower) + 0.001}
        if row.estimand in ("exaggeration", "median-power"):
            allowed = {"rel": 0.02}
        found = analysis.interval(row.estimand, between=between)
        assert ends(found) == pytest.approx((row.lower, row.upper), **allowed), row


@pytest.mark.parametrize("method", ["floc", "amari", "likelihood"])
def test_every_method_takes_a_range_and_so_does_an_estimand_of_ones_own(z, method):
    analysis = seb.Analysis(z)
    found = analysis.interval("replication", between=1.96, method=method)
    err = analysis.interval("err", method=method)
    assert (*ends(found), found.estimate) == pytest.approx((*ends(err), err.estimate), abs=1e-3)
    assert (found.at, found.between_min, found.between_max) == (None, 1.96, np.inf)
    assert repr(found).startswith("replication for |z| ≥ 1.96: ")

    positive = seb.Estimand.of_posterior(lambda mu: mu > 0)
    own, usual = (
        analysis.interval(each, between=(2, 3), method=method)
        for each in (positive, "sign-agreement")
    )
    assert ends(own) == pytest.approx(ends(usual), abs=1e-3)


def test_the_limits_of_a_median_are_the_extremes_over_the_priors_that_fit(z):
    """With two components, those priors form a segment, on which the median is monotone."""
    analysis = seb.Analysis(z, prior=TRUTH.dictionary)
    edr = analysis.interval("edr")
    for name, where in [
        ("exaggeration", {"between": 1.96}),
        ("exaggeration", {"at": 2.5}),
        ("median-power", {}),
    ]:
        found = analysis.interval(name, **where)
        least, most = sorted(
            seb.evaluate(prior, name, **where) for prior in (edr.lower_prior, edr.upper_prior)
        )
        assert found.lower <= least < found.estimate < most <= found.upper
        assert ends(found) == pytest.approx((least, most), rel=0.01)


def test_a_median_may_be_unbounded():
    noise = stats.norm.isf(np.linspace(0.0001, 0.0178, 50))
    analysis = seb.Analysis(noise)
    assert analysis.interval("exaggeration", between=1.96).upper == np.inf
    assert analysis.interval("median-power").lower == pytest.approx(0.05, abs=1e-5)
    assert seb.interval(np.linspace(20, 90, 50), "median-power").upper == 1


@given(st.floats(-5, 5), st.floats(0.01, 20), st.sampled_from([0, 0.3, 2]), st.floats(-9, 9))
def test_a_search_ends_just_above_the_root_even_if_the_function_has_steps(root, slope, step, guess):
    def f(x):
        return slope * (step * np.floor((x - root) / step) if step else x - root)

    assert 0 <= just_above_root(f, guess) - root <= PRECISION + 1e-12


def test_the_table_holds_the_truth_in_each_cell(z):
    table = seb.Analysis(z).by_p_value()
    assert list(table.index) == ["0.05 to 0.01", "0.01 to 0.001", "below 0.001", "all significant"]
    limits = [(0.05, 0.01), (0.01, 0.001), (0.001, 0), (0.05, 0)]
    for (_, row), p in zip(table.iterrows(), limits, strict=True):
        between = tuple(stats.norm.isf(np.array(p) / 2))
        assert (row["between_min"], row["between_max"]) == pytest.approx(between, abs=1e-4)
        for name in ("exaggeration", "sign_agreement", "conditional_coverage", "replication"):
            truth = seb.evaluate(TRUTH, name.replace("_", "-"), between=between)
            assert row[f"{name}_lower"] < truth < row[f"{name}_upper"]
    assert table["replication_upper"].iloc[0] < table["replication_lower"].iloc[2]


def test_gelman_and_carlins_errors_for_a_known_effect():
    """With μ = 1, a significant result has the wrong sign 0.9% of the time."""
    prior, tails = seb.Prior(seb.Dictionary.points(1), [1]), stats.norm.sf([0.96, 2.96])
    found = seb.evaluate(prior, "sign-agreement", between=1.96)
    assert 1 - found == pytest.approx(tails[1] / tails.sum(), abs=1e-5)
    median = optimize.brentq(lambda x: stats.norm.sf([x - 1, x + 1]).sum() - tails.sum() / 2, 2, 9)
    assert seb.evaluate(prior, "exaggeration", between=1.96) == pytest.approx(median, rel=1e-4)
    for documented in (seb, seb.interval, seb.Analysis.interval, seb.Analysis.by_p_value):
        assert all(name in documented.__doc__ for name in ("type M", "type S"))


def test_a_mean_over_an_unbounded_range_says_that_the_grid_limits_it(z):
    kinds = [
        [note.kind for note in seb.interval(z, "posterior-mean", between=between).notes]
        for between in [(2, 5), 2]
    ]
    assert kinds == [[], ["grid-limit"]]


@pytest.mark.parametrize(
    ("estimand", "options", "message"),
    [
        ("edr", {"between": 2}, "takes no range"),
        ("marginal-density", {"between": (0, 1)}, "takes no range"),
        ("median-power", {"between": 2}, "takes no range"),
        ("publication", {"between": 1}, "takes no range"),
        ("replication", {"between": 2, "at": 3}, "not both"),
        ("replication", {"between": (3, 2)}, "low < high"),
        ("replication", {"between": (-2, 2)}, "0 ≤ low"),
        ("replication", {"between": (1, 2, 3)}, "limits for"),
        ("replication", {"between": "wide"}, "limits for"),
        ("exaggeration", {}, "between=1.96"),
        ("exaggeration", {"between": 2, "method": "amari"}, "only F-localization"),
        ("median-power", {"method": "likelihood"}, "only F-localization"),
        ("exaggeration", {"between": 2, "size": 2}, "replication only"),
    ],
)
def test_bad_requests_are_explained(estimand, options, message):
    with pytest.raises(seb.InputError, match=message):
        seb.interval([2.5, 3, 4], estimand, **options)


def test_the_command_gives_each_estimand_what_it_takes(cli, z, z_file):
    names = "exaggeration,sign-agreement,median-power,power-at-least"
    flags = "--between", "1.96,2.58", "--at", "0.8", "--prior", "unimodal", "--format", "csv"
    rows = pd.read_csv(io.StringIO(cli("interval", z_file, "--estimand", names, *flags)[1]))
    assert rows[["at", "between_max"]].fillna(0).to_numpy().tolist() == [
        [0, 2.58], [0, 2.58], [0, 0], [0.8, 0],
    ]  # fmt: skip
    expected = seb.interval(z, "sign-agreement", between=(1.96, 2.58), prior="unimodal")
    assert tuple(rows.loc[1, ["lower", "upper"]]) == pytest.approx(ends(expected))
    assert "not both" in cli("interval", z_file, "--estimand", "replication", *flags)[2]
    assert "--between 1.96" in cli("interval", z_file, "--estimand", "exaggeration")[2]
