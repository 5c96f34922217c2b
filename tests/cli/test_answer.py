"""The answer for a reader, who must not be able to take it for another."""

import io
import json
import re

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import selective_eb as seb
from pipeline.extensions.worlds import one_topic
from selective_eb_tools.wording.terms import shortened
from support import draw_z

HARMLESS = "HR 1.27 (90% CI 0.84 to 1.91)"
MARGIN = (
    "Short therapy failed to show non-inferiority for death (hazard ratio 1.10, 95% CI 0.97 to "
    "1.25; margin 1.20). Bleeding was similar (hazard ratio 1.30, 95% CI 0.80 to 2.11)."
)


@pytest.fixture
def said(cli, z_file):
    return lambda text, *flags: cli("interpret", text, "--corpus", z_file, *flags)[1]


def test_an_open_result_shows_no_range_that_excludes_no_effect(said):
    out = said(HARMLESS)
    ranges = re.findall(r"(\d\.\d+) to (\d\.\d+)", " ".join(out.split()))
    assert len(ranges) == 2  # as reported, and where the effect lies
    assert all(float(lower) < 1 < float(upper) for lower, upper in ranges)
    assert out.startswith("In short: this result alone does not settle")
    assert out.index("the true effect is") < out.index("is right") < out.index("How we know")


def test_a_margin_is_never_seen_to_be_passed(said):
    parts = (" ".join(part.split()) for part in said(MARGIN).split("\n\n"))
    conclusion, _, caution, death, bleeding, _ = parts
    assert "1 gets no verdict (but see the cautions below)." in conclusion
    assert "non-inferiority" in caution
    assert "for death" in death
    assert "the true effect is" not in death.lower()
    assert "Bleeding" in bleeding
    assert "safety signal" in bleeding


@pytest.mark.parametrize("result", ["z = 0.5", "z = -2.2", "z = 4.5", "z = -4.5", "z = 30"])
def test_the_conclusion_is_one_sentence_that_follows_the_range(said, result):
    conclusion = " ".join(said(result).partition("\n\n")[0].split())
    ends = json.loads(said(result, "--format", "json"))["answers"][0]["true-z"]
    assert (conclusion.count("."), conclusion[-1]) == (1, ".")
    assert ("points to a real effect" in conclusion) == (ends["lower"] * ends["upper"] > 0)


def test_no_sample_size_is_explained(said):
    assert "direction is right may itself be below 80%" in " ".join(said("z = 0.5").split())
    assert "times the sample" in said("z = 4.5")


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["z = 2", "--corpus", "trails"], "Did you mean the corpus trials?"),
        (["z = 2", "--corpus", "Psychoterapy"], "Did you mean the corpus psychotherapy?"),
        (["z = 2", "--corpus", "trials.csv"], "Cannot read it"),
        (["my abstract.txt", "--corpus", "standin"], "looks like the name of a file"),
        (["MD", "0.2", "95%", "CI", "-0.1", "to", "0.5", "--corpus", "standin"], "quotation marks"),
    ],
)
def test_usual_slips_get_advice(cli, words, advice):
    status, _, notes = cli("interpret", *words)
    assert (status, advice in notes) == (2, True)


def test_a_saved_abstract_serves_as_results(cli, z_file, tmp_path):
    (tmp_path / "abstract.txt").write_text(
        f"Gout was seen in both arms. It rose ({HARMLESS}). " * 9
    )
    status, out, _ = cli("interpret", "--results", tmp_path / "abstract.txt", "--corpus", z_file)
    assert (status, "no. 1" in out) == (0, True)


@given(st.lists(st.floats(-1e6, 1e6).map("{:.3f}".format), min_size=1), st.integers(2, 60))
def test_a_label_is_never_cut_inside_a_number(numbers, width):
    cut = shortened(" to ".join(numbers), width)
    shown = re.findall(r"[-\d.]+", cut)
    assert len(cut) <= width
    assert shown == numbers[: len(shown)]


def test_the_plot_shows_its_whole_title(cli, tmp_path, mirror):
    mirror("psychotherapy")
    cli("interpret", HARMLESS, "--corpus", "psychotherapy", "--plot", tmp_path / "forest.png")
    picture = matplotlib.image.imread(tmp_path / "forest.png")
    assert picture[:, :4].min() == picture[:, -4:].min() == 1  # nothing reaches either edge


def test_a_meta_analysis_is_cautioned_in_data_too(said):
    found = json.loads(said(f"In our meta-analysis, gout rose ({HARMLESS}).", "--format", "json"))
    assert "meta-analysis" in found["cautions"][0]
    assert found["outcome"].endswith("gout rose")


def test_the_plot_takes_any_words(said, tmp_path):
    said(
        rf"Costs of $\frac{{ rose by $5 ({HARMLESS}), as did weight (MD 2, 95% CI 1 to 3).",
        "--plot",
        tmp_path / "forest.png",
    )
    assert matplotlib.image.imread(tmp_path / "forest.png").std() > 0.05


@pytest.fixture
def one_way_file(tmp_path):
    path = tmp_path / "one_way.csv"
    np.savetxt(path, draw_z(one_topic(0.5, 0.2), 400, seed=0), header="z", comments="")
    return path


def test_a_more_precise_result_gets_a_shorter_range(said):
    limits = ["1.60-2.50", "1.75-2.29", "1.87-2.14", "1.95-2.05"]
    text = " ".join(f"Gout rose (RR 2.00, 95% CI {each})." for each in limits)
    results = json.loads(said(text, "--format", "json"))["results"]
    lower, upper = np.array([list(r["answers"][0]["true-effect"].values()) for r in results]).T
    assert (np.diff(lower) > 0).all()
    assert (np.diff(upper) < 0).all()
    assert (lower[-1], upper[-1]) == pytest.approx((1.95, 2.05), abs=0.005)
    assert "its own 95% interval" in said("RR 20.0 (95% CI 18.0 to 22.2)")


def test_the_range_for_two_means_holds_a_large_difference(cli, z_file, tmp_path):
    path = tmp_path / "means.csv"
    path.write_text("study,m1i,sd1i,n1i,m2i,sd2i,n2i\na,13,1,12,10,1,12\n")
    out = cli("interpret", "--results", path, "--corpus", z_file, "--format", "csv")[1]
    (row,) = pd.read_csv(io.StringIO(out)).to_dict("records")
    assert row["true_effect_lower"] < 3 < row["true_effect_upper"]


def test_a_corpus_of_one_direction_is_answered_under_all(cli, one_way_file, z_file):
    def answer(corpus, *flags):
        out = cli("interpret", "z = 2.22", "--corpus", corpus, "--format", "json", *flags)[1]
        return json.loads(out)["answers"][0]

    assert (answer(one_way_file)["prior"], answer(z_file)["prior"]) == ("all", "unimodal")
    assert "one-direction" in answer(one_way_file, "--prior", "unimodal")["note_kinds"]


@pytest.mark.parametrize(
    ("result", "cautioned"), [("z = -2.8", True), ("z = 2.8", False), ("p = 0.005", False)]
)
def test_a_result_against_its_fields_direction_is_cautioned(cli, one_way_file, result, cautioned):
    out = " ".join(cli("interpret", result, "--corpus", one_way_file)[1].split())
    assert ("opposite sign" in out) == cautioned
    assert "whatever its sign" in out


def test_another_teams_repeat_carries_the_uncertainty_of_the_carry_over(said):
    real = json.loads(said("z = 5.5", "--format", "json"))["answers"][0]["real-replication"]
    assert real["lower"] < seb.CARRY_OVER.lower + 0.01
    assert real["upper"] > seb.CARRY_OVER.upper - 0.01
    out = " ".join(said("z = 5.5").split())
    assert "rough guide" in out
    assert "is not a confidence interval" in out


@pytest.mark.parametrize(
    ("design", "cautioned"),
    [
        ("In this cohort study, coffee was associated with gout", True),
        ("In this non-randomized study, gout rose", True),
        ("In this randomized trial, coffee was associated with gout", False),
    ],
)
def test_an_observational_result_is_cautioned(said, design, cautioned):
    assert ("confounding" in said(f"{design} ({HARMLESS}).")) == cautioned


def test_trials_is_recommended_and_holds_the_randomized_trials(cli, mirror):
    assert "recommend --corpus trials" in cli("interpret", "z = 2.22")[2]
    mirror("trials")
    _, out, notes = cli("interval", "trials", "--estimand", "odr", "--format", "json")
    assert (json.loads(out)[0]["n"], "9,097" in notes) == (9097, True)


def test_advice_on_a_table_says_when_its_flags_would_go_to_the_corpus(cli, z_file, tmp_path):
    table = tmp_path / "mine.csv"
    table.write_text("a,b\n2.5,7\n3.1,9\n", encoding="utf-8")
    status, _, error = cli("interpret", "--results", table, "--corpus", z_file)
    assert (status, "As --corpus is a file" in error) == (2, True)
    status, _, error = cli("interpret", "--results", table, "--corpus", "standin")
    assert (status, "As --corpus is a file" in error) == (2, False)
