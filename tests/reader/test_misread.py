"""Tables that invite a misreading. All their numbers are invented.

The expected values were worked out apart from the reader, by those who wrote the files.
"""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from selective_eb_reader.meaning.both_limits import limits_in
from selective_eb_reader.options import Options
from selective_eb_reader.rows import errors_naming, read_rows
from support import ROOT, of_p, read_as_advised

FOLDER = Path(__file__).with_name("misread")
MEANS = "treatment_mean,treatment_sd,treatment_n,control_mean,control_sd,control_n"
REVMAN = [1.35, 0.18, 0.93, 0.60, 2.39, 1.75, 0.82]


def table(name):
    return pd.read_csv(FOLDER / name)


def in_order(source, **options):
    """The |z| of each usable row, as written."""
    with errors_naming(source):
        reading = read_rows(source, Options(no_rounding=True, **options)).reading
    return reading.least[reading.usable]


def warned(source, **options):
    return " ".join(note for note in seb.read(source, **options).notes if note.is_warning)


@pytest.mark.parametrize(
    ("name", "options", "strong", "total"),
    [
        ("spread_type_sd.csv", {}, 3, 30),
        ("spread_type_sd.csv", {"means": MEANS}, 3, 30),
        ("spread_type_sd.csv", {"means": MEANS.split(","), "spread": "sd"}, 14, 30),
        ("symmetric_ratio_flagged.csv", {}, 9, 30),
        ("estimate_se_df.csv", {}, 37, 1000),
        ("estimate_se_df.csv", {"estimate": "estimate", "se": "se"}, 37, 1000),
        ("limits_at_90.csv", {"ci_level": 90}, 125, 400),
        ("prefixed_p.csv", {}, 10, 30),
        ("coded_other_test.csv", {}, 10, 30),
        ("sd_or_se_columns.csv", {}, 3, 30),
        ("cor_ci_n.csv", {}, 12, 30),
        ("hr_ci.csv", {}, 10, 30),
        ("hr_ci.csv", {"lower": "95% CI"}, 10, 30),
        ("hr_ci.csv", {"lower": "3", "upper": "3"}, 10, 30),
        ("hr_in_heading.csv", {}, 10, 30),
        ("header_chars.csv", {}, 10, 30),
        ("betahat.csv", {}, 8, 25),
        ("escaped_quotes.csv", {}, 8, 20),
    ],
)
def test_the_number_of_strong_results(name, options, strong, total):
    z = in_order(FOLDER / name, **options)
    assert ((z >= 2.1).sum(), len(z)) == (strong, total)


@pytest.mark.parametrize(
    ("name", "options", "first", "expected"),
    [
        ("spread_type_sd.csv", {}, 0, [1.24, 0.46, 1.12]),
        ("symmetric_ratio_flagged.csv", {}, 5, [3.20]),
        ("revman_ratio_label.csv", {}, 0, REVMAN),
        ("revman_total.csv", {}, 0, REVMAN),
        ("fractional_counts.csv", {"cells": ["tpos", "tneg", "cpos", "cneg"]}, 3, [9.11]),
        ("cor_ci_n.csv", {}, 11, [5.09]),
        ("item_tests.txt", {}, 0, [2.86, 2.58, 2.36]),
    ],
)
def test_single_rows(name, options, first, expected):
    z = in_order(FOLDER / name, **options)
    assert z[first : first + len(expected)] == pytest.approx(expected, abs=0.006)
    assert expected is not REVMAN or len(z) == len(REVMAN)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("paired_means.csv", {}, "only for independent groups"),
        ("paired_means.csv", {"means": MEANS}, "only for independent groups"),
        ("revman_total.csv", {}, "all fields ticked"),
        ("estimate_se_df.csv", {}, "fewer than 20 degrees of freedom"),
        ("absurd_z.csv", {}, "above 100"),
        (
            "logit_proportions.csv",
            {"estimate": "yi", "variance": "vi"},
            "proportion is not a comparison",
        ),
        ("sizes_as_cells.csv", {"cells": "ev_t,n_t,ev_c,n_c"}, 'events="ev_t,n_t,ev_c,n_c"'),
        ("duplicated_rows.csv", {}, "different sets of numbers"),
        ("one_study.csv", {}, "one label for 300 rows"),
        ("limits_at_90.csv", {"ci_level": 95}, "0.84 times"),
    ],
)
def test_warnings(name, options, words):
    assert words in warned(FOLDER / name, **options)


@pytest.mark.parametrize(
    ("path", "words"),
    [
        (FOLDER / "logit_proportions.csv", "proportion is not a comparison"),
        (FOLDER / "limits_at_90.csv", "ci_level=90"),
        (FOLDER / "stray_cell.xlsx", "Z1048576"),
        (ROOT / "docs/app.png", "not a table"),
    ],
)
def test_stops(path, words):
    with pytest.raises(seb.InputError, match=words):
        seb.read(path)


def test_an_implausible_offer_comes_last_and_says_so():
    corpus, had_to_ask = read_as_advised(FOLDER / "grams_offer.csv")
    assert (had_to_ask, (corpus.scores.lower >= 2.1).sum(), corpus.scores.n) == (True, 3, 30)
    with pytest.raises(seb.InputError, match=r"body_mass_g.*implausible"):
        seb.read(FOLDER / "grams_offer.csv")


def test_thousands_in_sizes():
    rows = pd.read_csv(FOLDER / "thousands.csv", thousands=",")
    t = abs(rows["d"]) / np.sqrt(1 / rows["n1"] + 1 / rows["n2"])
    expected = of_p(2 * stats.t.sf(t, rows["n1"] + rows["n2"] - 2))
    assert in_order(FOLDER / "thousands.csv") == pytest.approx(expected, abs=1e-6)


def test_a_stray_cell_in_the_last_column_is_refused_too(tmp_path):
    book = openpyxl.Workbook()
    for row in [["z"], [2.5], [3.1]]:
        book.active.append(row)
    book.active["XFD1048576"] = "x"
    book.save(tmp_path / "stray.xlsx")
    with pytest.raises(seb.InputError, match="'Sheet' has a stray cell at XFD1048576"):
        seb.read(tmp_path / "stray.xlsx")

    book.create_sheet("Results & more", 0).append([1.5])
    book.save(tmp_path / "stray.xlsx")
    with pytest.raises(seb.InputError, match=r"'Sheet' has .* from: 'Results & more'"):
        seb.read(tmp_path / "stray.xlsx")
    with pytest.raises(seb.InputError, match="XFD1048576"):
        seb.read(tmp_path / "stray.xlsx", sheet="Sheet")
    assert in_order(tmp_path / "stray.xlsx", sheet="Results & more") == [1.5]


def test_a_plain_list_has_no_column_to_name(tmp_path):
    (tmp_path / "list.txt").write_text("2.5\n3.1\n", encoding="utf-8")
    assert "Read z-scores: one in each row." in seb.read(tmp_path / "list.txt").notes


def test_kinds_of_spread_are_followed_asked_about_or_found_to_be_converted():
    mixed, expected = table("spread_type_sd.csv"), in_order(FOLDER / "spread_type_sd.csv")
    with pytest.raises(seb.InputError, match=r'\n  `spread="error_type"`'):
        seb.read(mixed[:6])  # too few rows for the numbers to tell
    assert in_order(mixed[:6], spread="error_type") == pytest.approx(expected[:6])

    converted, is_error = mixed.copy(), mixed["error_type"] == "SE"
    for arm in ("treatment", "control"):
        converted.loc[is_error, f"{arm}_sd"] *= np.sqrt(mixed[f"{arm}_n"])
    assert in_order(converted) == pytest.approx(expected)
    assert "look converted" in warned(converted)

    flagged = mixed.drop(columns="error_type").assign(is_se=is_error.astype(int))
    assert in_order(flagged) == pytest.approx(expected)
    by_arm = converted.drop(columns="error_type").assign(
        control_sd=mixed["control_sd"], control_type=mixed["error_type"], treatment_type="SD"
    )
    with pytest.raises(seb.InputError, match="control_type"):
        seb.read(by_arm)
    ranges = mixed.assign(error_type=mixed["error_type"].replace("SE", "IQR"))
    assert len(in_order(ranges, spread="error_type")) == (~is_error).sum()


def test_unknown_kinds_of_spread_do_not_hide_the_known_ones():
    rows = table("spread_type_sd.csv").replace({"error_type": {"SD": "unclear"}})
    with pytest.raises(seb.InputError, match='spread="error_type"'):
        seb.read(rows)
    assert warned(rows.rename(columns={"error_type": "country"})) == ""  # SE is Sweden too


def test_each_group_follows_its_own_kinds_of_spread():
    rows = pd.DataFrame({"mean1": [3.0], "sd1": 0.5, "n1": 100, "mean2": 1.0, "sd2": 5, "n2": 100})
    expected = in_order(rows.assign(sd1=5))
    labelled = rows.assign(type_a="mean ± SEM", type_b="mean ± SD")
    with pytest.raises(seb.InputError, match='spread="type_a,type_b"'):
        seb.read(labelled)
    assert in_order(labelled, spread="type_a,type_b") == pytest.approx(expected)
    assert "applied to both groups" in warned(labelled, spread="type_a")
    by_group = labelled.rename(columns={"type_a": "type1", "type_b": "type2"})
    assert in_order(by_group, spread="type1") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"HR (90% CI)": [1.5, 1.1], "lower": [1, 1], "upper": [2.25, 1.21]}, {"lower": "2"}),
        ({"b": [0.5, 0.2], "5 %": [0, 0], "95 %": [1, 0.4]}, {"lower": "2", "scale": "difference"}),
        ({"HR_90CI": ["2.00 (1.00, 4.00)", "3.00 (1.00, 9.00)"]}, {}),
    ],
)
def test_a_heading_gives_the_level(columns, options):
    named = options | {"upper": "3"} if options else {}
    assert in_order(pd.DataFrame(columns), **named) == pytest.approx([stats.norm.ppf(0.95)] * 2)


def test_limits_of_correlations_are_read_as_they_were_made():
    r, n = np.array([0.2, 0.5, 0.8]), 30
    low, high = (np.tanh(np.arctanh(r) + side * 1.96 / np.sqrt(n - 3)).round(4) for side in (-1, 1))
    cells = [f"[{a}, {b}]" for a, b in zip(low, high, strict=True)]
    for columns in (
        {"measure": "COR", "ES": r, "lower": low, "upper": high},
        {"Correlation": r, "95% CI": cells},
        {"r (95% CI)": [f"{x} {cell}" for x, cell in zip(r, cells, strict=True)]},
    ):
        expected = np.arctanh(r) * np.sqrt(n - 3)
        assert in_order(pd.DataFrame(columns)) == pytest.approx(expected, abs=0.01)
    even = pd.DataFrame({"r": r - 0.5, "lower": r - 0.892, "upper": r - 0.108})
    assert in_order(even) == pytest.approx(np.abs(r - 0.5) / 0.2, abs=1e-3)


def test_wald_limits_beside_degrees_of_freedom():
    b, se, df = np.array([-0.9, 0.7, 0.1]), np.array([0.3, 0.25, 0.2]), np.array([4, 6, 9])
    rows = pd.DataFrame({"estimate": b, "se": se, "lower": b - 1.96 * se, "upper": b + 1.96 * se})
    expected = stats.norm.isf(stats.t.sf(np.abs(b / se), df))
    assert in_order(rows.assign(**{"Welch df": df})) == pytest.approx(expected)


def test_warnings_of_codes_for_missing_of_raw_ratios_and_of_copied_intervals():
    yi = np.linspace(0.5, 2, 12)
    assert "-999" in warned(pd.DataFrame({"yi": [*(yi - 1), -999], "sei": 0.3}))
    assert warned(pd.DataFrame({"yi": [*(100 * yi - 120), 99], "sei": 30.5})) == ""
    assert "logarithms" in warned(pd.DataFrame({"measure": "OR", "yi": yi, "sei": 0.3}))
    cells = [f"{x:.3f} ({x / 2:.3f}-{2 * x:.3f})" for x in yi]
    assert "Copies" in warned(pd.DataFrame({"OR (95% CI)": 3 * cells}))


def test_a_column_says_which_errors_are_variances():
    rows = pd.DataFrame({"estimate": [0.5, -0.6], "se": [0.2, 0.09], "kind": ["SE", "variance"]})
    with pytest.raises(seb.InputError, match='spread="kind"'):
        seb.read(rows, estimate="estimate", se="se")
    assert in_order(rows, spread="kind") == pytest.approx([2.5, 2])
    assert in_order(rows, spread="se") == pytest.approx([2.5, 0.6 / 0.09])
    with pytest.raises(seb.InputError, match="applies to means and to estimates"):
        seb.read(pd.DataFrame({"z": [2.5, -3.1]}), spread="sd")


def test_only_paired_rows_that_are_used_get_the_warning():
    rows = table("paired_means.csv")
    assert warned(rows, where="design=independent") == ""
    assert "independent groups" in warned(
        rows.assign(design=None, paired=rows["design"] == "paired")
    )
    times = rows.drop(columns="design").rename(
        columns=lambda name: name.replace("treatment", "after").replace("control", "before")
    )
    assert "same people" in warned(times, means=list(times.columns[1:]))


def test_measures_beside_d():
    rows = pd.DataFrame({"SMD": [0.8, 0.8, -0.3], "n1": 10, "n2": 10})
    t = 0.8 / np.sqrt(0.2) / np.array([1, 1 - 3 / 71])
    labelled = rows.assign(metric=["d", "g", "d"])
    assert in_order(labelled)[:2] == pytest.approx(of_p(2 * stats.t.sf(t, 18)))
    assert "another measure" in warned(rows.assign(metric=["d", "r", "OR"]))
    assert "rename the column to g" in " ".join(seb.read(rows).notes)


def test_degrees_of_freedom_beside_limits_and_those_that_are_no_t_tests():
    estimate, se, df = np.array([0.9, -0.5, 1.4, -1.1]), 0.3, np.array([5, 12, 8, 6])
    half, p = stats.t.isf(0.025, df) * se, 2 * stats.t.sf(abs(estimate) / se, df)
    limits = {"estimate": estimate, "lower": estimate - half, "upper": estimate + half, "df": df}
    assert in_order(pd.DataFrame(limits)) == pytest.approx(of_p(p), abs=1e-3)

    normal = abs(estimate) / se
    rows = pd.DataFrame({"estimate": estimate, "se": se, "df": df})
    for other in ({"df": 1}, {"df": 500}, {"p": 2 * stats.norm.sf(normal)}):
        assert in_order(rows.assign(**other)) == pytest.approx(normal)
    named = in_order(rows.assign(df=500), estimate="estimate", se="se", df="df")
    assert named == pytest.approx(of_p(2 * stats.t.sf(normal, 500)))


def test_lone_symmetric_rows_among_ratios_are_not_significant_in_silence():
    rows = table("symmetric_ratio_flagged.csv").drop(columns="is_odds_ratio")
    assert 'If all are ratios, use `scale="ratio"`' in warned(rows)


def test_the_limits_of_a_correlation_alone():
    rows = table("cor_ci_n.csv").drop(columns="n")
    low, high = np.arctanh(rows["lower"]), np.arctanh(rows["upper"])
    assert in_order(rows) == pytest.approx(1.96 * abs(low + high) / (high - low))


def test_a_heading_gives_the_level_too():
    rows = pd.DataFrame({"OR (90% CI)": ["2.00 (1.00-4.00)", "0.50 (0.25 to 1.00)"]})
    assert in_order(rows) == pytest.approx([1.645, 1.645], abs=1e-3)


def test_an_offer_of_ratio_limits_gives_their_own_median():
    log_ratio = np.log([0.05, 0.1, 0.2, 0.15, 0.3])
    limits = {f"{end}_X": np.exp(log_ratio + k * 0.98) for end, k in [("LB", -1), ("UB", 1)]}
    with pytest.raises(seb.InputError) as question:
        seb.read(pd.DataFrame({"X": np.exp(log_ratio), **limits}))
    median = re.search(r"LB_X.*median \|z\| ([\d.]+)", str(question.value))[1]
    assert float(median) == pytest.approx(-np.log(0.15) / 0.5, abs=0.01)


def test_errors_that_were_derived_from_bounds_fill_no_gaps():
    rows = table("limits_at_90.csv")[:60].drop(columns="p")
    rows["Standard Error (derived)"] = (rows["upper"] - rows["lower"]) / 3.92
    rows.loc[:9, ["lower", "upper"]] = np.nan
    assert len(in_order(rows)) == 50


def test_fractional_counts_in_a_file_with_commas():
    rows = pd.read_csv(FOLDER / "fractional_counts.csv", sep=";")
    assert "should count people" in warned(rows, cells="tpos,tneg,cpos,cneg")


@pytest.mark.parametrize("decimals", [1, 2, 3])
@pytest.mark.parametrize("size", [30, 300, 30_000])
def test_rounding_is_not_taken_for_duplication_but_copies_are_noticed(decimals, size):
    rng = np.random.default_rng(size)
    se = rng.uniform(0.2, 0.6, size)
    rows = pd.DataFrame({"estimate": rng.normal(0, 2 * se), "se": se, "id": np.arange(size)})
    for each in (rows.round(decimals), (rows["estimate"] / se).round(decimals).to_frame("z")):
        assert "different sets" not in warned(each)
    doubled = pd.concat([rows, rows]).sample(frac=1, random_state=0)
    assert "different sets" in warned(doubled)
    assert "different sets" not in warned(doubled, study="id", per_study="pooled")


@given(
    st.lists(st.decimals(-99, 99, places=2), min_size=2, max_size=2),
    st.sampled_from(["-", " - ", "–", " to ", ", ", "; ", ";", " "]),
    st.sampled_from(["{}", "({})", "[{}]"]),
)
def test_both_limits_in_one_cell_keep_their_signs(limits, joint, brackets):
    lower, upper = map(str, limits)
    assert limits_in(brackets.format(lower + joint + upper)) == (lower, upper)
