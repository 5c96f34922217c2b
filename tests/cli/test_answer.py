"""The answer for a reader, who must not be able to take it for another."""

import json
import re

import matplotlib.image
import pytest

HARMLESS = "HR 1.27 (90% CI 0.84 to 1.91)"
MARGIN = (
    "Short therapy failed to show non-inferiority for death (hazard ratio 1.10, 95% CI 0.97 to "
    "1.25; margin 1.20). Bleeding was similar (hazard ratio 1.30, 95% CI 0.80 to 2.11)."
)


@pytest.fixture
def said(cli, z_file):
    return lambda text, *flags: cli("interpret", text, "--corpus", z_file, *flags)[1]


def test_an_open_result_shows_no_range_that_excludes_no_effect(said):
    out = said(HARMLESS)
    ranges = re.findall(r"(\d\.\d+) to (\d\.\d+)", " ".join(out.split()))
    assert len(ranges) == 2  # as reported, and where the effect lies
    assert all(float(lower) < 1 < float(upper) for lower, upper in ranges)
    assert len(out.splitlines()) <= 24
    assert out.index("This effect lies") < out.index("direction") < out.index("This comes from")


def test_a_margin_is_never_seen_to_be_passed(said):
    caution, death, bleeding, _ = (" ".join(part.split()) for part in said(MARGIN).split("\n\n"))
    assert "non-inferiority" in caution
    assert "for death" in death
    assert "This effect lies" not in death
    assert "Bleeding" in bleeding
    assert "safety signal" in bleeding


def test_a_meta_analysis_is_cautioned_in_data_too(said):
    found = json.loads(said(f"In our meta-analysis, gout rose ({HARMLESS}).", "--format", "json"))
    assert "meta-analysis" in found["cautions"][0]
    assert found["outcome"].endswith("gout rose")


def test_the_plot_takes_any_words(said, tmp_path):
    said(
        rf"Costs of $\frac{{ rose by $5 ({HARMLESS}), as did weight (MD 2, 95% CI 1 to 3).",
        "--plot",
        tmp_path / "forest.png",
    )
    assert matplotlib.image.imread(tmp_path / "forest.png").std() > 0.05
