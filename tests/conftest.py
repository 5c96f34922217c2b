import os
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("SELECTIVE_EB_MIRROR", None)
# The pipeline's helpers are not part of the wheel. Last on the path, they hide nothing.
sys.path.append(str(Path(__file__).parents[1] / "scripts"))

import shutil

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import selective_eb as seb
from real_data import PINNED, real_file
from selective_eb_tools.main import main
from support import draw_z, serving_folder

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """Serves the named real sources on loopback, in place of their pinned addresses."""
    served = tmp_path / "mirror"
    served.mkdir()

    def serve(*names):
        for name in names:
            shutil.copy(real_file(PINNED[name].file), served)

    with serving_folder(served) as url:
        monkeypatch.setenv("SELECTIVE_EB_MIRROR", url)
        monkeypatch.setenv("SELECTIVE_EB_CACHE", str(tmp_path / "cache"))
        yield serve


@pytest.fixture(scope="session")
def z():
    """4,000 synthetic z-scores, before selection."""
    return draw_z(seb.Prior(seb.Dictionary.normals(0, [1.5, 4]), [0.7, 0.3]), 4000, seed=1)


@pytest.fixture
def z_file(z, tmp_path):
    path = tmp_path / "z.csv"
    np.savetxt(path, z, header="z", comments="")
    return path


@pytest.fixture
def read(tmp_path):
    """Reads a file with this content."""

    def from_content(content, **options):
        path = tmp_path / "results.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return seb.read(path, **options)

    return from_content


@pytest.fixture
def cli(capsys):
    """Runs the command line, and returns its status, output and notes."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def few_points(monkeypatch):
    """Makes the report quick, by leaving out most of its curves and of its other assumptions."""
    fewer = dict.fromkeys(["CURVE_GRID", "POWER_BINS"], (0.5, 0.6))
    fewer |= {"_SELECTION_RATIOS": [1], "_OMEGA_CAPS": [np.inf], "_OTHER_CUTOFFS": [2.58]}
    for name, values in fewer.items():
        monkeypatch.setattr(f"selective_eb_tools.report.investigation.{name}", values)
