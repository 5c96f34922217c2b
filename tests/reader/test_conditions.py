"""Choosing rows with --where, and crossing groups with --by."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import selective_eb as seb
from support import values

TABLE = """id,include,Pub Year,kind,z
a,yes,2001,"RCT, blind",2.5
b, YES ,2010.0,none,2.6
c,no,2015,pilot,2.7
d,,NA,,2.8
e,Yes,2020,Pilot,2.9
"""


def kinds(corpus):
    return {note.kind for note in corpus.scores.warnings}


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("include=yes", [2.5, 2.6, 2.9]),
        ('include == "yes"', [2.5, 2.6, 2.9]),
        ("include!=yes", [2.7, 2.8]),
        ("include=no,NA", [2.7, 2.8]),
        ("include=", [2.8]),
        ("kind=none", [2.6]),
        ("kind=rct,  BLIND", [2.5]),
        ('kind="RCT, blind",pilot', [2.5, 2.7, 2.9]),
        ("Pub Year=2010", [2.6]),
        ("pub_year>=2010", [2.6, 2.7, 2.9]),
        ("'Pub Year' < 2010", [2.5]),
        (["include=yes", "3>2001", "kind!=pilot"], [2.6]),
    ],
)
def test_conditions(read, where, kept):
    corpus = read(TABLE, where=where)
    assert values(corpus) == kept
    assert (corpus.rows_read, sum(corpus.removed.values())) == (5, 5 - len(kept))
    assert "filtered-on-result" not in kinds(corpus)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("included=yes", "no column 'included'. The columns are 'id', 'include'"),
        ("include=y", "leaves no row. Its values are 'yes', 'YES', 'no'"),
        (["include=no", "kind=none"], "that the earlier conditions keep. Its values are 'pilot'"),
        ("Pub Year", "is no condition"),
        ("Pub Year>=recent", "is no condition"),
        ("Pub Year=>2010", "is no condition"),
        ("include=__import__('os').getcwd()", "leaves no row"),
    ],
)
def test_errors_say_what_is_there(read, where, message):
    with pytest.raises(seb.InputError, match=message):
        read(TABLE, where=where)


@pytest.mark.parametrize("where", ["include!=noo", "include=yes,maybe", "Pub Year>2000"])
def test_a_misspelt_value_or_an_undecided_row_is_warned_of(read, where):
    assert "doubtful-condition" in kinds(read(TABLE, where=where))


@pytest.mark.parametrize("where", ["z>2.55", "p<0.01", "significant=1"])
def test_choosing_by_the_result_is_warned_of(read, where):
    corpus = read("z,p,significant\n2.5,0.0124,0\n3.4,<0.001,1\n2.7,0.0069,1", where=where)
    assert (values(corpus), "filtered-on-result" in kinds(corpus)) == ([2.7, 3.4], True)


def test_choosing_by_sample_size_is_not(read):
    assert kinds(read("r,n\n0.3,50\n0.2,90\n0.4,25", where="n>=50")) == {"filtered"}


@given(st.lists(st.tuples(st.sampled_from("ab"), st.integers(0, 5)), min_size=1, max_size=12))
def test_filtering_equals_editing_the_file(rows):
    table = pd.DataFrame([("a", 5), *rows], columns=["kind", "grade"])
    table["z"] = np.linspace(2.2, 4, len(table))
    edited = table[(table["kind"] == "a") & (table["grade"] > 2)]
    assert values(seb.read(table, where=["kind=a", "grade>2"])) == edited["z"].tolist()


def test_removed_rows_do_not_decide_the_scale_or_count_as_unusable(read):
    text = "keep,lower,upper\n" + "no,-1,2\nno,,\n" * 5 + "yes,1.2,2.0\nyes,0.8,1.5"
    corpus = read(text, where="keep=yes")
    assert values(corpus) == pytest.approx([0.5685, 3.3591], abs=1e-3)
    assert not corpus.unusable


def test_records_of_a_search(read):
    ris = "".join(
        f"TY  - JOUR\nPY  - {year}\nAB  - Gout was rarer (HR 0.70, 95% CI 0.55-0.89).\nER  - \n"
        for year in (2001, 2011, 2021)
    )
    corpus = read(ris, where="year>2005", by="year,journal")
    assert list(corpus.groups) == ["2011 / (missing)", "2021 / (missing)"]


def test_the_account_and_the_paragraph_say_what_was_removed(cli, tmp_path):
    path = Path(__file__).with_name("tables") / "exact_p.csv"
    removed = int((pd.read_csv(path)["include"] != "yes").sum())
    _, out, notes = cli(
        "interval", path, "--estimand", "err", "--where", "include=yes", "--format", "csv"
    )
    assert set(pd.read_csv(io.StringIO(out))["n"]) == {16}
    assert f"{removed}  removed, as they fail --where include=yes" in notes
    cli("report", path, "--where", "include=yes", "--prior", "all", "-o", tmp_path)
    pasted = (tmp_path / "index.html").read_text(encoding="utf-8").partition("<blockquote")[2]
    assert f"removed {removed} of 40." in pasted.partition("</blockquote>")[0]


def test_several_columns_make_crossed_groups(read):
    groups = read("j,y,z\nB,10,2.5\nA,9,2.6\nB,9,2.7\nB,10,2.8", by="j,y").groups
    assert [(name, s.n) for name, s in groups.items()] == [
        ("A / 9", 1),
        ("B / 9", 1),
        ("B / 10", 2),
    ]


def test_several_estimands_equal_separate_calls(cli, z_file):
    def rows(*words):
        out = cli("interval", z_file, "--prior", "unimodal,all", "--format", "csv", *words)[1]
        return pd.read_csv(io.StringIO(out))[["estimand", "lower", "upper"]]

    replication = ("--at", "2.22,3", "--size", "2")
    calls = [("edr",), ("replication", *replication), ("odr",)]
    separate = pd.concat([rows("--estimand", *words) for words in calls], ignore_index=True)
    together = rows("--estimand", "edr,replication,odr", *replication)
    pd.testing.assert_frame_equal(together, separate, atol=1e-6)
    assert cli("interval", z_file, "--estimand", "edr,err", "--at", "2")[0] == 2
