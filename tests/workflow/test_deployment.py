"""The workflow from a Snakemake that has none of our packages, and inside another workflow."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from pipeline.plan import ASSUMPTION_KEYS
from selective_eb.settings import ASSUMPTION_NAMES
from support import ROOT, snakemake

# A module set to None cannot be imported. Only the Snakefile may put scripts/ on the path.
BARE = """
import sys
sys.path[:] = [folder for folder in sys.path if not folder.endswith("scripts")]
import snakemake.cli  # first, as the plugin for Slurm needs pandas
sys.modules.update(dict.fromkeys(["numpy", "scipy", "highspy", "pandas", "matplotlib", "cvxpy"]))
"""
PARENT = """
module selective_eb:
    snakefile:
        {snakefile!r}
    config:
        config["selective_eb"]
    prefix:
        "eb"

use rule * from selective_eb as eb_*
"""


@pytest.fixture
def bare(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(BARE)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert subprocess.run([sys.executable, "-c", "import numpy"], capture_output=True).returncode


def test_a_bare_snakemake_plans_every_target(bare, tmp_path):
    (tmp_path / "mine.csv").write_text("z\n2.5\n")
    corpora = {"mine": {"file": "mine.csv", "method": "step", "cutoff": 2, "by": "group"}}
    targets = ["all", "crosscheck", "coverage_map", "fields", "validation", "robustness"]
    said = snakemake(tmp_path, "--dry-run", "--", *targets, corpora=corpora, solver="mosek")
    assert "build_report" in said
    assert "omega.step.csv" in said


def test_a_bare_snakemake_checks_the_config_and_says_what_it_needs(bare, tmp_path):
    assert "Did you mean replicates" in snakemake(tmp_path, "--dry-run", fails=True, replicats=1)
    assert "--sdm conda" in snakemake(tmp_path, "figures/method/tilting.pdf", fails=True)


def test_the_plan_knows_the_librarys_assumptions():
    assert ASSUMPTION_KEYS == ASSUMPTION_NAMES


def test_the_workflow_runs_as_a_module(tmp_path):
    (tmp_path / "Snakefile").write_text(PARENT.format(snakefile=str(ROOT / "Snakefile")))
    (tmp_path / "mine.yaml").write_text("other: 1\nselective_eb: {level: 0.9, data: standin}\n")
    (tmp_path / "sitecustomize.py").write_text(BARE.partition("import snakemake")[0])
    start = [sys.executable, "-m", "snakemake", "--configfile", "mine.yaml", "--cores", "1"]
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path)}, "text": True}
    assert "eb_build_report" in subprocess.check_output([*start, "--dry-run", "eb_all"], **options)
    subprocess.run([*start, "eb/results/butterflies/intervals.csv"], check=True, **options)
    assert set(pd.read_csv(tmp_path / "eb/results/butterflies/intervals.csv")["level"]) == {0.9}
