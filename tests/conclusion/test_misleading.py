"""Synthetic literatures on which a careless conclusion would reassure, or blame the wrong thing."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import selective_eb as seb
from support import ends, of_p


def published(n, mean, sd, threshold=1.96, seed=0):
    """Results short of the threshold are published a fifth as often as the others."""
    rng = np.random.default_rng(seed)
    z = rng.normal(mean, sd, 20 * n) + rng.normal(size=20 * n)
    return z[(abs(z) >= threshold) | (rng.random(20 * n) < 0.2)][:n]


def warning_kinds(result):
    return [note.kind for note in result.notes if note.is_warning]


def saved(folder, **columns):
    pd.DataFrame(columns).to_csv(folder / "results.csv", index=False)
    return folder / "results.csv"


def reported(cli, source, *flags):
    """Run the report. Return its status, its conclusion, its page and its messages."""
    status, _, said = cli("report", source, "-o", source.parent / "out", "--jobs", 1, *flags)
    found, page = (source.parent / "out" / name for name in ("conclusion.json", "index.html"))
    return status, json.loads(found.read_bytes()), page.read_text(encoding="utf-8"), said


def test_bounds_that_the_jump_contradicts_give_no_headline(cli, tmp_path, few_points):
    z = published(500, 1.4, 0.7)
    with pytest.warns(seb.SelectiveEBWarning, match="contradict"):
        found = seb.conclude(z, omega=(1, 2))
    assert found.bias.verdict == "shown"
    assert (found.power.reason, len(found.power.intervals)) == ("contradicted", 0)
    assert "%" not in found.power.answer + found.replication.answer + found.evidential_value.answer

    source = saved(tmp_path, z=z)
    for command in (
        ["interval", source, "--estimand", "edr"],
        ["interpret", "z = 3", "--corpus", source],
    ):
        _, output, said = cli(*command, "--omega", "1,2", "--prior", "all")
        assert "contradict your assumption" in " ".join((output + said).split())
    _, stored, page, said = reported(cli, source, "--omega", "1,2")
    assert stored["power"]["intervals"] == []
    assert "contradict your assumption" in page
    assert "average power" not in page


def test_a_contradiction_is_warned_of_in_most_samples_and_true_bounds_in_few():
    def is_warned(seed, omega):
        analysis = seb.Analysis(published(500, 1.4, 0.7, seed=seed), prior="all", omega=omega)
        try:
            return "contradicted" in warning_kinds(analysis.interval("edr", estimate=False))
        except seb.ClassRejected:
            return True

    assert sum(is_warned(seed, (1, 2)) for seed in range(10)) >= 8
    assert sum(is_warned(seed, (1, 5)) for seed in range(10)) <= 2  # each has a chance of 2.5%


@pytest.mark.parametrize("cutoff", [0, 1.5])
def test_omega_under_a_cutoff_below_significance_is_called_circular(z, cli, z_file, cutoff):
    analysis = seb.Analysis(z, cutoff=cutoff)
    assert "circular" in warning_kinds(analysis.interval("omega"))
    with pytest.warns(seb.SelectiveEBWarning, match="circular"):
        analysis.summary()
    assert "circular" in cli("interval", z_file, "--estimand", "omega", "--cutoff", cutoff)[1]
    assert [each.method for each in seb.conclude(z[:300], cutoff=cutoff).bias.intervals] == ["step"]
    assert warning_kinds(seb.interval(z, "omega", cutoff=1.96)) == []


def test_under_a_misfit_nothing_is_ruled_out():
    samples = [published(1000, 1, 1.5, threshold=1.645, seed=seed) for seed in range(8)]
    found = [seb.conclude(z, prior="all").bias for z in samples]
    misfits = [each for each in found if "step-misfit" in warning_kinds(each)]
    assert "irregular" in {each.reason for each in misfits}
    for each in misfits:
        assert each.verdict == "shown" or "another threshold" in each.answer
        assert each.verdict != "not shown"


def test_gradual_selection_is_not_called_the_opposite_of_bias():
    rng = np.random.default_rng(0)
    found = []
    for _ in range(6):
        z = rng.normal(0.3, 1, 6000)
        z = z[rng.random(6000) < special.expit(2.5 * (z - 1.5))][:150]
        found.append(seb.conclude(z, prior="all").bias)
    drops = [each for each in found if each.intervals[0].upper < 1]
    assert drops
    assert {(each.verdict, "gradually" in each.answer) for each in drops} == {("cannot tell", True)}


def test_results_that_bunch_past_significance_are_a_finding(cli, tmp_path, few_points):
    z = of_p(np.random.default_rng(0).uniform(0.02, 0.05, 25))
    found = seb.conclude(z).evidential_value
    assert (found.verdict, found.reason) == ("not shown", "weaker-than-noise")
    assert found.answer.index("p-hacking") < found.answer.index("rounding")

    status, stored, page, said = reported(cli, saved(tmp_path, z=z))
    assert (status, stored["evidential_value"]["answer"]) == (0, found.answer)
    assert "wrong columns" not in page + said


def test_pure_noise_is_seldom_called_weaker_than_noise():
    """Noise is the weakest that the model allows, so this is the worst case."""
    rng = np.random.default_rng(0)
    samples = [of_p(rng.uniform(0, 0.05, 25)) for _ in range(40)]
    reasons = [seb.conclude(z, prior="normal-scale").evidential_value.reason for z in samples]
    assert reasons.count("weaker-than-noise") <= stats.binom.ppf(0.99, 40, 0.05)


@pytest.mark.parametrize("bound", [0.001, 0.01])
def test_a_bound_on_small_p_values_leaves_the_test_for_a_jump_on(bound):
    p = 2 * stats.norm.sf(abs(published(300, 1.4, 1)))
    written = np.where(p < bound, f"<{bound}", [f"{each:.3f}" for each in p])
    for column in (p, written):
        bias = seb.conclude(seb.read(pd.DataFrame({"p": column})), prior="all").bias
        assert (bias.verdict, bias.reason) == ("shown", "jump")
        assert bias.intervals[0].lower < 5 < bias.intervals[0].upper


def test_one_large_study_is_told_that_there_are_too_few_studies():
    rng = np.random.default_rng(0)
    z = np.concatenate([rng.normal(2.4, 0.3, 300), rng.normal(0, 2, 40)])
    table = pd.DataFrame({"z": z, "study": [0] * 300 + list(range(1, 41))})
    found = seb.conclude(seb.read(table, study="study", per_study="pooled"))
    assert "too few studies" in found.power.answer
    assert "dozens" not in found.power.answer


def test_with_no_significant_result_the_observed_rate_starts_at_zero(cli, tmp_path):
    z = np.linspace(-1.9, 1.9, 200)
    with warnings.catch_warnings(action="error"):
        found = seb.interval(z, "odr")
    assert (found.n, *ends(found)) == pytest.approx((200, 0, 1 - 0.025 ** (1 / 200)))
    status, output, _ = cli(
        "interval", saved(tmp_path, z=z), "--estimand", "odr", "--format", "csv"
    )
    assert (status, ",200," in output) == (0, True)
    assert seb.interval([*z, 3], "odr").n == 201
