"""The conclusion and the pasted paragraph must hold without assuming that effects are near zero."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from selective_eb_tools.report.findings import showing_bias

import selective_eb as seb
from bias_worlds import World, normal, null
from one_topic import outcome
from pipeline.extensions.worlds import ONE_TOPIC, one_topic
from real_data import real_file
from selective_eb.model.prior_classes import PAPER_CLASSES
from selective_eb.settings import Settings
from selective_eb_tools.report import conclusion, story
from selective_eb_tools.report.opening import summarize
from selective_eb_tools.wording.terms import factor
from support import draw_z

BIAS, ALONE, REPLICATE, POWER = (
    "Is there publication bias?",
    "Could that alone explain the results?",
    "Would they replicate?",
    "How well powered were the studies?",
)


def findings_on(source, priors=PAPER_CLASSES, read=None, **assumed):
    source = pd.DataFrame({"z": source}) if isinstance(source, np.ndarray) else source
    corpus, settings = seb.read(source, **read or {}), Settings().assuming(**assumed)
    return summarize(corpus, {p: settings.analysis(corpus.scores, p) for p in priors}, settings)


def replies(findings):
    """The answers by question, each of which the paragraph to paste must have too."""
    found = dict(conclusion.answers(findings) + conclusion.comparisons(findings))
    assert all(reply in story.paragraph(findings) for reply in found.values())
    return found


def percents(interval):
    return f"{np.floor(100 * interval.lower):.0f}% to {np.ceil(100 * interval.upper):.0f}%"


def published(world, n):
    return world.draw(n, np.random.default_rng(0))[1][["yi", "sei"]]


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
    assert words in conclusion.premise(findings_on(z[:200], ["all"], **assumed))


@pytest.mark.parametrize("world", ONE_TOPIC, ids=str)
def test_one_topic_without_selection_gets_true_headlines(world):
    rates = pd.DataFrame([outcome(*world, seed) for seed in range(5)]).mean()
    assert rates["opening claims bias"] <= 0.2  # two in five would have a chance below 1%
    assert rates[["opening covers EDR", "interpret covers replication"]].tolist() == [1, 1]


def test_a_file_drawer_in_one_meta_analysis_is_found_and_the_cautions_stand():
    table = published(World(normal, "step"), 200)
    found, corpus = replies(findings_on(table)), seb.read(table)
    jump = seb.interval(corpus, "omega", prior="all", method="step")
    assert found[BIAS].startswith("Yes.")
    assert (
        f"{np.floor(10 * jump.lower) / 10:g} to {np.ceil(10 * jump.upper) / 10:g}." in found[BIAS]
    )
    assert "p-hacking" in found[BIAS]
    assert found[ALONE].startswith("No")
    assert "does not show that the effects are real" in found[ALONE]
    assert percents(seb.interval(corpus, "err", prior="all", method="amari")) in found[REPLICATE]
    assert found[POWER].startswith("These results cannot tell")


def test_selection_of_pure_noise_has_no_evidential_value():
    found = replies(findings_on(published(World(null, "step"), 600), ["all"]))
    assert found[BIAS].startswith("Yes.")
    assert "do not rule that out" in found[ALONE]


@pytest.mark.parametrize("assumed", [{"cutoff": 0}, {"omega": (1, 2)}], ids=str)
def test_bias_that_is_assumed_away_is_not_said_to_be_no_explanation(z, assumed):
    assert "your own assumptions" in replies(findings_on(z[:500], ["all"], **assumed))[ALONE]


def test_no_jump_gives_the_factors_that_are_ruled_out_and_no_clean_bill(z):
    reply = replies(findings_on(z, ["all"]))[BIAS]
    upper = seb.interval(z, "omega", prior="all", method="step").upper
    assert f"more than {np.ceil(10 * upper) / 10:g}." in reply
    assert "No jump does not mean no bias" in reply


def test_a_small_meta_analysis_is_told_that_it_is_too_small():
    z = np.array([0.4, 1.2, 1.5, 2.2, 2.5, 2.9, 3.3, 3.6, 3.8, 4.1, 4.4, 4.9, 5.2, 5.5])
    assert "too few" in replies(findings_on(z))[BIAS]


def test_coarse_rounding_is_named_where_it_hides_the_answer():
    z = np.repeat([0.0, 1, 2, 3, 4], [20, 40, 30, 20, 10])
    assert "coarsely rounded" in replies(findings_on(z, ["all"]))[BIAS]


@pytest.mark.parametrize(
    "z", [[2.5], [2.3, 9.0], [0.5, 1.0, 2.6], [*np.linspace(0.2, 1.9, 10), 2.5, 2.7]]
)
def test_one_or_two_usable_results_get_no_ordinary_conclusion(z):
    ((question, reply),) = replies(findings_on(np.array(z))).items()
    assert (question, "%" in reply) == ("What do these results show?", False)


def test_the_signs_remove_the_narrower_range(one_treatment):
    findings = findings_on(one_treatment)
    assert showing_bias(findings.headlines) == ["normal-scale", "unimodal"]  # both are wrong
    assert not replies(findings)[BIAS].startswith("Yes")
    assert "near zero" not in " ".join(replies(findings).values())


def test_without_signs_the_condition_is_stated_in_plain_words(one_treatment):
    found = replies(findings_on(abs(one_treatment)))
    free, condition, conditional = found[POWER].partition("If most true effects are near zero")
    assert condition
    assert not found[BIAS].startswith("Yes")
    assert percents(seb.interval(one_treatment, "edr", prior="unimodal")) in conditional
    assert percents(seb.interval(one_treatment, "edr", prior="all")) in free


def test_a_named_class_is_stated_and_does_not_decide_on_bias(one_treatment):
    findings = findings_on(one_treatment, ["unimodal"])
    assert "most true effects are near zero" in conclusion.premise(findings)
    assert replies(findings)[BIAS] == replies(findings_on(one_treatment))[BIAS]
    assert "point one way" in story.paragraph(findings)


def test_a_sheet_of_significant_results_gets_no_verdict(z):
    findings = findings_on(z[abs(z) > 1.9][:60])
    assert story.missing(findings) == ""
    assert "no verdict" in replies(findings)[BIAS]


def test_the_kind_of_data_chooses_the_method_of_the_err(z):
    def method(source, **options):
        findings = findings_on(source, ["all"], **options)
        assert findings.headline("err")["method"] == "floc"  # which stays in the files
        return findings.err["method"]

    z = z[:600]
    rounded = pd.DataFrame({"p": [f"{p:.3f}" for p in 2 * stats.norm.sf(abs(z))]})
    few_studies = pd.DataFrame({"z": z, "id": np.arange(600) // 60})
    assert method(z) == "amari"
    assert method(z[:12]) == method(z, selection_ratio=2) == method(rounded) == "floc"
    assert method(few_studies, read={"study": "id", "per_study": "pooled"}) == "floc"


def test_where_the_jump_cannot_be_sought_the_conclusion_says_why(z):
    p = 2 * stats.norm.sf(abs(z[:600]))
    bounded = pd.DataFrame({"p": [f"{x:.3f}" if x >= 0.001 else "<0.001" for x in p]})
    assert "known only as ranges" in replies(findings_on(bounded, ["all"]))[BIAS]
    assert "under `upper_cutoff=`" in replies(findings_on(z, ["all"], upper_cutoff=6))[BIAS]


def test_a_comparison_and_a_trend_are_stated_in_words():
    year = np.repeat(np.arange(2000, 2020), 60)
    z = np.random.default_rng(0).normal(0, 5 - (year - 2000) / 6)
    table = pd.DataFrame({"z": z, "year": year, "era": np.where(year < 2010, "early", "late")})
    found = replies(findings_on(table, ["all"], read={"by": "era", "trend": "year"}))
    assert found["Is there a trend?"].startswith("Yes, significant results get weaker.")
    pair = seb.compare(table, by="era").iloc[0]
    share = f"{np.floor(100 - 100 * pair.upper):.0f}% to {np.ceil(100 - 100 * pair.lower):.0f}%"
    assert (
        f"in “early” have a larger |z| than in “late” in {share}" in found["Do the groups differ?"]
    )


@pytest.mark.parametrize(
    ("limits", "shown"),
    [((1.115, 4.69), "1.1 to 4.7"), ((1.004, 1.3), "1.004 to 1.3"), ((2.5, np.inf), "2.5 or more")],
)
def test_a_factor_above_one_is_never_shown_as_one(limits, shown):
    assert factor(dict(zip(("lower", "upper"), limits, strict=True))) == shown


def test_no_effect_of_many_labs_2_is_said_to_show_publication_bias():
    """The project reported every site, so ω is 1 for each effect."""
    effects = pd.read_csv(real_file("many_labs_2.csv")).groupby("effect")
    analysed = shown_by_a_narrow_class = 0
    for _, sites in effects:
        if (sites["z"].abs() >= 2.1).any():
            findings = findings_on(sites[["z"]])
            analysed += 1
            shown_by_a_narrow_class += bool(showing_bias(findings.headlines))
            assert not (findings.bias and findings.bias.showing)
            assert "over-represented" not in story.paragraph(findings)
    assert (len(effects), analysed >= 20, shown_by_a_narrow_class >= 4) == (28, True, True)


def test_the_papers_method_can_show_bias_where_the_jump_cannot_be_sought():
    findings = findings_on(real_file("medline_histogram.csv"), cutoff=2.205)
    assert replies(findings)[BIAS].startswith("Yes.")
    assert [row["method"] for row in findings.bias.showing] == ["floc"]
