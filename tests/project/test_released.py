"""What worked with a release still works. tests/released/ is added to, and never edited."""

import inspect
import json
import shutil
from operator import attrgetter

import numpy as np
import pandas as pd
import pytest
import yaml

import selective_eb as seb
from pipeline.samples import StoredSample
from support import ROOT, snakemake

each_release = pytest.mark.parametrize(
    "release", sorted((ROOT / "tests/released").iterdir()), ids=lambda folder: folder.name
)


def interface(release):
    return json.loads((release / "interface.json").read_text())


@each_release
def test_calls_keep_their_arguments_and_defaults(release):
    calls = interface(release)["python"]
    for name, promised in calls.items():
        parameters = inspect.signature(attrgetter(name)(seb)).parameters.values()
        now = [str(p.replace(annotation=p.empty)) for p in parameters]
        if promised[-1] == "**settings":  # which stood for the keywords of these two, in any order
            promised = promised[:-1]
            assert {*calls["Analysis"][1:], *calls["Analysis.interval"][3:]} <= set(now), name
        assert now[: len(promised)] == promised, name


@each_release
def test_commands_keep_their_flags(release, cli):
    for command, flags in interface(release)["flags"].items():
        assert set(flags) <= set(cli(command, "--help")[1].replace(",", " ").split())


@each_release
def test_stored_configs_and_targets_still_run(release, tmp_path):
    config = yaml.safe_load((release / "config.yaml").read_text())
    shutil.copy(ROOT / "docs/example.csv", tmp_path)
    said = snakemake(tmp_path, "--dry-run", "--", *interface(release)["targets"], **config)
    assert "build_report" in said


@each_release
def test_stored_results_still_open(release, cli, z_file):
    sample = StoredSample.load(release / "sample.npz")
    stored = pd.read_csv(release / "intervals.csv")
    found = sample.settings().inference(sample.published, "normal-scale").interval("edr")
    assert (sample.synthetic, found.n) == (True, stored.loc[0, "n"])
    header = cli("interval", z_file, "--estimand", "edr", "--format", "csv")[1].split()[0]
    assert set(stored) - {"analysis"} <= set(header.split(","))


def test_warnings_stored_without_kinds_get_them(tmp_path):
    """As format version 3 stored them."""
    old = dict(np.load(ROOT / "tests/released/1.2.0/sample.npz"))
    texts = [
        "Warning: MOST ROWS ARE UNUSABLE: 9 of 12, chiefly for this reason: missing p.",
        "Warning: 3 of 3 results have fewer than 20 degrees of freedom.",
    ]
    np.savez(tmp_path / "old.npz", **old | {"warnings": np.array(texts)})
    StoredSample.load(tmp_path / "old.npz").save(tmp_path / "new.npz")
    warnings = StoredSample.load(tmp_path / "new.npz").published.warnings
    assert [note.kind for note in warnings] == ["most-rows-unusable", "few-df"]
    assert list(warnings) == texts
