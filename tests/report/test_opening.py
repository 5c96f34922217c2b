"""The opening and the paragraph to paste must hold without assuming that effects are near zero."""

import numpy as np
import pandas as pd
import pytest

import selective_eb as seb
from one_topic import outcome
from pipeline.extensions.worlds import ONE_TOPIC, one_topic
from real_data import real_file
from selective_eb.model.prior_classes import PAPER_CLASSES
from selective_eb_tools.report import story
from selective_eb_tools.report.findings import showing_bias, summarize
from selective_eb_tools.summaries.settings import Settings
from support import draw_z

NO_CLAIM = "Publication bias is neither shown nor ruled out."
CLAIM = "Publication bias is shown"


def findings_on(source, priors=PAPER_CLASSES, **assumed):
    corpus, settings = seb.read(source), Settings().assuming(**assumed)
    return summarize(corpus, {p: settings.analysis(corpus.scores, p) for p in priors}, settings)


def texts(findings):
    return " ".join(story.summary(findings)), story.paragraph(findings)


@pytest.fixture(scope="module")
def one_treatment():
    """400 synthetic studies of a treatment that works, all of them published."""
    return draw_z(one_topic(0.7, 0.3), 400, seed=0)


@pytest.mark.parametrize("world", ONE_TOPIC, ids=str)
def test_one_topic_without_selection_gets_true_headlines(world):
    rates = pd.DataFrame([outcome(*world, seed) for seed in range(5)]).mean()
    assert rates[["opening claims bias", "bias on a stated condition"]].tolist() == [0, 0]
    assert rates[["opening covers EDR", "interpret covers replication"]].tolist() == [1, 1]


def test_the_signs_remove_the_narrower_range(one_treatment):
    findings = findings_on(pd.DataFrame({"z": one_treatment}))
    assert showing_bias(findings.headlines) == ["normal-scale", "unimodal"]  # both are wrong
    for text in texts(findings):
        assert NO_CLAIM in text
        assert "point one way" in text
        assert "narrow to" not in text


def test_without_signs_the_condition_is_stated_in_plain_words(one_treatment):
    findings = findings_on(pd.DataFrame({"z": abs(one_treatment)}))
    for text in texts(findings):
        unconditional, condition, conditional = text.partition("If most true effects are near zero")
        assert condition
        assert NO_CLAIM in unconditional
        assert "Only on that assumption would publication bias follow" in conditional
    edr = seb.interval(one_treatment, "edr", prior="all")
    assert (
        f"{np.floor(100 * edr.lower):.0f}% to {np.ceil(100 * edr.upper):.0f}%" in texts(findings)[0]
    )


def test_a_named_class_is_followed_and_its_assumption_stated(one_treatment):
    findings = findings_on(pd.DataFrame({"z": one_treatment}), ["unimodal"])
    for text in texts(findings):
        assert "only on the assumption that most true effects are near zero" in text
        assert CLAIM not in text
    assert "point one way" in story.paragraph(findings)


def test_a_sheet_of_significant_results_says_nothing_of_what_is_missing(z):
    findings = findings_on(pd.DataFrame({"z": z[abs(z) > 1.9][:60]}))
    assert story.missing(findings) == ""
    assert all("cannot show how selective publication is" in text for text in texts(findings))


def test_no_effect_of_many_labs_2_is_said_to_show_publication_bias():
    """The project reported every site, so ω is 1 for each effect."""
    effects = pd.read_csv(real_file("many_labs_2.csv")).groupby("effect")
    analysed = shown_by_a_narrow_class = 0
    for _, sites in effects:
        if (sites["z"].abs() >= 2.1).any():
            findings = findings_on(sites[["z"]])
            analysed += 1
            shown_by_a_narrow_class += bool(showing_bias(findings.headlines))
            for text in texts(findings):
                assert CLAIM not in text
                assert "bias follow" not in text
    assert (len(effects), analysed >= 20, shown_by_a_narrow_class >= 4) == (28, True, True)


def test_medline_still_shows_selection():
    findings = findings_on(real_file("medline_histogram.csv"), cutoff=2.205)
    assert all(CLAIM in text for text in texts(findings))
