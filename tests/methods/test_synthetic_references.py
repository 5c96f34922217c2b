"""Our additions on synthetic data, against values from a second implementation."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import selective_eb as seb
from expected.synthetic_data import LITERATURES
from support import ROOT, ends

FOLDER = ROOT / "tests/expected"
EXPECTED = pd.read_csv(FOLDER / "synthetic.csv", encoding="utf-8")

# For each kind of row, these are the number of rows, and the share of the interval's width by
# which an endpoint may differ. For `step`, both the width and the difference are on the log scale.
# Most of the difference comes from one step of the band, as `second_method.band` explains.
KINDS = {
    "fine": (18, 0.03),
    "omega-bounds": (8, 0.02),
    "selection-ratio": (3, 0.01),
    "publication": (4, 0.01),
    "pooled": (4, 0.03),
    "rounded": (3, 0.01),
    "likelihood": (6, 0.02),
    "step": (4, 0.01),
    "compare": (2, 0.001),
}


def scores(table):
    if "lower" in table:
        return seb.Scores.between(table["lower"], table["upper"])
    if "study" in table:
        return seb.Scores.exact(table["z"], study=table["study"], per_study="pooled")
    return seb.Scores.exact(table["z"])


def from_the_library(row):
    table = LITERATURES[row["data"]]()
    if row["kind"] == "compare":
        keyword = {"group": "by", "year": "trend"}[row["column"]]
        pairs = seb.compare(table, study="study", **{keyword: row["column"]})
        return pairs["lower"].item(), pairs["upper"].item()
    omega = (row["omega_min"], row["omega_max"]) if "omega_max" in row else row.get("omega_min")
    analysis = seb.Analysis(
        scores(table),
        prior=row["prior"],
        omega=omega,
        selection_ratio=row.get("selection_ratio", 1),
    )
    method = row["kind"] if row["kind"] in ("likelihood", "step") else "floc"
    return ends(
        analysis.interval(
            row["estimand"], row.get("at"), size=row.get("size"), method=method, estimate=False
        )
    )


def name(row):
    return "-".join(map(str, list(row.values())[:-3]))


@pytest.mark.parametrize(
    "row", [row.dropna().to_dict() for _, row in EXPECTED.iterrows()], ids=name
)
def test_the_second_method_agrees(row):
    found, expected = from_the_library(row), (row["lower"], row["upper"])
    share = KINDS[row["kind"]][1]
    if row["kind"] == "step":
        found, expected = np.log(found), np.log(expected)
    assert found == pytest.approx(expected, abs=share * np.ptp(expected))


def test_no_row_is_left_unchecked():
    """The test above runs once for each row, so it remains to show that none is lost or empty."""
    assert EXPECTED["kind"].value_counts().to_dict() == {k: n for k, (n, _) in KINDS.items()}
    assert np.isfinite(EXPECTED[["lower", "upper"]]).all(axis=None)
    assert (EXPECTED["lower"] < EXPECTED["upper"]).all()
    assert EXPECTED["synthetic"].tolist() == [True] * len(EXPECTED)


@pytest.mark.slow
def test_the_second_method_gives_the_stored_values_without_the_library(tmp_path):
    program = (
        "import sys; sys.modules['selective_eb'] = None;"  # Any import of the library now fails.
        "import second_method; second_method.main(sys.argv[1])"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path / "again.csv"], cwd=FOLDER, check=True)
    again = pd.read_csv(tmp_path / "again.csv", encoding="utf-8")
    pd.testing.assert_frame_equal(again, EXPECTED, rtol=1e-3, atol=1e-5)
