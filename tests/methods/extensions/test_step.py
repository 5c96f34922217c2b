"""The jump at significance. Data are synthetic, except for the expected values."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import optimize, stats

import selective_eb as seb
from bias_worlds import World, normal, planned
from real_data import real_file
from selective_eb.notes import has_kind
from support import ROOT, ends

EDGES = np.array([0, *np.arange(0.35, 8.2, 0.25), np.inf])
EXPECTED = pd.read_csv(ROOT / "tests/expected/step.csv").fillna("")


def step(z, **options):
    return seb.interval(z, "omega", method="step", **{"prior": "all"} | options)


def selected(n, omega, seed):
    rng = np.random.default_rng(seed)
    z = rng.normal(1.2, 1.6, 10 * n)
    return z[(abs(z) >= 1.96) | (rng.random(len(z)) < 1 / omega)][:n]


@pytest.mark.parametrize(
    "row", list(EXPECTED.itertuples()), ids=lambda row: f"{row.file}{row.where}"
)
def test_a_separate_implementation_agrees_on_real_data(row):
    studies = {"study": row.pooled_study, "per_study": "pooled"} if row.pooled_study else {}
    found = step(seb.read(real_file(row.file), z=row.z, where=row.where or None, **studies))
    expected = np.log([row.lower, row.upper])
    assert np.log(ends(found)) == pytest.approx(expected, abs=0.1 * np.ptp(expected))
    assert found.n == row.rows
    assert found.n / (found.effective_n or found.n) == pytest.approx(row.design_effect, rel=0.05)


def test_with_one_known_effect_it_is_the_ordinary_likelihood_interval():
    """Under a single point mass, only ω is free, so scipy can profile it directly."""
    rng = np.random.default_rng(0)
    z = rng.normal(1.5, 1, 600)
    z = z[(abs(z) >= 1.96) | (rng.random(600) < 1 / 3)]
    counts = np.histogram(abs(z), EDGES)[0]
    folded = stats.foldnorm(1.5)
    below, above = (np.diff(folded.cdf(cut(EDGES, 1.96))) for cut in (np.minimum, np.maximum))

    def log_likelihood(omega):
        mass = below + omega * above
        return counts @ np.log(mass / mass.sum())

    best = optimize.minimize_scalar(lambda w: -log_likelihood(w), bounds=(0.1, 50)).x
    floor = log_likelihood(best) - stats.chi2.ppf(0.95, 1) / 2
    limits = [optimize.brentq(lambda w: log_likelihood(w) - floor, best, end) for end in (0.1, 50)]
    found = step(z, prior=seb.Dictionary.points(1.5))
    assert (*ends(found), found.estimate) == pytest.approx((*limits, best), rel=0.01)


@pytest.mark.parametrize(
    "world",
    [World(planned), World(normal, reported_as="2 decimals"), World(normal, is_clustered=True)],
    ids=str,
)
def test_false_alarms_are_rare_and_a_real_step_is_found_and_covered(world):
    def intervals(bias):
        biased = replace(world, bias=bias)
        return [step(biased.draw(400, np.random.default_rng(run))[0]) for run in range(25)]

    assert sum(found.lower > 1 for found in intervals("none")) <= 3  # P < 0.004 at 2.5%
    found = intervals("step")
    assert sum(one.lower > 1 for one in found) >= 20
    assert sum(one.lower <= 5 <= one.upper for one in found) >= 20


@pytest.mark.parametrize("reported_as", ["1 decimal", "p to 2 decimals"])
def test_coarse_rounding_is_not_taken_for_a_jump_and_does_not_hide_one(reported_as):
    for bias, omega in (("none", 1), ("step", 5)):
        found = step(World(normal, bias, reported_as).draw(20_000, np.random.default_rng(0))[0])
        assert omega / 4 < found.lower <= omega <= found.upper
        assert has_kind(found.notes, "coarse-rounding")
        if bias == "none":
            assert found.estimate > 1.1  # so the allowance is needed


def test_whole_numbers_show_no_jump_and_a_histogram_is_not_taken_for_rounding():
    z = abs(selected(5000, 1, seed=5))
    assert step(z.round()).lower < 1
    bars = seb.Scores.between(EDGES[:-1], EDGES[1:], count=np.histogram(z, EDGES)[0])
    assert ends(step(bars)) == pytest.approx(ends(step(z)))


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(10, 3000), st.sampled_from([1, 5, 50]))
def test_laws(seed, n, omega):
    z = np.append(selected(n, omega, seed), [0.3, 2.5])
    found, wider = step(z), step(z, level=0.99)
    assert 0 <= wider.lower <= found.lower < found.upper <= wider.upper
    assert found.estimate is None or found.lower <= found.estimate <= found.upper
    assert ends(step(-z[::-1])) == ends(found)
    assert (found.n, found.cutoff, has_kind(found.notes, "no-theorem")) == (len(z), 0, True)


def test_copies_of_a_row_add_no_evidence():
    z = selected(300, 3, seed=1)
    alone, copies = step(z), np.repeat(z, 6)
    study = np.repeat(np.arange(300), 6)
    for per_study in ("pooled", "all"):
        found = step(seb.Scores.exact(copies, study, per_study))
        assert ends(found) == pytest.approx(ends(alone), rel=0.03)
    assert step(copies).lower > 1.2 * alone.lower  # which is what ignoring the studies does
    assert ends(step(seb.Scores.exact(z, np.zeros(300), "pooled"))) == (0, np.inf)


def test_an_endpoint_can_be_unbounded():
    assert step([1.9, 5, 6]).upper == np.inf
    assert step([0.1, 0.2, 9]).lower == 0


def test_bounds_are_refused_unless_too_few_to_matter():
    z = abs(selected(400, 3, seed=2))

    def with_bounds(count):
        return seb.Scores.between([*z, 1.96], [*z, np.inf], count=[*[1] * 400, count])

    few = step(with_bounds(2))
    assert (ends(few), has_kind(few.notes, "left-out")) == (ends(step(z)), True)
    with pytest.raises(seb.InputError, match="40 of the 440 results are known only as ranges"):
        step(with_bounds(40))


@pytest.mark.parametrize(
    "option",
    [{"cutoff": 2.58}, {"cutoff": 0}, {"upper_cutoff": 6}, {"omega": 1}, {"selection_ratio": 2}],
    ids=str,
)
def test_options_that_it_cannot_honour_are_named(z, option):
    with pytest.raises(seb.InputError, match=f"step cannot allow for `{next(iter(option))}=`"):
        step(z, **option)


def test_other_refusals(z):
    with pytest.raises(seb.InputError, match="omega only"):
        seb.interval(z, "edr", method="step")
    with pytest.raises(seb.InputError, match="no non-significant results"):
        step(z[abs(z) > 2])
    with pytest.raises(seb.InputError, match="`solver=`"):
        step(z, solver="clarabel")


def test_a_narrow_class_and_a_misfit_are_warned_of(z):
    assert not [note for note in step(z).notes if note.is_warning]
    assert has_kind(step(z, prior="normal-scale").notes, "narrow-class")
    assert has_kind(step(z.round()).notes, "step-misfit")


def test_the_figure_shows_counts_and_curves_that_add_up_to_them():
    z = selected(1000, 4, seed=3)
    axes = seb.Analysis(z, prior="all").plot(Figure().subplots(), method="step")
    bars = [patch.get_data() for patch in axes.patches]
    assert bars[0].values.sum() == pytest.approx((abs(z) < 1.96).sum())
    curves = {line.get_label(): line.get_data() for line in axes.lines}
    x, y = curves["best fit, with a jump"]
    assert np.trapezoid(y, x) / 0.28 == pytest.approx((abs(z) < x[-1]).sum(), rel=0.02)
    assert (y[1:] / y[:-1]).max() == pytest.approx(step(z).estimate, rel=1e-6)


def test_the_command_tests_each_group_under_all_and_counts_every_row(cli, tmp_path):
    groups = {"drawer": selected(600, 8, seed=4), "open": selected(600, 1, seed=4)}
    table = pd.DataFrame(groups).melt(var_name="kind", value_name="z")
    table.to_csv(path := tmp_path / "z.csv", index=False)
    flags = "--estimand omega --method step --by kind --format csv"
    status, out, notes = cli("interval", path, *flags.split())
    rows = pd.read_csv(io.StringIO(out))
    assert (status, list(rows["prior"]), "1,200  used" in notes) == (0, ["all"] * 2, True)
    assert list(rows["lower"]) == pytest.approx([step(z).lower for z in groups.values()])
    assert "always includes" in cli("report", path, "-o", tmp_path, "--method", "step")[2]
    assert "omega only" in cli("interpret", "z = 2", "--corpus", path, "--method", "step")[2]
