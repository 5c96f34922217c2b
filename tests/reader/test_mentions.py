"""Every interval, test and p-value of an abstract is answered, or is quoted as skipped."""

import csv
import re
import unicodedata
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import selective_eb as seb
from real_data import real_file
from selective_eb_reader.sentences.scanner import scan
from selective_eb_tools.one_result.queries import from_text

ANSWERED = "Gout was rarer (HR 0.70, 95% CI 0.52 to 0.96)."
# Each sentence, and the words of it that must be quoted.
UNREAD = {
    "Age mattered (P for interaction in both trials =.031).": "in both trials =.031",
    "Itch was alike (p = NS).": "p = NS",
    "Itch was rarer (p 0.021).": "p 0.021",
    "Itch was rarer (2P=0.004).": "2P=0.004",
    "Itch was rarer (P =. 03).": "P =. 03",
    "Itch was rarer (P<0. 001).": "P<0. 001",
    "Itch was rarer (p << 0.0002).": "p << 0.0002",
    "Itch was rarer, with a P value of .04.": "P value of .04",
    "Itch was rarer (p less than 0.01).": "p less than 0.01",
    "Age mattered (p[interaction] = .04).": "p[interaction] = .04",
    "Doses differed (Pnonlinearity = 0.02).": "Pnonlinearity = 0.02",
    "Itch differed (U = 211.5).": "U = 211.5",
    "Itch differed, H(2) = 7.9.": "H(2) = 7.9",
    "Itch differed (t = 2.31).": "t = 2.31",
    "Itch differed (χ2 = 6.4).": "χ2 = 6.4",
    "Itch differed, minF'(1, 61) = 4.4.": "minF'(1, 61) = 4.4",
    "The 95% CI of the adjusted treatment difference was −7.2% to 3.1%.": "-7.2% to 3.1%",
    "It cost 410 US dollars more (95% CI 95 US dollars, 725 US dollars).": "95 US dollars, 725",
    "It lasted 8.1 months (95% CI 6.2 to not reached).": "6.2 to not reached",
    "It was 1.1% worse (upper one-sided 97.5% confidence limit, 3.9%).": "limit, 3.9%",
    "It saved 2 100 (CI: -4 300, 8 500).": "-4 300, 8",
}


def all_quotes(text):
    """What the user sees quoted, in the answer or in the error."""
    try:
        queries, skipped = from_text(text, None)
    except seb.InputError as error:
        return re.findall(r"“(.*)”\. Why", str(error))
    return [query.words for query in queries] + [one.result for one in skipped]


@pytest.mark.parametrize("sentence", UNREAD)
@pytest.mark.parametrize("company", ["", ANSWERED, "It was a long study. " * 20])
def test_what_cannot_be_read_is_quoted(sentence, company):
    assert any(UNREAD[sentence] in quote for quote in all_quotes(f"{company} {sentence}"))


@given(st.lists(st.sampled_from(list(UNREAD)), min_size=2, max_size=6))
def test_each_mention_is_quoted_once(sentences):
    found = scan(" ".join([ANSWERED, *sentences]))
    assert len(found.results) == 1
    assert len(found.statements) == 1 + len(sentences)
    for sentence, statement in zip(sentences, found.statements[1:], strict=True):
        assert UNREAD[sentence] in statement.quote


@pytest.mark.parametrize(
    "text",
    [
        "We give odds ratios with 95% confidence intervals (CI). All P values are two-sided.",
        "Time at pH < 4 and the cardiac index (CI) were recorded in patients > 65 years.",
        "They were aged 54 (18-60), and lost 3 kg by 24 h = 1 day.",
    ],
)
def test_other_numbers_are_no_mentions(text):
    assert scan(text).statements == []


@pytest.mark.parametrize(
    "words",
    [
        "RR 0.50, 95% CI 0.30 to 0.83; P value 0.008",
        "RR 0.50, 95% CI 0.30 to 0.83; 3 trials, 410 people; 2P = 0.008",
        "RR 0.90 (95% CI 0.60 to 1.35), p = ns",
        "MD 2.0 [95% CI 0.5 to 3.5] kg, P = 0.009",
        "MD 2.0 (95% CI 0.5 to 3.5) at the hip (P = 0.009)",
        "t = 2.10, p = 0.04",
        "chi-square = 4.2, df = 1, p = 0.04",
    ],
)
def test_a_result_is_quoted_with_its_test_and_p_value(words):
    (statement,) = scan(f"Gout changed ({words}).").statements
    assert (statement.quote, statement.skipped) == (words, "")


def test_limits_after_a_semicolon_are_read():
    found = scan("Odds rose (OR 2.0, 95% CI; 1.25 - 3.20) and (1.5, 95% CI; 1.00 - 2.25).")
    assert [result.limits for result in found.results] == [(1.25, 3.2), (1, 2.25)]


def plain(text):
    text = re.sub("[−‐‑‒–—―]", "-", unicodedata.normalize("NFKC", text).lower())
    return re.sub(r"(?<=\d)[·∙⋅](?=\d)", ".", text).replace("≤", "<").replace("≥", ">")


def mentioned(text):
    """Go word by word, and yield the kind, place and first number of each mention."""
    tokens = re.findall(r"\d*\.\d+|\d+|[^\W\d_]+|\S", plain(text))
    for i, token in enumerate(tokens):
        ahead = tokens[i + 1 : i + 9]
        place = next((k for k, each in enumerate(ahead) if each[-1].isdigit()), None)
        if place is None:
            continue
        gap, number = set(ahead[:place]), ahead[place]
        if token == "p" and gap & set("=<>") and not gap & set("().,;") and float(number) <= 1:
            yield "p", i + 1 + place, number
        is_marker = token in ("ci", "cis") or tokens[i - 1 : i + 1] == ["confidence", "interval"]
        fillers = {*"()[]:=,;-+", "ci", "of", "was", "for", "the", "difference"}
        if is_marker and "%" in tokens[max(i - 4, 0) : i] and gap <= fillers and number != "95":
            yield "interval", i + 1 + place, number
        if token in ("t", "f", "z", "χ", "chi") and not tokens[i - 1].isdigit():
            test = re.match(r"2?(?:\([\d,.]+\))?=-? ?(\d*\.\d+)", "".join(ahead))
            if test:
                yield "test", i, test[1]


def test_no_mention_in_real_abstracts_goes_unquoted():
    with real_file("trial_abstracts.csv").open(encoding="utf-8") as file:
        abstracts = {row["id"]: row["abstract"] for row in csv.DictReader(file)}
    missed, kinds = {}, Counter()
    for name, text in abstracts.items():
        wanted = set(mentioned(text))  # "confidence interval (CI)" names the same limits twice
        kinds.update(kind for kind, _, _ in wanted)
        quoted = Counter(re.findall(r"\d*\.\d+|\d+", plain(" ".join(all_quotes(text)))))
        if lacking := Counter(number for _, _, number in wanted) - quoted:
            missed[name] = lacking
    assert missed == {}
    assert min(kinds["p"], kinds["interval"]) > 3000  # so the search itself works
    assert kinds["test"] > 10
