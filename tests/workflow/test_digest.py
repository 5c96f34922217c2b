"""A rule reruns when code that it uses changes, and not when a comment does."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from pipeline.digest import SCRIPTS, code_digest, content, dependencies
from support import ROOT

FILES = {
    "script.py": "from package import first\n",
    "package/__init__.py": "",
    "package/first.py": 'def late():\n    """Load it."""\n    from package.second import STYLE\n',
    "package/second.py": 'STYLE = "looks.style"  # a comment\n',
    "package/looks.style": "red",
    "package/unused.py": "x = 1\n",
}


def digest(folder, changes):
    for name, text in (FILES | changes).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return code_digest(folder / "script.py", folder)


@pytest.mark.parametrize(
    ("file", "old", "new", "reruns"),
    [
        ("package/second.py", "STYLE =", "STYLE = OTHER =", True),
        ("package/looks.style", "red", "blue", True),
        ("package/second.py", "a comment", "another\n\n# and more", False),
        ("package/first.py", "Load it", "Import it late", False),
        ("package/unused.py", "1", "2", False),
    ],
)
def test_only_changes_to_what_runs_count(tmp_path, file, old, new, reruns):
    changed = digest(tmp_path / "after", {file: FILES[file].replace(old, new)})
    assert (changed != digest(tmp_path / "before", {})) == reruns


@pytest.mark.parametrize(
    ("script", "module"),
    [
        ("intervals/compute_intervals", "pipeline/samples.py"),
        ("intervals/compute_intervals", "selective_eb/settings.py"),
        ("intervals/compute_intervals", "selective_eb/solvers/minimax.py"),
        ("report/write_table", "pipeline/tables.py"),
        ("figures/plot_panels", "selective_eb_tools/figures/panels.py"),
        ("figures/plot_panels", "selective_eb_tools/figures/style.mplstyle"),
    ],
)
def test_the_papers_rules_see_the_code_that_feeds_them(script, module):
    assert SCRIPTS / module in dependencies(SCRIPTS / f"paper/{script}.py")


# The rules that only compute numbers, with their scripts.
RULES = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("workflow/rules/*/*.smk"))
NUMERICAL = {
    rule: next(SCRIPTS.glob(f"*/*/{rule}.py")).relative_to(SCRIPTS)
    for rule in re.findall(r'code_of\("(\w+)", numbers_only=True', RULES)
}
STUDY = {"compute_intervals", "simulate_batch"}


def copy_of_scripts(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__", "*.egg-info")
    return shutil.copytree(SCRIPTS, tmp_path / "scripts", ignore=ignored)


def rerun_after(tmp_path, file, old, new, rules=NUMERICAL):
    root = copy_of_scripts(tmp_path)
    text = (root / file).read_text(encoding="utf-8")
    assert old in text
    (root / file).write_text(text.replace(old, new), encoding="utf-8")
    return {
        rule
        for rule in rules
        if code_digest(root / NUMERICAL[rule], root, True)
        != code_digest(SCRIPTS / NUMERICAL[rule], SCRIPTS, True)
    }


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("selective_eb/plotting/style.py", "#0072B2", "#000080"),
        ("selective_eb/analysis.py", "style.axes_to_draw_on(ax)", "style.other_axes(ax)"),
        ("selective_eb/errors.py", "must lie between 0 and 1", "{level} must be a share"),
        ("selective_eb/methods/amari.py", "may fit the data badly", "may not fit"),
        ("selective_eb_tools/figures/style.py", "#009E73", "#008000"),
        ("selective_eb_tools/app/launch.py", "import ", "import os, "),
    ],
)
def test_a_figure_a_message_or_the_app_reruns_no_numbers(tmp_path, file, old, new):
    assert STUDY | {"draw_standin", "extract_scores", "truncate_scores"} <= set(NUMERICAL)
    assert rerun_after(tmp_path, file, old, new) == set()


def test_a_colour_still_redraws_the_figures(tmp_path):
    root, script = copy_of_scripts(tmp_path), "paper/figures/plot_panels.py"
    style = root / "selective_eb/plotting/style.py"
    style.write_text(style.read_text(encoding="utf-8").replace("0072B2", "000080"), "utf-8")
    assert code_digest(root / script, root) != code_digest(SCRIPTS / script)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("methods/band.py", "np.log(2 / alpha)", "np.log(1 / alpha)"),
        ("methods/amari.py", "0.4 * self._alpha", "0.5 * self._alpha"),  # named by the registry
        ("methods/problem.py", "{alpha:.12g}", "{alpha:.2g}"),
        ("methods/registry.py", "amari:Amari", "floc:FLocalization"),
        ("model/prior_classes.py", '"unimodal": replace(uniforms', '"all": replace(uniforms'),
        ("solvers/minimax.py", "import numpy as np", "import numpy.ma as np"),
        ("analysis.py", "model, solver, as_written", "model, as_written"),
    ],
)
def test_the_mathematics_reruns_the_intervals_and_the_study(tmp_path, file, old, new):
    assert rerun_after(tmp_path, f"selective_eb/{file}", old, new, STUDY) == STUDY


def test_the_digest_sees_all_of_the_mathematics():
    used = dependencies(SCRIPTS / NUMERICAL["simulate_batch"], numbers_only=True)
    folders = [SCRIPTS / "selective_eb" / f for f in ("model", "estimands", "methods", "solvers")]
    modules = {path for folder in folders for path in folder.rglob("[a-z]*.py")}
    # These two serve `compare` and the conclusion.
    assert {path.name for path in modules - set(used)} == {"ranks.py", "class_choice.py"}


NUMBERS = """
from pipeline.simulation import Scenario
from selective_eb_tools.corpora import extract, standins

print(extract.extract("cochrane", standins.draw("cochrane", 1), 2).rows["z"].sum())
truth = {"weights": [0.5, 0.5], "means": [1, 3], "sds": [0]}
methods = ["floc", "amari", "bootstrap", "zcurve"]
scenario = Scenario("G", truth, "zcurve", "replication", methods, 3, 1, 900, 9, 1, 0.9, "highs", 2)
print(*scenario.replicate(1))
"""


def test_no_number_depends_on_what_the_digest_ignores(tmp_path):
    root = copy_of_scripts(tmp_path)
    for path in SCRIPTS.rglob("*.py"):
        (root / path.relative_to(SCRIPTS)).write_bytes(content(path, numbers_only=True))
    assert "must lie between" not in (root / "selective_eb/errors.py").read_text(encoding="utf-8")
    whole, bare = (
        subprocess.check_output(
            [sys.executable, "-c", NUMBERS], env=os.environ | {"PYTHONPATH": str(scripts)}
        )
        for scripts in (SCRIPTS, root)
    )
    assert b"zcurve" in whole
    assert bare == whole
