"""An answer covers all that a text reports, in the text's own units, or says what it leaves out."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import selective_eb as seb
from selective_eb_reader.sentences.statement import PARTS_DISAGREE
from selective_eb_tools.one_result.queries import from_text
from support import values

TRIAL = (
    "Adults with leg ulcers were randomized to a honey dressing or to usual care. Ulcers healed in "
    "44% (35/80) with honey and in 38% (30/79) with usual care (5.8% difference, 95% CI -9.5 to "
    "21.0; P = 0.46). Relapse was seen in 10% of both the honey (8/80) and the usual care group "
    "(8/79) (-0.1% difference, 95% CI -9.5 to 9.2; P = 0.98). In a post hoc analysis, healing was "
    "better in non-smokers (P = 0.03)."
)
PARTLY_READ = "Pain was lower (P<0.001), as was itch (5.8%, 95% CI -9.5 to 21.0). " + TRIAL[-72:]


@pytest.fixture
def said(cli, z_file):
    def say(*words, corpus=z_file):
        return " ".join(cli("interpret", *words, "--corpus", corpus)[1].split())

    return say


def test_the_main_results_of_a_trial_are_read():
    assert [r.z for r in seb.parse(TRIAL)] == pytest.approx([0.75, -0.02, 2.17], abs=0.015)


@pytest.mark.parametrize(
    "words",
    [
        "a 5.8 percentage point difference (95% CI {} to {})",
        "(5.8% risk difference; 95% CI {}% to {}%)",
        "(between-group difference in healing rate, 5.8% [95% CI, {}% to {}%])",
        "(95% CI for the difference, {} to {})",
    ],
)
@pytest.mark.parametrize("half_width", [2, 15, 40])
def test_a_difference_between_shares_is_read_wherever_it_lies(words, half_width):
    limits = (f"{5.8 + sign * half_width:.1f}" for sign in (-1, 1))
    text = f"Mood fell (p = .2). Healing was 44% against 38.2% {words.format(*limits)}."
    assert seb.parse(text)[1].z == pytest.approx(1.96 * 5.8 / half_width, abs=0.001)


@pytest.mark.parametrize("as_file", [False, True])
def test_what_is_skipped_is_quoted_before_the_answers(said, as_file, tmp_path):
    (tmp_path / "abstract.txt").write_text(f"{PARTLY_READ} " + "It was a long study. " * 20)
    out = said("--results", tmp_path / "abstract.txt") if as_file else said(PARTLY_READ)
    assert out.startswith("In short, for only 1 of the 3 results")
    before = out.partition("P = 0.03")[0]
    assert "“P<0.001”. Why: only a bound" in before
    assert "“5.8%, 95% CI -9.5 to 21.0”. Why: nothing says whether it is a difference" in before


def test_programs_see_what_is_skipped(said):
    skipped = json.loads(said(PARTLY_READ, "--format", "json"))["skipped"]
    assert (skipped[0]["outcome"], skipped[0]["result"]) == ("Pain was lower", "P<0.001")
    with pytest.warns(seb.SelectiveEBWarning, match="“P<0.001”.*“5.8%"):
        seb.parse(PARTLY_READ)


@given(
    st.sampled_from(["d", "Cohen's d", "b", "HR", "r"]),
    st.integers(-90, 90).filter(lambda hundredths: abs(hundredths) >= 10),
    st.integers(10, 400),
    st.sampled_from(["{0}, {1}", "{0} ({1})", "{1}, {0}", "({0}; {1})"]),
)
def test_an_estimate_beside_a_p_value_gives_its_unit_and_sign(name, hundredths, thousandths, form):
    null = 1 if name == "HR" else 0
    estimate, p = null + hundredths / 100, thousandths / 1000
    (result,) = seb.parse(form.format(f"{name} = {estimate:.2f}", f"p = {p:.3f}"))
    assert result.z == pytest.approx(np.sign(hundredths) * stats.norm.isf(p / 2))
    assert (result.effect(0), result.effect(result.z)) == pytest.approx((null, estimate))


@pytest.mark.parametrize(
    ("text", "estimates"),
    [
        ("It rose (d = 0.45, p = .03; d = 0.20, p = .30).", [0.45, 0.2]),
        ("t(30) = 2.2, p = .036, d = 0.45; t(40) = 1.0, p = .32, d = 0.21", [0.45, 0.21]),
        ("It rose (p = .03); mood did not (d = 0.20, p = .30).", [None, 0.2]),
        ("It fell (p = 0.03; difference -40 mm (95% CI: -76 mm - -4 mm)).", [-40]),
        ("r(48) = .45", [0.45]),
        ("HR 72 bpm, p = 0.03", [None]),
        ("d = 0.01, p = .98", [None]),  # too few digits for a standard error
    ],
)
def test_each_estimate_goes_with_its_own_test(text, estimates):
    assert [r.se and round(r.effect(r.z), 6) for r in seb.parse(text)] == estimates


def test_the_range_is_in_the_users_unit(said):
    (answer,) = json.loads(said("d = 0.45, p = .03", "--format", "json"))["answers"]
    se = 0.45 / stats.norm.isf(0.015)
    assert answer["true-effect"] == pytest.approx(
        {k: se * mu for k, mu in answer["true-z"].items()}
    )
    assert "lies at z" not in said("d = 0.45, p = .03")


def test_an_assumption_that_narrows_the_answer_follows_its_conclusion(said):
    opening = said("z = 2.5", "--omega", "1").partition("Reported")[0]
    assert "most true effects are near zero" in opening
    assert "at least as likely to be published" in opening
    assert "assumes" not in said("z = 2.5", "--prior", "all").partition("Reported")[0]


@pytest.mark.parametrize("unsigned_share", [0, 0.6])
def test_a_list_of_positive_tests_is_not_said_to_point_one_way(said, unsigned_share, tmp_path):
    rng = np.random.default_rng(0)
    lines = [
        f"F(1,60)={t * t:.2f}" if rng.random() < unsigned_share else f"t(60)={t:.2f}"
        for t in rng.normal(4.5, 1, 80)
    ]
    (tmp_path / "tests.txt").write_text("\n".join(lines))
    out = said("t(60) = -2.5", corpus=tmp_path / "tests.txt")
    assert "(the prior class all)" in out
    out += said("t(60) = -2.5", "--prior", "unimodal", corpus=tmp_path / "tests.txt")
    assert "do not tell" in out
    assert ("one way" in out, "opposite sign" in out) == (False, False)


NOT_READ = (
    "Pain was lower (P<0.001), as was itch (5.8%, 95% CI 1.5 to 10.1). Sleep was alike (p = NS)."
)
QUOTED = [
    "“P<0.001”. Why: only a bound",
    "“5.8%, 95% CI 1.5 to 10.1”. Why: nothing says whether",
    "“p = NS”. Why: a p-value that",
]


@pytest.mark.parametrize("output_format", ["text", "csv", "json"])
@pytest.mark.parametrize("padding", ["", " It was a long study." * 20])
def test_all_is_quoted_when_nothing_is_answered(cli, z_file, output_format, padding):
    status, out, error = cli(
        "interpret", NOT_READ + padding, "--corpus", z_file, "--format", output_format
    )
    assert (status, out) == (2, "")
    assert all(words in " ".join(error.split()) for words in QUOTED)
    assert "type it on its own" in " ".join(error.split())


def test_the_error_gives_each_skipped_result_a_line():
    with pytest.raises(seb.InputError) as error:
        seb.parse(NOT_READ)
    _, *lines, advice = str(error.value).split("\n")
    assert all(words in line for words, line in zip(QUOTED, lines, strict=True))
    assert lines[0].startswith("- Pain was lower: ")
    examples = advice.split('"')[1::2]
    assert [len(seb.parse(example)) for example in examples] == [1] * 5


@pytest.mark.parametrize("text", [NOT_READ, NOT_READ.replace("(P<0.001)", "too")])
def test_a_saved_abstract_with_no_answer_is_quoted_too(cli, z_file, tmp_path, text):
    (tmp_path / "abstract.txt").write_text(text + " It was a long study." * 20)
    status, _, error = cli("interpret", "--results", tmp_path / "abstract.txt", "--corpus", z_file)
    assert status == 2
    assert all(words in " ".join(error.split()) for words in QUOTED[1:])


@pytest.mark.parametrize("form", ["{}", "Sleep rose (p = 0.2). Gout changed ({})."])
@pytest.mark.parametrize(
    ("words", "disagree"),
    [
        ("HR 0.70, 95% CI 0.52 to 0.96, z = -3.5, p < 0.05", True),
        ("HR 0.70, 95% CI 0.52 to 0.96, z = -2.2, p < 0.05", False),
        ("HR 0.70, 95% CI 0.52 to 0.96, z = 2.2, p < 0.05", False),  # written without its sign
        ("HR 1.43, 95% CI 1.04 to 1.92, z = -2.2, p < 0.05", True),
        ("b = 0.50, SE = 0.10, t(90) = 2.0", True),
        ("b = 0.50, SE = 0.25, t(90) = 2.0", False),
        ("b = 0.500, SE = 0.106, t(20) = 4.72", False),  # t is well above its z
        ("b = 0.50, SE = 0.10, 95% CI 0.01 to 0.99", True),
        ("b = 0.50, SE = 0.25, 95% CI 0.01 to 0.99", False),
    ],
)
def test_parts_that_disagree_are_warned_of(form, words, disagree):
    queries, _ = from_text(form.format(words), None)
    assert queries[-1].warnings == ((PARTS_DISAGREE,) if disagree else ())


def test_tests_by_subjects_and_by_items(tmp_path):
    (tmp_path / "tests.txt").write_text("F1(2, 50) = 6.10\nF2(1, 38) = 7.40\nt(30) = 2.50\n")
    p = [stats.f.sf(6.1, 2, 50), stats.f.sf(7.4, 1, 38), 2 * stats.t.sf(2.5, 30)]
    expected = stats.norm.isf(np.array(p) / 2)
    assert values(seb.read(tmp_path / "tests.txt")) == pytest.approx(sorted(expected))
    found = seb.parse("Speed rose, F₂(1, 38) = 7.40; t1(30) = 2.50.")
    assert [result.z for result in found] == pytest.approx(expected[1:])
