"""Numbers in running text that look like effects and are none, or the reverse."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import selective_eb as seb
from selective_eb_reader.sentences.scanner import scan

# Invented sentences, each with the z-scores of its effects.
CASES = {
    "nntb": (
        ("Splints prevented falls (RR 0.60, 95% CI 0.45 to 0.80; NNTB 7, 95% CI 5 to 12)."),
        [-3.48],
    ),
    "inherit_unit": (
        (
            "Coaching helped recovery (OR 2.10, 95% CI 1.40 to 3.15), and coached patients swam "
            "30 metres further (95% CI 22 to 40)."
        ),
        [3.59, 6.75],
    ),
    "inherit_rate": (
        (
            "Infection was similar (hazard ratio 1·02 [0·80–1·30]), as it was at the last visit "
            "(5·2 [4·2–6·4] with the rinse and 4·8 [3·9–5·9] with water)."
        ),
        [0.16],
    ),
    "inherit_methods": (
        (
            "We applied published relative risks to the town's population. The heatwave accounted"
            " for 310 (95% CI: 250-380) extra admissions."
        ),
        [],
    ),
    "rrr": (
        ("Bracing prevented sprains (relative risk reduction [RRR], 0.30; 95% CI, 0.15-0.43)."),
        [],
    ),
    "arr": (
        ("Fewer patients relapsed (absolute risk reduction [ARR] 0.10, 95% CI 0.06 to 0.15)."),
        [4.57],
    ),
    "split_limit": (("Snoring predicted reflux (OR = 1.70; 95% CI = 1.20 - 2, 41)."), []),
    "within_arm": (
        (
            "Grip changed by -1.2 kg (95% CI -2.0 to -0.4) with tea and by -1.1 kg (95% CI -1.9 "
            "to -0.3) with coffee."
        ),
        [],
    ),
    "sign_filter": (
        (
            "Noise raised admissions by 0.9% (95% CI 0.4 to 1.4), visits by 0.3% (95% CI -0.2 to "
            "0.8), and calls by 1.2% (95% CI 0.5 to 1.9)."
        ),
        [3.53, 1.18, 3.36],
    ),
    "duplicate_p": (
        (
            "Yoga did not alter fainting (OR 1.90, 95% CI 0.90 to 4.00; 640 participants; 3 "
            "studies; P = 0.85)."
        ),
        [1.68],
    ),
    "interaction_p": (("The benefit was alike in both sexes (P = 0.41 for interaction)."), []),
    "threshold_p": (
        ("We used regression to find the factors significantly linked to gout (p < 0.05)."),
        [],
    ),
    "chain": (
        (
            "Relative risks (95% CI) of 1.10 (1.05-1.15), 0.97 (0.70-1.04), 1.20 (1.08-1.33), and"
            " 1.31 (1.10-1.56) were seen in the four seasons."
        ),
        [4.06, -1.57, 3.41, 3.03],
    ),
    "other_ratio": (
        ("Kale raised ferritin (treatment effect ratio 1.40; 95% CI 1.10-1.78)."),
        [2.74],
    ),
    "words_between": (
        (
            "The relative risk was 1.8 for late discharge (1.2, 2.7) and 2.2 for readmission "
            "(1.3, 3.7)."
        ),
        [2.84, 2.94],
    ),
    "subscript": (("Waist size predicted gout (HRper SD 1.30 [95% CI 1.10, 1.54])."), [3.07]),
    "p_lost": (("Sleep lengthened by 25 min (95% CI 10 to 40, P = 0.001)."), [3.27]),
    "ci_dot": (("Quitting was likelier (OR = 1.40; 95% CI.98-2.00)."), [1.85]),
    "html": (("Gout was rarer (HR 0.70, 95% CI 0.55&ndash;0.89; <i>P</i> &lt; 0.01)."), [-2.91]),
    "econ": (("A tariff cut raises wages by 4.2 percent (s.e. = 1.5)."), [2.8]),
    "spelled_out": ("Sensitivity rose with mean deviation (MD): 0.79 (0.74 to 0.83).", []),
    "two_arms": (
        "The difference was 2 kg (95% CI 1 to 3), at a lower dose (1.0 U (95% CI 0.9 to 1.1)) "
        "compared with placebo (1.4 U (95% CI 1.3 to 1.5)).",
        [3.92],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_effects_and_nothing_else_are_found(case):
    text, expected = CASES[case]
    assert [result.z for result in scan(text).results] == pytest.approx(expected, abs=0.011)


@pytest.mark.parametrize(("case", "place"), [("duplicate_p", 0), ("chain", 1)])
def test_parts_that_disagree_are_warned_of(case, place):
    doubted = [i for i, result in enumerate(scan(CASES[case][0]).results) if result.doubts]
    assert doubted == [place]


DIFFERENCES = [
    "Noise raised admissions by {}% (95% CI {} to {}).",
    "The score was {} (95% CI {} to {}).",
    "Weight differed ({} kg; 95% CI {} to {}).",
    "Weight differed ({}; 95% CI {} to {}).",
    "Pain fell (MD -1.0, 95% CI -1.5 to -0.5), as did fatigue ({}, {} to {}).",
    "Grip changed by {} kg (95% CI {} to {}) in the tea group.",
]
RATIOS = [
    "Death differed (HR {}, 95% CI {} to {}).",
    "Death was rarer (HR 0.70, 95% CI 0.55 to 0.89), unlike stroke ({}, {} to {}).",
    "Gout was {} times as likely (95% CI {} to {}).",
    "We give odds ratios. Gout differed ({}, 95% CI {} to {}).",
]


@given(st.sampled_from(DIFFERENCES + RATIOS), st.floats(-8, 8), st.floats(0.05, 0.4))
def test_whether_a_sentence_is_kept_does_not_depend_on_its_value(template, z, se):
    def kept(z):
        numbers = se * (z + np.array([0, -1.96, 1.96]))
        numbers = np.exp(numbers) if template in RATIOS else numbers
        return len(scan(template.format(*(f"{x:.4f}" for x in numbers))).results)

    assert kept(z) == kept(0.5)


@given(
    st.sampled_from(["estimate", "md", "or", "cell"]),
    st.lists(st.floats(-8, 8), min_size=6, max_size=12),
)
def test_whether_a_row_is_kept_does_not_depend_on_its_value(name, z):
    """A file may be refused as a whole, but never read in part."""
    numbers = 0.2 * (np.array(z)[:, None] + [0, -1.96, 1.96])
    numbers = (np.exp(numbers) if name == "or" else numbers).round(5)
    if name == "cell":
        table = pd.DataFrame(
            {"result": [f"{e:.5f} (95% CI {a:.5f} to {b:.5f})" for e, a, b in numbers]}
        )
    else:
        table = pd.DataFrame(numbers, columns=[name, "lower", "upper"])
    try:
        corpus = seb.read(table)
    except seb.InputError:
        assume(False)
    found = np.repeat(corpus.scores.lower, corpus.scores.count)
    assert found == pytest.approx(sorted(map(math.fabs, z)), abs=1e-2)
