"""The named corpora and the targets on real data, from download to answer through loopback."""

import json

import numpy as np
import pandas as pd
import pytest

import selective_eb as seb
from pipeline.extensions.plan import ExtensionPlan
from pipeline.extensions.real_data import upworthy
from pipeline.extensions.scorecard import Scorecard
from pipeline.extensions.validation import is_consistent
from selective_eb_tools.corpora.fields import FIELDS, OUTCOMES
from selective_eb_tools.corpora.named import named_corpus
from support import snakemake

# Usable rows and studies, as their sources count them. Ecology's 3,807 labels include two pairs
# that differ only in case or spaces.
SIZES = {
    "ecology": (17_748, 3805),
    "economics": (21_740, 684),
    "politics": (16_649, 2281),
    "intelligence": (2439, 2269),
    "psychotherapy": (900, 480),
}


@pytest.mark.parametrize("name", FIELDS)
def test_a_named_corpus_is_whole_and_says_what_it_is(mirror, name):
    mirror(name)
    corpus = named_corpus(name, {}, "authors", print)
    assert (corpus.scores.n, corpus.scores.studies, corpus.about) == (
        *SIZES[name],
        f"This is a sample of {FIELDS[name].sample_of}",
    )


def test_an_answer_says_what_its_corpus_is(cli, mirror):
    mirror("psychotherapy")
    out = cli("interpret", "z = 2.5", "--corpus", "psychotherapy", "--format", "json")[1]
    assert json.loads(out)["about"].endswith(FIELDS["psychotherapy"].sample_of)


def test_a_file_of_the_same_name_wins(cli, z_file, monkeypatch):
    monkeypatch.chdir(z_file.parent)
    z_file.rename("economics")
    assert "4,000  rows read" in cli("interval", "economics", "--estimand", "odr")[2]
    assert "built in" in cli("interval", "politics", "--estimand", "odr", "--z", "z")[2]


@pytest.mark.slow
def test_the_targets_on_real_data(mirror, tmp_path):
    mirror("trials", *FIELDS, *OUTCOMES)
    snakemake(tmp_path, "fields", "validation", priors=["normal-scale"])
    fields = pd.read_csv(tmp_path / "results/fields/intervals.csv")
    assert fields.groupby("analysis")["lower"].count().to_dict() == dict.fromkeys(FIELDS, 19)
    jumps = fields.query("method == 'step' and lower > 1")
    assert set(jumps["analysis"]) >= {"economics", "politics"}
    assert "| Jump at significance |" in (tmp_path / "results/fields/table.md").read_text("utf-8")
    comparisons = pd.read_csv(tmp_path / "results/fields/comparisons.csv")
    assert comparisons["analysis"].value_counts().to_dict() == {"economics": 6, "trials": 1}
    checks = pd.read_csv(tmp_path / "results/validation/summary.csv")
    assert set(checks["method"]) == {"floc", "amari", "likelihood", "zcurve"}
    repeats = checks.query(
        "check == 'real-replications' and bin == 'all' and method == 'floc'"
    ).iloc[0]
    # A separate trial predicted 68%, and saw 53%.
    assert repeats[["estimate", "observed"]].tolist() == pytest.approx([0.68, 0.53], abs=0.006)
    assert checks.query("quantity == 'edr with omega 1'")["inside"].tolist() == [True]
    reported, shrunken = pd.read_csv(tmp_path / "results/validation/shrinking.csv").itertuples()
    assert shrunken.upper < reported.lower


@pytest.mark.slow
def test_the_shipped_carry_over_is_the_scorecards(mirror, tmp_path):
    mirror(*ExtensionPlan.PAIRS)
    snakemake(tmp_path, "results/validation/scorecard.csv")
    folder = tmp_path / "results/validation"
    assert json.loads((folder / "carry-over.json").read_text()) == dict(
        zip(
            ["carry_over", "carry_over_lower", "carry_over_upper", "pairs"],
            seb.CARRY_OVER,
            strict=True,
        )
    )
    card = pd.read_csv(folder / "scorecard.csv").query("forecast == 'carry-over'").set_index("set")
    # Counts and Brier scores from a separate conversion, which kept five fewer of SCORE's pairs.
    others = card.loc[["Four projects", "Students", "Cancer biology", "Protzko (retracted)"]]
    assert others[["successes", "pairs"]].to_numpy().tolist() == [
        [65, 123],
        [49, 105],
        [33, 78],
        [47, 52],
    ]
    assert others["brier"].tolist() == pytest.approx([0.221, 0.222, 0.244, 0.145], abs=0.005)
    score = card[card.index.str.startswith("SCORE")]
    assert score["same_verdict"].tolist() == score["pairs"].tolist()


def test_the_scorecard_finds_each_projects_carry_over_from_the_others(monkeypatch):
    monkeypatch.setattr("pipeline.extensions.scorecard.RESAMPLES", 100)
    rng, truth = np.random.default_rng(0), {"a": 0.4, "b": 0.8, "protzko": 1}
    pairs = pd.DataFrame({"source": np.repeat(list(truth), 3000), "paper": np.arange(9000) // 3})
    pairs["exact"] = rng.uniform(0.3, 1, 9000)
    holds = rng.random(9000) < pairs["source"].map(truth)
    pairs["success"] = rng.random(9000) < np.where(holds, pairs["exact"], 0.025)
    unused = dict.fromkeys(["z-curve", "own rate", "theirs", "incomplete", "without_z"], np.nan)
    card = Scorecard(pairs.assign(set=pairs["source"], **unused), 0.99, 0)
    scores = pd.DataFrame(card.scores()).set_index(["forecast", "set"])
    assert scores.loc["carry-over", "carry_over"].tolist() == pytest.approx(
        [0.8, 0.4, 0.6], abs=0.04
    )
    assert card.fit["carry_over_lower"] < 0.6 < card.fit["carry_over_upper"]
    assert scores.loc["exact", "consistent"].tolist() == [False, False, True]


def test_overlap_is_not_enough_to_agree():
    seen = {"observed": 0.5, "observed_lower": 0.4, "observed_upper": 0.6}
    assert [is_consistent(x - 0.1, x, x + 0.1, seen) for x in (0.35, 0.37, 0.63, 0.65)] == [
        False,
        True,
        True,
        False,
    ]


def test_halves_of_a_test_with_no_effect_are_independent_standard_normals(tmp_path):
    rng, days = np.random.default_rng(0), ["5400", "5200"]  # in 2014, and in the faulty months
    names = [f"{days[i % 10 == 0]}{i:020x}" for i in range(5000)]
    shown = pd.DataFrame([[4000, 4000, 4000, 0]] * 5000, names)
    shown.to_csv(tmp_path / "n.csv")
    pd.DataFrame(-np.sort(-rng.binomial(shown, 0.03)), names).to_csv(tmp_path / "y.csv")
    tests = upworthy(tmp_path / "n.csv", tmp_path / "y.csv", seed=0)
    assert len(tests) == 4500
    assert tests["whole"].mean() == pytest.approx(0, abs=0.05)
    assert np.cov(tests[["first", "second"]].T) == pytest.approx(np.eye(2), abs=0.07)
