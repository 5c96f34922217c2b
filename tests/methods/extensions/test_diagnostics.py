"""Data for which an interval would be wrong without a rejection. Each is mended or warned of."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from pipeline.extensions.worlds import WORLDS, one_topic
from real_data import PINNED, real_file
from selective_eb.model.signs import common_direction
from selective_eb_tools.corpora.named import read_field
from support import draw_z

BROAD = seb.Prior(seb.Dictionary.normals(0, [1, 2.5, 5]), [0.5, 0.35, 0.15])
ONE_WAY = draw_z(one_topic(0.5, 0.2), 400, seed=0)


def kinds(result):
    return {note.kind for note in result.notes}


def covers(result, truth):
    return result.lower <= truth <= result.upper


@pytest.mark.parametrize("method", ["floc", "amari", "likelihood"])
@pytest.mark.parametrize("estimand", ["edr", "omega"])
def test_one_direction_is_noted_under_the_zero_centred_classes(method, estimand):
    for prior, expected in [("normal-scale", True), ("unimodal", True), ("all", False)]:
        result = seb.interval(ONE_WAY, estimand, prior=prior, method=method, estimate=False)
        assert ("one-direction" in kinds(result)) == expected


@pytest.mark.parametrize(
    ("columns", "direction"),
    [
        ({"z": ONE_WAY}, 1),
        ({"z": -ONE_WAY}, -1),
        ({"yi": ONE_WAY / 5, "vi": 0.04}, 1),
        ({"lower": np.exp(-(ONE_WAY + 1.96) / 5), "upper": np.exp(-(ONE_WAY - 1.96) / 5)}, -1),
        ({"z": abs(ONE_WAY)}, 0),
        ({"z": abs(ONE_WAY[abs(ONE_WAY) > 1.96])}, 0),
        ({"p": 2 * stats.norm.sf(abs(ONE_WAY))}, 0),
        ({"result": [f"F(1, 80) = {z**2:.2f}" for z in ONE_WAY]}, 0),
        ({"z": draw_z(BROAD, 400, seed=0)}, 0),
    ],
)
def test_only_true_signs_count(columns, direction):
    assert seb.read(pd.DataFrame(columns)).scores.direction == direction


def test_counts_have_no_direction():
    counts = np.random.default_rng(0).poisson(5, 500)
    rates = seb.Dictionary.points([1, 5, 9])
    mean = seb.Estimand.of_prior(lambda rate: rate)
    assert seb.interval(counts, mean, prior=rates, model="poisson").notes == ()


@given(st.lists(st.floats(-9, 9), max_size=60), st.randoms())
def test_a_direction_is_that_of_most_significant_results_in_any_order(values, random):
    z = np.array(values)
    direction = common_direction(z)
    assert direction == common_direction(np.array(random.sample(values, len(values))))
    if direction:
        signs = np.sign(z[abs(z) >= 1.96])
        assert len(signs) >= 6
        assert (signs == direction).mean() >= 0.8


@pytest.mark.parametrize(
    ("name", "direction"),
    [("trials", 0), ("ecology", 0), ("economics", 0), ("intelligence", 1), ("psychotherapy", 1)],
)
def test_the_direction_of_real_corpora(name, direction):
    assert read_field(name, real_file(PINNED[name].file)).scores.direction == direction


def test_publication_of_one_direction_is_noted_and_a_selection_ratio_mends_it():
    world = WORLDS["one-sided-ratio-1"]
    scores, truth = world.draw(30_000, np.random.default_rng(0)), world.value("err", None)
    plain = seb.interval(scores, "err", prior="all")
    mended = seb.interval(scores, "err", prior="all", selection_ratio=2)
    assert (plain.lower > truth, "one-sided" in kinds(plain)) == (True, True)
    assert (covers(mended, truth), "one-sided" in kinds(mended)) == (True, False)


def test_pooling_says_that_a_focal_row_biases_it():
    world = WORLDS["focal-row"]
    result = seb.interval(world.draw(3000, np.random.default_rng(0)), "err")
    assert result.lower > world.value("err", None)
    assert any("published only because one" in note for note in result.notes)


def test_omega_allows_for_a_file_that_is_cut_at_the_upper_cutoff():
    z = draw_z(BROAD, 20_000, seed=0)
    cut, whole = (seb.Analysis(v, upper_cutoff=4, omega=1) for v in (z[abs(z) <= 4], z))
    assert covers(cut.interval("edr"), seb.evaluate(BROAD, "edr"))
    assert covers(cut.interval("omega"), 1)
    assert cut.interval("omega") == whole.interval("omega")


def test_limits_rounded_to_one_make_no_bump_in_publication():
    z = draw_z(BROAD, 20_000, seed=0)
    se = np.random.default_rng(1).lognormal(np.log(0.1), 0.4, len(z))
    limits = pd.DataFrame({"lower": np.exp((z - 1.96) * se), "upper": np.exp((z + 1.96) * se)})
    scores = seb.read(limits.round(2), scale="ratio").scores
    assert scores.count[scores.lower == 1.96].sum() > 100
    assert all(covers(result, 1) for result in seb.interval(scores, "publication", [1.8, 2]))


@pytest.mark.parametrize(("risks", "warned"), [((0.01, 0.1), True), ((0.2, 0.5), False)])
def test_few_events_are_noted_on_every_answer(risks, warned):
    rng = np.random.default_rng(0)
    risk = rng.uniform(*risks, 500)
    counts = {"ai": rng.binomial(100, 1.5 * risk), "ci": rng.binomial(100, risk)}
    scores = seb.read(pd.DataFrame(counts | {"n1i": 100, "n2i": 100})).scores
    assert ("sparse-events" in kinds(seb.interval(scores, "err", prior="all"))) == warned


def test_a_class_that_barely_fits_is_noted():
    # Evenly spaced quantiles of N(μ, 1) fit the narrow class ever worse as μ grows.
    noise = stats.norm.ppf((np.arange(60) + 0.5) / 60)
    noted = {}
    for mu in np.arange(2, 4.5, 0.1):
        analysis = seb.Analysis(mu + noise)
        fit = analysis.goodness_of_fit()
        if fit.fits:
            noted[fit.distance / fit.radius] = "barely-fits" in kinds(analysis.interval("err"))
    assert set(noted.values()) == {False, True}
    assert all(is_noted == (share >= 0.8) for share, is_noted in noted.items())


def test_omega_from_nearly_only_significant_results_is_noted(z):
    assert "significant-only" in kinds(seb.interval(z[abs(z) > 1.9], "omega"))
    assert "significant-only" not in kinds(seb.interval(z, "omega"))
