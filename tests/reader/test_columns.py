"""What columns mean. All tables are invented; expected values come from scipy and closed forms."""

import inspect
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from real_data import real_file
from selective_eb.settings import ASSUMPTION_NAMES
from selective_eb_reader.options import READER_FLAGS
from support import of_p, rscript, values

T30, T12 = of_p(2 * stats.t.sf([3, 3.1], [30, 12]))
MIXED = "1.00,0.50,2.00\n0.80,0.40,1.60\n1.20,0.60,2.40\n"
MIXED += "0.10,-0.30,0.50\n-0.20,-0.70,0.30\n0.90,0.30,1.50"
MIXED_Z = [0, 0.63, 0.52, 0.49, 0.78, 2.94]
TWO_PAIRS = "yi,vi,es,se\n0.30,0.0100,0.61,0.205\n0.25,0.0064,0.51,0.163\n0.45,0.0100,0.93,0.207"
CODED = (
    'Chi2,1,NA,=,25.0,<,0.05,"2(1) = 25.0, p < .05"\nt,NA,30,=,3.0,=,0.005,"t(30) = 3.0, p = .005"'
)
AACT = (
    "nct_id|non_inferiority_type|param_type|param_value|p_value_modifier|p_value|ci_n_sides|"
    "ci_percent|ci_lower_limit|ci_upper_limit\n"
)
RIGHT = {
    "mixed scales": ("est,lower,upper\n" + MIXED, MIXED_Z),
    "Cochrane's names": ("Mean,CI.start,CI.end\n" + MIXED, MIXED_Z),
    "an estimate with an unusual name": ("wert,lower,upper\n" + MIXED, MIXED_Z),
    "narrow limits and a label": (
        "measure,est,lower,upper\nHR,1.05,1.02,1.08\nMean difference,1.05,1.02,1.08",
        [3.32, 68.6],
    ),
    "narrow limits and a p-value": (
        "lower,upper,p\n1.02,1.08,0.001\n1.02,1.50,1e-24\n-1,3,0.33",
        [3.32, 10.29, 0.98],
    ),
    "variances": ("yi,vi\n0.20,0.04\n0.10,0.04\n0.60,0.04", [1, 0.5, 3]),
    "logarithms labelled as ratios": ("measure,yi,vi\nRR,0.2,0.04\nRR,0.6,0.04", [1, 3]),
    "paired names": ("TE,seTE\n0.2,0.1\n-0.3,0.1", [2, 3]),
    "broom": ("term,estimate,std.error,statistic,p.value\nx,0.5,0.2,2.5,0.0124", [2.5]),
    "broom, exponentiated": (
        "estimate,std.error,p.value\n1.65,0.2,0.012\n0.61,0.25,0.048\n1.0,0.2,1",
        [2.504, 1.977, 0],
    ),
    "t and df": ("tstat,df\n2.5,30\n3.1,12", [2.36, 2.60]),
    "F and both df": ("F,df1,df2\n9,1,30", [T30]),
    "r and n": ("r,n\n0.5,28\n-0.2,103", [5 * np.arctanh(0.5), 10 * np.arctanh(0.2)]),
    "a level per row": (
        "param_value,ci_percent,ci_lower_limit,ci_upper_limit\n1.5,80,1.10,2.05\n2.0,95,1.40,2.86",
        [1.67, 3.81],
    ),
    "one-sided limits": (AACT + "N1||Odds Ratio (OR)|2.0|||1-Sided|97.5|1.40|2.86", [3.81]),
    "a blank level": (
        "ci_level,lower,upper\n95,1.2,2.0\nNA,1.5,2.9\n90,1.1,1.9",
        [3.36, 4.37, 2.22],
    ),
    "another kind of level": ("level,lower,upper\nprimary,1.2,2.0\n2,1.5,2.9", [3.36, 4.37]),
    "statcheck": (
        "test_type,df1,df2,test_comp,test_value,p_comp,reported_p,raw\n" + CODED,
        [5, T30],
    ),
    "old statcheck": (
        "Statistic,df1,df2,Test.Comparison,Value,Reported.Comparison,Reported.P.Value,Raw\n"
        + CODED,
        [5, T30],
    ),
    "a stray byte": (
        'raw,note\n"χ2(1) = 25.0, p < .05",a\n"t(50) = −4.00, p = .01",b\n'.encode()
        + b'"t(30) = 3.0",caf\xe9',
        [5, 3.71, 2.78],
    ),
    "a list with commas": (
        "# Set one, coded twice\nt(30)=3.0\nF(1,40)=9.2\nF(1,55)=7.7\nt(22)=2.9\nF(2,60)=6.1",
        [2.78, 2.86, 2.67, 2.64, 2.89],
    ),
    "a list with semicolons": (
        "# Set one, coded twice\nF(1,40)=9.2; p=.004\nt(30)=3.0; p=.005\nF(1,55)=30.7; p<.05\n"
        "t(22)=2.9; p=.008\nF(1,60)=6.1; p=.016",
        [2.86, 2.78, 4.92, 2.64, 2.40],
    ),
    "labels and comments": (
        "# my list\nA, B (2001) S1: t(30) = 3.0 # was t(31) = 2\n# B: t(25) = 4.0\nC: t(40) = 2.8",
        [2.78, 2.66],
    ),
    "a row commented out": ("id,z\na,2.5\n#b,3.1\nc,0.4", [2.5, 0.4]),
    "labels that start with #": ("id,z\n#1,2.5\n#2,3.1", [2.5, 3.1]),
    "numpy's header": ("# z\n2.5\n3.1", [2.5, 3.1]),
    "write.csv": ('"","z"\n"1",2.5\n"2",-3.1\n"3",0.4', [2.5, 3.1, 0.4]),
    "write.table": ('"z" "label"\n"1" 2.5 "a b"\n"2" -3.1 "c d"\n"3" 0.4 "e f"', [2.5, 3.1, 0.4]),
    "write.table, padded": ('"z" "a" \n"1" 2.5 1 \n  \n"2" -3.1 2 ', [2.5, 3.1]),
    "pandas' index": (",z\n0,2.5\n1,-3.1\n2,0.4", [2.5, 3.1, 0.4]),
    "pandas' series": (",0\n0,2.5\n1,-3.1\n2,0.4", [2.5, 3.1, 0.4]),
}


def counts(tally):
    return {what: rows.count for what, rows in tally.items()}


def warnings(corpus):
    return " ".join(note for note in corpus.notes if note.startswith("Warning"))


@pytest.mark.parametrize("kind", RIGHT)
def test_tables_are_read_right_with_no_flags(read, kind):
    content, expected = RIGHT[kind]
    assert values(read(content)) == pytest.approx(sorted(expected), abs=0.006, rel=0.001)


@given(
    st.lists(
        st.tuples(st.booleans(), st.floats(-1, 2), st.floats(0.02, 0.6)), min_size=20, max_size=40
    ),
    st.integers(2, 5),
)
def test_a_mixed_table_never_gives_a_row_the_wrong_scale(rows, decimals):
    rows = [*rows, *[(True, 0.1, 0.5), (False, 0.1, 0.5)] * 5]  # it is plainly mixed
    ratio, estimate, se = np.array(rows).T
    limits = estimate[:, None] + np.outer(se, [0, -1.96, 1.96])
    written = np.where(ratio[:, None], np.exp(limits), limits).round(decimals)
    table = pd.DataFrame(written, columns=["est", "lower", "upper"]).reset_index()
    scaled = np.log(written, out=written.copy(), where=ratio[:, None] == 1)
    expected = 1.96 * abs(scaled[:, 1] + scaled[:, 2]) / (scaled[:, 2] - scaled[:, 1])
    for row, scores in seb.read(table, by="index").groups.items():
        assert scores.lower[0] - 1e-9 <= expected[int(row)] <= scores.upper[0] + 1e-9


def test_a_row_that_cannot_tell_keeps_both_readings(read):
    corpus = read("est,lower,upper\n" + MIXED + "\n1.05,1.02,1.08")
    assert (corpus.scores.lower[-1], corpus.scores.upper[-1]) == pytest.approx(
        (3.32, 68.6), abs=0.01
    )
    assert [n for what, n in counts(corpus.remarks).items() if what.startswith("either")] == [1]


def test_the_scale_may_come_from_a_column(read):
    text = "kind,b,se\nratio,2,0.25\ndifference,2,0.25"
    assert values(read(text, scale="kind")) == pytest.approx([4 * np.log(2), 8])
    assert "other scale" in warnings(
        read("est,lower,upper\n" + MIXED.replace("0,", "01,"), scale="ratio")
    )


def test_each_estimate_takes_its_own_spread(read):
    with pytest.raises(
        seb.InputError, match=r'`estimate="yi", variance="vi"` .*\n  `estimate="es", se="se"`'
    ):
        read(TWO_PAIRS.replace("0.61", "0.11").replace("0.93", "0.13"))
    assert values(read(TWO_PAIRS)) == pytest.approx([3, 3.125, 4.5])  # the two agree
    assert values(read(TWO_PAIRS, estimate="yi")) == pytest.approx([3, 3.125, 4.5])
    assert "`variance=`" in warnings(read(TWO_PAIRS, estimate="yi", se="vi"))


def test_a_level_given_fills_only_the_blanks(read):
    corpus = read("ci_level,lower,upper\n95,1,2\nNA,1,2", ci_level=90)
    assert values(corpus) == pytest.approx([of_p(0.1), 1.96])
    assert counts(corpus.remarks) == {"no level given, so taken as 90%": 1}


def test_standard_errors_show_another_level(read):
    text = "est,se,lower,upper\n0.2,0.1,0.0355,0.3645\n-0.3,0.1,-0.4645,-0.1355"
    with pytest.raises(seb.InputError, match="`ci_level=90`"):
        read(text)
    assert values(read(text, ci_level=90)) == pytest.approx([2, 3], abs=0.001)


@pytest.mark.parametrize("header", ["p_value_modifier,p_value", "how,p"])
def test_less_than_in_a_column_of_its_own(read, header):
    scores = read(f"{header}\n<,0.001\n<,0.05\n,0.004", no_rounding=True).scores
    assert scores.lower == pytest.approx([1.96, 2.88, 3.29], abs=0.005)
    assert np.isinf(scores.upper).tolist() == [True, False, True]


def test_a_row_without_limits_falls_back_and_is_counted(read):
    rows = [
        "N1|Superiority|Hazard Ratio (HR)|0.7||0.03|2-Sided|95|0.52|0.96",
        "N2|Superiority|||<|0.001||||",
        "N3|Non-Inferiority|||<|0.001||||",
        "N4||Geometric mean ratio (%)|105||0.4|2-Sided|90|95|116",
    ]
    corpus = read(AACT + "\n".join(rows))
    assert corpus.scores.lower == pytest.approx([2.221, of_p(0.001)], abs=0.001)
    assert counts(corpus.remarks)["read from the p-values instead"] == 1
    assert counts(corpus.unusable) == {"missing lower limit": 1, "a ratio in percent": 1}
    assert (
        read(AACT + "\n".join(rows), lower="ci_lower_limit", upper="ci_upper_limit").scores.n == 1
    )


def test_a_filled_p_column_beats_quoted_prose(read):
    text = (
        'quote,p_value\n"Sleep improved, p = .30, as did mood (p = .002)",0.002\n'
        '"Group mattered, p = .40",0.004\n"Time mattered, t(30) = 3.0",0.0054\n'
        '"Dose mattered, t(20) = 2.9",0.009'
    )
    assert values(read(text, no_rounding=True)) == pytest.approx(
        of_p([0.009, 0.0054, 0.004, 0.002])
    )


def test_damaged_statements_are_refused_or_counted(read):
    lines = [
        "No difference between groups, q(2, 30) = 0.9, ns",
        "The difference was large, F(1, 20) 31.5, p .001",
        "F2,60 = 9.1, ηp = .23",
        "t(40) = 2. 91, p = .006",
        "t(40) = 1 2.5, p < .001",
        "t(30) = 3.0",
    ]
    corpus = read("result\n" + "\n".join(f'"{line}"' for line in lines))
    assert corpus.scores.upper == pytest.approx([1.96, 2.78, 3.57], abs=0.005)
    assert sum(counts(corpus.unusable).values()) == 3
    assert counts(read("2(1) = 25.0, p < .05\nt(30) = 3").remarks) == {
        "only its p-value could be read": 1
    }


def test_disagreement_is_counted_and_general_doubt_is_a_question(read):
    few = read("t,df,p\n3,30,0.005\n3,30,0.5\n3.1,12,<0.05")
    assert values(few) == pytest.approx([T12, T30, T30])
    assert counts(few.remarks) == {
        "the test statistics and the p-values disagree": 1,
        "fewer than 20 degrees of freedom": 1,
    }
    fishers = "z,r,n\n0.55,0.5,50\n0.31,0.3,100\n0.42,0.4,80"
    assert values(read(fishers)) == pytest.approx(values(read(fishers, r="r", n="n")))
    unrelated = "z,r,n\n2.55,0.1,50\n0.31,0.3,100\n0.42,0.4,80"
    with pytest.raises(seb.InputError, match=r'Which columns.*\n  `z="z"` .*\n  `r="r", n="n"`'):
        read(unrelated)
    assert "disagree in 3 of 3" in warnings(read(unrelated, r="r", n="n"))


def test_p_values_are_rounded_unless_told_otherwise(read):
    text = "p\n0.2883279886478656\n0.001"
    for corpus in read(text), read(text, rounding=True):
        assert corpus.scores.lower == pytest.approx([1.06, 3.17], abs=0.005)
        assert corpus.scores.upper == pytest.approx([1.06, 3.48], abs=0.005)
    assert values(read(text, no_rounding=True)) == pytest.approx([1.06, 3.29], abs=0.005)
    assert read("p = .03\np = .002").scores.upper == pytest.approx(of_p([0.025, 0.0015]))


def test_methods_for_exact_values_take_face_values_and_warn(z):
    table = pd.DataFrame({"p": [f"{p:.2e}" for p in 2 * stats.norm.sf(abs(z))]})
    rounded, exact = (seb.read(table, no_rounding=flag).scores for flag in (False, True))
    for answer in (
        lambda scores: seb.interval(scores, "err", method="amari"),
        lambda scores: seb.Analysis(scores).bootstrap("err", resamples=20, rng=0),
        lambda scores: seb.zcurve(scores, resamples=20),
    ):
        found = answer(rounded)
        assert replace(found, notes=()) == answer(exact)
        assert "at face value" in found.notes[0]


@pytest.mark.parametrize(
    ("text", "advised"),
    [
        ("abstract,p\nFALSE,0.01\nFALSE,0.002\nFALSE,0.0003", False),
        ("study,paper_title,z\n1,A,2.5\n2,A,3.1\n1,B,2.8\n1,C,3.6\n2,D,2.4\n1,E,4.0", False),
        ("study,z\n1,2.5\n1,3.1\n2,2.8\n3,2.2", True),
        ("pmid,z\n1234567,2.5\n7654321,3.1\n1234567,2.8", True),
    ],
)
def test_only_an_identity_is_advised_as_the_study(read, text, advised):
    assert any(f'`study="{text.split(",")[0]}",' in note for note in read(text).notes) == advised
    assert ("leaves only" in warnings(read(text, study=text.split(",")[0]))) != advised


def test_the_loss_of_most_rows_is_said_with_every_answer(cli, tmp_path):
    (path := tmp_path / "z.csv").write_text("id,z\n" + "a,2.5\nb,3\n" + "c,x\n" * 3)
    asked = ["interval", path, "--estimand", "edr", "--format"]
    for words in (
        [*asked, "table"],
        [*asked, "csv"],
        [*asked, "json"],
        ["interpret", "z = 2", "--corpus", path],
    ):
        assert "MOST ROWS ARE UNUSABLE" in cli(*words)[1]
    assert "MOST ROWS" in seb.interval(seb.read(path).scores, "edr").notes[0]


def test_the_options_are_the_same_everywhere():
    assert set(inspect.signature(seb.read).parameters) - {"source", "medline_draw"} == set(
        READER_FLAGS
    )
    assert set(ASSUMPTION_NAMES) < set(inspect.signature(seb.Analysis).parameters)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    rng = np.random.default_rng(0)
    labels = rng.choice(["a b", 'said "so"', "x,y;z", "Müller", "#1"], 60)
    table = pd.DataFrame({"label": labels, "z": rng.normal(0, 3, 60), "w": rng.random(60) / 1e6})
    table.loc[7, "z"] = np.nan
    return tmp_path_factory.mktemp("written"), table, np.sort(table["z"].abs().dropna())


def test_what_pandas_writes(written):
    import pyreadstat

    folder, table, expected = written
    table.to_csv(folder / "p1.csv")
    table.set_index("label").to_csv(folder / "p2.csv")
    table["z"].to_csv(folder / "p3.csv")
    table.to_parquet(folder / "p4.parquet")
    table.to_stata(folder / "p5.dta")
    table.to_stata(folder / "p6.dta", version=118)
    pyreadstat.write_sav(table, str(folder / "p7.sav"))
    for path in sorted(folder.glob("p?.*")):
        # A row that starts with # is a comment, and the notes count it.
        kept = table["z"][table["label"] != "#1"] if path.name == "p2.csv" else expected
        assert values(seb.read(path)) == sorted(pd.Series(kept).abs().dropna()), path


def test_what_r_writes(written):
    folder, table, expected = written
    table.to_csv(folder / "source.csv", index=False)
    code = """
    d <- read.csv("source.csv"); i <- 0
    for (write in c(write.csv, write.csv2, write.table))
      for (x in list(d, d["z"], d$z, d[60:1, 2:1])) write(x, paste0("r", i <- i + 1, ".txt"))
    """
    (folder / "write.R").write_text(code)
    rscript("write.R", cwd=folder)
    paths = list(folder.glob("r*.txt"))
    assert len(paths) == 12
    for path in paths:
        assert values(seb.read(path)) == pytest.approx(expected, rel=1e-13), path


def test_a_missing_library_is_named(written, monkeypatch):
    folder, table, _ = written
    table.to_parquet(folder / "table.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(seb.InputError, match=r"pip install pyarrow.*\[formats\]"):
        seb.read(folder / "table.parquet")


def test_real_tables_with_mixed_scales_and_two_pairs():
    review = seb.read(real_file("CD015083_pub2_data.rda"))
    assert (np.array(values(review)) >= 2.1).sum() == 237
    assert any("739 rows as ratios" in note for note in review.notes)
    assert any(
        "Bültmann" in name
        for name in seb.read(real_file("CD015083_pub2_data.rda"), by="Study").groups
    )
    chosen = seb.read(real_file("nuijten2020.rda"))  # its two pairs agree
    assert (np.array(values(chosen)) >= 2.1).sum() == 1221


@pytest.mark.parametrize("text", ["t,df\n2.5,{}\n3,50", "t({}) = 2.5\nt(50) = 3"])
def test_few_degrees_of_freedom_are_warned_of(read, text):
    assert "1 of 2 results have fewer than 20" in read(text.format(19)).scores.warnings[0]
    assert not read(text.format(20)).scores.warnings
