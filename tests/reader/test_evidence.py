"""A name proposes a reading, and the numbers must support it. The small tables are invented."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import selective_eb as seb
from real_data import real_file
from support import draw_z, of_p, read_as_advised, rscript, values

TABLES = Path(__file__).with_name("tables")
RIGHT = {
    "dummy_estimate.csv": [2.5, 1.2, 3, 1.25, 4],
    "dummy_limits.csv": [2.5, 1.2, 3, 1.25, 4],
    "periods_as_t.csv": [0.5, 1.2, 3, 1.25, 4],
    "dummy_z.csv": [2.5, 1.2, 3, 0.5],
    "fisher_z.csv": [3.1, 4.58, 4.8, 2.4, 4.6],
    "revman_pooled.csv": [2.4, 1.6, 2.0],
    "zero_p.csv": [0.5, 5, 4, 0.3, 4.5, 5],
    "broom_exp.csv": [0.95, 3.47, 0.4, 1.73],
    "precise_p.tsv": [6.25, 5.98, 5.54, 7.98],
    "d_se.csv": [2.5, 1.2, 3],
    "cma.csv": [2.5, 1.2, 3],
    "t_without_df.csv": [2.5, 1.2, 3],
    "full_stop.csv": [2.97, 2.33, 2.54, 1.04, 2.88],
    "means.csv": [2.46, 0.96, 3.11],
    "counts.csv": [2.71, 0.99, 3.02],
}


def face_values(corpus):
    scores = corpus.scores.at_face_value
    return np.repeat(scores.lower, scores.count)


@pytest.mark.parametrize("name", RIGHT)
def test_tables_that_invite_a_misreading(name):
    assert face_values(seb.read(TABLES / name)) == pytest.approx(sorted(RIGHT[name]), abs=0.006)


def test_a_position_beats_a_similar_name():
    assert values(seb.read(TABLES / "position.csv", estimate="2", se="3")) == pytest.approx(
        [1.2, 1.25, 2.5, 3]
    )


def test_a_row_of_data_is_never_the_header():
    with pytest.raises(seb.InputError, match="columns are 'Study Num', 'Field"):
        seb.read(TABLES / "header.csv")


def test_skewed_limits_are_not_ratios_in_silence():
    assert any(n.startswith("Warning: no label") for n in seb.read(TABLES / "skewed.csv").notes)


def test_a_dummy_that_the_user_names_is_warned_of():
    assert "holds only 0 and 1" in repr(seb.read(TABLES / "dummy_z.csv", p="Zscore"))


@pytest.mark.parametrize(
    ("name", "significant"),
    [
        ("sigma.dta", 2424),
        ("remittances.xlsx", 202),
        ("alphas.xlsx", 512),
        ("habit.dta", 402),
        ("forward.dta", 1634),
        ("Fleiss1993_CR.csv", 2),
    ],
)
def test_real_coding_sheets(name, significant):
    corpus, _ = read_as_advised(real_file("wide") / name)
    assert (face_values(corpus) >= 2.1).sum() == significant
    assert corpus.scores.n == 12 or not name.startswith("Fleiss")


DECOY_NAMES = "z t p b beta diff es effect estimate coef OR lower upper LB up r n df F var d size"


def sheet(seed):
    """A coding sheet whose true columns hide among decoys with usual names; and its true |z|."""
    rng = np.random.default_rng(seed)
    n = int(rng.choice([12, 60, 300]))
    se, study = rng.lognormal(-2, 0.7, n).round(4), np.sort(rng.integers(0, n // 3, n))
    z = rng.normal(0.8, 2.2, n)
    estimate = (z * se).round(4)
    decoys = [
        lambda: rng.integers(0, 2, n),
        lambda: rng.integers(1, 400, n),
        lambda: rng.integers(1980, 2020, n),
        lambda: rng.lognormal(0, 1, n).round(2)[study],
        lambda: rng.random(n).round(3),
        lambda: rng.normal(0, 1, n).round(3),
    ]
    name = str(rng.choice(["sigma", "elasticity", "coef", "beta", "gamma_hat"]))
    true = {name: estimate, str(rng.choice(["se", "SE", "Std Err", f"se_{name}"])): se}
    if rng.random() < 0.5:
        true["tstat"] = (estimate / se).round(2)
    names = [*rng.choice(DECOY_NAMES.split(), rng.integers(1, 8), replace=False), *"ABCDEFGHIJKL"]
    names = [f"x{k}" if k.isupper() and len(k) == 1 and k != "F" else k for k in names]
    names = [k for k in names if k != "df" or "tstat" not in true]  # no reader could tell
    columns = [(k, decoys[rng.integers(6)]()) for k in dict.fromkeys(names) if k not in true]
    columns = [columns[i] for i in rng.permutation(len(columns))]
    place = rng.integers(len(columns))
    for column in true.items():  # usually side by side
        columns.insert(place, column)
        place = place + 1 if rng.random() < 0.8 else rng.integers(len(columns))
    return pd.DataFrame(dict(columns)), np.sort(abs(estimate / se))


def outcome(seed):
    table, truth = sheet(seed)
    try:
        corpus = seb.read(table)
    except seb.InputError:
        return "asked"
    found = face_values(corpus)
    if len(found) == len(truth) and np.allclose(found, truth, rtol=0.1, atol=0.01):
        return "right"
    return "warned" if any(note.startswith("Warning") for note in corpus.notes) else "silent"


def test_decoys_cause_no_silent_misreading():
    outcomes = [outcome(seed) for seed in range(120)]
    assert "silent" not in outcomes
    assert outcomes.count("right") > 40  # always asking would pass too


def test_two_groups_under_each_tools_names(read):
    t = stats.ttest_ind_from_stats(10, 4, 12, 7, 3, 30)
    for header in "mean.e,sd.e,n.e,mean.c,sd.c,n.c", "Mean 1,SD 1,Total 1,Mean 2,SD 2,Total 2":
        assert values(read(f"{header}\n10,4,12,7,3,30")) == pytest.approx([of_p(t.pvalue)])
    assert values(read("a,b,c,d,e,f\n10,4,12,7,3,30", means="a,b,c,d,e,6")) == pytest.approx(
        [of_p(t.pvalue)]
    )
    cells = np.array([0, 60, 70, 20]) + 0.5
    z = abs(np.log(cells[0] * cells[3] / cells[1] / cells[2])) / np.sqrt((1 / cells).sum())
    for text in "ai,bi,ci,di\n0,60,70,20", "ai,n1i,ci,n2i\n0,60,70,90":
        corpus = read(text)
        assert (values(corpus), "0.5 was added" in str(corpus.remarks)) == (
            pytest.approx([z]),
            True,
        )


def test_pooled_rows_are_counted_but_a_moderator_of_that_name_is_not(read):
    corpus = read("study,model,z\nA,pooled,2.5\nSubtotal (95% CI),x,4\nB,overall,1.5\nRE Model,x,3")
    assert (values(corpus), [rows.count for rows in corpus.unusable.values()]) == ([1.5, 2.5], [2])


def test_a_zipped_table(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data/z.csv", "z\n2.5\n")
        archive.writestr("__MACOSX/data/._z.csv", "\0")
    assert values(seb.read(path)) == [2.5]
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("other.csv", "z\n3.5\n")
    with pytest.raises(seb.InputError, match=r"`sheet=` from: 'data/z\.csv', 'other"):
        seb.read(path)
    assert values(seb.read(path, sheet="other.csv")) == [3.5]


@pytest.mark.parametrize("version", [2, 3])
def test_r_text_is_decoded_as_declared(tmp_path, version):
    (tmp_path / "write.R").write_text(
        'invisible(Sys.setlocale("LC_ALL", "C.UTF-8"))\n'
        "unmarked <- function(x) rawToChar(charToRaw(x))\n"
        'who <- c(unmarked("B\\u00fcltmann"), iconv("M\\u00fcller", "UTF-8", "latin1"))\n'
        'z <- c(unmarked("\\u22122.5"), "3")\n'
        f'saveRDS(data.frame(who, z), "a.rds", version = {version})\n'
    )
    rscript("write.R", cwd=tmp_path)
    corpus = seb.read(tmp_path / "a.rds", by="who")
    assert (values(corpus), list(corpus.groups)) == ([2.5, 3], ["Bültmann", "Müller"])


@pytest.mark.parametrize("suffix", ["dta", "sav"])
def test_value_labels(tmp_path, suffix):
    import pyreadstat

    p = np.array([0.03, -99, 0.004, 0.02], dtype=np.float32 if suffix == "dta" else float)
    table, path = (
        pd.DataFrame({"p": p, "z": [2.2, -99, 2.9, 2.3], "study": [1, 1, 2, 3]}),
        tmp_path / f"a.{suffix}",
    )
    labels = {"p": {-99: "missing"}, "z": {-99: "missing"}, "study": {1: "Li", 2: "Li", 3: "Ng"}}
    if suffix == "dta":
        table.to_stata(path, value_labels=labels, write_index=False)
    else:
        pyreadstat.write_sav(table, str(path), variable_value_labels=labels)
    scores = seb.read(path, z="z", study="study", per_study="pooled").scores
    assert (scores.lower.tolist(), scores.studies) == ([2.2, 2.3, 2.9], 3)
    assert seb.read(path, p="p").scores.lower == pytest.approx(of_p([0.035, 0.025, 0.0045]))


def test_the_account_is_short_and_the_list_is_whole(cli, z, tmp_path):
    faults = ["", "x", "1,2"]
    rows = (
        [f"{x:.4f},0.5" for x in z[:300]]
        + [f"{f},0.5" for f in faults]
        + ["1,", "1,x", "1,-1", "inf,1"] * 2
    )
    (path := tmp_path / "a.csv").write_text("\n".join(["sigma,se", *rows]))
    notes = cli("interval", path, "--estimand", "odr", "--row-list", tmp_path / "rows.csv")[2]
    assert f"row 2: sigma {z[0]:.4f}, se 0.5 → |z| {abs(2 * z[0]):.2f}" in notes
    assert (notes.count("unusable"), "other reasons" in notes) == (5, True)
    assert pd.read_csv(tmp_path / "rows.csv")["row"].tolist() == list(range(302, 313))


@pytest.mark.parametrize(
    ("fault", "flags", "advice"),
    [
        ("copies", [], "fits with --study doi --per-study pooled."),
        ("rounded", ["--no-rounding"], "fits with --rounding in place of --no-rounding."),
        ("heaped", ["--rounding"], "fits with --cutoff 2.24."),
        ("peak", ["--rounding"], "none makes 'unimodal' fit."),
    ],
)
def test_advice_is_tried_before_it_is_given(cli, z, tmp_path, fault, flags, advice):
    scores = {
        "copies": np.repeat(z[:150], 100),
        "rounded": [f"{p:.0e}" for p in 2 * stats.norm.sf(abs(np.tile(z, 5)))],
        "heaped": np.append(z, np.linspace(2.11, 2.2, 500)),
        "peak": draw_z(seb.Prior(seb.Dictionary.points(6), [1]), 1500, 0),
    }[fault]
    table = pd.DataFrame({"p" if fault == "rounded" else "z": scores})
    if fault == "copies":
        table["doi"] = [f"10.1000/{i // 100}" for i in range(len(table))]
    table.to_csv(tmp_path / "a.csv", index=False)
    status, _, notes = cli(
        "interval", tmp_path / "a.csv", "--estimand", "edr", "--prior", "unimodal", *flags
    )
    assert (status, notes.strip().endswith(advice)) == (3, True), notes
    assert "--rounding" not in flags or "--rounding" not in notes


def test_a_bare_t_is_checked_under_the_same_degrees_of_freedom():
    rng = np.random.default_rng(0)
    se, t = rng.uniform(0.1, 0.5, 60), rng.uniform(3, 9, 60)
    table = pd.DataFrame({"coef": t * se, "se": se, "df": 8, "tstat": t})
    table.loc[0, "tstat"] = 0.2  # the one real slip
    corpus = seb.read(table, estimate="coef", se="se", df="df")
    assert corpus.scores.lower == pytest.approx(np.sort(stats.norm.isf(stats.t.sf(t, 8))))
    disagreeing = {rows.count for remark, rows in corpus.remarks.items() if "disagree" in remark}
    assert disagreeing == {1}
