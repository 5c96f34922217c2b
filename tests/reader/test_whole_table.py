"""The reader uses whole cells and the whole table, or stops. All tables are invented."""

import csv
import io
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from selective_eb_reader.opening import open_table
from selective_eb_reader.options import Options
from support import of_p, read_as_advised, values

TABLES = Path(__file__).with_name("tables")
RIGHT = {
    "adjacent_integers.csv": [3.05, 0.60, 3.00],
    "joined_beside_coded.csv": [2.43, 1.09, 2.83, 0.70, 3.00, 2.64],
    "non_events.csv": [1.76, 1.90, 1.58],
    "d_and_n.csv": [2.62, 0.51, 2.92],
    "one_sd_zero.csv": [4.29, 2.57, 0.30],
    "outcome_names.csv": [2.73, 0.55, 3.22],
}


def counts(tally):
    return {what: rows.count for what, rows in tally.items()}


@pytest.mark.parametrize("name", RIGHT)
def test_tables_that_need_no_flags(name):
    assert values(seb.read(TABLES / name)) == pytest.approx(sorted(RIGHT[name]), abs=0.006)


@pytest.mark.parametrize(
    ("name", "z"),
    [
        ("few_p_values.csv", lambda table: table.coefficient / table.standard_deviation),
        ("few_means.csv", lambda table: table.Fisher / table.SE_F),
        ("fisher_z_with_n.csv", lambda table: table.z * np.sqrt(table.n - 3)),
        ("prefixed_limits.csv", lambda table: 3.92 * table.GAIN / (table.UB_GAIN - table.LB_GAIN)),
        ("spaces_in_cells.csv", lambda table: table.iloc[:, 0] / table.iloc[:, 1]),
    ],
)
def test_the_first_offer_is_the_right_one(name, z):
    corpus, had_to_ask = read_as_advised(TABLES / name)
    expected = sorted(z(pd.read_csv(TABLES / name)).abs().dropna())
    assert (values(corpus), had_to_ask) == (pytest.approx(expected), True)


def test_rows_that_a_condition_leaves_out_need_no_cover():
    assert seb.read(TABLES / "few_means.csv", where="m_c>0").scores.n == 10


def test_nothing_absurd_is_offered():
    with pytest.raises(seb.InputError) as question:
        seb.read(TABLES / "prefixed_limits.csv")
    assert '"S_pooled"' not in str(question.value)
    ages = pd.DataFrame({"age_low": [20.5, 31, 42, 38], "age_high": [30.5, 40, 49, 45]})
    with pytest.raises(seb.InputError, match=r"recognized. The columns are"):
        seb.read(ages.assign(age=ages.mean(axis=1)))


HEADINGS = [
    "z",
    "p",
    "yi",
    "sei",
    "lower",
    "upper",
    "n",
    "d",
    "n1",
    "n2",
    "result",
    "study",
    "mean",
]
HEADINGS += ["Author, year", "Effect size", "Cohen's SE", 'a "b"', "dose; mg", "a|b", "Größe", "SD"]
CELLS = st.one_of(
    st.integers(-999, 999).map(str),
    st.floats(-50, 50).map("{:.2f}".format),
    st.sampled_from(
        ["", "NA", "none", "1,5", "1,234", "<0.001", "12%", "3/40", "1e-400", "Li; Ng"]
    ),
    st.sampled_from(["Li et al. (2001)", "30.5 (range 20-45)", "t(28) = 2.4", "F(1, 40) = 7.1"]),
    st.sampled_from(["OR 1.8 (95% CI 1.2, 2.7)", "12,640,655 (1-2)", '5" nails', "$5 or $10"]),
)


@st.composite
def tables(draw):
    header = draw(st.lists(st.sampled_from(HEADINGS), min_size=2, max_size=8, unique=True))
    row = st.lists(CELLS, min_size=len(header), max_size=len(header)).filter(any)
    return header, draw(st.lists(row, min_size=2, max_size=6))


@settings(max_examples=150)
@given(tables(), st.sampled_from(",;\t|"), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
def test_a_written_table_is_split_into_its_own_columns(tmp_path_factory, table, mark, quoting):
    header, rows = table
    text = io.StringIO()
    csv.writer(text, delimiter=mark, quoting=quoting).writerows([header, *rows])
    path = tmp_path_factory.mktemp("written") / "table.csv"
    path.write_bytes(text.getvalue().encode())
    opened = open_table(path, (), Options())
    assert (opened.header, opened.preview) == (header, rows)
    with suppress(seb.InputError):  # any other error is a crash
        assert seb.read(path).rows_read == len(rows)


def test_a_stray_nul_is_ignored_unless_it_is_within_a_number(read):
    assert values(read(b"study,z\nLi\0 2001,2.5\nNg,3.1")) == [2.5, 3.1]
    assert counts(read(b"study,z\nLi,2.\x005\nNg,3.1").unusable) == {"z is not a number": 1}
    with pytest.raises(seb.InputError, match="not text"):
        read(bytes(range(256)) * 4)


def test_cells_with_two_tests_are_counted_and_not_read():
    corpus = seb.read(TABLES / "joined_tests.csv")
    assert list(corpus.unusable["holds more than one result"].rows) == [2, 3, 6]


TESTS = ["t(60)=2.50", "F(1,40) = 9.00", "z=2.1", "χ2(1)=5", "r(48) = .45", "Q(3)=9.1"]


@given(
    st.sampled_from(TESTS[:-1]), st.sampled_from(TESTS), st.sampled_from(["", " ", ";", " and "])
)
def test_no_cell_is_read_in_part(first, second, joint):
    cells = [first + joint + second, "p=.03" + joint + "p=.2", "t(60)=2.5 and 1.1"]
    corpus = seb.read(pd.DataFrame({"result": ["z = 1", *cells]}), statistic="result")
    assert values(corpus) == [1]


@pytest.mark.parametrize(
    "cell",
    [
        "t(30) = 3.0, p = .005, d = 1.1, 95% CI [0.3, 1.9]",
        "F(1, 30) = 9.0, p = .005, η(2) = .23",
        "F(1, 30) = 9.0, p = .005, ηp(2) = .23, R(2) = .4",
        "Study 2 (2001): t(30) = 3.0, M(1) = 4.2, M(2) = 3.1",
    ],
)
def test_what_describes_the_same_test_is_no_second_result(cell):
    found = values(seb.read(pd.DataFrame({"result": [cell]})))
    assert found == pytest.approx([of_p(2 * stats.t.sf(3, 30))])


def test_one_arms_mean_is_no_effect(read):
    with pytest.raises(
        seb.InputError, match=r"mean of one arm.*both arms of a comparison in one row"
    ):
        seb.read(TABLES / "one_arm_a_row.csv")
    named = seb.read(TABLES / "one_arm_a_row.csv", estimate="mean", se="se")
    assert "mean of one arm" in repr(named)
    for text in "study,mean,sd,n\nA,11.5,2,30\nA,10.1,2,30", "study,trt,died,n\nA,x,3,30\nA,y,5,30":
        with pytest.raises(seb.InputError, match="both arms of a comparison in one row"):
            read(text)
    assert values(read("study,group,mean,se\nA,men,0.5,0.2\nB,women,-0.3,0.2")) == [
        pytest.approx(1.5),
        2.5,
    ]


@given(st.integers(0, 10**6), st.integers(2, 60), st.integers(2, 60), st.sampled_from(["d", "g"]))
def test_d_or_g_with_sizes_gives_the_t_test_of_the_raw_data(seed, n1, n2, name):
    rng = np.random.default_rng(seed)
    first, second = rng.normal(0.5, 1, n1), rng.normal(0, 1, n2)
    df = n1 + n2 - 2
    pooled = np.sqrt((n1 * first.var() + n2 * second.var()) / df)
    size = (first.mean() - second.mean()) / pooled * (1 - 3 / (4 * df - 1) if name == "g" else 1)
    table = pd.DataFrame({name: [size], "N_total": n1 + n2, "N_exp": n1, "N_control": n2})
    for corpus in seb.read(table), seb.read(table, d=name, sizes="3,4"):
        assert values(corpus) == pytest.approx([of_p(stats.ttest_ind(first, second).pvalue)])
        assert any("independent groups" in note for note in corpus.notes)


@pytest.mark.parametrize(
    "header",
    [
        "Treated,Treated_SD,Treated_N,Control,Control_SD,Control_N",
        "exp_mass,exp_mass_SE,exp_N,con_mass,con_mass_SE,con_N",
        "T_yield,SD_T,n_T,C_yield,SD_C,n_C",
        "y1,sd1,n1,y2,sd2,n2",
    ],
)
def test_two_arms_are_found_whatever_the_outcome_is_called(header):
    arms = np.array([[10.3, 4.1, 12, 7.2, 3.3, 30], [9.9, 3.8, 20, 9.1, 4.2, 25]])
    expected = of_p(stats.ttest_ind_from_stats(*arms.T).pvalue)
    if "SE" in header:
        arms[:, [1, 4]] /= np.sqrt(arms[:, [2, 5]])
    corpus, _ = read_as_advised(pd.DataFrame(arms, columns=header.split(",")))
    assert values(corpus) == pytest.approx(sorted(expected))


def test_a_baseline_or_a_raw_difference_is_never_taken_unasked(read):
    ages = "age_t,age_t_sd,n_t,age_c,age_c_sd,n_c\n61.2,9.5,80,60.1,9.1,82"
    for text in ages, "d,n1,n2\n12.5,30,30\n7.1,40,40":
        with pytest.raises(seb.InputError, match="Add one of these"):
            read(text)


def test_d_from_repeated_measures_is_warned_of(read):
    text = "d,n1,n2,design\n0.5,20,20,between\n0.3,30,30,Within-subjects"
    assert "only for independent groups" in repr(read(text))
    assert "Warning" not in repr(read(text, where="design=between"))


def test_standard_errors_come_before_sizes_that_may_be_of_the_same_people(read):
    corpus = read("d,se,n1,n2\n0.5,0.1,20,20\n0.3,0.1,30,30\n0.2,0.1,25,25")
    assert values(corpus) == pytest.approx([2, 3, 5])


def test_cells_are_events_and_non_events(read):
    z = np.log(30 * 58 / (70 * 42)) / np.sqrt(1 / 30 + 1 / 70 + 1 / 42 + 1 / 58)
    assert values(read("a,b,c,e\n30,70,42,58", cells="a,b,c,e")) == pytest.approx([abs(z)])
    for header in "npost,nnegt,nposc,nnegc", "tdeath,tnodeath,cdeath,cnodeath":
        table = pd.DataFrame([[30, 70, 42, 58]], columns=header.split(","))
        assert values(read_as_advised(table)[0]) == pytest.approx([abs(z)])
    with pytest.raises(seb.InputError, match='Use `cells="int_died,int_alive,'):
        seb.read(TABLES / "non_events.csv", events="2,3,4,5")


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"d": "d"}, "Name the column for `sizes=` too"),
        ({"sizes": "n1,n2"}, "Name the column for `d=` too"),
        ({"d": "d", "sizes": "n1"}, "`sizes=` takes 2 columns"),
        ({"sizes": "n1,n2", "cells": "1,2,3,4"}, "do not go together"),
        ({"d": "d", "sizes": "n1,n2", "z": "d"}, "`d=`, `sizes=`, `z=` do not go together"),
    ],
)
def test_incomplete_options_get_advice(options, advice):
    with pytest.raises(seb.InputError, match=advice):
        seb.read(TABLES / "d_and_n.csv", **options)


def test_other_programs_are_named_with_their_way_to_export(tmp_path):
    with pytest.raises(seb.InputError, match=r"RevMan.*Export, Data and analyses"):
        seb.read(TABLES / "review.rm5")
    with zipfile.ZipFile(tmp_path / "meta.jasp", "w") as archive:
        for name in ("manifest.json", "analyses.json", "internal.sqlite"):
            archive.writestr(name, "{}")
    with pytest.raises(seb.InputError, match=r"JASP.*Export Data"):
        seb.read(tmp_path / "meta.jasp")
