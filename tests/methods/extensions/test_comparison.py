"""The strength of significant results, between groups and over time."""

import io
import itertools
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from comparison import compared, trend_covers, true_share
from selective_eb.methods.extensions.ranks import Ranked, share_stronger
from selective_eb.model.selection import Selection
from selective_eb_tools.comparison.periods import periods
from support import ROOT


def brute_force(z, position, study):
    """The share, from a list of all pairs."""
    scores = [
        (1 + np.sign(z[j] - z[i])) / 2
        for i, j in itertools.permutations(range(len(z)), 2)
        if position[i] < position[j] and study[i] != study[j]
    ]
    return np.mean(scores)


def found(lower, upper, position, study):
    ranked = Ranked.of(lower, upper, study, Selection())
    return share_stronger(ranked, position[ranked.row], 0.95)[:3]


@given(st.integers(0, 10**6), st.sampled_from([2, 3, 7, 30]))
def test_sorting_gives_the_share_and_the_jackknife_of_a_list_of_pairs(seed, positions):
    rng = np.random.default_rng(seed)
    z, study = 2.2 + rng.exponential(1, 30).round(1), rng.integers(9, size=30)
    position = np.append([0, 1] * 5, rng.integers(positions, size=20))
    share, studies = brute_force(z, position, study), np.unique(study)
    without = [brute_force(z[study != s], position[study != s], study[study != s]) for s in studies]
    counts = (position[:, None] != position) & (study[:, None] != study)
    w = np.array([counts[study == s].sum() for s in studies]) ** 2.0
    error = np.sqrt((len(studies) - 1) * np.var(without)) / (share * (1 - share))
    margin = stats.t.ppf(0.975, w.sum() ** 2 / (w**2).sum() - 1) * error
    odds = share / (1 - share) * np.exp([0, -margin, margin])
    assert found(z, z, position, study) == pytest.approx(odds / (1 + odds))


@given(st.integers(0, 10**6))
def test_the_interval_holds_the_share_of_the_unrounded_values(seed):
    rng = np.random.default_rng(seed)
    position = np.arange(400) % 2
    z = 1.9 + rng.exponential(1 + position)
    lower = np.where(position == 1, np.minimum(np.floor(z * 2) / 2, 3), z)
    upper = np.where(position == 1, np.where(z > 3, np.inf, lower + 0.5), z)
    _, low, high = found(lower, upper, position, np.arange(400))
    _, exact_low, exact_high = found(z, z, position, np.arange(400))
    assert low <= exact_low < exact_high <= high


def test_bounds_as_ties_equal_capped_values():
    z, group = np.linspace(2.2, 5, 60), np.random.default_rng(0).integers(2, size=60)
    bounded = pd.DataFrame({"g": group, "z": [">4" if x > 4 else str(x) for x in z]})
    pair = seb.compare(bounded, by="g").iloc[0]
    capped = found(np.minimum(z, 4), np.minimum(z, 4), group, np.arange(60))
    assert pair[["estimate", "lower_as_ties", "upper_as_ties"]].tolist() == pytest.approx(capped)
    assert "unordered-pairs" in pair["note_kinds"]


def test_groups_that_do_not_overlap_still_get_an_interval():
    table = pd.DataFrame({"g": np.repeat(["a", "b"], 10), "z": np.linspace(2.2, 6, 20)})
    pair = seb.compare(table, by="g").iloc[0]
    assert pair[["estimate", "lower", "upper"]].tolist() == pytest.approx([1, 0.025**0.1, 1])


def test_real_comparisons_match_a_separate_implementation(cli, mirror):
    mirror("trials", "economics")
    for (corpus, flag, column), rows in pd.read_csv(ROOT / "tests/expected/strength.csv").groupby(
        ["corpus", "flag", "column"]
    ):
        out = cli("compare", corpus, f"--{flag}", column, "--format", "csv")[1]
        ours = pd.read_csv(io.StringIO(out)).set_index(["first", "second"])
        for row in rows.itertuples():
            pair = ours.loc[row.first, row.second]
            assert (pair["n"], pair["studies"]) == (row.n, row.studies)
            assert pair[["estimate", "lower", "upper"]].tolist() == pytest.approx(
                [row.estimate, row.lower, row.upper], abs=0.03 * (row.upper - row.lower) + 0.001
            )


@pytest.mark.parametrize(
    "world", [((10, 10), 5.0, 0.7), ((10, 150), 2.0, 1.3), ((30, 30), 3.0, 0.7, ("exact", "stars"))]
)
def test_coverage(world):
    pairs, truth = [compared(seed, *world) for seed in range(100)], true_share(world[1])
    assert sum(pair["lower"] <= truth <= pair["upper"] for pair in pairs) >= 90


def test_coverage_of_a_trend():
    assert sum(trend_covers(seed, 60, 0.7) for seed in range(100)) >= 90


@pytest.fixture
def table(z):
    rows = np.arange(len(z))
    journal = np.array(["=A", "<b>B</b>", "C"])[rows % 3]
    z = np.where(journal == "C", 2 * z, z)
    return pd.DataFrame({"journal": journal, "year": 1990 + rows % 31, "z": z, "synthetic": True})


def test_what_is_left_out_is_said(table):
    table = table.astype({"year": object})
    table.loc[:5, "journal"], table.loc[:99, "year"] = "tiny", "in press"
    pairs, trend = seb.compare(table, by="journal"), seb.compare(table, trend="year")
    assert (len(pairs), "left out" in pairs["note"][0], "tiny" in pairs["note"][0]) == (3, 1, 1)
    undated = (table["z"].head(100).abs() >= 2.1).sum()
    assert f"{undated} results are left out" in trend["note"][0]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "either `by=COL`"),
        ({"by": "journal", "trend": "year"}, "either `by=COL`"),
        ({"trend": "journal"}, "needs numbers, such as years. Its values are"),
        ({"by": "journal", "where": "journal=C"}, "1 of the 1 groups"),
        ({"trend": "year", "where": "year=1999"}, "Too few studies"),
        ({"by": "journal", "per_study": "one"}, "every row"),
    ],
)
def test_refusals(table, keywords, message):
    with pytest.raises(seb.InputError, match=message):
        seb.compare(table, **keywords)


def test_the_command_stays_readable_with_many_groups(cli, table, tmp_path):
    table.to_csv(path := tmp_path / "a.csv", index=False)
    out = cli("compare", path, "--by", "year")[1]
    assert (out.startswith("SYNTHETIC"), "the 15 clearest pairs" in out) == (True, True)
    assert len(re.findall(r"^\d{4} +\d{4} ", out, re.M)) == 15
    assert ("Of 465 pairs" in out, "each pair of groups on its own" in out) == (True, True)
    written = cli("compare", path, "--by", "year", "--format", "csv")[1]
    assert len(pd.read_csv(io.StringIO(written))) == 465
    out = cli("compare", path, "--by", "journal", "--format", "csv")[1]
    assert out.startswith("first,second,estimate,lower,upper,n,studies,")
    assert "'=A" in out


def test_periods_are_about_equal_and_split_no_year(table):
    corpus = seb.read(table, trend="year")
    found = periods(corpus.usable_rows, Selection())
    years = [list(map(int, name.split(" to "))) for name in found]
    assert [year for a, b in years for year in range(a, b + 1)] == list(range(1990, 2021))
    sizes = [Selection().inside(scores).n for scores in found.values()]
    assert (len(sizes), max(sizes) / min(sizes) < 1.3) == (5, True)
    assert sum(scores.n for scores in found.values()) == corpus.scores.n


def test_the_report_shows_both_comparisons(cli, table, tmp_path):
    table.to_csv(path := tmp_path / "a.csv", index=False)
    cli("report", path, "--by", "journal", "--trend", "year", "--prior", "all", "-o", tmp_path)
    written = pd.read_csv(tmp_path / "comparison.csv")
    expected = pd.concat([seb.compare(table, by="journal"), seb.compare(table, trend="year")])
    assert written["lower"].tolist() == pytest.approx(expected["lower"].tolist())
    assert len(pd.read_csv(tmp_path / "trend.csv").query("status == 'ok'")) == 10
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert (page.count('class="wide comparison"'), "<b>B</b>" in page) == (2, False)
    assert "less p-hacking" in page
