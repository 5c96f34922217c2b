"""How the printed intervals and the statements of the text are judged, on invented results."""

import numpy as np
import pandas as pd
import pytest

from pipeline.comparison import cause_of_width, compared
from pipeline.frames import read_csv
from pipeline.statements import Results, statements_table
from pipeline.table_layout import beside_the_paper
from scenarios import PLAN
from support import ROOT

PUBLISHED = read_csv(ROOT / "reference/published.csv")
AS_PRINTED = PUBLISHED.assign(synthetic=False, n=100, note=np.nan)
IS_AFFECTED = (PUBLISHED["estimand"] == "posterior-mean") & (PUBLISHED["prior"] == "all")


def with_the_right_posterior_mean():
    ours = AS_PRINTED.copy()
    ours.loc[IS_AFFECTED, ["lower", "upper"]] = [-1.52, -1.39]
    return ours


def test_their_version_judges_the_digits_and_ours_stays_right():
    ours = with_the_right_posterior_mean()
    assert compared(PUBLISHED, ours, None)["same_digits"].tolist() == (~IS_AFFECTED).tolist()
    both = compared(PUBLISHED, ours, AS_PRINTED[IS_AFFECTED])
    assert both[["same_digits", "close", "reproduced"]].all(axis=None)
    assert both.loc[IS_AFFECTED, "ours_lower"].tolist() == [-1.52, -1.52]
    assert both["width_differs"].tolist() == IS_AFFECTED.tolist()

    table = PLAN.tables["example"]
    in_table = ours[ours["estimand"].isin([name for name, _ in table.estimands])]
    last_rows = beside_the_paper(table, in_table, both, PLAN.titles)["rows"][-3:]
    assert [(row[1], row[-1]) for row in last_rows] == [
        ("ours", "(−1.52, −1.39)"),
        ("paper", "(−1.67, −1.10)"),
        ("ours, their weights", "(−1.67, −1.10)"),
    ]


@pytest.mark.parametrize(("shift", "reproduced"), [(0.03, {"amari"}), (0.06, set())])
def test_amari_alone_may_differ_by_the_gap_between_the_codes(shift, reproduced):
    wide = PUBLISHED[(PUBLISHED["estimand"] == "omega") & (PUBLISHED["analysis"] == "medline")]
    ours = wide.assign(upper=wide["upper"] + shift * (wide["upper"] - wide["lower"]), synthetic=0)
    both = compared(wide, ours, None)
    assert set(both.loc[both["reproduced"], "method"]) == reproduced
    assert not both["same_digits"].any()


def test_rounding_alone_makes_no_width_differ():
    """The paper prints (0.106, 0.109), which can be 0.002 to 0.004 wide."""
    printed = PUBLISHED[PUBLISHED["lower"] == 0.106]
    for upper, differs in [(0.1119, False), (0.1121, True), (0.1074, False), (0.1072, True)]:
        ours = printed.assign(upper=upper, synthetic=False)
        assert compared(printed, ours, None)["width_differs"].item() == differs


CHECKED = {
    "estimand": "omega2",
    "prior": "all",
    "method": "amari",
    "ours_lower": 1,
    "ours_upper": 3,
}


@pytest.mark.parametrize(
    ("differences", "changed", "size", "cause"),
    [
        ({"width_differs": False}, ["medline"], 0.1, ""),
        ({}, [], 1, "the data: their code gives our width too"),
        ({"ours_upper": 3.1}, [], 1, "not known"),
        ({"synthetic": False}, [], 1, "not known"),
        ({}, ["medline"], 0.1, "other settings; a smaller sample"),
        ({"width_ratio": 0.3, "synthetic": False}, [], 0.1, "not known"),
        ({"authors_version_upper": 1.1}, [], 1, "the authors' weights"),
        ({"authors_version_upper": 2}, [], 0.1, "a smaller sample"),
    ],
)
def test_a_cause_is_named_only_where_it_is_known(differences, changed, size, cause):
    row = CHECKED | {"analysis": "medline", "width_differs": True, "width_ratio": 2}
    row |= {"lower": 0, "upper": 1, "authors_version_lower": 0, "authors_version_upper": np.nan}
    row |= {"synthetic": True} | differences
    agreement = pd.DataFrame([CHECKED | {"agrees": True}])
    assert cause_of_width(row, changed, {"medline": size}, agreement) == cause


def as_the_paper_says(replicates=500):
    """Curves with the heights and the relative widths that the text describes."""
    middles = {
        "sign-agreement": [0.5, 0.9, 0.95, 1],
        "replication": [0.05, 0.25, 0.5, 0.9],
        "future-coverage": [0.85, 0.8, 0.75, 0.8],
        "effect-replication": [0.9, 0.25, 0.3, 0.4],
        "posterior-mean": [0, 1, 2, 4.5],
    }
    widths = {
        "medline": [2, 2, 2, 2],
        "medline-2018": [4, 4, 4, 4],
        "medline-half": [2.2, 2.2, 2.2, 2.2],
        "cochrane": [6, 6, 6, 1],
        "cochrane-untruncated": [2, 2, 2, 2],
        "cochrane-subsample": [4, 4, 4, 4],
    }
    rows = [
        (analysis, estimand, at, middle - width / 200, middle + width / 200)
        for analysis in widths
        for estimand in middles
        for at, middle, width in zip(
            [0, 1.96, 3, 5], middles[estimand], widths[analysis], strict=True
        )
    ]
    rows.append(("medline", "power-bin", 0.05, 0.372, 0.548))
    curves = pd.DataFrame(rows, columns=["analysis", "estimand", "at", "lower", "upper"])
    curves = curves.assign(prior="normal-scale", method="floc")
    simulations = pd.DataFrame(
        {
            "scenario": "G1",
            "method": ["floc", "amari", "bootstrap", "zcurve"],
            "mean_coverage": [1, 0.96, 0.9, 0.8],
            "mean_width": [4, 3, 2, 1],
            "replicates": replicates,
        }
    )
    butterflies = pd.DataFrame({"method": "floc", "at": [1, 2], "lower": 0.5, "upper": 3})
    intervals = pd.concat([curves, PUBLISHED.query("estimand == 'omega'")], ignore_index=True)
    return Results(intervals.assign(synthetic=False), butterflies, simulations, "floc")


def with_verdict(results, verdict):
    table = statements_table(results, [])
    return table.loc[table["verdict"] == verdict, "statement"].tolist()


def test_what_the_paper_describes_comes_back():
    table = statements_table(as_the_paper_says(), ["medline-half"])
    is_loose = table["rule"].str.startswith("None")
    assert set(table.loc[is_loose, "verdict"]) == {"no verdict"}
    assert set(table.loc[~is_loose, "verdict"]) == {"came back"}
    assert "24.0% to 26.0%" in table.loc[is_loose, "ours"].tolist()
    assert table.loc[table["note"] != "", "section"].tolist() == ["F.1"]


@pytest.mark.parametrize(
    ("table", "where", "change", "statement"),
    [
        ("intervals", "estimand == 'power-bin'", {"lower": 0.35}, "37% to 55%"),
        ("intervals", "estimand == 'sign-agreement' and at == 1.96", {"lower": 0.79}, "above 80%"),
        ("intervals", "estimand == 'future-coverage' and at == 5", {"lower": 0.5}, "dips"),
        ("intervals", "estimand == 'replication' and at == 1.96", {"upper": 0.8}, "higher than"),
        ("intervals", "estimand == 'effect-replication' and at == 3", {"lower": 0.1}, "just past"),
        ("intervals", "lower == 6.72", {"lower": 0.9}, "above 1"),
        ("intervals", "lower == 0.8 and estimand == 'omega'", {"lower": 1.1}, "hold 1"),
        ("intervals", "upper == 3.35", {"upper": 3.6}, "2 to 3"),
        ("intervals", "lower == 5.47", {"lower": 25}, "consistent"),
        ("intervals", "lower == 5.47", {"lower": 20}, "much wider"),
        ("intervals", "analysis == 'medline-half'", {"upper": 9}, "a little wider"),
        ("intervals", "analysis == 'cochrane-untruncated'", {"upper": 9}, "widens most"),
        ("intervals", "analysis == 'cochrane-subsample'", {"upper": 9}, "only part"),
        ("intervals", "analysis == 'cochrane' and at == 5", {"upper": 9}, "the posterior mean"),
        ("intervals", "analysis == 'cochrane' and at == 5", {"upper": 9}, "for replication"),
        ("simulations", "method == 'zcurve'", {"mean_coverage": 0.95}, "less often"),
        ("simulations", "method == 'amari'", {"mean_width": 0}, "the shortest"),
        ("simulations", "method == 'amari'", {"mean_width": 5}, "AMARI is shorter"),
        ("butterflies", "at == 2", {"upper": 1}, "Zipf"),
    ],
)
def test_each_rule_can_fail(table, where, change, statement):
    results = as_the_paper_says()
    frame = getattr(results, table)
    frame.loc[frame.eval(where), list(change)] = list(change.values())
    assert [text for text in with_verdict(results, "did not come back") if statement in text]


def test_a_short_study_points_to_the_full_one():
    table = statements_table(as_the_paper_says(replicates=10), [])
    simulated = table[table["statement"].str.contains("simulations")]
    assert simulated["verdict"].tolist() == ["too few replicates"] * 3
    assert simulated["note"].str.contains("docs/coverage.md").all()
    assert table["synthetic"].sum() == 3


def test_an_empty_analysis_gives_no_verdict():
    results = as_the_paper_says()
    results.intervals.loc[results.intervals["analysis"] == "medline-2018", "lower"] = np.nan
    assert ["2018" in text for text in with_verdict(results, "not run")] == [True, True]
