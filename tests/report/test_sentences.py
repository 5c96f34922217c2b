"""The report's sentences around the conclusion, and its paragraphs for a paper."""

import re

import numpy as np
import pandas as pd
import pytest

import selective_eb as seb
from bias_worlds import World, planned
from reports import investigated
from selective_eb.conclusion.results import answers
from selective_eb_tools.report import paragraphs, sentences
from support import ends, of_p

pytestmark = pytest.mark.usefixtures("few_points")


def prose(table, **options):
    opening, details = investigated(table, **options)
    return opening, paragraphs.methods(opening), paragraphs.results(opening, details.summary)


def selected(z):
    return pd.DataFrame({"z": z[(abs(z) >= 1.96) | (np.arange(len(z)) % 5 == 0)]})


CASES = {
    "selected": lambda z: (selected(z[:900]), {}),
    "capped": lambda z: (selected(z), {"omega": (1, 2)}),
    "circular": lambda z: (pd.DataFrame({"z": z[:300]}), {"cutoff": 0}),
    "upper cutoff": lambda z: (pd.DataFrame({"z": z[:300]}), {"upper_cutoff": 6}),
    "rounded": lambda z: (pd.DataFrame({"z": z[:600].round(1)}), {}),
    "bunched": lambda z: (pd.DataFrame({"z": of_p(np.linspace(0.02, 0.049, 25))}), {}),
    "tiny": lambda z: (pd.DataFrame({"z": [0.5, 1, 2.6]}), {}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_paragraphs_are_prose_with_no_question_flag_or_code(z, case):
    table, assumed = CASES[case](z)
    _, methods, results = prose(table, **assumed)
    assert not re.search(r"\?|--|`|\byou|method step|\bnan\b|\binf\b|[{}]", f"{methods} {results}")
    assert f"selective-eb {seb.__version__}" in methods
    assert results.startswith("Of the published results")


def test_the_results_give_the_conclusions_numbers(z):
    opening, methods, results = prose(selected(z[:900]))
    conclusion = opening.conclusion
    assert "evidence of publication bias" in results
    for range_ in re.findall(r"[\d.]+%? to [\d.]+%?", " ".join(answers(conclusion).values())):
        assert range_ in results
    assert "simulation only" in methods


def test_the_methods_count_the_rows_that_gave_no_result(z):
    _, methods, _ = prose(pd.DataFrame({"z": [*z[:200], np.nan, np.nan], "year": 2000}))
    assert "Of 202 entries, 2 gave no usable z-score." in methods


def test_an_asymmetric_funnel_and_a_limitation_are_in_the_results():
    table = World(planned).draw(400, np.random.default_rng(0))[1][["yi", "sei"]]
    _, methods, results = prose(table, priors=["unimodal"])
    assert "Egger's regression test" in methods
    assert "smaller studies reported larger effects" in results
    assert "may not be centred on zero" in results


def test_a_comparison_and_a_trend_are_stated_in_words():
    year = np.repeat(np.arange(2000, 2020), 60)
    z = np.random.default_rng(0).normal(0, 5 - (year - 2000) / 6)
    table = pd.DataFrame({"z": z, "year": year, "era": np.where(year < 2010, "early", "late")})
    opening, _, results = prose(table, read={"by": "era", "trend": "year"})
    found = dict(sentences.comparisons(opening))
    assert found["Is there a trend?"].startswith("Yes, significant results get weaker.")
    pair = seb.compare(table, by="era").iloc[0]
    share = f"{np.floor(100 - 100 * pair.upper):.0f}% to {np.ceil(100 - 100 * pair.lower):.0f}%"
    for text in (found["Do the groups differ?"], results):
        assert f"in “early” have a larger |z| than in “late” in {share}" in text


def test_a_real_file_drawer_survives_and_pooled_rows_stand_beside(z):
    kept = z[(abs(z) >= 1.96) | (np.arange(4000) % 30 == 0)]
    table = pd.DataFrame({"z": kept, "id": np.arange(len(kept)) // 2})
    opening, details = investigated(table, ["normal-scale"], {"study": "id", "per_study": "all"})
    assert opening.conclusion.bias.verdict == "shown"
    assert "depends-on-cutoff" not in [note.kind for note in opening.conclusion.notes]
    assert "for every 100 results" in sentences.missing(opening, details.summary)
    expected = seb.interval(seb.Scores.exact(kept, table["id"], "pooled"), "edr")
    assert ends(details.sensitivity.pooled[1]) == pytest.approx(ends(expected))


def test_a_sheet_of_significant_results_counts_none_as_missing(z):
    opening, details = investigated(pd.DataFrame({"z": z[abs(z) > 1.9][:60]}))
    assert sentences.missing(opening, details.summary) == ""


def test_the_opening_counts_records_and_results():
    result = "The risk was higher (OR {0}, 95% CI 1.5 to 9), as was death (OR 3, 95% CI 1.5 to 6)."
    texts = [result.format(3.7)] * 12 + ["We found nothing."] * 8
    opening, _ = investigated(pd.DataFrame({"abstract": texts}), read={"text": "abstract"})
    assert " ".join(sentences.analysed(opening)).startswith(
        "We searched 20 records. 12 of them gave usable results, 24 in all. We drew one from each "
        "record at random, which left 12. Power and replication rest on the 12 with"
    )
