"""From running text and search exports to results."""

import io
import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import selective_eb as seb
from selective_eb_reader.sentences.scanner import scan
from sentences import PROSE
from support import of_p


def z_of(scale, lower, upper, level=0.95):
    if scale == "r":
        lower, upper = math.log(lower), math.log(upper)
    return (1.96 if level == 0.95 else of_p(1 - level)) * (lower + upper) / (upper - lower)


@pytest.mark.parametrize("text", PROSE)
def test_sentences(text):
    found = [result.z for result in scan(text).results]
    assert found == pytest.approx([z_of(*result) for result in PROSE[text]])


def test_a_p_value_belongs_to_its_result_and_checks_it():
    text = (
        "Age mattered (OR 2.0, 95% CI 1.1-3.6, p = 0.4), as did sex (p = 0.03) and dose, "
        "t(28) = 2.4, p = .02, d = 0.9, but not site (p > 0.2). Sensitivity was 90% (95% CI 80-95)."
    )
    found = scan(text)
    assert [(r.kind, r.p, bool(r.doubts)) for r in found.results] == [
        ("interval", "0.4", True),
        ("p", "0.03", False),
        ("test", ".02", False),
        ("p", ">0.2", False),
    ]
    assert (found.results[0].quote, found.skipped.total()) == ("OR 2.0, 95% CI 1.1-3.6, p = 0.4", 1)


@given(
    st.lists(
        st.sampled_from([t for t in PROSE if t[0].isupper() and t[-1] == "."]),
        min_size=2,
        max_size=4,
    )
)
def test_a_named_result_is_read_alike_in_any_company(texts):
    joined = {r.limits: r for r in scan(" ".join(texts)).results}
    first = scan(texts[-1]).results[:1]
    assert all(joined[r.limits].is_ratio_interval == r.is_ratio_interval for r in first)


PIECES = [
    *"()[],;=<.-%£ ",
    " ",
    "HR ",
    "OR",
    "95% CI ",
    "0.5",
    "1.2",
    "2",
    "1,000",
    " to ",
    "p",
    "mean ",
    "r=",
    "1e999",
    "t(3)",
    "SE ",
    "0",
    "İ",
]


@settings(max_examples=1000)
@given(
    st.text(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=30).map("".join),
    st.booleans(),
)
def test_any_text_can_be_scanned(text, rounding):
    for result in scan(text, rounding=rounding).results:
        assert 0 <= result.least <= result.most
        assert math.isfinite(result.least)


@pytest.fixture(scope="module")
def records(z):
    """Synthetic abstracts with one hazard ratio each, and other numbers to pass over."""
    limits = np.exp(0.1 * (z[:600, None] + [0, -1.96, 1.96])).round(4)
    texts = [
        "RESULTS: Of 200 people, 31% (95% CI 25-38) relapsed (p = 0.2). Death differed (HR "
        f"{e:.4f}, 95% CI {a:.4f}-{b:.4f}), as did weight (MD -1.0, 95% CI -1.5 to -0.5)."
        for e, a, b in limits
    ]
    table = pd.DataFrame(
        {"pmid": np.arange(600) + 1001, "journal": ["=J A", "J B"] * 300, "abstract": texts}
    )
    return table, sorted(abs(z_of("r", a, b)) for _, a, b in limits)


def as_pubmed(table):
    return "\r\n".join(
        f"PMID- {r.pmid}\r\nDP  - 2020 Mar\r\nTI  - A title (HR 9, 95% CI 3-27)\r\nAB  - "
        f"{r.abstract[:86]}\r\n      {r.abstract[87:]}\r\nTA  - {r.journal}\r\n"
        for r in table.itertuples()
    )


def as_ris(table):
    return "\n".join(
        f"TY  - JOUR\nAN  - {r.pmid}\nPY  - 2020\nJO  - {r.journal}\nAB  - {r.abstract}\nER  - \n"
        for r in table.itertuples()
    ).removesuffix("ER  - \n")


@pytest.mark.parametrize("write", [as_pubmed, as_ris, pd.DataFrame.to_csv])
def test_exports_give_their_ratio_intervals(records, read, write):
    table, expected = records
    corpus = read(
        "\ufeff" + write(table),
        by="journal",
        **({"text": "abstract"} if write is pd.DataFrame.to_csv else {}),
    )
    assert np.repeat(corpus.scores.lower, corpus.scores.count) == pytest.approx(expected)
    assert {name: scores.n for name, scores in corpus.groups.items()} == {"=J A": 300, "J B": 300}
    assert "not taken: 600 other intervals, 600 p-values alone" in " ".join(corpus.notes)


def test_the_record_is_the_study(records, read):
    corpus = read(as_pubmed(records[0]), use="intervals")
    assert (corpus.scores.n, corpus.repeated) == (600, 600)
    with pytest.raises(seb.InputError, match="has an abstract"):
        read("PMID- 1\nTI  - A title\n")


def test_extract_writes_a_tidy_inert_table(cli, records, tmp_path):
    (path := tmp_path / "pubmed.nbib").write_text(as_pubmed(records[0].head(2)), newline="")
    status, out, notes = cli("extract", path, "--format", "csv")
    rows = pd.read_csv(io.StringIO(out))
    assert (status, rows["measure"].tolist()) == (0, ["p", "HR", "MD"] * 2)
    assert rows.loc[
        2, ["study", "estimate", "lower", "upper", "ci_level", "year", "journal"]
    ].tolist() == [1001, -1, -1.5, -0.5, 0.95, 2020, "'=J A"]
    assert rows.loc[2, "z"] == pytest.approx(-3.92)
    assert "Skipped: 2" in notes
    assert "MD -1.0, 95% CI -1.5 to -0.5" in cli("extract", path)[1]


def test_interpret_answers_for_each_result_of_an_abstract(cli, z, z_file, monkeypatch):
    text = "Death was rarer (HR 0.7, 95% CI 0.5-0.9), and so was stroke (0.8, 0.6-1.1; p = 0.001)."
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    status, out, _ = cli("interpret", "--corpus", z_file)
    assert (status, out.count("exchangeability"), out.partition("2. ")[2].count("Warning")) == (
        0,
        1,
        1,
    )
    results = json.loads(cli("interpret", text, "--corpus", z_file, "--format", "json")[1])[
        "results"
    ]
    expected = seb.interval(z, "replication", z_of("r", 0.6, 1.1), prior="unimodal")
    assert results[1]["answers"][0]["replication"]["lower"] == pytest.approx(
        expected.lower, abs=1e-6
    )


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("OR 2.0 (95% CI 1.1-3.6), p = 0.4", "p-value disagrees"),
        ("OR 1.2 (95% CI 1.1-9.6)", "far from the middle"),
    ],
)
def test_interpret_warns_of_disagreement(cli, z_file, text, warning):
    assert warning in cli("interpret", text, "--corpus", z_file)[1]


def test_interpret_answers_for_a_table(cli, z_file, tmp_path):
    (path := tmp_path / "mine.csv").write_text("hr,lower,upper\n0.70,0.52,0.96\n2,,3\n2,1.25,3.2\n")
    status, out, _ = cli("interpret", "--results", path, "--corpus", z_file, "--format", "csv")
    rows = pd.read_csv(io.StringIO(out))
    assert (status, rows["row"].tolist()) == (0, [2, 3, 4])
    assert rows["z"].tolist() == pytest.approx(
        [-2.221, np.nan, z_of("r", 1.25, 3.2)], abs=1e-3, nan_ok=True
    )
    assert "missing lower limit" in rows.loc[1, "note"]
    assert 0.7 < rows.loc[0, "shrunken_effect_lower"] < rows.loc[0, "shrunken_effect_upper"] < 1
