"""Egger's test is the usual one, and stands beside our verdict without ever deciding it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from bias_worlds import World, normal, planned
from selective_eb.baselines.egger import egger
from selective_eb.model.estimates import Estimates
from support import rscript

REGTEST = """
library(metafor)
given <- read.csv("given.csv")
fit <- regtest(given$yi, sei = given$sei, model = "lm")
write.csv(data.frame(t = fit$zval, p = fit$pval), "found.csv")
"""


def table(world, n, seed=0):
    return world.draw(n, np.random.default_rng(seed))[1][["yi", "sei", "study"]]


def egger_on(rows, **options):
    return egger(seb.read(rows, **options).estimates)


@pytest.mark.parametrize("world", [World(normal), World(normal, "step"), World(planned)], ids=str)
def test_independent_rows_match_metafor(world, tmp_path):
    table(world, 60)[["yi", "sei"]].to_csv(tmp_path / "given.csv", index=False)
    (tmp_path / "regtest.R").write_text(REGTEST)
    rscript("regtest.R", packages=["metafor"], cwd=tmp_path)
    expected = pd.read_csv(tmp_path / "found.csv").iloc[0]
    found = seb.conclude(seb.read(tmp_path / "given.csv"), prior="all").small_studies
    assert (found.intercept / found.se, found.p_value) == pytest.approx((expected.t, expected.p))


@pytest.mark.parametrize("per_study", ["one", "all", "pooled"])
def test_clustered_rows_match_the_sandwich_formula(per_study):
    rows = table(World(normal, is_clustered=True), 120)
    x, z = np.column_stack([np.ones(120), 1 / rows["sei"]]), (rows["yi"] / rows["sei"]).to_numpy()
    bread = np.linalg.inv(x.T @ x)
    beta = bread @ x.T @ z
    scores = pd.DataFrame(x * (z - x @ beta)[:, None]).groupby(rows["study"].to_numpy()).sum()
    g = len(scores)
    se = np.sqrt((bread @ (scores.T @ scores).to_numpy() @ bread)[0, 0] * g / (g - 1) * 119 / 118)
    found = egger_on(rows, study="study", per_study=per_study)
    expected = (beta[0], se, 2 * stats.t.sf(abs(beta[0] / se), g - 1), g)
    assert (found.intercept, found.se, found.p_value, found.studies) == pytest.approx(expected)


@given(seed=st.integers(0, 1000), unit=st.floats(1e-3, 1e3), shift=st.floats(-5, 5))
def test_neither_the_unit_nor_a_common_effect_changes_the_test(seed, unit, shift):
    rng = np.random.default_rng(seed)
    se = rng.uniform(0.1, 1, 30)
    value = rng.normal(0, se)
    first = egger(Estimates(value, se, None, ""))
    second = egger(Estimates(-unit * (value + shift), unit * se, None, ""))
    assert (second.p_value, second.intercept) == pytest.approx((first.p_value, -first.intercept))


def test_ratios_are_tested_on_the_log_scale():
    rows = table(World(normal), 60)
    limits = {
        name: np.exp(rows["yi"] + z * rows["sei"])
        for name, z in [("OR", 0), ("lower", -1.96), ("upper", 1.96)]
    }
    expected = egger_on(rows[["yi", "sei"]]).p_value
    assert egger_on(pd.DataFrame(limits)).p_value == pytest.approx(expected, rel=1e-3)


def test_it_does_not_apply_without_a_funnel_or_with_few_studies(z):
    rows = table(World(normal), 60)
    assert seb.conclude(z[:100], prior="all").small_studies is None
    assert seb.read(pd.DataFrame({"z": z[:100]})).estimates is None
    assert egger_on(rows[["yi", "sei"]].head(9)) is None
    assert egger_on(rows[["yi"]].assign(sei=0.2)) is None
    assert egger_on(rows.assign(study=np.arange(60) % 9), study="study", per_study="pooled") is None


def test_asymmetry_without_a_jump_is_told_but_decides_nothing():
    """These samples are planned for their effects, and every result is published."""
    found = seb.conclude(seb.read(table(World(planned), 400)[["yi", "sei"]]), prior="all")
    assert (found.small_studies.p_value < 0.001, found.bias.verdict) == (True, "not shown")
    assert "smaller studies report larger effects" in found.bias.answer
    assert "one possible cause" in found.bias.answer
    assert "metafor" in found.small_print


def test_a_jump_without_asymmetry_is_told_too():
    rng = np.random.default_rng(0)
    se = rng.uniform(0.1, 0.5, 1500)
    z = rng.normal(0, 2, 1500)  # selection on both sides leaves the funnel symmetric
    rows = pd.DataFrame({"yi": z * se, "sei": se})[(abs(z) >= 1.96) | (rng.random(1500) < 0.2)]
    found = seb.conclude(seb.read(rows), prior="all")
    assert (found.small_studies.p_value > 0.05, found.bias.verdict) == (True, "shown")
    assert "Egger's test does not find" in found.bias.answer


def test_one_very_precise_row_cannot_hide_asymmetry():
    rows = table(World(planned), 400)[["yi", "sei"]]
    rows.iloc[0] = 0.4, 1e-5
    found = seb.conclude(seb.read(rows), prior="all")
    assert not (found.small_studies.p_value < 0.05 and found.small_studies.are_larger)
    assert "most precise 1% of the results, smaller studies report larger" in found.bias.answer
