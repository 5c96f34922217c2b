"""What the words around a result decide: arms, labels and cautions. All sentences are invented."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import selective_eb as seb
from selective_eb_reader.sentences.scanner import scan
from selective_eb_tools.one_result.context import OBSERVATIONAL, REVIEW, contexts

TWO_ARMS = [
    "Walking time with tea increased by {} seconds ({}) and {} seconds ({}) in the placebo group.",
    "Tea brought an increase of {} kg ({}) compared with an increase of {} kg ({}) on coffee.",
    "Tea drinkers had a gain of {} kg ({}), while those on coffee had a gain of {} kg ({}).",
    "Weight rose by {} kg ({}) with tea, but in controls it rose by {} kg ({}).",
    "Weight rose by {} kg ({}) and by {} kg ({}) in the tea and coffee groups, respectively.",
]
TWO_EFFECTS = [
    "Tea raised weight by {} kg ({}) and muscle by {} kg ({}) compared with placebo.",
    "Tea raised weight by {} kg ({}) versus placebo, and coffee by {} kg ({}) versus placebo.",
    "The mean difference was {} kg ({}) for weight and {} kg ({}) for muscle.",
]


def filled(form, first, second):
    numbers = [(f"{x:.1f}", f"95% CI {x - 4:.1f} to {x + 4:.1f}") for x in (first, second)]
    return form.format(*numbers[0], *numbers[1])


@given(st.sampled_from(TWO_ARMS), st.integers(-20, 20), st.integers(-20, 20))
def test_neither_arm_is_an_effect_whatever_its_value(form, first, second):
    found = scan(filled(form, first, second))
    assert (found.results, found.skipped.total()) == ([], 2)
    with pytest.raises(seb.InputError):  # nor when a short text is read leniently
        seb.parse(filled(form, first, second))


@given(st.sampled_from(TWO_EFFECTS), st.integers(-20, 20), st.integers(-20, 20))
def test_two_effects_are_kept_whatever_their_values(form, first, second):
    found = [result.z for result in scan(filled(form, first, second)).results]
    assert found == pytest.approx([1.96 * first / 4, 1.96 * second / 4])


def test_the_difference_after_two_arms_is_kept():
    text = filled(TWO_ARMS[0], 9, 3)[:-1] + "; the mean difference was 6.0 seconds (1.0 to 11.0)."
    assert [result.limits for result in scan(text).results] == [(1, 11)]


@pytest.mark.parametrize("signs", [("%", ""), ("", "%")])
def test_a_rate_that_is_named_like_a_ratio(signs):
    text = (
        "Responses were seen in the tea arm (OR: 45.0; 95% CI 33.0-58.0{}) and in the coffee arm "
        "(OR: 35.0; 95% CI 24.0-48.0{})."
    )
    found = scan(text.format(*signs))
    assert (found.results, found.skipped.total()) == ([], 2)


A, B = "95% CI 1.0 to 5.0", "95% CI 2.0 to 6.0"


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (
            f"Differences were 3.0 ({A}) for tea and milk, 4.0 ({B}) for tea and lemon.",
            ["tea and milk", "tea and lemon"],
        ),
        (
            f"Sugar fell by 3.0 ({A}) mg/dl and by 4.0 ({B}) mg/dl.",
            ["Sugar fell by", ""],
        ),
        (f"Sugar fell (MD 3.0, {A}) mg/dl (MD 4.0, {B}).", ["Sugar fell", ""]),
        (
            f"It brought 3.0 kg ({A}) more muscle and 4.0 kg ({B}) more fat.",
            ["It brought", ""],
        ),
        (
            f"Pain fell (MD 3.0, {A}; two trials, 310 people, evidence of very low certainty), "
            f"as did itch (3 trials, 95 people; MD 4.0, {B}).",
            ["Pain fell", "as did itch"],
        ),
        (f"Pain fell (MD 3.0, {A}) with 2.5 mg.", ["Pain fell … with 2.5 mg"]),
        (f"MDs were 3.0 ({A}) and 4.0 ({B}) for tea and milk, respectively.", ["", ""]),
        (f"The adjusted mean difference was 3.0 ({A}).", [""]),
        (f"Pain: MD 3.0 ({A})\nItch: MD 4.0 ({B})", ["Pain", "Itch"]),
    ],
)
def test_a_label_is_right_or_absent(text, labels):
    assert [context.outcome for context in contexts(text, scan(text).statements)] == labels


@pytest.mark.parametrize(
    ("opening", "cautions"),
    [
        ("We included twelve small trials. Tea was associated with less gout", (REVIEW,)),
        ("Nine studies met our inclusion criteria. Gout was rarer", (REVIEW,)),
        ("In this review, tea was associated with less gout", (REVIEW,)),
        ("There was low-certainty evidence that gout was rarer", (REVIEW,)),
        ("Gout was rarer (four studies; 512 women)", (REVIEW,)),
        ("In a meta-analysis of cohort studies, gout was rarer", (REVIEW, OBSERVATIONAL)),
        ("Tea was associated with less gout", (OBSERVATIONAL,)),
        ("High-quality evidence is lacking, so we randomized 90 adults. Gout was rarer", ()),
        ("Of those in the study, 90 met the entry criteria. Gout was rarer", ()),
        ("Two earlier trials disagreed. Our review board agreed. Gout was rarer", ()),
    ],
)
def test_the_kind_of_study(opening, cautions):
    text = f"Gout hurts. {opening} (RR 0.70, 95% CI 0.52 to 0.96)."
    (context,) = contexts(text, scan(text).results)
    assert context.cautions == cautions
