import gzip
import math

import numpy as np
import pandas as pd
import pytest
import rdata
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from selective_eb.model.selection import Selection
from selective_eb_reader.files import formats
from selective_eb_tools.wording.account import account
from support import values

CLEAN = "study,z\nÅ,2.5\nb,-3.125\nc,0.75\n"
VALUES = [0.75, 2.5, 3.125]


SAVED = {
    "clean": CLEAN,
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page with a dash": CLEAN.replace("-", "–").encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "Unicode minus": CLEAN.replace("-", "−"),
    "case and spaces": CLEAN.replace("z", " Z-Score ").replace(",", ", "),
    "empty rows": "\n,\n" + CLEAN.replace("\nb", "\n\n,\nb") + "\n\n",
    "title": "Results, 2020 to 2024, all journals\n\n" + CLEAN,
    "totals": CLEAN + "Total,6.375\n",
    "negatives in brackets": CLEAN.replace("-3.125", "(3.125)"),
    "NA": CLEAN + "d,NA\n",
    "quoted": '"study","z"\n"a, ""b""\nc","2.5"\nb,"-3.125"\nc,0.75',
    "aligned": "study   z\na   2.5\nb  -3.125\nc  0.75\n",
    "list": "2.5\n-3.125\n0.75\n",
    "list with decimal commas": "2,5\n-3,125\n0,75\n",
    "one column with decimal commas": "z\n2,5\n-3,125\n0,75\n",
    "list on one line": "2.5, -3.125, 0.75",
    "list of statements": "z = 2.5\nchi2(1, N = 90) = 9.765625\nz = 0.75",
    "column of statements": 'id,result\n1,z = 2.5\n2,"z = -3.125, p = .002"\n3,z = .75',
    "estimates": "beta,Std. Error\n5,2\n-25,8\n3,4",
}


@pytest.mark.parametrize("how", SAVED)
def test_files_as_people_save_them(read, how):
    assert values(read(SAVED[how])) == pytest.approx(VALUES)


def test_spreadsheets_and_r_files(tmp_path):
    frame = pd.DataFrame({"z": [2.5, -3.125, np.nan, 0.75], "id": [1.0, 2, 3, 4]})
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"About": ["notes"]}).to_excel(book, sheet_name="Notes", index=False)
        frame.to_excel(book, sheet_name="Data", startrow=2, startcol=1, index=False)
    rdata.write_rda(tmp_path / "a.RData", {"results": frame, "k": np.array([1.0])})
    rdata.write_rds(tmp_path / "a.rds", frame)
    rdata.write_rds(tmp_path / "vector.rds", frame["z"].to_numpy())
    for source in [*(tmp_path / f for f in ("a.xlsx", "a.RData", "a.rds", "vector.rds")), frame]:
        corpus = seb.read(source)
        assert (values(corpus), corpus.unusable["missing z"].count) == (VALUES, 1)

    rdata.write_rda(tmp_path / "two.RData", {"a": frame, "b": frame.head(1)})
    with pytest.raises(seb.InputError, match="`sheet=` from: 'a', 'b'"):
        seb.read(tmp_path / "two.RData")
    assert values(seb.read(tmp_path / "two.RData", sheet="b")) == [2.5]


def test_intervals_at_any_level_and_scale(read):
    middle = math.log(1.5 * 6) / math.log(6 / 1.5)
    q90 = stats.norm.isf(0.05)
    assert values(read("lower,upper\n1.5,6")) == pytest.approx([1.96 * middle])
    assert values(read("lower,upper\n1.5,6", ci_level=90)) == pytest.approx([q90 * middle])
    assert values(read("Lower 90% CI,Upper 90% CI\n1.5,6")) == pytest.approx([q90 * middle])
    both = read("ci.lb,ci.ub,level\n1.5,6,90%\n1.5,6,0.95")
    assert values(both) == pytest.approx([q90 * middle, 1.96 * middle])
    assert values(read("lower,upper\n1,3", scale="difference")) == pytest.approx([3.92])
    assert values(read("conf.low,conf.high\n-3,-1\n1,3")) == pytest.approx([3.92, 3.92])
    assert values(read("OR,se\n2,0.25", scale="ratio")) == pytest.approx([4 * math.log(2)])


@given(st.floats(1.01, 500))
def test_a_limit_of_one_is_exactly_significant(limit):
    corpus = seb.read(pd.DataFrame({"lower": [1, 1 / limit], "upper": [limit, 1]}))
    assert values(corpus) == [1.96, 1.96]
    assert "2 results have |z| = 1.96 exactly" in corpus.notes[-1]


def test_p_values(read):
    text = "p\n0.03\n<.001\n0.00000000000000000000123\n1e-400\nns\n1.5"
    corpus = read(text, no_rounding=True)
    z = stats.norm.isf(np.array([0.03, 0.001, 1.23e-21]) / 2)
    assert corpus.scores.lower[:4] == pytest.approx([0, *z])
    assert corpus.scores.upper[:4] == pytest.approx([1.96, z[0], np.inf, z[2]])
    assert 42 < corpus.scores.lower[4] == corpus.scores.upper[4] < 43
    assert corpus.unusable["p is not a number from 0 to 1"].examples == ("row 7: '1.5'",)


def test_rounding_uses_the_digits_written_and_the_flag(read):
    scores = read("p,truncated\n0.020,0\n0.02,0\n0.001,1", rounding=True).scores
    assert scores.lower == pytest.approx(stats.norm.isf(np.array([0.025, 0.0205, 0.001]) / 2))
    assert scores.upper == pytest.approx(stats.norm.isf(np.array([0.015, 0.0195, 0]) / 2))


@given(st.floats(-1.5, 2), st.floats(0.01, 0.6))
def test_rounded_ratio_limits_bracket_the_true_z(estimate, se):
    limits = [[f"{math.exp(estimate + sign * 1.96 * se):.2f}" for sign in (-1, 1)]]
    scores = seb.read(pd.DataFrame(limits, columns=["lower", "upper"]), rounding=True).scores
    assert scores.lower[0] - 1e-9 <= abs(estimate / se) <= scores.upper[0] + 1e-9


def test_bins(read):
    scores = read('lower,upper,count\n0,2,"1,200"\n2,3,0\n3,inf,7').scores
    assert (scores.lower.tolist(), scores.upper.tolist()) == ([0, 3], [2, np.inf])
    assert scores.count.tolist() == [1200, 7]
    assert read("lower;upper;count\n0;2,5;1.200\n2,5;inf;7").scores.count.tolist() == [1200, 7]


def test_a_count_of_patients_is_not_a_bin(read):
    text = "lower,upper,count\n1.2,3,500\n1.4,2,80"
    with pytest.raises(seb.InputError, match="bins of z-scores, or confidence intervals"):
        read(text)
    assert read(text, lower="lower", upper="upper").scores.n == 2


def test_every_row_is_accounted_for(read):
    text = "id,z\na,3\na,3\nb,1\n\nc,oops\nd,\n,4\ne,2.5\nf,2,5\ng,>2\nh,9"
    corpus = read(text, study="id")
    first, *others = account(corpus, Selection(2.1, 8))
    assert {entry.label: entry.count for entry in others} == {
        "unusable: more cells than the header has": 1,
        "unusable: missing z": 1,
        "unusable: z is not a number": 1,
        "unusable: missing study": 1,
        "repeated within a study": 1,
        "below the cutoff 2.1": 1,
        "above the upper cutoff 8": 1,
        "straddling a cutoff": 1,
        "used": 2,
    }
    assert first.count == 10
    assert corpus.unusable["z is not a number"].examples[0].startswith("row 6:")


def test_the_draw_per_study_is_seeded_uniform_and_blind_to_order():
    frame = pd.DataFrame({"id": np.repeat(np.arange(3000), 3), "z": np.tile([1.0, 2, 3], 3000)})
    frame["z"] += frame["id"] / 1e4
    drawn = values(seb.read(frame, study="id"))
    assert drawn == values(seb.read(frame.sample(frac=1, random_state=0), study="id"))
    assert drawn != values(seb.read(frame, study="id", seed=1))
    assert stats.chisquare(np.bincount(np.array(drawn, dtype=int))[1:]).pvalue > 0.001


def test_warnings(read):
    def warned(text):
        return " ".join(note for note in read(text).notes if note.startswith("Warning"))

    assert "p-values" in warned("z\n0.01\n0.04\n0.5")
    assert "`rounding=True`" in warned("z\n" + "2.5\n" * 50)
    assert not warned("z\n-2.5\n-3\n-0.2")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("z\n", {}, "no rows"),
        ("a,b\n1,2", {}, r"columns are 'a', 'b'.*`z=`"),
        ("t\n1.5\n2.5", {}, r'\n  `z="t"` .*many degrees of freedom'),
        ("z,zscore\n1,2", {}, r'\n  `z="z"` .*\n  `z="zscore"`'),
        ("z\n1", {"z": "score"}, "no column 'score'"),
        ("a,b\n1,2", {"lower": "a"}, "`upper=` too"),
        ("a,b\n1,2", {"z": "a", "p": "b"}, "do not go together"),
        ("z\nx\ny", {}, "No row is usable.*row 2"),
        ('z,a\n"1,234",x', {}, "Row 2, column 'z'.*`decimal="),
        ("lower,upper,count\n0,2,5\n2,,7", {}, "Row 3 is not a bin"),
        ("OR,se\n2,0.3", {}, '`scale="ratio"`'),
        ("est,lower,upper\n2,1.1,2.9\n4,2.6,5.4\n5,3.5,6.5", {}, "ratios or for differences"),
        ('z,a\n1,"open\n2,b', {}, "quotation mark"),
        ("<!DOCTYPE html><p>Sign in", {}, "web page"),
        (b"\x89PNG\0\0\1\2" + bytes(range(256)), {}, "not a table"),
        (b"\x7fELF\0\0\1\2" + bytes(range(256)), {}, "not text"),
        (b"PK\x03\x04broken", {}, "spreadsheet"),
        (b"RDX3\nX\nbroken", {}, "R data"),
        (gzip.compress(b"z\n1\n", mtime=0)[:-6], {}, "damaged"),
    ],
)
def test_refusals_name_the_file_and_the_remedy(read, content, options, message):
    with pytest.raises(seb.InputError, match=rf"results\.csv: .*{message}"):
        read(content, **options)


def test_size_limits_hold_after_decompression(read, monkeypatch):
    monkeypatch.setattr(formats, "MOST_BYTES", 1000)
    with pytest.raises(seb.InputError, match="more than 1,000 bytes"):
        read(gzip.compress(b"z\n" + b"1\n" * 5000))


HEADERS = ["z", "p", "lower,upper", "estimate;se", "lower,upper,count", "p\ttruncated", "x,z", ""]
CELLS = [*'012.,;\t\n\n"-<e ', "NA", "inf", "1e999", "t(2)=1", "−", "1,000", "True", "\r"]


@settings(max_examples=400)
@given(st.sampled_from(HEADERS), st.lists(st.sampled_from(CELLS), max_size=25), st.booleans())
def test_any_table_gives_scores_or_an_explanation(tmp_path_factory, header, cells, rounding):
    path = tmp_path_factory.getbasetemp() / "fuzz.csv"
    path.write_text(f"{header}\n{''.join(cells)}")
    try:
        corpus = seb.read(path, rounding=rounding)
    except seb.InputError as error:
        assert "fuzz.csv" in str(error)
    else:
        lost = sum(rows.count for rows in corpus.unusable.values())
        assert "count" in header or corpus.rows_read == corpus.scores.n + lost
