"""Python, the command and the app give one conclusion."""

import html
import json
import shlex

import pandas as pd
import pytest

import selective_eb as seb
from real_data import PINNED, real_file
from selective_eb.conclusion.results import findings
from selective_eb_reader.files.kept import KeptFile
from selective_eb_tools.app import work
from selective_eb_tools.request import Request
from support import ROOT

POOLED = {"per_study": "pooled"}
REAL = {
    PINNED["money_priming"].file: {"z": "zi", "where": ("preregistered=FALSE",)},
    "wide/remittances.xlsx": {"estimate": "COEF_L", "se": "SE_L", "study": "Study"} | POOLED,
    "wide/sigma.dta": {"estimate": "sigma", "se": "se", "study": "idstudy"} | POOLED,
    "wide/alphas.xlsx": {"estimate": "alpha", "se": "se"},
    "wide/habit.dta": {"estimate": "habit", "se": "se"},
    "wide/forward.dta": {"estimate": "Coeff", "se": "SE"},
    "wide/Fleiss1993_CR.csv": {},
    "many_labs_2.csv": {"z": "z"},
}


def check(source, options, cli, folder):
    conclusion = seb.conclude(seb.read(source, **options))
    request = Request(source=KeptFile(source.name, source), reader=options)
    in_app = work.headline(work.read(request), folder)
    _, command, _, *flags = shlex.split(in_app.opening.command)
    status = cli(command, source, *flags[:-1], folder / "out")[0]
    assert status == (3 if conclusion.power.reason == "no-fit" else 0)
    stored = json.loads((folder / "out/conclusion.json").read_bytes())
    page = (folder / "out/index.html").read_text(encoding="utf-8")

    for name, each in findings(conclusion).items():
        assert (stored[name]["verdict"], stored[name]["answer"]) == (each.verdict, each.answer)
        limits = [(row["lower"], row["upper"]) for row in stored[name]["intervals"]]
        assert [lower for lower, _ in limits] == pytest.approx([i.lower for i in each.intervals])
        assert each.answer in html.unescape(page)
        assert each.answer in html.unescape(in_app.html)
    if conclusion.small_studies:
        assert stored["small_studies"]["p_value"] == pytest.approx(conclusion.small_studies.p_value)
    assert (folder / "out/funnel.pdf").exists() == bool(conclusion.small_studies)


def test_on_the_synthetic_example(cli, tmp_path, few_points):
    check(ROOT / "docs/example.csv", {"study": "study"} | POOLED, cli, tmp_path)
    stored = json.loads((tmp_path / "out/conclusion.json").read_bytes())
    assert (stored["synthetic"], stored["small_studies"]["synthetic"]) == (True, True)
    assert pd.DataFrame(stored["power"]["intervals"])["synthetic"].all()


@pytest.mark.slow
@pytest.mark.parametrize("name", REAL)
def test_on_real_data(name, cli, tmp_path, few_points):
    check(real_file(name), REAL[name], cli, tmp_path)
