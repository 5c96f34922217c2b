"""Columns that describe the rows, in the words of real coding sheets. The numbers are invented."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from test_misread import in_order, warned

import selective_eb as seb
from support import of_p

ROWS, SIZE = 40, 25
IS_MARKED = np.arange(ROWS) % 2 == 0
Z = np.linspace(0.3, 4, ROWS)
MEAN = np.linspace(5, 20, ROWS)
SD = MEAN / 4
MEANS = pd.DataFrame(
    {"mean1": MEAN + Z * SD * np.sqrt(2 / SIZE), "sd1": SD, "n1": SIZE}
    | {"mean2": MEAN, "sd2": SD, "n2": SIZE}
)
SPREADS = np.where(IS_MARKED, SD / np.sqrt(SIZE), SD)
WITH_SOME_ERRORS = MEANS.assign(sd1=SPREADS, sd2=SPREADS)
ESTIMATES = np.where(np.arange(ROWS) % 3 == 0, -Z, Z) / 5


def labelled(rows, heading, marked, other):
    return rows.assign(**{heading: np.where(IS_MARKED, marked, other)})


@pytest.mark.parametrize(
    "labels",
    [
        ("Standard Error (SE)", "Standard Deviation (SD)"),
        ("SE (from figure)", "SD (from SE)"),
        ("LS mean (SE)", "Mean (SD)"),
        ("±1 SE", "±1 SD"),
    ],
)
def test_a_kind_of_spread_is_followed_among_other_words(labels):
    found = in_order(labelled(WITH_SOME_ERRORS, "summary", *labels))
    assert found == pytest.approx(of_p(2 * stats.t.sf(Z, 2 * SIZE - 2)))


@pytest.mark.parametrize(
    "column", [("error_type", 2, 1), ("SD_or_SE", "E", "D"), ("Notes", "values are SEM", "")]
)
def test_kinds_of_spread_in_codes_or_remarks_get_a_warning(column):
    rows = labelled(WITH_SOME_ERRORS, *column)
    assert repr(column[0]) in warned(rows)
    assert warned(rows, spread="sd") == ""


@pytest.mark.parametrize(("stem", "kind"), [("sd", "sd"), ("se", "se"), ("var", "variance")])
def test_the_kind_of_spread_to_confirm_is_the_one_that_was_read(stem, kind):
    rows = labelled(
        MEANS.rename(columns={"sd1": f"{stem}1", "sd2": f"{stem}2"}), "error_type", 2, 1
    )
    assert f'spread="{kind}"' in warned(rows)
    assert in_order(rows, spread=kind) == pytest.approx(in_order(rows))


def test_t_statistics_among_standard_errors_are_asked_about():
    rows = pd.DataFrame({"coef": ESTIMATES, "se": np.where(IS_MARKED, Z, 0.2)})
    rows = labelled(rows, "in_brackets", "t-stat", "se")
    with pytest.raises(seb.InputError, match='spread="in_brackets"'):
        seb.read(rows)
    assert in_order(rows, spread="in_brackets") == pytest.approx(Z[~IS_MARKED])


@pytest.mark.parametrize(
    "column",
    [
        ("study_design", "RCT, cross-over", "RCT, parallel"),
        ("participant_design", "within_two", "between"),
        ("Study type", "cluster RCT", "RCT"),
        ("Design", "W", "B"),
        ("within", 1, 0),
    ],
)
def test_dependent_designs_get_a_warning(column):
    assert f"in {IS_MARKED.sum()} rows" in warned(labelled(MEANS, *column))


@pytest.mark.parametrize(
    "column",
    [
        ("Notes", "SD calculated from SE", ""),
        ("region", "SE Asia", "Europe"),
        ("design", "independent groups", "non-crossover, unpaired"),
        ("timing", "assessed within a week", "later"),
        ("colour", "W", "B"),
    ],
)
def test_like_words_with_other_meanings_get_none(column):
    assert warned(labelled(MEANS, *column)) == ""


@pytest.mark.parametrize(
    "column",
    [
        ("test_type", "one-tailed", "two-tailed"),
        ("alternative", "greater", "two.sided"),
        ("one_tailed", True, False),
        ("sided", 1, 2),
    ],
)
def test_one_sided_p_values_are_doubled(column):
    rows = pd.DataFrame({"p": np.where(IS_MARKED, 1, 2) * stats.norm.sf(Z)})
    assert in_order(labelled(rows, *column)) == pytest.approx(Z)


def test_one_odd_label_does_not_hide_the_sides_of_the_others():
    rows = pd.DataFrame({"p": stats.norm.sf(Z), "test_type": ["unclear"] + ["one-tailed"] * 39})
    assert in_order(rows)[1:] == pytest.approx(Z[1:])


def test_the_direction_of_a_result_makes_no_test_one_sided():
    rows = pd.DataFrame({"p": 2 * stats.norm.sf(Z)})
    assert in_order(labelled(rows, "direction", "greater", "less")) == pytest.approx(Z)


def test_levels_are_known_by_their_cells():
    half = 0.2 * np.where(IS_MARKED, stats.norm.ppf(0.95), 1.96)
    rows = pd.DataFrame({"beta": ESTIMATES, "lower": ESTIMATES - half, "upper": ESTIMATES + half})
    assert in_order(labelled(rows, "interval", "90% CI", "95% CI")) == pytest.approx(Z, abs=1e-3)


@pytest.mark.parametrize("heading", ["ddf", "DenDF", "df2"])
def test_a_denominator_alone_gives_the_degrees_of_freedom(heading):
    rows = pd.DataFrame({"estimate": ESTIMATES, "se": 0.2, heading: 6})
    assert in_order(rows) == pytest.approx(of_p(2 * stats.t.sf(Z, 6)))


@pytest.mark.parametrize(
    "column", [("metric", "aOR", "slope"), ("model", "logistic (OR)", "linear")]
)
def test_ratios_are_asked_about_if_only_they_have_a_known_label(column):
    rows = pd.DataFrame({"estimate": np.where(IS_MARKED, np.exp(ESTIMATES), ESTIMATES), "se": 0.2})
    with pytest.raises(seb.InputError, match=f'scale="{column[0]}"'):
        seb.read(labelled(rows, *column))
