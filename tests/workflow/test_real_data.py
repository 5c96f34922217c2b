"""The named corpora and the targets on real data, from download to answer through loopback."""

import json

import numpy as np
import pandas as pd
import pytest

import selective_eb as seb
from pipeline.real_data import upworthy
from pipeline.validation import averaged
from selective_eb.cli.interpret import REAL_REPEATS
from selective_eb.corpora.fields import FIELDS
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
def test_a_named_corpus_answers_and_says_what_it_is(cli, mirror, tmp_path, name):
    status, out, _ = cli("interpret", "z = 2.5", "--corpus", name, "--format", "json")
    assert (status, json.loads(out)["about"]) == (0, FIELDS[name].about)
    scores = FIELDS[name].read(tmp_path / "cache" / FIELDS[name].source.file).scores
    assert (scores.n, scores.studies) == SIZES[name]


def test_a_file_of_the_same_name_wins(cli, z_file, monkeypatch):
    monkeypatch.chdir(z_file.parent)
    z_file.rename("economics")
    assert "4,000  rows read" in cli("interval", "economics", "--estimand", "odr")[2]
    assert "built in" in cli("interval", "politics", "--estimand", "odr", "--z", "z")[2]


def test_the_targets_on_real_data(mirror, tmp_path):
    snakemake(tmp_path, "fields", "validation", priors=["normal-scale"])
    fields = pd.read_csv(tmp_path / "results/fields/intervals.csv")
    assert fields.groupby("analysis")["lower"].count().to_dict() == dict.fromkeys(FIELDS, 10)
    checks = pd.read_csv(tmp_path / "results/validation/summary.csv")
    assert set(checks["method"]) == {"floc", "amari", "likelihood", "zcurve"}
    repeats = checks.query(
        "check == 'real-replications' and bin == 'all' and method == 'floc'"
    ).iloc[0]
    # A separate trial predicted 68%, within (32%, 79%), and saw 53%.
    found = repeats[["estimate", "lower", "upper", "observed"]].tolist()
    assert found == pytest.approx([0.68, 0.32, 0.79, 0.53], abs=0.006)
    assert f"{repeats.observed:.0%} did" in REAL_REPEATS
    assert REAL_REPEATS.endswith(f"{repeats.estimate:.0%}.")


def test_an_estimand_averaged_over_a_bin():
    prior, rng = seb.Prior(seb.Dictionary.normals(0, [1, 3]), [0.7, 0.3]), np.random.default_rng(0)
    mu = prior.draw(1_000_000, rng)
    z = mu + rng.normal(size=len(mu))
    expected = (mu * np.sign(z))[(abs(z) > 2) & (abs(z) < 5)].mean()
    assert seb.evaluate(prior, averaged("posterior-mean", 2, 5)) == pytest.approx(
        expected, abs=0.015
    )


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
