"""Real data, against values from separate implementations."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
import yaml

import selective_eb as seb
from real_data import economics, real_file, trials
from support import ROOT, ends


@pytest.mark.parametrize("prior", ["normal-scale", "unimodal", "all"])
@pytest.mark.parametrize("cutoff", [0, 2.1])
def test_cochrane(prior, cutoff):
    scores = trials()
    analysis = seb.Analysis(
        scores, prior=prior, cutoff=cutoff, lump_below=None if cutoff else 1, grid="paper"
    )
    expected = pd.read_csv(ROOT / "tests/expected/cochrane.csv")
    expected = expected[(expected["prior"] == prior) & (expected["cutoff"] == cutoff)]
    assert len(expected) == 28
    for row in expected.itertuples():
        found = analysis.interval(
            row.estimand, None if np.isnan(row.at) else row.at, method=row.method
        )
        allowed = {"floc": 0.02, "amari": 0.1}[row.method] * (row.upper - row.lower) + 0.001
        assert ends(found) == pytest.approx((row.lower, row.upper), abs=allowed), row
        assert found.n == row.n


def test_untruncated_cochrane_needs_lumping():
    fit = seb.Analysis(trials(), cutoff=0).goodness_of_fit()
    assert fit.distance / fit.radius == pytest.approx(1.3, abs=0.05)


def test_butterflies():
    species = yaml.safe_load((ROOT / "config.yaml").read_text())["butterflies"]["species"]
    atoms = seb.Dictionary.points(np.linspace(0.01, 25, 500))
    analysis = seb.Analysis(np.repeat(np.arange(1, 25), species), prior=atoms, model="poisson")
    for at, expected in {1: (0.293, 2.178), 5: (2.776, 8.941), 10: (6.183, 15.086)}.items():
        assert ends(analysis.interval("posterior-mean", at)) == pytest.approx(expected, abs=6e-4)
        lower, upper = ends(analysis.interval("posterior-mean", at, method="amari"))
        assert expected[0] < lower < at < upper < expected[1]  # Zipf's law gives `at`


def test_zcurve_gives_the_r_packages_answer():
    found = seb.zcurve(seb.read(real_file("osc_z.csv")).scores)
    assert found.n == 73
    assert found.err == pytest.approx(0.618, abs=0.001)
    assert found.edr == pytest.approx(0.391, abs=0.005)


def test_medline_histogram():
    analysis = seb.Analysis(
        seb.read(real_file("medline_histogram.csv")).scores, cutoff=2.205, grid="paper"
    )
    assert analysis.n == 34_720
    assert ends(analysis.interval("power-at-least", 0.8)) == pytest.approx((0.058, 0.106), abs=6e-4)
    assert ends(analysis.interval("replication", 2.22)) == pytest.approx((0.231, 0.348), abs=6e-4)


def test_schuemie():
    corpus = seb.read(real_file("schuemie2013.xlsx"), study="PMID")
    found = seb.interval(corpus.scores, "replication", 2.22)
    assert (corpus.rows_read, found.n) == (12_467, pytest.approx(3500, abs=100))
    assert ends(found) == pytest.approx((0.22, 0.44), abs=0.03)


def test_jager_and_leek_fit_only_with_rounding():
    from selective_eb_reader.files.formats import r_object

    path = real_file("jager_leek.RData")
    table = r_object(path, "journals_pVals")
    face_value = seb.read(table[["pvalue", "pubmedID"]], study="pubmedID", no_rounding=True)
    assert not seb.Analysis(face_value.scores, prior="all").goodness_of_fit().fits
    found = seb.interval(seb.read(path, study="pubmedID").scores, "replication", 2.22)
    assert ends(found) == pytest.approx((0.03, 0.55), abs=0.06)


@pytest.mark.parametrize("prior", ["normal-scale", "unimodal"])
@pytest.mark.parametrize(("corpus", "rows"), [("trials", 24), ("economics", 5)])
def test_the_fine_grid(corpus, rows, prior):
    pooled = corpus == "economics"
    scores = economics("pooled") if pooled else trials()
    analysis = cache(lambda omega: seb.Analysis(scores, prior=prior, omega=omega or None))
    expected = pd.read_csv(ROOT / "tests/expected/fine.csv").query(
        "corpus == @corpus and prior == @prior"
    )
    assert len(expected) == rows
    for row in expected.fillna({"omega": ""}).itertuples():
        at = None if np.isnan(row.at) else row.at
        found = analysis(row.omega).interval(row.estimand, at, method=row.method)
        allowed = (0.06 if pooled else 0.03) * (row.upper - row.lower) + 0.001
        assert ends(found) == pytest.approx((row.lower, row.upper), abs=allowed), row
