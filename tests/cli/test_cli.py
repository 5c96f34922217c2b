import io
import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import selective_eb as seb
from support import draw_z, ends

EXAMPLE = "hazard ratio, 0.70; 95% confidence interval [CI], 0.52 to 0.96"


def test_csv_has_the_librarys_numbers_at_full_precision(cli, z, z_file):
    flags = "--estimand posterior-mean --at -2.22,1 --prior unimodal --level 0.9 --format csv"
    status, out, notes = cli("interval", z_file, *flags.split())
    rows = pd.read_csv(io.StringIO(out), converters={"lower": float, "upper": float})
    expected = seb.interval(z, "posterior-mean", [-2.22, 1], prior="unimodal", level=0.9)
    assert status == 0
    assert list(zip(rows["lower"], rows["upper"], strict=True)) == [ends(i) for i in expected]
    assert (rows["n"] == (abs(z) >= 2.1).sum()).all()  # whatever the level
    assert "4,000  rows read" in notes


def test_json_is_strict(cli, z_file):
    _, out, _ = cli("interval", z_file, "--estimand", "omega1", "--format", "json")
    (row,) = json.loads(out, parse_constant=pytest.fail)
    assert (row["method"], row["at"], row["upper_cutoff"]) == ("wald", None, None)


def test_one_rejected_class_leaves_the_others(cli, tmp_path):
    path = tmp_path / "peak.txt"
    np.savetxt(path, draw_z(seb.Prior(seb.Dictionary.points(5), [1]), 1500, 0))
    status, out, notes = cli("interval", path, "--estimand", "edr")
    rows = [line.split() for line in out.splitlines() if line.startswith("edr")]
    assert (status, [row[1] for row in rows]) == (0, ["all"])
    assert notes.count("reject the prior class") == 2
    assert cli("interval", path, "--estimand", "edr", "--prior", "unimodal")[:2] == (3, "")
    assert cli("interpret", "z = 2", "--corpus", path, "--prior", "unimodal")[:2] == (3, "")
    assert cli("report", path, "-o", tmp_path / "out", "--prior", "unimodal")[0] == 3
    assert "none of the assumptions about true effects" in (tmp_path / "out/index.html").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--estimand replication", "--at 2.22"),
        ("--estimand replication --at x", "not a list"),
        ("--estimand replication --at nan", "needs a z"),
        ("--estimand power", "is not one of"),
        ("--estimand edr --prior flat", "not one of"),
        ("--estimand edr --level 95", "between 0 and 1"),
        ("--estimand edr --cutoff 30", "z.csv: None of the 4,000"),
        ("--estimand edr --z score", "z.csv: There is no column 'score'"),
        ("--estimand edr --seed -1", "must not be negative"),
    ],
)
def test_bad_input_exits_with_two(cli, z_file, flags, message):
    status, out, notes = cli("interval", z_file, *flags.split())
    assert (status, out) == (2, "")
    assert message in notes


def test_a_synthetic_file_stays_labelled(cli, z, tmp_path):
    pd.DataFrame({"z": z, "synthetic": True}).to_csv(tmp_path / "s.csv", index=False)
    assert cli("interval", tmp_path / "s.csv", "--estimand", "edr")[1].startswith("SYNTHETIC")


def test_interpret_puts_the_shrunken_effect_on_the_reported_scale(cli, z, z_file):
    status, out, _ = cli("interpret", EXAMPLE, "--corpus", z_file, "--format", "json")
    content = json.loads(out)
    (answer,) = content["answers"]
    assert (status, content["z"]) == (0, pytest.approx(-2.2210, abs=5e-5))
    for name in ("posterior-mean", "replication", "sign-agreement"):
        expected = ends(seb.interval(z, name, content["z"], prior="unimodal"))
        assert tuple(answer[name].values()) == pytest.approx(expected, abs=1e-6)
    se = np.log(0.96 / 0.52) / 3.92
    on_scale = np.exp(se * np.array([*answer["posterior-mean"].values()]))
    assert [*answer["shrunken-effect"].values()] == pytest.approx(on_scale)


def test_interpret_names_what_it_rests_on(cli):
    _, out, _ = cli("interpret", EXAMPLE, "--corpus", "standin", "--method", "amari")
    assert out.startswith("SYNTHETIC")
    for word in ("stand-in", "unimodal", "AMARI", "exchangeability"):
        assert word in out


@pytest.mark.parametrize(
    ("result", "message"), [("p < 0.05", "only a bound"), ("0.7 (0.5-0.9)", "--result-scale")]
)
def test_interpret_does_not_guess(cli, result, message):
    status, _, notes = cli("interpret", result, "--corpus", "standin")
    assert status == 2
    assert message in notes


def test_an_interval_imports_nothing_heavy(z_file):
    code = (
        "import sys; from selective_eb_tools.main import main;"
        f"main(['interval', {str(z_file)!r}, '--estimand', 'edr']); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "highspy" in loaded
    assert not {"cvxpy", "matplotlib", "snakemake", "requests", "scipy.stats"} & set(loaded)


def test_newcomers_are_shown_examples_and_corpora(cli):
    assert all(
        f"\n  selective-eb {name} " in cli()[1]
        for name in ("interpret", "report", "interval", "compare")
    )
    status, _, notes = cli("interpret", "z = 2")
    assert (status, "economics" in notes, "standin" in notes) == (2, True, True)


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_redirected_output_is_utf8_under_a_windows_code_page(z_file, form):
    words = ["interpret", "z = −2.21", "--corpus", z_file, "--format", form]
    done = subprocess.run(
        [sys.executable, "-m", "selective_eb", *words],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=True,
    )
    assert "z = −2.21" in done.stdout.decode("utf-8")


def test_the_help_and_the_answer_say_what_an_estimand_means(cli, z_file):
    assert "edr: the average power" in cli("interval", "--help")[1]
    said = cli("interval", z_file, "--estimand", "edr", "--format", "csv")[2]
    assert ("edr is the average power" in said, "err is" in said) == (True, False)
