"""Results in words. Expected z-scores come from scipy.stats and the paper's footnote."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

import selective_eb as seb
from selective_eb_reader.sentences.scanner import parse
from support import of_p


def of_limits(lower, upper, q=1.96):
    return abs(upper + lower) / (upper - lower) * q


HAZARD = of_limits(math.log(0.52), math.log(0.96))
T = of_p(2 * stats.t.sf(2.4, 28))

EXACT = {
    "hazard ratio, 0.70; 95% confidence interval [CI], 0.52 to 0.96; P=0.03": HAZARD,
    "HR 0.70 (95% CI 0.52-0.96)": HAZARD,
    "HR 0·70, 95% CI 0·52–0·96; p=0·03": HAZARD,
    "aOR = 0.70 [0.52, 0.96]": HAZARD,
    "OR (95% CI): 0.70 (0.52, 0.96)": HAZARD,
    "RR=0.70; CI 95%: 0.52–0.96": HAZARD,
    "RR 0.70, CI95% 0.52-0.96": HAZARD,
    "relative risk, 0.70; 95 percent confidence interval, 0.52 to 0.96": HAZARD,
    "OR 0,70 (IC 95 % 0,52-0,96)": HAZARD,
    "no difference in harm, but less infection (HR, 0.70 [95% CI, 0.52-0.96])": HAZARD,
    "6.3% vs 9.2%; odds ratio 0.70 per 10 mg (95%CI .52-.96)": HAZARD,
    "HR 0.70 (90% CI 0.52 to 0.96)": of_limits(math.log(0.52), math.log(0.96), of_p(0.1)),
    "HR 0.70 (CI 0.52-0.96)": HAZARD,
    "HR 0.70,95%CI 0.52,0.96": HAZARD,
    "R(2) = 0.31, β = 0.20 (95% CI 0.04-0.36)": 2.45,
    "chi2(1,120) = 5.1": math.sqrt(5.1),
    "OR 22 (95% CI 10-50)": of_limits(math.log(10), math.log(50)),
    "mean difference −3.1 mm Hg (95% CI −5.0 to −1.2)": of_limits(-5, -1.2),
    "MD -3.1 (95% CI -5.0--1.2)": of_limits(-5, -1.2),
    "risk difference, 4.1%; 95% CI, 1.2% to 7.0%": of_limits(1.2, 7),
    "difference 20% (95% CI 12% to 28%)": of_limits(12, 28),
    "log odds ratio 0.5 (95% CI 0.1 to 0.9)": of_limits(0.1, 0.9),
    "β = 0.50, SE = 0.20": 2.5,
    "t(28) = 2.4": T,
    "T (28) = −2,4, p = .02, d = 0.9": T,
    "F(1, 28) = 5.76": T,
    "F(1,40)=6.2": of_p(stats.f.sf(6.2, 1, 40)),
    "F(2, 1,234) = 6.2": of_p(stats.f.sf(6.2, 2, 1234)),
    "chi2(1) = 5.1": math.sqrt(5.1),
    "χ²(1, N = 1,090) = 5.1": math.sqrt(5.1),
    "r(28) = .5": of_p(2 * stats.t.sf(0.5 * math.sqrt(28 / 0.75), 28)),
    "z = −2.46": 2.46,
    "P = .03": of_p(0.03),
    "p = 0.05": 1.96,
    "p = 3.1 × 10−40": of_p(3.1e-40),
    "p = 3.1×10⁻⁴⁰": of_p(3.1e-40),
    "p-value = 3.1E-40": of_p(3.1e-40),
    "p = 10^-5": of_p(1e-5),
    "chi2(1) = 2500": 50,
}


@pytest.mark.parametrize("text", EXACT)
def test_exact_results(text):
    found = parse(text)
    assert found.least == found.most == pytest.approx(EXACT[text], rel=1e-6)


@pytest.mark.parametrize(
    ("text", "least", "most"),
    [
        ("p < .001", of_p(0.001), np.inf),
        ("p ≤ 0.05", 1.96, np.inf),
        ("p > .05", 0, 1.96),
        ("n.s.", 0, 1.96),
        ("p = .000", of_p(0.0005), np.inf),
        ("p = 0", of_p(0.005), np.inf),
        ("F(1, 28) < 1", 0, of_p(stats.f.sf(1, 1, 28))),
        ("z < -3", 3, np.inf),
    ],
)
def test_inequalities(text, least, most):
    found = parse(text)
    assert (found.least, found.most) == pytest.approx((least, most))


def test_tails_below_the_smallest_float_keep_their_precision():
    z = parse("p = 1e-400").least
    assert special.log_ndtr(-z) + math.log(2) == pytest.approx(-400 * math.log(10))
    peak = stats.t.logpdf(60, 1000)
    tail, _ = integrate.quad(lambda t: math.exp(stats.t.logpdf(t, 1000) - peak), 60, 70)
    assert special.log_ndtr(-parse("t(1000) = 60").least) == pytest.approx(
        peak + math.log(tail), rel=1e-5
    )


def test_the_papers_example_keeps_its_sign_and_scale():
    found = parse("hazard ratio, 0.70; 95% confidence interval [CI], 0.52 to 0.96")
    assert (found.negative, found.least) == (True, pytest.approx(2.2210, abs=5e-5))
    assert (found.effect.estimate, found.effect.se) == (0.7, pytest.approx(0.16, abs=0.005))


REFUSED = {
    "0.70 (0.52 to 0.96)": "ratio or a difference",
    "HR 0.70 (0.96 to 0.52)": "not below",
    "HR 1.70 (95% CI 0.52 to 0.96)": "outside its interval",
    "HR 0.7 (0.5-0.9) and OR 2 (1.5-3)": "more than one",
    "vaccine efficacy 60% (95% CI 40% to 73%)": "give the ratio",
    "median difference 5 (IQR 2-9), range (1-12)": "not a confidence interval",
    "p = 1.2": "outside 0 to 1",
    "p = 0.03, one-sided": "one-sided",
    "t(0) = 2": "zero degrees",
    "chi2(1) = 1,234": "decimals or thousands",
    "it worked": "no test statistic",
}


@pytest.mark.parametrize(("text", "reason"), REFUSED.items())
def test_what_cannot_be_read_says_why(text, reason):
    with pytest.raises(seb.InputError, match=reason):
        parse(text)


@given(st.floats(-2, 2), st.floats(0.02, 1), st.integers(1, 3))
def test_rounding_brackets_the_true_z(estimate, se, decimals):
    lower, upper = (f"{estimate + sign * 1.96 * se:.{decimals}f}" for sign in (-1, 1))
    texts = [f"difference (95% CI {lower} to {upper})", f"z = {estimate / se:.{decimals}f}"]
    texts.append(f"p = {2 * stats.norm.sf(abs(estimate / se)):.{decimals + 1}f}")
    for text in texts:
        found = parse(text, rounding=True)
        assert found.least - 1e-9 <= abs(estimate / se) <= found.most + 1e-9


PIECES = [*"tFzpr()[],;=<>.-−e%^×09 ", "chi2", "HR", "CI", "95", "10", "to", "SE", "1e999", "0.5"]
TEMPLATES = ["t({}) = {}", "F(1, {}) > {}", "HR ({} to {})", "MD (CI {}, {})", "b = {}, SE = {}"]
TEMPLATES += ["p = {} × 10{}", "r({}) = {}", "chi2({}) = {}", "OR {}% CI 1 to {}"]
ODD = st.sampled_from(
    ["0", "-0", "1", "-1", ".5", "1e-999", "1e999", "1e308", "99", "1,000", "9" * 40]
)


@settings(max_examples=1500)
@example(f"HR ({'9' * 40} to {'9' * 40})", True)
@given(
    st.text(max_size=40)
    | st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
    | st.builds(str.format, st.sampled_from(TEMPLATES), ODD, ODD),
    st.booleans(),
)
def test_any_text_gives_a_range_or_an_explanation(text, rounding):
    try:
        found = parse(text, rounding=rounding)
    except seb.InputError as error:
        assert str(error)
    else:
        assert 0 <= found.least <= found.most
        assert math.isfinite(found.least)
