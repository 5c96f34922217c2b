"""A type checker catches a user's misspellings, and knows what is returned."""

import re

from mypy import api

from support import ROOT

PROGRAM = """
import selective_eb as seb
corpus = seb.read("trials", per_study="pooled")
analysis = seb.Analysis(corpus, prior="all")
one: seb.Interval = analysis.interval("edr", method="amari")
many: seb.Intervals = seb.interval(corpus, "replication", [2.0, 3.0], prior="all", level=0.9)
refit: seb.Interval = analysis.bootstrap("edr")
effect: seb.TrueEffect = analysis.true_effect(2.2)
seb.compare("trials", trend="year", where="year>2000")
analysis.interval("edr", metod="amari")  # wrong
seb.interval(corpus, "edr", piror="all")  # wrong
seb.interval(corpus, "replication", [2.0], levle=0.9)  # wrong
seb.compare("trials", trend="year", wehre="year>2000")  # wrong
seb.read("trials", stduy="id")  # wrong
seb.intervall(corpus, "edr")  # wrong
"""


def test_mypy_rejects_the_misspelt_lines_and_no_others(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    (tmp_path / "program.py").write_text(PROGRAM)
    report = api.run([str(tmp_path / "program.py")])[0]
    wrong = {i for i, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"program\.py:(\d+): error", report))) == wrong
