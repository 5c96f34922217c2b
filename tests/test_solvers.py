import sys
from types import SimpleNamespace

import numpy as np
import pytest

import selective_eb as seb
from support import draw_z, ends


@pytest.mark.parametrize(("method", "share"), [("floc", 1e-3), ("amari", 0.02)])
def test_the_plain_formulations_agree(z, method, share):
    fast, plain = (
        seb.interval(z[:400], "replication", 2.22, method=method, solver=solver)
        for solver in ("highs", "clarabel")
    )
    assert ends(plain) == pytest.approx(ends(fast), abs=share * (fast.upper - fast.lower))


def test_the_plain_npmle_agrees(z):
    fast, plain = (seb.Analysis(z, prior="zcurve", solver=s).npmle() for s in ("highs", "clarabel"))
    assert plain.prior.weights == pytest.approx(fast.prior.weights, abs=2e-3)


def test_the_plain_path_rejects_alike():
    z = draw_z(seb.Prior(seb.Dictionary.points(5), [1]), 200, 0)
    fast, plain = (seb.Analysis(z, solver=s).goodness_of_fit() for s in ("highs", "clarabel"))
    assert not plain.fits
    assert plain.distance == pytest.approx(fast.distance, rel=1e-5)


def test_a_missing_mosek_stops_the_command_before_the_file_is_read(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "mosek", None)
    status, _, notes = cli("interval", "absent.csv", "--estimand", "edr", "--solver", "mosek")
    assert status == 2
    assert "not installed" in notes


def test_a_missing_licence_is_explained(monkeypatch):
    def refuse():
        raise RuntimeError("License cannot be located")

    monkeypatch.setitem(sys.modules, "mosek", SimpleNamespace(Env=refuse, Error=RuntimeError))
    with pytest.raises(seb.InputError, match=r"no valid licence.*MOSEKLM_LICENSE_FILE"):
        seb.Analysis(np.array([3.0]), solver="mosek")
