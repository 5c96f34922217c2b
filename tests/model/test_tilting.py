"""The equivalences of the paper's Section 4.1, as properties of random priors."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from selective_eb.estimands.catalogue import ESTIMANDS
from selective_eb.model.tilting import tilted_class

D = seb.Dictionary
AT = {"z": st.floats(-8, 8), "power": st.floats(0.05, 0.99), None: st.none()}
location, spread, weight = st.floats(-6, 6), st.floats(0.01, 5), st.floats(0.01, 1)


@st.composite
def priors(draw):
    centre = draw(location)
    dictionary = (
        D.points(draw(location))
        + D.normals(draw(location), draw(spread))
        + D.uniforms(centre, centre + draw(spread))
    )
    return seb.Prior(dictionary, [draw(weight) for _ in range(3)])


@st.composite
def selections(draw):
    cutoff = draw(st.floats(0, 4))
    return {"cutoff": cutoff, "upper_cutoff": cutoff + draw(st.just(np.inf) | st.floats(1, 5))}


@given(priors(), selections())
def test_untilt_undoes_tilt(prior, selection):
    assert seb.tilt(prior, **selection).untilt().weights == pytest.approx(prior.weights)


@given(st.lists(st.tuples(location, spread, weight), min_size=1, max_size=4), selections())
def test_observational_equivalence(components, selection):
    """End truncation under G, from scipy, is per-unit truncation under Tilt[G], from us."""
    means, sds, weights = np.array(components).T
    prior, (c, d) = seb.Prior(D.normals(means, sds), weights), selection.values()
    scale = np.hypot(sds, 1)

    def tail(t):
        return weights @ (stats.norm.sf(t, means, scale) + stats.norm.cdf(-t, means, scale))

    points = c + np.array([0.1, 0.5, 1.0])
    end_truncation = [(tail(c) - tail(t)) / (tail(c) - tail(d)) for t in points]
    tilted = tilted_class(prior.dictionary, c, d, "normal")
    per_unit = tilted.cdf(points) @ seb.tilt(prior, **selection).weights
    assert per_unit == pytest.approx(end_truncation, abs=1e-7)


@given(priors(), selections(), st.sampled_from(sorted(ESTIMANDS)), st.data())
def test_functional_equivalence(prior, selection, name, data):
    estimand = ESTIMANDS[name]
    tilted = tilted_class(prior.dictionary, *selection.values(), "normal")
    ratio = estimand.ratio(tilted, data.draw(AT[estimand.argument]))
    direct = ratio.numerator @ prior.weights / (ratio.denominator @ prior.weights)
    assert tilted.tilt_ratio(ratio)(tilted.tilt(prior.weights)) == pytest.approx(direct, abs=1e-10)


@given(priors(), st.sampled_from(sorted(ESTIMANDS)), st.data())
def test_estimands_depend_on_the_symmetrized_prior_alone(prior, name, data):
    at = data.draw(AT[ESTIMANDS[name].argument])
    expected = seb.evaluate(prior, name, at)
    assert seb.evaluate(prior.symmetrized(), name, at) == pytest.approx(expected, abs=1e-9)


def test_tilted_weights_are_the_shares_among_selected_studies():
    rng = np.random.default_rng(0)
    which = rng.choice(2, 400_000, p=[0.8, 0.2])
    selected = abs(rng.normal(0, np.hypot(1, np.array([1, 3])[which]))) >= 2.1
    tilted = seb.tilt(seb.Prior(D.normals(0, [1, 3]), [0.8, 0.2]))
    assert tilted.weights[1] == pytest.approx(which[selected].mean(), abs=0.007)


def test_poisson_tilt_is_one_minus_the_chance_of_zero():
    tilted = seb.tilt(seb.Prior(D.points([0.5, 3]), [1, 1]), model="poisson")
    expected = -np.expm1([-0.5, -3])
    assert tilted.weights == pytest.approx(expected / expected.sum())
