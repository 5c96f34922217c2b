"""In doubt, the reader asks, warns, or skips and counts. All inputs are invented."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from selective_eb_reader.sentences.scanner import scan
from selective_eb_tools.one_result.context import contexts
from selective_eb_tools.wording.flags import as_flags
from support import of_p, values

TABLES = Path(__file__).with_name("tables")


def kinds(holder):
    return {note.kind for note in holder.notes}


def offers(source, **flags):
    with pytest.raises(seb.InputError) as question:
        seb.read(source, **flags)
    lines = as_flags(str(question.value)).split("\n  ")[1:]
    return [line.split("   (")[0].strip() for line in lines]


@pytest.mark.parametrize(
    ("name", "significant"),
    [
        ("treatment_control.csv", 10),
        ("group_variances.csv", 10),
        ("df_pair.csv", 38),
        ("exact_p.csv", 20),
        ("g_vg.csv", 12),
        ("disclosure.csv", 15),
    ],
)
def test_the_number_of_significant_results(name, significant):
    scores = seb.read(TABLES / name).scores
    assert scores.count[scores.lower >= 2.1].sum() == significant


def test_a_large_z_does_not_agree_with_any_other_large_z():
    corpus = seb.read(TABLES / "positive_betas.csv")
    assert values(corpus) == pytest.approx([3.5, 4, 4, 4.5, 5, 7])
    assert "columns-disagree" in kinds(seb.interval(corpus.scores, "err", prior="all"))


def test_limits_that_match_their_p_value_on_neither_scale_get_no_scale(read):
    corpus = read("lower,upper,p\n1.02,1.08,0.001\n1.02,1.08,1e-30\n-1,3,0.33")
    assert (corpus.scores.inexact, corpus.scores.upper.max()) == (1, pytest.approx(68.6))


@pytest.mark.parametrize(("factor", "is_read"), [(1, True), (1.12, False)])
def test_only_close_agreement_makes_a_beta_a_ratio(factor, is_read):
    z = np.linspace(2.5, 4.5, 12)
    table = pd.DataFrame({"beta": np.exp(0.1013 * z), "se": 0.1013})
    table["p"] = 2 * stats.norm.sf(factor * z)
    if is_read:
        assert values(seb.read(table)) == pytest.approx(z)
    else:
        with pytest.raises(seb.InputError, match="Which columns are right"):
            seb.read(table)


def test_narrow_positive_limits_of_a_beta_are_no_ratios(read):
    corpus = read("beta,lower,upper\n0.08,0.07,0.09\n0.05,0.04,0.06")
    assert values(corpus) == pytest.approx([9.8, 15.68])


def test_columns_that_are_evidently_something_else_are_not_offered():
    assert offers(TABLES / "pre_post.csv") == []
    table = pd.read_csv(TABLES / "treatment_control.csv")
    assert offers(table.drop(columns="C_N")) == offers(table.drop(columns="C_sd")) == []


def test_an_error_is_offered_only_with_the_estimate_that_shares_its_name():
    expected = ["--estimate ret_g --se ret_se", "--estimate tra_g --variance tra_v"]
    assert offers(TABLES / "prefixes.csv")[0] == expected[0]
    assert not [o for o in offers(TABLES / "prefixes.csv") if "ret_" in o and "tra_" in o]
    assert expected[1] in offers(TABLES / "prefixes.csv")
    found = values(seb.read(TABLES / "prefixes.csv", estimate="ret_g", se="ret_se"))
    assert sum(z >= 2.1 for z in found) == 12


SPREADS = {"sd": lambda sd, n: sd, "var": lambda sd, n: sd**2, "se": lambda sd, n: sd / n**0.5}


@given(
    st.sampled_from(["{0}_{1}", "{1}.{0}", "{0}{1}", "{1}{0}", "{1} {0}"]),
    st.sampled_from([("t", "c"), ("1", "2"), ("exp", "con"), ("low_dose", "high_dose")]),
    st.sampled_from(list(SPREADS)),
    st.permutations(range(6)),
)
def test_two_arms_give_students_t_however_they_are_named(pattern, arms, spread, order):
    numbers = [(10.3, 4.1, 12), (7.2, 3.3, 30)]
    columns = [
        (pattern.format(part, arm), [value])
        for arm, (mean, sd, n) in zip(arms, numbers, strict=True)
        for part, value in {"mean": mean, spread: SPREADS[spread](sd, n), "n": n}.items()
    ]
    table, flags = pd.DataFrame(dict(columns[i] for i in order)), {}
    if "dose" in arms[0]:  # neither is plainly a control group
        flags["means"] = offers(table)[0].split()[1]
    p = stats.ttest_ind_from_stats(*numbers[0], *numbers[1]).pvalue
    assert values(seb.read(table, **flags)) == pytest.approx([of_p(p)])


def test_the_same_people_before_and_after_are_not_two_arms():
    names = ["pre_mean", "pre_sd", "pre_n", "post_mean", "post_sd", "post_n"]
    assert offers(pd.DataFrame([[10.3, 4.1, 30, 7.2, 3.3, 30]], columns=names)) == []


def test_the_poorer_columns_are_mentioned():
    (note,) = (n for n in seb.read(TABLES / "exact_p.csv").notes if n.kind == "unused-columns")
    assert "'pvalue'" in note


def test_exact_p_values_that_lack_rows_are_offered_not_taken():
    table = pd.read_csv(TABLES / "exact_p.csv")[["pvalue", "recalculated_pvalue"]]
    table.loc[::3, "recalculated_pvalue"] = np.nan
    assert offers(table) == ["--p recalculated_pvalue", "--p pvalue"]


def test_whole_statements_stand_in_for_split_columns_that_lose_rows():
    table = pd.read_csv(TABLES / "df_pair.csv")
    whole = values(seb.read(table, statistic="Statistics.1"))
    assert values(seb.read(table.drop(columns="Statistics.1"))) == pytest.approx(whole)
    table.loc[::2, "df"] = None
    assert values(seb.read(table)) == pytest.approx(whole)


def test_f_with_one_degree_of_freedom_throughout(read):
    found = values(read("F,df1,df2\n4.5,1,30\n6.2,1,55\n9.1,1,80"))
    assert found == pytest.approx(of_p(stats.f.sf([4.5, 6.2, 9.1], 1, [30, 55, 80])))


def test_repeated_studies_are_noted_with_every_answer(cli, tmp_path):
    path, advice = TABLES / "repeated_studies.csv", "--study pub --per-study pooled"
    assert "repeated-studies" in kinds(seb.interval(seb.read(path).scores, "edr"))
    assert "repeated-studies" not in kinds(seb.read(path, study="pub"))
    rows = json.loads(cli("interval", path, "--estimand", "err", "--format", "json")[1])
    assert all("repeated-studies" in row["note_kinds"] for row in rows)
    assert advice in " ".join(cli("interpret", "z = 2.5", "--corpus", path)[1].split())
    cli("report", path, "--prior", "all", "-o", tmp_path)
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert advice in page.partition("<picture>")[0]


CITED = [f"Li ({1960 + i})" for i in range(60)]
SHUFFLED = np.random.default_rng(0).permutation(60) % 15


@pytest.mark.parametrize(
    ("columns", "advised"),
    [
        ({"x": np.array(CITED)[SHUFFLED]}, "x"),
        ({"x": np.repeat(list("ABCDEFGHIJKL"), 5)}, "x"),
        ({"row": range(60), "x": np.repeat(range(20), 3)}, "x"),
        ({"es_id": range(60), "paper": SHUFFLED + 1000}, "paper"),
        ({"study": CITED}, None),
        ({"study": CITED, "country": np.repeat(list("ABCDEFGHIJ"), 6)}, None),
        ({"year": np.repeat(range(2000, 2012), 5), "design": ["a"] * 30 + ["b"] * 30}, None),
        ({"country": np.array(list("ABCDEFGHIJKLMNO"))[SHUFFLED]}, None),
        ({"study": CITED[:40] + ["NA"] * 20}, None),
    ],
)
def test_studies_are_noticed_by_their_values(z, columns, advised):
    corpus = seb.read(pd.DataFrame(columns | {"z": z[:60]}))
    notes = [note for note in corpus.notes if note.kind == "repeated-studies"]
    assert [note.split('`study="')[1].split('"')[0] for note in notes] == [advised][: bool(advised)]


def test_a_file_with_its_own_threshold(cli, z):
    path = TABLES / "genome_wide.csv"
    _, out, notes = cli("interval", path, "--estimand", "edr")
    assert "use --cutoff 5.45." in out
    assert "'normal-scale' and 'unimodal' fit with --cutoff 5.45." in notes
    scores = seb.read(path).scores
    assert "own-threshold" not in kinds(seb.interval(scores, "err", prior="all", cutoff=5.45))
    assert "own-threshold" not in kinds(seb.interval(z[abs(z) > 1.96], "err"))
    strong = z[abs(z) > 3.2905][:100]  # p < 0.001
    assert "`cutoff=3.29`" in " ".join(seb.interval(strong, "err", prior="all").notes)


@pytest.mark.parametrize("newline", [b"\n", b"\r\n", b"\r"])
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("wos.bib", [2.91]),
        ("wos_quote.txt", [2.91] * 3),
        ("central_cr.txt", [2.55, 3.48]),
        ("ovid.ovd", [2.55, 3.48]),
    ],
)
def test_exports_keep_all_their_records(read, name, expected, newline):
    corpus = read(newline.join((TABLES / name).read_bytes().splitlines()))
    assert values(corpus) == pytest.approx(expected, abs=0.011)
    assert "records-lost" not in kinds(corpus)


@given(st.lists(st.text('a" ,', max_size=6), min_size=2, max_size=6))
def test_quotation_marks_in_titles_swallow_no_record(tmp_path_factory, titles):
    rows = [f"J\tA\tx{i}\t{title}\tHR 0.70, 95% CI 0.55-0.89" for i, title in enumerate(titles)]
    path = tmp_path_factory.mktemp("export") / "savedrecs.txt"
    path.write_text("\n".join(["PT\tAU\tUT\tTI\tAB", *rows]), encoding="utf-8")
    assert seb.read(path).scores.n == len(titles)


SENTENCE = "Gout was rarer (HR 0.70, 95% CI 0.55-0.89)."


@pytest.mark.parametrize(
    "content",
    [
        "TY  - JOUR\n" + f"TI  - Tea\nAB  - {SENTENCE}\n" * 5,
        "title,z\n" + 'a,2.5\n"b,2.1\nc,2.2\nd,2.3\ne",2.4\n',
    ],
)
def test_lost_records_are_warned_of(read, content):
    (warning,) = (note for note in read(content).scores.warnings if note.kind == "records-lost")
    assert "appears to hold" in warning


def ratio(lower, upper):
    return difference(math.log(lower), math.log(upper))


def difference(lower, upper):
    return 1.96 * (lower + upper) / (upper - lower)


# The z of each result in sentences.csv, and the number of intervals that are skipped.
SENTENCES = {
    "ratio-as-diff-1": ([], 1),
    "miss-greater-odds": ([ratio(0.95, 2.06)], 0),
    "miss-more-likely": ([], 1),
    "ratio-as-diff-4": ([ratio(0.45, 0.8), ratio(0.85, 1.06)], 0),
    "ratio-as-diff-5": ([ratio(1.2, 1.41), difference(2.9, 5.3), ratio(0.95, 1.16)], 1),
    "share-as-effect-1": ([], 1),
    "share-as-effect-2": ([], 1),
    "burden-as-ratio": ([ratio(1.2, 1.41)], 1),
    "merged": ([ratio(0.9, 1.34), ratio(1.5, 2.16)], 0),
    "miss-colon-dash": ([ratio(1.2, 3.68)], 0),
    "miss-lancet-list": ([ratio(1.4, 2.3), ratio(1.2, 1.9), ratio(1.1, 1.6)], 0),
    "miss-mojibake": ([ratio(1.3, 3.39)], 0),
    "miss-wos-dot": ([ratio(1.3, 3.39)], 0),
    "miss-wos-tilde": ([ratio(1.3, 3.39)], 0),
    "miss-rd-list": ([difference(6, 16), difference(4, 14)], 0),
    "miss-ratio-of": ([ratio(1.05, 1.37)], 0),
    "rounding": ([of_p(0.003)], 0),
    "miss-other-ratio": ([ratio(1.15, 1.96), ratio(1.05, 1.61)], 0),
}


@pytest.mark.parametrize("name", SENTENCES)
def test_each_interval_is_read_rightly_or_counted_as_skipped(name):
    with (TABLES / "sentences.csv").open(encoding="utf-8") as file:
        found = scan(next(row["abstract"] for row in csv.DictReader(file) if row["id"] == name))
    expected, skipped = SENTENCES[name]
    assert [result.z for result in found.results] == pytest.approx(expected)
    assert found.skipped.total() == skipped


@pytest.mark.parametrize("text", ["OR 2.1 (95% CI 1.30 ? 3.39)", "Gout rose, 2.10 (1.30-3.39)."])
def test_limits_that_give_no_statement_are_counted(text):
    assert (scan(text).results, scan(text).skipped.total()) == ([], 1)


@given(st.floats(-8, 8), st.floats(0.02, 0.4), st.booleans())
def test_a_change_is_read_if_it_has_a_unit_whatever_its_value(z, se, has_unit):
    a, b, c = (f"{x:.4f}" for x in se * (z + np.array([0, -1.96, 1.96])))
    found = scan(f"The score rose by {a}{' points' if has_unit else ''} (95% CI {b} to {c}).")
    assert (len(found.results), found.skipped.total()) == (has_unit, not has_unit)


FIRST, SECOND = "0.60, 95% CI 0.45-0.80", "1.50, 95% CI 1.10-2.05"


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ((TABLES / "labels.txt").read_text(encoding="utf-8"), ["stroke", "infarction", "bleeding"]),
        (
            f"Risk fell (OR {FIRST}) in men and rose in women (OR {SECOND}).",
            ["Risk fell … in men", "rose in women"],
        ),
        (f"Gout and falls changed (HR {FIRST}, and HR {SECOND}, respectively).", ["", ""]),
    ],
)
def test_a_heading_names_its_own_outcome_or_is_left_out(text, headings):
    assert [context.outcome for context in contexts(text, scan(text).results)] == headings
