"""Bounds on ω, the publication curve, and the carry-over."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from omega import literature, replicate
from pipeline.samples import StoredSample
from selective_eb.model.assumptions import Assumptions
from selective_eb_tools.figures.style import described
from support import ends


@pytest.mark.parametrize("rows", [1, 8])
@pytest.mark.parametrize("omega", [1, 2, 10])
def test_true_bounds_and_the_publication_curve_cover(omega, rows):
    hits = pd.DataFrame(replicate(omega, rows, seed) for seed in range(5))
    assert hits.sum().min() >= 4


def test_a_known_omega_gives_the_binomial_interval():
    """With ω = 1 the EDR is the published share, and its two bounds get a tenth of α each."""
    z = literature(1, 1, 0).lower
    expected = stats.binomtest(int((z >= 1.96).sum()), len(z)).proportion_ci(0.99)
    assert ends(seb.interval(z, "edr", omega=(1, 1))) == pytest.approx(expected, abs=1e-5)
    assert seb.interval(z, "edr", omega=1).upper == pytest.approx(
        stats.binomtest(int((z >= 1.96).sum()), len(z)).proportion_ci(0.98).high, abs=1e-5
    )


@settings(max_examples=8)
@given(st.floats(1, 2), st.floats(2, 5), st.floats(1, 3))
def test_wider_bounds_give_wider_intervals(least, most, factor):
    scores = literature(2, 1, 0)
    inner = seb.interval(scores, "edr", omega=(least, most))
    outer = seb.interval(scores, "edr", omega=(least / factor, most * factor))
    assert outer.lower - 1e-6 <= inner.lower <= inner.upper <= outer.upper + 1e-6


def test_rounding_only_widens():
    z = literature(2, 1, 0).lower
    rounded = seb.Scores.between(np.floor(z * 10) / 10, np.floor(z * 10 + 1) / 10)
    for estimand, at, how in [("edr", None, {"omega": (1, 3)}), ("publication", 0.5, {})]:
        exact, coarse = (seb.interval(s, estimand, at, **how) for s in (z, rounded))
        assert coarse.lower <= exact.lower < exact.upper <= coarse.upper


def test_contradicted_bounds_name_those_that_fit(cli, z, z_file):
    with pytest.raises(seb.ClassRejected) as finding:
        seb.interval(z, "edr", omega=30)
    least, most = pickle.loads(pickle.dumps(finding.value)).omega
    assert least < 1 < most  # nothing was selected
    assert seb.interval(z, "edr", omega=0.99 * most).lower > 0
    with pytest.raises(seb.ClassRejected):
        seb.interval(z, "edr", omega=1.01 * most)
    status, _, said = cli("interval", z_file, "--estimand", "edr", "--omega", "30")
    assert (status, f"to {most:.3g} would fit" in said) == (3, True)


def test_what_is_found_about_publication_ignores_the_bounds(z):
    assert seb.interval(z, "omega", omega=1.2) == seb.interval(z, "omega")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        *(
            (["--omega", text], "--omega takes a lower bound or two")
            for text in ("0", "2,1", "1,2,3", "nan", "x", "inf", "")
        ),
        (["--omega", "1", "--method", "amari"], "or use --method floc"),
        (["--omega", "1", "--method", "likelihood"], "or use --method floc"),
        (["--carry-over", "67"], "such as 0.7"),
        (["--carry-over", "0.5"], "replication and err only"),
    ],
)
def test_refusals(cli, z_file, flags, message):
    status, _, said = cli("interval", z_file, "--estimand", "edr", *flags)
    assert (status, message in said) == (2, True)


def test_both_need_the_non_significant_results(z):
    for estimand, at, how in [("edr", None, {"omega": 1}), ("publication", 0.5, {})]:
        with pytest.raises(seb.InputError, match="no non-significant"):
            seb.interval(z[abs(z) > 2], estimand, at, **how)
    with pytest.raises(seb.InputError, match="`omega=`"):
        seb.Analysis(z, omega=1).npmle()


def test_bounds_are_stored_and_labelled(z, tmp_path):
    assumptions = Assumptions(omega=1)
    StoredSample(seb.Scores.exact(z), assumptions, assumptions.selection).save(tmp_path / "a.npz")
    assert StoredSample.load(tmp_path / "a.npz").assumptions.omega == (1, np.inf)
    assert "ω ≥ 1" in seb.interval(z, "err", omega=1).notes[-1]


def test_the_command_gives_every_stretch(cli, z_file):
    out = cli(
        "interval", z_file, "--estimand", "publication", "--prior", "unimodal", "--format", "json"
    )[1]
    rows = json.loads(out)
    assert [row["stretch"] for row in rows] == [
        "[0, 1)",
        "[1, 1.645)",
        "[1.645, 1.96)",
        "[1.96, 2.1)",
    ]
    assert all(row["lower"] < 1 < row["upper"] for row in rows)


def test_carry_over_against_monte_carlo():
    prior, rng = seb.Dictionary.normals(0, 2), np.random.default_rng(0)
    z = stats.norm.ppf(np.linspace(0.001, 0.999, 500), 0, np.sqrt(5))
    mu = rng.normal(0.8 * 2.5, np.sqrt(0.8), 400_000) * (rng.random(400_000) < 0.6)
    expected = (np.sqrt(2) * mu + rng.normal(size=len(mu)) > 1.96).mean()
    found = seb.interval(z, "replication", 2.5, prior=prior, size=2, carry_over=0.6)
    assert ends(found) == pytest.approx((expected, expected), abs=0.003)


def test_figures_name_the_bounds(z):
    rows = pd.DataFrame([vars(seb.interval(z, "err", omega=o)) for o in ((1, 5), None)])
    assert [described(row).partition(", ")[2] for _, row in rows.iterrows()] == ["1 ≤ ω ≤ 5", ""]
