"""Each estimand against Monte Carlo of its definition in the paper, or a closed form."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.special import ndtr

import selective_eb as seb
from selective_eb.estimands.catalogue import ESTIMANDS
from selective_eb.model.prior_classes import PRIOR_CLASSES
from selective_eb.model.sampling import FoldedNormal
from selective_eb.model.selection import Selection
from selective_eb.model.tilting import TiltedClass

D = seb.Dictionary
DRAWS, WINDOW = 3_000_000, 0.02

# Each prior comes with a sampler that shares no code with the library.
PRIORS = {
    "normal-scale": (
        seb.Prior(D.normals(0, [0.8, 4]), [0.5, 0.5]),
        lambda rng, n: rng.normal(0, rng.choice([0.8, 4], n)),
    ),
    "uniform": (
        seb.Prior(D.uniforms([-1, -9], [1, 9]), [0.5, 0.5]),
        lambda rng, n: rng.uniform(-1, 1, n) * rng.choice([1, 9], n),
    ),
    "asymmetric, with an atom at 0": (
        seb.Prior(D.points([0, 7]) + D.normals(-2, 0.5) + D.uniforms(1, 4), [1, 1, 1, 1]),
        lambda rng, n: np.choose(
            rng.integers(4, size=n), [0, 7, rng.normal(-2, 0.5, n), rng.uniform(1, 4, n)]
        ),
    ),
}


@pytest.fixture(scope="module", params=PRIORS)
def world(request):
    prior, sampler = PRIORS[request.param]
    rng = np.random.default_rng(7)
    mu = sampler(rng, DRAWS)
    return prior, mu, mu + rng.normal(size=DRAWS), mu + rng.normal(size=DRAWS)


def assert_mean(value, draws, window_bias=0.0):
    error = max(draws.std(), len(draws) ** -0.5) / np.sqrt(len(draws))
    assert value == pytest.approx(draws.mean(), abs=4.5 * error + window_bias)


GIVEN_Z = {
    "sign-agreement": lambda mu, z, again: mu * z > 0,
    "posterior-mean": lambda mu, z, again: mu * np.sign(z),
    "replication": lambda mu, z, again: (abs(again) > 1.96) & (z * again > 0),
    "future-coverage": lambda mu, z, again: abs(z - again) <= 1.96,
    "effect-replication": lambda mu, z, again: abs(again) >= abs(z),
    "conditional-coverage": lambda mu, z, again: abs(mu - z) <= 1.96,
}


@pytest.mark.parametrize("at", [0, 1, 2.22, 8])
def test_estimands_at_a_z(world, at):
    prior, mu, z, again = world
    near = abs(abs(z) - at) < WINDOW
    width = WINDOW if at == 0 else 2 * WINDOW
    # At 0 the window is one-sided, so its centre is off by WINDOW / 2.
    bias = WINDOW if at == 0 else 1e-3
    for name, event in GIVEN_Z.items():
        assert_mean(seb.evaluate(prior, name, at), event(mu[near], z[near], again[near]), bias)
    assert_mean(seb.evaluate(prior, "marginal-density", at), near / width)
    selected = np.mean((abs(z) >= 2) & (abs(z) <= 6))
    normalized = seb.evaluate(prior, "normalized-density", at, cutoff=2, upper_cutoff=6)
    assert_mean(normalized, near / width / selected, 0.003 * normalized)


def test_estimands_of_power(world):
    prior, mu, z, again = world
    power = np.maximum(stats.norm.sf(1.96 - mu) + stats.norm.cdf(-1.96 - mu), 0.05)
    significant = abs(z) >= 1.96
    assert_mean(seb.evaluate(prior, "power-at-least", 0.8), power >= 0.8)
    for start in (0.05, 0.5):
        assert_mean(
            seb.evaluate(prior, "power-bin", start), (power >= start) & (power < start + 0.05)
        )
    assert_mean(seb.evaluate(prior, "power-bin", 0.95), power >= 0.95)
    assert_mean(seb.evaluate(prior, "edr"), significant)
    assert_mean(seb.evaluate(prior, "err"), GIVEN_Z["replication"](mu, z, again)[significant])
    assert_mean(1 / (1 + seb.evaluate(prior, "omega2")), significant)


def test_every_estimand_has_a_monte_carlo_check():
    others = {"marginal-density", "normalized-density", "power-at-least", "power-bin"}
    in_test_further = ["file-drawer", "soric-fdr"]
    assert set(ESTIMANDS) == {*GIVEN_Z, *others, "edr", "err", "omega2", *in_test_further}


def test_custom_estimands(world):
    prior, mu, z, _ = world
    large = seb.Estimand.of_prior(lambda mu: abs(mu) > 1.3, breaks=[1.3])
    assert_mean(seb.evaluate(prior, large), abs(mu) > 1.3)
    square = seb.Estimand.of_posterior(np.square)
    assert_mean(seb.evaluate(prior, square, 2.22), mu[abs(abs(z) - 2.22) < WINDOW] ** 2, 1e-3)


def test_an_undeclared_jump_is_refused():
    with pytest.raises(seb.InputError, match="breaks"):
        seb.evaluate(PRIORS["uniform"][0], seb.Estimand.of_prior(lambda mu: abs(mu) > 1.3))


@pytest.mark.parametrize("at", [-2.22, 0, 8, 40])
def test_posterior_mean_of_a_normal_prior_is_linear_shrinkage(at):
    prior = seb.Prior(D.normals(0, 2), [1])
    assert seb.evaluate(prior, "posterior-mean", at) == pytest.approx(0.8 * at, abs=1e-12)


def test_a_one_sided_prior_is_symmetrized():
    prior = seb.Prior(D.points(2), [1])
    assert seb.evaluate(prior, "posterior-mean", -0.5) == pytest.approx(-2 * np.tanh(1))


@pytest.mark.parametrize(("half_width", "at"), [(0.001, 2), (3, 2), (3, 40), (117, 8)])
def test_uniform_posteriors_match_scipy(half_width, at):
    posterior = stats.truncnorm(-half_width - at, half_width - at, loc=at)
    prior = seb.Prior(D.uniforms(-half_width, half_width), [1])
    assert seb.evaluate(prior, "posterior-mean", at) == pytest.approx(posterior.mean(), abs=1e-9)
    assert seb.evaluate(prior, "sign-agreement", at) == pytest.approx(posterior.sf(0), abs=1e-9)
    expected, _ = integrate.quad(
        lambda mu: posterior.pdf(mu) * stats.norm.sf(1.96 - mu), *posterior.interval(1 - 1e-12)
    )
    assert seb.evaluate(prior, "replication", at) == pytest.approx(expected, abs=1e-8)


def test_power_bins_hold_every_component_whole():
    for dictionary in PRIOR_CLASSES.values():
        prior = seb.Prior(dictionary, np.ones(len(dictionary)))
        total = sum(seb.evaluate(prior, "power-bin", k / 20) for k in range(1, 20))
        assert total == pytest.approx(1)


def test_dictionaries_have_the_authors_sizes():
    sizes = {name: len(dictionary) for name, dictionary in PRIOR_CLASSES.items()}
    assert sizes == {"normal-scale": 65, "unimodal": 65, "all": 961 + 65, "zcurve": 7}


@given(st.floats(0, 5), st.floats(-6, 6), st.floats(0.1, 4))
def test_a_uniform_with_any_noise_agrees_with_quadrature(noise_sd, lower, width):
    noise_sd = 0 if noise_sd < 0.05 else noise_sd
    mu = np.linspace(-1, 3, 200_001)
    inside = (lower < mu) & (mu < lower + width)
    if noise_sd:
        inside = ndtr((lower + width - mu) / noise_sd) - ndtr((lower - mu) / noise_sd)
    (uniform,) = seb.Dictionary.uniforms(-1, 3).families
    found = uniform.probability(lower, lower + width, noise_sd)
    assert found == pytest.approx([inside.mean()], abs=2e-5)


def test_only_the_normal_model_symmetrizes_the_prior():
    prior, mean = (
        seb.Prior(seb.Dictionary.points([2, 4]), [1, 1]),
        seb.Estimand.of_prior(lambda mu: mu),
    )
    assert (seb.evaluate(prior, mean), seb.evaluate(prior, mean, model="poisson")) == (0, 3)


def test_a_model_with_other_noise_is_refused_by_the_estimands_that_assume_unit_noise():
    class Noisier(FoldedNormal):
        pass

    tilted = TiltedClass(seb.Dictionary.points([1, 3]), Noisier(), Selection())
    with pytest.raises(seb.InputError, match="z-scores only"):
        ESTIMANDS["replication"].ratio(tilted, 2.22)
