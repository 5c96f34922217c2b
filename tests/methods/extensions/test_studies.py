"""All rows of each study, and groups."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from pipeline.extensions.coverage_map import Trial
from selective_eb.methods.band import empirical_band
from selective_eb.methods.extensions.clusters import Clusters
from selective_eb.model.selection import Selection, truncate
from support import draw_z, ends

METHODS = ["floc", "amari", "likelihood"]
TRUTH = seb.Prior(seb.Dictionary.normals(0, 2.5), [1])


@pytest.mark.parametrize("method", METHODS)
def test_with_one_row_per_study_all_is_one(z, method):
    table = pd.DataFrame({"z": z[:800], "id": np.arange(800)})
    one, *others = (
        seb.interval(seb.read(table, study="id", per_study=how).scores, "omega", method=method)
        for how in ("one", "all", "pooled")
    )
    for every in others:
        assert replace(every, studies=None, effective_n=None) == one
        assert every.studies == every.effective_n == one.n


@pytest.mark.parametrize("method", METHODS)
def test_copies_of_a_row_add_nothing(z, method):
    study = np.repeat(np.arange(1500), np.random.default_rng(0).integers(1, 9, 1500))
    copied, plain = (
        seb.interval(s, "err", method=method) for s in (seb.Scores.exact(z[study], study), z[:1500])
    )
    assert ends(copied) == pytest.approx(ends(plain), abs=0.06 * (plain.upper - plain.lower))
    assert "needs many studies" in copied.notes[-1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("estimand", ["err", "omega"])
def test_pooled_copies_add_nothing_either(z, method, estimand):
    study = np.repeat(np.arange(1500), 6)
    copied, plain = (
        seb.interval(s, estimand, method=method)
        for s in (seb.Scores.exact(z[study], study, "pooled"), z[:1500])
    )
    assert ends(copied) == pytest.approx(ends(plain), abs=0.06 * (plain.upper - plain.lower))


def test_few_pooled_studies_count_by_kishs_number():
    rows = np.array([1, 2, 5, 40, 200])
    scores = seb.Scores.exact(draw_z(TRUTH, rows.sum(), 0), np.repeat(np.arange(5), rows), "pooled")
    found = seb.interval(scores, "edr", cutoff=0)
    assert found.effective_n == pytest.approx(rows.sum() ** 2 / (rows @ rows))


def test_only_pooling_covers_where_rows_are_published_one_by_one():
    def covered(name):
        rows = (Trial(name, 3000, 0, 0.95).replicate(k, [("floc", "err")]) for k in "abcde")
        return sum(next(row)["covered"] for row in rows)

    assert [covered(name) for name in ("rows-three", "rows-weighted")] == [5, 0]


@pytest.mark.parametrize("how", ["one", "all"])
def test_the_other_readings_state_what_they_assume(z, how):
    corpus = seb.read(pd.DataFrame({"z": z, "id": np.arange(4000) // 4}), study="id", per_study=how)
    found = seb.interval(corpus.scores, "err")
    assert (found.per_study, "withheld together" in found.notes[-1]) == (how, True)


def test_independent_rows_count_in_full_unless_studies_are_few():
    z = draw_z(TRUTH, 8000, 0)
    many, few = (
        seb.interval(seb.Scores.exact(z, np.arange(8000) % k), "omega1") for k in (2000, 20)
    )
    assert many.effective_n == pytest.approx(many.n, rel=0.1)
    assert ends(many) == pytest.approx(ends(seb.interval(z, "omega1")), rel=0.005)
    assert few.effective_n == pytest.approx(few.n / 400)


def test_the_band_holds_the_truth_about_as_often_as_it_says():
    rng, study, held = np.random.default_rng(0), np.repeat(np.arange(400), 5), []
    for _ in range(200):
        z = abs(0.7**0.5 * rng.normal(size=400)[study] + 0.3**0.5 * rng.normal(size=2000))
        band = empirical_band(truncate(seb.Scores.exact(z, study), Selection(0)))
        held.append(
            abs(band.lower - (2 * stats.norm.cdf(band.points) - 1)).max() <= band.radius(0.05)
        )
    assert 0.91 <= np.mean(held) <= 0.99  # 2.6 standard errors around 95%


@given(
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 3)), min_size=1, max_size=30), st.randoms()
)
def test_each_study_weighs_one_whatever_the_order(rows, random):
    study, z = np.array(rows).T
    scores = seb.Scores.exact(z, study)
    random.shuffle(rows)
    shuffled = seb.Scores.exact(*np.array(rows).T[::-1])
    assert np.bincount(scores.study, scores.weight) == pytest.approx(1)
    assert [a.tolist() for a in (scores.lower, scores.weight)] == [
        a.tolist() for a in (shuffled.lower, shuffled.weight)
    ]
    assert Clusters(scores, scores.lower.astype(int), 4).design_effect(
        np.arange(4.0)
    ) == pytest.approx(1)  # few


def test_the_seed_no_longer_picks_the_data(cli, z, tmp_path):
    pd.DataFrame({"z": z, "doi": np.arange(4000) // 5}).to_csv(path := tmp_path / "a.csv")
    asked = ["interval", path, "--estimand", "edr", "--prior", "unimodal", "--study", "doi"]
    assert "--per-study pooled" in cli(*asked)[2]
    first, second = (cli(*asked, "--per-study", "pooled", "--seed", seed)[1] for seed in (1, 2))
    assert first == second
    assert first.splitlines()[0].split()[-2:] == ["studies", "effective_n"]


def test_rounded_rows_only_widen(z):
    size, study = abs(z), np.arange(4000) // 4
    blurred = seb.Scores.between(np.floor(size * 4) / 4, np.floor(size * 4 + 1) / 4, study=study)
    (a, b), (c, d) = (ends(seb.interval(s, "err")) for s in (blurred, seb.Scores.exact(z, study)))
    assert a < c < d < b


def test_each_group_is_analysed_as_if_alone(cli, z, tmp_path):
    peak = draw_z(seb.Prior(seb.Dictionary.points(5), [1]), 1500, 0)
    parts = {"=a": z[:2000], "b": z[2000:], "peak": peak, "tiny": [2.5, 3]}
    table = pd.concat(pd.DataFrame({"z": part, "kind": name}) for name, part in parts.items())
    table.to_csv(path := tmp_path / "a.csv")
    status, out, notes = cli(
        "interval",
        path,
        "--by",
        "kind",
        "--estimand",
        "err",
        "--prior",
        "unimodal",
        "--format",
        "csv",
    )
    rows = pd.read_csv(io.StringIO(out)).set_index("group")
    assert (status, rows.index.tolist()) == (0, ["'=a", "b", "peak", "tiny"])
    assert tuple(rows.loc["b", ["lower", "upper"]]) == pytest.approx(
        ends(seb.interval(parts["b"], "err", prior="unimodal"))
    )
    assert rows.loc[["peak", "tiny"], "note"].str.contains("reject|Too small").all()
    assert "each group on its own" in notes
