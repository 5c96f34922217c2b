"""The conclusion must hold without assuming that effects are near zero."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from bias_worlds import World, normal, null
from one_topic import outcome
from pipeline.extensions.worlds import ONE_TOPIC, WORLDS, one_topic
from real_data import real_file
from selective_eb.conclusion.results import answers, findings
from selective_eb.printing import factors
from support import draw_z


def conclude(source, read=None, **assumed):
    source = pd.DataFrame({"z": source}) if isinstance(source, np.ndarray) else source
    return seb.conclude(seb.read(source, **read or {}), **assumed)


def percents(interval):
    return f"{np.floor(100 * interval.lower):.0f}% to {np.ceil(100 * interval.upper):.0f}%"


def published(world, n):
    return world.draw(n, np.random.default_rng(0))[1][["yi", "sei"]]


def warned(conclusion, kind):
    return " ".join(note for note in conclusion.notes if note.kind == kind and note.is_warning)


@pytest.fixture(scope="module")
def one_treatment():
    """400 synthetic studies of a treatment that works, all of them published."""
    return draw_z(one_topic(0.7, 0.3), 400, seed=0)


@pytest.mark.parametrize(
    ("assumed", "words"),
    [
        ({"omega": 1}, "at least as likely to be published"),
        ({"omega": (1, 3)}, "1 to 3 times as likely"),
        ({"cutoff": 1}, "|z| of 1 or more"),
    ],
)
def test_an_assumption_that_narrows_the_ranges_is_in_the_conclusion(z, assumed, words):
    assert words in conclude(z[:200], prior="all", **assumed).premise


@pytest.mark.parametrize("world", ONE_TOPIC, ids=str)
def test_one_topic_without_selection_gets_true_headlines(world):
    rates = pd.DataFrame([outcome(*world, seed) for seed in range(5)]).mean()
    assert rates["opening claims bias"] <= 0.2  # two in five would have a chance below 1%
    assert rates[["opening covers EDR", "interpret covers replication"]].tolist() == [1, 1]


def test_a_file_drawer_in_one_meta_analysis_is_found_and_the_cautions_stand():
    corpus = seb.read(published(World(normal, "step"), 200))
    found, jump = seb.conclude(corpus), seb.interval(corpus, "omega", prior="all", method="step")
    assert (found.bias.verdict, found.evidential_value.verdict) == ("shown", "shown")
    limits = f"{np.floor(10 * jump.lower) / 10:g} to {np.ceil(10 * jump.upper) / 10:g} times"
    assert limits in found.bias.answer
    assert "p-hacking" in found.bias.answer
    assert "does not show that the effects are real" in found.evidential_value.answer
    err = seb.interval(corpus, "err", prior="all", method="amari")
    assert percents(err) in found.replication.answer
    assert found.power.answer.startswith("These results cannot tell")


def test_selection_of_pure_noise_has_no_evidential_value():
    found = conclude(published(World(null, "step"), 600), prior="all")
    assert (found.bias.verdict, found.evidential_value.verdict) == ("shown", "not shown")


@pytest.mark.parametrize("assumed", [{"cutoff": 0}, {"omega": (1, 2)}], ids=str)
def test_bias_that_is_assumed_away_is_not_said_to_be_no_explanation(z, assumed):
    found = conclude(z[:500], prior="all", **assumed).evidential_value
    assert (found.verdict, "your own assumptions" in found.answer) == ("cannot tell", True)


def test_no_jump_gives_the_factors_that_are_ruled_out_and_no_clean_bill(z):
    bias = conclude(z, prior="all").bias
    upper = seb.interval(z, "omega", prior="all", method="step").upper
    assert f"more than {np.ceil(10 * upper) / 10:g}." in bias.answer
    assert "No jump does not mean no bias" in bias.answer
    assert "another threshold" in bias.answer


def test_a_small_meta_analysis_is_told_that_it_is_too_small():
    z = np.array([0.4, 1.2, 1.5, 2.2, 2.5, 2.9, 3.3, 3.6, 3.8, 4.1, 4.4, 4.9, 5.2, 5.5])
    assert conclude(z).bias.reason == "too-few-results"


def test_coarse_rounding_is_named_where_it_hides_the_answer():
    z = np.repeat([0.0, 1, 2, 3, 4], [20, 40, 30, 20, 10])
    assert "coarsely rounded" in conclude(z, prior="all").bias.answer


@pytest.mark.parametrize(
    "z", [[2.5], [2.3, 9.0], [0.5, 1.0, 2.6], [*np.linspace(0.2, 1.9, 10), 2.5, 2.7]]
)
def test_one_or_two_usable_results_get_no_ordinary_conclusion(z):
    ((question, reply),) = answers(seb.conclude(z)).items()
    assert (question, "%" in reply) == ("What do these results show?", False)


def test_the_signs_remove_the_narrower_range(one_treatment):
    found = conclude(one_treatment)
    assert seb.interval(one_treatment, "omega", prior="unimodal").lower > 1  # which is wrong
    assert found.bias.verdict != "shown"
    assert "near zero" not in repr(found)


def test_without_signs_the_condition_is_stated_in_plain_words(one_treatment):
    found = conclude(abs(one_treatment))
    free, _, conditional = found.power.answer.partition("If most true effects are near zero")
    assert found.bias.verdict != "shown"
    assert percents(seb.interval(one_treatment, "edr", prior="unimodal")) in conditional
    assert percents(seb.interval(one_treatment, "edr", prior="all")) in free


def test_a_named_class_is_stated_and_does_not_decide_on_bias(one_treatment):
    found = conclude(one_treatment, prior="unimodal")
    assert "most true effects are near zero" in found.premise
    assert found.bias.answer == conclude(one_treatment).bias.answer
    assert warned(found, "one-direction")


def test_a_sheet_of_significant_results_gets_no_verdict(z):
    bias = conclude(z[abs(z) > 1.9][:60]).bias
    assert (bias.verdict, bias.reason, len(bias.intervals)) == (
        "cannot tell",
        "significant-only",
        0,
    )


def test_the_kind_of_data_chooses_the_method_of_the_err(z):
    def method(source, **options):
        return conclude(source, prior="all", **options).replication.intervals[0].method

    z = z[:600]
    rounded = pd.DataFrame({"p": [f"{p:.3f}" for p in 2 * stats.norm.sf(abs(z))]})
    few_studies = pd.DataFrame({"z": z, "id": np.arange(600) // 60})
    assert method(z) == "amari"
    assert method(z[:12]) == method(z, selection_ratio=2) == method(rounded) == "floc"
    assert method(few_studies, read={"study": "id", "per_study": "pooled"}) == "floc"


def test_where_the_jump_cannot_be_sought_the_conclusion_says_why(z):
    p = 2 * stats.norm.sf(abs(z[:600]))
    bounded = pd.DataFrame({"p": [f"{x:.3f}" if not 0.02 < x < 0.05 else "<0.05" for x in p]})
    assert "known only as ranges" in conclude(bounded, prior="all").bias.answer
    assert "under `upper_cutoff=`" in conclude(z, prior="all", upper_cutoff=6).bias.answer


def test_p_hacking_is_not_sold_as_a_file_drawer():
    hacked = WORLDS["optional-stopping"].draw(3000, np.random.default_rng(0))  # all are published
    found = conclude(hacked.lower, prior=["unimodal", "all"])
    assert (found.bias.reason, "so can p-hacking" in found.bias.answer) == ("jump", True)
    assert "disappears" not in warned(found, "depends-on-cutoff")  # a jump needs no cutoff

    found = conclude(hacked.lower, prior="all", upper_cutoff=30)  # under which none is sought
    assert found.bias.reason == "missing-results"
    assert "publication bias then disappears" in warned(found, "depends-on-cutoff")


@pytest.mark.parametrize(
    ("limits", "shown"),
    [
        ((1.115, 4.69), "1.1 to 4.7"),
        ((1.004, 1.234), "1.004 to 1.3"),
        ((2.5, np.inf), "2.5 or more"),
    ],
)
def test_a_factor_above_one_is_never_shown_as_one(limits, shown):
    assert factors(*limits) == shown


def test_no_effect_of_many_labs_2_is_said_to_show_publication_bias():
    """The project reported every site, so ω is 1 for each effect."""
    effects = pd.read_csv(real_file("many_labs_2.csv")).groupby("effect")
    usable = [sites[["z"]] for _, sites in effects if (sites["z"].abs() >= 2.1).any()]
    assert (len(effects), len(usable) >= 20) == (28, True)
    assert "shown" not in {conclude(sites).bias.verdict for sites in usable}


def test_the_papers_method_can_show_bias_where_the_jump_cannot_be_sought():
    bias = conclude(real_file("medline_histogram.csv"), cutoff=2.205).bias
    assert (bias.verdict, [each.method for each in bias.intervals]) == ("shown", ["floc"])


@settings(max_examples=15)
@given(
    seed=st.integers(0, 1000),
    n=st.integers(5, 150),
    scale=st.floats(0.8, 4),
    kept=st.floats(0.05, 1),
)
def test_each_verdict_agrees_with_its_intervals(seed, n, scale, kept):
    rng = np.random.default_rng(seed)
    z = np.append(rng.normal(0, scale, n), 2.5)
    found = seb.conclude(z[(abs(z) >= 1.96) | (rng.random(n + 1) < kept)], prior="all")
    assert (found.bias.verdict == "shown") == any(each.lower > 1 for each in found.bias.intervals)
    if found.bias.verdict == "not shown":
        assert found.bias.intervals[0].upper < 10
        assert "step-misfit" not in [note.kind for note in found.bias.notes]
    if found.evidential_value.verdict == "shown":
        assert found.replication.intervals[0].lower > 0.025  # the replication rate of pure noise
    printed = " ".join(repr(found).split())
    assert all(each.answer in printed for each in findings(found).values())


def test_the_order_of_the_results_changes_nothing(z):
    assert repr(seb.conclude(z[:300])) == repr(seb.conclude(z[:300][::-1]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"prior": []}, "names no class"),
        ({"prior": "flat"}, "normal-scale"),
        ({"method": "step"}, "leave out `method=`"),
        ({"level": 95}, "0.95"),
        ({"cutoff": 50}, "wider set"),
    ],
)
def test_a_bad_argument_is_refused_with_its_remedy(z, arguments, message):
    with pytest.raises(seb.InputError, match=message):
        seb.conclude(z[:100], **arguments)
