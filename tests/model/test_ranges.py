"""Estimands over a range of |z|, and the two medians, against closed forms and Monte Carlo."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.special import ndtr
from test_estimands import GIVEN_Z, assert_mean, world  # noqa: F401

import selective_eb as seb
from selective_eb.estimands.catalogue import ESTIMAND_NAMES, ESTIMANDS, takes_range
from selective_eb.estimands.medians import exaggerated_beyond
from selective_eb.estimands.ranges import Between
from selective_eb.model.prior_classes import prior_class
from selective_eb.model.tilting import tilted_class

D = seb.Dictionary
RANGES = [(0, 1), (1.96, 2.58), (1.96, np.inf), (3.29, np.inf), (6, 9)]


def assert_median(value, draws):
    assert_mean(0.5, draws > value)


@pytest.mark.parametrize("between", RANGES)
def test_over_a_range(world, between):  # noqa: F811
    prior, *draws = world
    mu, z, again = (
        each[(between[0] <= abs(draws[1])) & (abs(draws[1]) < between[1])] for each in draws
    )
    for name, event in GIVEN_Z.items():
        assert_mean(seb.evaluate(prior, name, between=between), event(mu, z, again))
    larger_repeat = np.sign(z) * (again + (3**0.5 - 1) * mu) > 1.96
    assert_mean(seb.evaluate(prior, "replication", between=between, size=3), larger_repeat)
    own = seb.Estimand.of_posterior(lambda mu: mu > 1.3, breaks=[1.3])
    assert_mean(seb.evaluate(prior, own, between=between), mu * np.sign(z) > 1.3)
    with np.errstate(divide="ignore"):
        exaggeration = abs(z / mu)
    found = seb.evaluate(prior, "exaggeration", between=between)
    if np.isinf(np.median(exaggeration)):  # most of these effects are exactly zero
        assert found == np.inf
    else:
        assert_median(found, exaggeration)


def test_the_medians_at_a_z_and_over_all_studies(world):  # noqa: F811
    prior, mu, z, _ = world
    near = abs(abs(z) - 2.22) < 0.02
    assert_mean(0.5, abs(z[near]) > seb.evaluate(prior, "exaggeration", 2.22) * abs(mu[near]))
    assert_median(seb.evaluate(prior, "median-power"), ndtr(mu - 1.96) + ndtr(-mu - 1.96))


def test_every_estimand_that_takes_a_range_is_checked():
    assert set(filter(takes_range, ESTIMAND_NAMES)) == {*GIVEN_Z, "exaggeration"}


def of_each_component(estimand, between, prior="all", grid="fine"):
    tilted = tilted_class(prior_class(prior, grid), None, np.inf, "normal")
    return tilted, estimand.ratio(tilted, Between(*between))


@pytest.mark.parametrize("grid", ["fine", "paper"])
def test_replication_among_significant_results_is_the_err_under_every_component(grid):
    tilted, found = of_each_component(ESTIMANDS["replication"], (1.96, np.inf), grid=grid)
    expected = ESTIMANDS["err"].ratio(tilted, None)
    assert found.values == pytest.approx(expected.values, abs=1e-4)
    assert found.log_denominator == pytest.approx(expected.log_denominator, abs=1e-4)


def joint(mu, between, lower, upper):
    """P(lower < Z < upper and |Z| in the range), given μ."""
    low, high = between
    return sum(
        np.maximum(ndtr(np.minimum(b, upper) - mu) - ndtr(np.maximum(a, lower) - mu), 0)
        for a, b in [(low, high), (-high, -low)]
    )


@given(st.floats(0, 4), st.one_of(st.floats(0.01, 5), st.just(np.inf)), st.floats(0.3, 50))
def test_jumps_are_integrated_exactly_under_point_masses(low, width, x):
    between, mu = (low, low + width), np.linspace(0.001, 6, 23)
    total = joint(mu, between, -np.inf, np.inf)
    found = of_each_component(ESTIMANDS["conditional-coverage"], between, D.points(mu))[1]
    assert found.values == pytest.approx(joint(mu, between, mu - 1.96, mu + 1.96) / total, abs=1e-4)
    found = of_each_component(exaggerated_beyond(x), between, D.points(mu))[1]
    assert found.values == pytest.approx(1 - joint(mu, between, -x * mu, x * mu) / total, abs=1e-4)


@pytest.mark.parametrize("scale", [0.001, 0.03, 0.4, 3, 100])
@pytest.mark.parametrize("shape", ["normal", "uniform"])
@pytest.mark.parametrize("between", [(1.96, 2.58), (1.96, np.inf)])
def test_jumps_under_narrow_and_wide_components(scale, shape, between):
    dictionary = D.normals(0, scale) if shape == "normal" else D.uniforms(-scale, scale)
    mu = np.linspace(0, 8 * scale if shape == "normal" else scale, 400_001)
    density = stats.norm.pdf(mu, 0, scale) if shape == "normal" else 1

    def share(lower, upper):
        inside, total = joint(mu, between, lower, upper), joint(mu, between, -np.inf, np.inf)
        return integrate.trapezoid(density * inside) / integrate.trapezoid(density * total)

    prior = seb.Prior(dictionary, [1])
    found = seb.evaluate(prior, "conditional-coverage", between=between)
    assert found == pytest.approx(share(mu - 1.96, mu + 1.96), abs=2e-4)
    for x in (0.9, 1.1, 2, 100):
        found = seb.evaluate(prior, exaggerated_beyond(x), between=between)
        assert found == pytest.approx(1 - share(-x * mu, x * mu), abs=2e-4)


@pytest.mark.parametrize("low", [2, 30, 5000])
def test_a_range_far_out_in_the_tail(low):
    """Under N(0, 1), the posterior mean is z / 2, and Z is N(0, 2)."""
    expected = 2**0.5 * np.exp(stats.norm.logpdf(low / 2**0.5) - stats.norm.logsf(low / 2**0.5)) / 2
    found = seb.evaluate(seb.Prior(D.normals(0, 1), [1]), "posterior-mean", between=low)
    assert found == pytest.approx(expected, abs=1e-3)


def test_a_narrow_range_is_its_point():
    prior = seb.Prior(D.normals(0, 2) + D.uniforms(-1, 1), [1, 1])
    for name in [*GIVEN_Z, "exaggeration"]:
        found = seb.evaluate(prior, name, between=(2.5, 2.5 + 1e-7))
        assert found == pytest.approx(seb.evaluate(prior, name, 2.5), rel=1e-5)
