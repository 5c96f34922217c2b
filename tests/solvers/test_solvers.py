import contextlib
import re
import subprocess
import sys
from types import SimpleNamespace

import cvxpy as cp
import pytest

import selective_eb as seb
from selective_eb.solvers import cvxpy_backend
from selective_eb.solvers.choice import get_backend
from support import draw_z, ends


@pytest.mark.parametrize(("method", "share"), [("floc", 1e-3), ("amari", 0.02)])
def test_the_plain_formulations_agree(z, method, share):
    prior = seb.Dictionary.normals(0, [0.1, 0.5, 1, 1.5, 2, 3, 4, 8, 16])
    fast, plain = (
        seb.interval(z[:200], "replication", 2.22, method=method, solver=solver, prior=prior)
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


@pytest.fixture
def linear_mosek(monkeypatch):
    """A mock of MOSEK that is licensed for linear programs only."""

    class Error(Exception):
        errno = 1008

    class Env(contextlib.nullcontext):
        def __enter__(self):
            return self

        def checkoutlicense(self, feature):
            if feature != "linear":
                raise Error("")  # as MOSEK 11 does

        @staticmethod
        def getcodedesc(code):
            return f"MSK_RES_ERR_{code}", "A license cannot be located."

    features = SimpleNamespace(pts="linear", pton="conic")
    monkeypatch.setitem(
        sys.modules, "mosek", SimpleNamespace(Env=Env, Error=Error, feature=features)
    )
    yield Error
    cvxpy_backend._require_mosek_licence.cache_clear()


def test_a_linear_licence_does_not_do_for_amari(cli, linear_mosek):
    flags = ["--estimand", "edr", "--solver", "mosek"]
    said = " ".join(cli("interval", "absent.csv", *flags, "--method", "amari")[2].split())
    assert re.search("no valid licence for PTON.*cannot be located.*MOSEKLM_LICENSE_FILE", said)
    assert "absent.csv" in cli("interval", "absent.csv", *flags)[2]


def test_mosek_gets_the_rules_threads_and_its_errors_are_ours(linear_mosek, monkeypatch):
    def solve(_, **options):
        raise linear_mosek(f"failed with {options['mosek_params']}")

    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    monkeypatch.setattr(cp.Problem, "solve", solve)
    with pytest.raises(seb.SolverError, match="NUM_THREADS': 3"):
        get_backend("mosek").solve(cp.Problem(cp.Minimize(0)))


def test_other_users_of_highs_may_run_before_and_after_us():
    code = """
import highspy, selective_eb as seb
for threads in (4, 3, 2):
    theirs = highspy.Highs()
    theirs.setOptionValue("threads", threads)
    theirs.addVar(0, 1)
    assert theirs.run() == highspy.HighsStatus.kOk
    seb.interval([2.5, 3, 4], "edr")
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
