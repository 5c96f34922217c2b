"""Results on separate lines stay separate, and wrapping a paragraph changes nothing."""

import math
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import selective_eb as seb
from selective_eb_tools.one_result.queries import from_text
from sentences import PROSE
from support import of_p

# Each line, and its z.
LINES = {
    "HR 0.70 (95% CI 0.52 to 0.96)": 1.96 * math.log(0.52 * 0.96) / math.log(0.96 / 0.52),
    "MD 2.0, 95% CI 1.0 to 3.0": 3.92,
    "Death: OR 2.0 (1.0-4.0)": 1.96,
    "z = 3.5": 3.5,
    "z = -2": -2,
    "p = 0.03": of_p(0.03),
    "chi2(1) = 9.0": 3,
    "b = 0.50, SE = 0.20": 2.5,
}
SENTENCES = [text for text in PROSE if text[0].isupper() and text[-1] == "."] + [
    "Gout was rarer, HR 0.70 (95% CI 0.52 to 0.96) p = 0.03 in the double-blind phase.",
    "Mood rose, t(28) = 2.4 p = .02 d = 0.9, in this meta-analysis.",
    "Itch fell by 3.0 points 95% CI 1.0 to 5.0 P = 0.003 (one-sided p = 0.02).",
]


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(list(LINES)), min_size=2, max_size=5),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
    st.sampled_from(["", "- ", "{}. ", "{}) "]),
    st.sampled_from(["", "Results:\n"]),
)
def test_each_line_of_a_list_is_a_result(lines, newline, bullet, heading):
    text = heading + newline.join(bullet.format(i + 1) + line for i, line in enumerate(lines))
    assert [r.z for r in seb.parse(text)] == pytest.approx([LINES[line] for line in lines])


@settings(max_examples=400, deadline=None)
@given(
    st.lists(st.sampled_from(SENTENCES), min_size=1, max_size=5), st.integers(1, 300), st.booleans()
)
def test_wrapping_at_any_width_changes_nothing(sentences, width, at_hyphens):
    text = " ".join(["Sleep improved (p = 0.04).", *sentences])
    wrapped = textwrap.fill(text, width, break_long_words=False, break_on_hyphens=at_hyphens)
    assert from_text(wrapped, None) == from_text(text, None)


@pytest.mark.parametrize(
    "text",
    [
        "HR 0.70 (95% CI 0.52 to 0.96),\np = 0.03",
        "HR 0.70 (95% CI 0.52 to 0.96)\n(p = 0.03)",
        "HR 0.70 (95% CI 0.52 to 0.96;\np = 0.03)",
        "HR = 0.70\n95% CI 0.52 to 0.96",
        "HR 0.70, 95% CI 0.52\nto 0.96",
    ],
)
def test_one_result_may_take_two_lines(text):
    assert [r.z for r in seb.parse(text)] == pytest.approx([next(iter(LINES.values()))])
