"""`shrink`, in Python and as a command. All tables are synthetic, unless they are named."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from selective_eb.shrinking import from_neighbours
from selective_eb_tools.output.records import looks_like_formula
from selective_eb_tools.shrinking.columns import ADDED, Added
from selective_eb_tools.shrinking.file import write_table
from selective_eb_tools.shrinking.table import OwnTable
from support import rscript

EFFECTS = ["shrunken", "true_lower", "true_upper"]
CORPUS = np.random.default_rng(0).normal(0, 5**0.5, 300_000)  # μ ~ N(0, 2²)


@pytest.fixture(scope="module")
def table(z):
    se = np.random.default_rng(2).uniform(0.1, 0.4, 600)
    return pd.DataFrame({"estimate": z[:600] * se, "se": se})


def rows_of(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def test_under_a_normal_prior_it_is_linear_shrinkage():
    z = np.array([-3.5, 2.4, 4.0])
    found = seb.shrink(pd.DataFrame({"estimate": 0.3 * z, "se": 0.3}), CORPUS, prior="normal-scale")
    assert found["shrunken"].to_numpy() / 0.3 == pytest.approx(0.8 * z, abs=0.2)
    lower, upper = stats.norm.interval(0.95, 0.8 * z, 0.8**0.5)
    assert (found["true_lower"] / 0.3 < lower).all()
    assert (upper < found["true_upper"] / 0.3).all()
    assert tuple(found.loc[2, ["true_lower", "true_upper"]] / 0.3) == pytest.approx(
        (lower[2], upper[2]), abs=0.15
    )


@pytest.mark.parametrize("mean", [0, 2.3], ids=["unimodal", "all"])
def test_the_ranges_hold_those_of_interpret_and_are_at_most_3_percent_wider(cli, tmp_path, mean):
    rng = np.random.default_rng(3)
    pd.DataFrame({"z": rng.normal(mean, 2 - mean / 3, 500)}).to_csv(tmp_path / "c.csv", index=False)
    z, se = np.append(rng.uniform(-6, 6, 8), [2, 30]), rng.uniform(0.1, 0.4, 10)
    ratios = {"HR": z * se, "lower": (z - 1.96) * se, "upper": (z + 1.96) * se}
    np.exp(pd.DataFrame(ratios)).to_csv(tmp_path / "t.csv", index=False)
    corpus = "--corpus", tmp_path / "c.csv"
    assert cli("shrink", tmp_path / "t.csv", *corpus, "-o", tmp_path / "out.csv")[0] == 0
    ours = pd.read_csv(tmp_path / "out.csv")
    out = cli("interpret", "--results", tmp_path / "t.csv", *corpus, "--format", "csv")[1]
    theirs = pd.read_csv(io.StringIO(out))
    assert set(theirs["prior"]) == {"all" if mean else "unimodal"}
    assert theirs["prior"][0] in ours["shrink_basis"][0]

    def limits(table, name):
        return table[[f"{name}_lower", f"{name}_upper"]].to_numpy().T

    pairs = [(np.log(limits(ours, "true")), np.log(limits(theirs, "true_effect")), 1e-9)]
    pairs += [
        (limits(ours[:-1], name), limits(theirs[:-1], name), 0.0012)
        for name in ("sign_agreement", "replication")
    ]
    for (lower, upper), (inner_lower, inner_upper), negligible in pairs:
        assert (lower <= inner_lower + 1e-9).all()
        assert (inner_upper <= upper + 1e-9).all()
        assert (upper - lower <= 1.03 * (inner_upper - inner_lower) + negligible).all()
    middle = np.log(limits(theirs, "shrunken_effect")).mean(axis=0)
    is_shrunken = (abs(z) >= 1.96) & (z < 30)
    assert (np.log(ours["shrunken"]) / se)[is_shrunken].tolist() == pytest.approx(
        (middle / se)[is_shrunken], abs=0.02
    )
    assert ours["shrunken"].isna().tolist() == (abs(z) < 1.96).tolist()
    assert ours["shrunken"].iloc[-1] == pytest.approx(ours["HR"].iloc[-1])
    assert ours["replication_lower"].isna().tolist() == (z == 30).tolist()


@given(st.lists(st.floats(0, 7.3), min_size=1, max_size=30), st.floats(0.1, 9), st.floats(0, 7))
def test_neighbours_hold_any_rising_limits_whatever_the_other_rows(z, slope, jump):
    def limits(points):
        lower = np.tanh(slope * (points - 3)) + (points > jump)
        return np.array([lower, lower + 1 + points])

    z = np.array(z)
    found, exact = from_neighbours(limits, z, 7.3), limits(z)
    assert (found[0] <= exact[0]).all()
    assert (exact[1] <= found[1]).all()
    is_smooth = abs(z - jump) > 0.001
    assert (np.diff(found, axis=0) <= 1.03 * np.diff(exact, axis=0))[0, is_smooth].all()
    assert from_neighbours(limits, z[:1], 7.3).tolist() == found[:, :1].tolist()


def test_each_form_comes_back_in_its_own_unit(z):
    def shrunken(**columns):
        row = seb.shrink(pd.DataFrame(columns), z[:400]).iloc[0]
        return row[EFFECTS].to_numpy(float), row["shrink_z"], row["shrink_unit"]

    def in_errors(score):
        values, _, unit = shrunken(z=[score])
        assert unit == "z-score"
        return values

    found, _, unit = shrunken(r=[-0.4], n=[52])
    assert (found, unit) == (
        pytest.approx(np.tanh(in_errors(7 * np.arctanh(-0.4)) / 7)),
        "correlation",
    )
    se = (1 / 40 + 1 / 60 + 1 / 20 + 1 / 80) ** 0.5
    found, _, unit = shrunken(ai=[40], n1i=[100], ci=[20], n2i=[100])
    expected = np.exp(se * in_errors(np.log(40 / 60 / (20 / 80)) / se))
    assert (found, unit) == (pytest.approx(expected), "odds ratio")
    found, score, unit = shrunken(m1i=[10], sd1i=[4], n1i=[30], m2i=[13], sd2i=[4], n2i=[30])
    assert score == pytest.approx(stats.norm.ppf(stats.t.cdf(-3 / (4 * (2 / 30) ** 0.5), 58)))
    assert (found, unit) == (pytest.approx(in_errors(score) * -3 / score), "difference of means")
    # A rounded p-value is taken as written, and the estimate beside it gives the sign and the unit.
    table = pd.DataFrame({"p": ["0.01"], "estimate": [-0.515], "se": [0.2]})
    found = seb.shrink(table, z[:400], p="p").loc[0, EFFECTS].to_numpy(float)
    assert found == pytest.approx(0.2 * in_errors(stats.norm.ppf(0.005)))


def test_estimates_without_standard_errors_give_their_sign_and_unit(z):
    def shrunken(columns, **options):
        return seb.shrink(pd.DataFrame(columns), z[:400], **options)

    p, score = ["0.0031", "0.0031"], stats.norm.isf(0.0031 / 2)
    alone = shrunken({"p": p})
    assert "no sign" in alone["shrink_note"][0]
    assert "in-z-scores" in [note.kind for note in alone.attrs["notes"]]
    share, lower, upper = alone.loc[0, EFFECTS].to_numpy(float) / score
    expected = np.array([[share, upper, lower], [share, lower, upper]])
    found = shrunken({"estimate": [-0.51, 2.03], "p": p})[EFFECTS]
    assert found.to_numpy() == pytest.approx(expected * [[-0.51], [2.03]])
    for name, options in [("OR", {}), ("mu", {"estimate": "mu", "p": "p", "scale": "ratio"})]:
        found = shrunken({name: [0.51, 2.03], "p": p}, **options)[EFFECTS]
        assert found.to_numpy() == pytest.approx(np.array([[0.51], [2.03]]) ** expected)

    # These may or may not be ratios, or are too coarse to give a standard error.
    assert set(shrunken({"estimate": [0.51, 2.03], "p": p})["shrink_unit"]) == {"z-score"}
    assert shrunken({"b": [-0.01, 2.03], "p": p})["shrunken"].isna().tolist() == [True, False]
    with pytest.raises(seb.InputError, match="scale="):
        shrunken({"mu": [0.51, 2.03], "p": p}, estimate="mu", p="p")


def test_dates_and_row_names_are_kept(cli, z_file, tmp_path):
    frame = 'data.frame(z=c(2.5, -3.1), day=as.Date(c("2020-01-31", NA)), row.names=c("Li", "Ng"))'
    rscript("-e", f'saveRDS({frame}, "t.rds")', cwd=tmp_path)
    days = pd.DataFrame({"z": [2.5, -3.1], "day": pd.to_datetime(["2020-01-31", None])})
    days.to_stata(tmp_path / "t.dta", convert_dates={"day": "td"}, write_index=False)
    for name, labels in {"t.rds": [[""], ["Li"], ["Ng"]], "t.dta": [[]] * 3}.items():
        assert cli("shrink", tmp_path / name, "--corpus", z_file, "-o", tmp_path / "o.csv")[0] == 0
        cells = [["z", "day"], ["2.5", "2020-01-31"], ["-3.1", ""]]
        expected = [label + row for label, row in zip(labels, cells, strict=True)]
        assert [row[: -len(ADDED)] for row in rows_of(tmp_path / "o.csv")] == expected


def test_a_small_corpus_gets_a_warning(table):
    with pytest.warns(seb.SelectiveEBWarning, match="less accurate than the reported"):
        found = seb.shrink(table[:40])
    assert "few-results" in found["shrink_basis"][0]
    assert "few-results" not in seb.shrink(table[:1], table)["shrink_basis"][0]


def test_a_data_frame_keeps_its_rows_order_index_and_types(table):
    given = table.assign(kind=pd.Categorical(["a", "b", "c"] * 200), when=pd.Timestamp("2020"))
    given = given.set_axis(np.arange(600)[::-1] // 2)
    given.iloc[0, 1], given.iloc[1, 0] = -1, np.nan
    before = given.copy()
    found = seb.shrink(given, where="kind!=c")
    pd.testing.assert_frame_equal(given, before)
    pd.testing.assert_frame_equal(found.drop(columns=list(ADDED)), before)
    notes = found["shrink_note"].tolist()
    assert all(map(str.__contains__, notes[:3], ["0 or less", "missing estimate", "conditions"]))
    has_answer = found["true_lower"].notna().to_numpy()
    assert has_answer.tolist() == [i > 2 and i % 3 != 2 for i in range(600)]
    scores = (given["estimate"] / given["se"]).to_numpy()
    assert found["shrink_z"].to_numpy()[has_answer] == pytest.approx(scores[has_answer])
    assert "not-for-pooling" in [note.kind for note in found.attrs["notes"]]


def test_without_selection_every_row_is_shrunken(table):
    assert seb.shrink(table[:200], cutoff=0)["shrunken"].notna().all()


def test_a_row_without_a_unit_gets_no_number_in_another_unit(z, tmp_path):
    (tmp_path / "t.txt").write_text("HR 0.70 (95% CI 0.52 to 0.96)\nz = 2.5\np < .01\n")
    found = seb.shrink(tmp_path / "t.txt", z[:400])
    assert found["shrunken"].notna().tolist() == [True, False, False]
    assert found["replication_lower"].notna().tolist() == [True, True, False]
    assert "only a bound" in found["shrink_note"][2]


def test_the_file_keeps_every_cell_and_runs_no_formula(cli, table, tmp_path):
    labels = ["007", "=1+1", "-", "Müller, K.", 'a "b"\nc', "+49 30", "@x", "-1e-5", "NA", "1.50"]
    given = table.round(4).assign(**{"=label": labels * 60, "synthetic": "TRUE"})
    given.to_csv(tmp_path / "t.csv", index=False, encoding="cp1252")
    status, out, said = cli("shrink", tmp_path / "t.csv", "-o", tmp_path / "out.csv")
    assert (status, out.strip()) == (0, str(tmp_path / "out.csv"))
    assert all(words in said for words in ("SYNTHETIC", "Do not pool", "near zero"))
    header, *rows = rows_of(tmp_path / "out.csv")
    assert header == ["estimate", "se", "'=label", "synthetic", *ADDED]
    assert [row[:2] for row in rows] == given[["estimate", "se"]].astype(str).to_numpy().tolist()
    assert [row[2] for row in rows[:10]] == [
        "007", "'=1+1", "'-", "Müller, K.", 'a "b"\nc', "'+49 30", "'@x", "-1e-5", "NA", "1.50",
    ]  # fmt: skip
    assert all(row[-1].startswith("SYNTHETIC") for row in rows)
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf")  # for Excel

    in_python = seb.shrink(tmp_path / "t.csv")
    assert in_python["=label"][:10].tolist() == labels
    assert in_python["estimate"].tolist() == given["estimate"].tolist()
    written = pd.read_csv(tmp_path / "out.csv")
    pd.testing.assert_frame_equal(written[list(ADDED[:8])], in_python[list(ADDED[:8])])


@given(
    st.lists(st.text("=+-@ \t\r\n,;\"'1.e", max_size=5), min_size=1, max_size=6),
    st.sampled_from(",;"),
)
def test_any_text_survives_the_file_as_text(tmp_path_factory, cells, delimiter):
    path = tmp_path_factory.getbasetemp() / "any-text.csv"
    own = OwnTable(
        cells=pd.DataFrame({"text": cells}, dtype=object),
        results=None,
        options={},
        examples=(),
        notes=(),
        synthetic=False,
        delimiter=delimiter,
        decimal=".",
    )
    columns = pd.DataFrame(dict.fromkeys(ADDED, np.zeros(len(cells))))
    write_table(own, Added(columns=columns, notes=(), synthetic=False), path)
    _, *rows = rows_of(path, delimiter)
    for cell, (found, *ours) in zip(cells, rows, strict=True):
        assert (found in (cell, f"'{cell}"), len(ours)) == (True, len(ADDED))
        assert not looks_like_formula(found) or not set(found[1:]) - set("1.,e+-")
        assert found == cell or looks_like_formula(cell)


def test_a_file_from_r_with_decimal_commas_goes_back_into_r(cli, table, tmp_path):
    table[:300].to_csv(tmp_path / "t.csv", index=False)
    rscript("-e", 'write.csv2(read.csv("t.csv"), "in.csv")', cwd=tmp_path)
    assert cli("shrink", tmp_path / "in.csv", "-o", tmp_path / "out.csv")[0] == 0
    same = "identical(a, b[1:3]), is.numeric(b$true_lower), all(b$true_lower < b$true_upper)"
    script = f'a <- read.csv2("in.csv"); b <- read.csv2("out.csv"); stopifnot({same})'
    rscript("-e", script, cwd=tmp_path)
    assert all("," in row[4] for row in rows_of(tmp_path / "out.csv", ";")[1:])


def test_only_a_shrunken_table_is_replaced(cli, table, tmp_path):
    source, output = tmp_path / "t.csv", tmp_path / "out.csv"
    table[:3].to_csv(source, index=False)
    table.to_csv(tmp_path / "corpus.csv", index=False)
    corpus = "--corpus", tmp_path / "corpus.csv"
    assert [cli("shrink", source, *corpus, "-o", output)[0] for _ in range(2)] == [0, 0]
    assert "do not replace" in cli("shrink", source, "-o", source)[2]
    written = output.read_bytes()
    assert "start from the original" in cli("shrink", output, *corpus, "-o", output)[2]
    assert output.read_bytes() == written


def test_a_class_that_does_not_fit_leaves_no_file(cli, tmp_path):
    z = np.random.default_rng(0).normal(5, 1, 800) * np.tile([1, -1], 400)
    pd.DataFrame({"z": z}).to_csv(tmp_path / "t.csv", index=False)
    status, _, said = cli("shrink", tmp_path / "t.csv", "-o", tmp_path / "out.csv")
    assert (status, "--prior all" in said, (tmp_path / "out.csv").exists()) == (3, True, False)


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("lower,upper,count\n2,3,10\n3,4,5\n", [], "a row for each result"),
        ("p\n<0.01\n<0.001\n", [], "only a bound"),
        ("z\n0.5\n1.2\n", [], "|z| of 2.1 or more"),
        ("z\n2.5\n3.2\n", ["--prior", "all,unimodal"], "one prior class"),
        ("z\n2.5\n3.2\n", ["-o", "out.xlsx"], "must end in .csv"),
        ("z\n2.5\n3.2\n", ["--corpus", "trails"], "Did you mean"),
    ],
)
def test_bad_input_is_explained(cli, tmp_path, content, flags, message):
    (tmp_path / "t.csv").write_text(content)
    status, _, said = cli("shrink", tmp_path / "t.csv", "-o", tmp_path / "out.csv", *flags)
    assert (status, message in said) == (2, True), said


def test_interpret_points_to_shrink_for_a_long_table(cli, z_file, tmp_path):
    pd.DataFrame({"z": [2.5] * 60}).to_csv(tmp_path / "t.csv", index=False)
    said = cli("interpret", "--results", tmp_path / "t.csv", "--corpus", z_file)[2]
    assert "selective-eb shrink" in said


def test_a_named_corpus_is_shrunken_in_its_own_unit(mirror):
    mirror("psychotherapy")
    found = seb.shrink("psychotherapy", where="year>=2020", corpus=CORPUS[:500])
    answered = found.dropna(subset="true_lower")
    assert (len(found), answered["year"].min()) == (900, 2020)
    assert answered["shrink_z"].tolist() == pytest.approx(answered[".g"] / answered[".g_se"])
