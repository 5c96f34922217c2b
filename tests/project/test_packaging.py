"""The wheel is whole: it works away from the checkout, and without Snakemake or cvxpy."""

import re
import shutil
import subprocess
import sys
import zipfile

import yaml

from support import ROOT

# A module set to None cannot be imported.
LAUNCHER = """
import sys
sys.path.insert(0, sys.argv.pop(1))
sys.modules.update(snakemake=None, pipeline=None, cvxpy=None, yaml=None)
import selective_eb.cli.main as cli
assert cli.__file__.startswith(sys.path[0])
cli.run()
"""


def test_the_conda_file_stands_alone_and_has_the_same_pins():
    pins = re.findall(r"^\S+==\S+", (ROOT / "envs/requirements.txt").read_text(), re.M)
    assert yaml.safe_load((ROOT / "envs/conda.yaml").read_text())["dependencies"][-1]["pip"] == pins


def test_the_wheel_runs_all_three_commands(z_file, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "scripts", source / "scripts", ignore=shutil.ignore_patterns("*.egg-*"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        wheel.extractall(site)
    assert [path.name for path in site.iterdir() if "dist-info" not in path.name] == [
        "selective_eb"
    ]

    def run(*words):
        command = [sys.executable, "-c", LAUNCHER, site, *words, "--prior", "normal-scale"]
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    assert "edr" in run("interval", z_file, "--estimand", "edr")
    assert "another team" in run("interpret", "z = 2.5", "--corpus", z_file)
    run("report", z_file, "-o", "out")
    assert "eight panels" in (tmp_path / "out/index.html").read_text()
