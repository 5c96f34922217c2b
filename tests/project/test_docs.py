"""The manual's examples run, and say what the product says."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from test_docstrings import section

import selective_eb as seb
from selective_eb.estimands.catalogue import ESTIMAND_NAMES
from selective_eb_reader.options import READER_FLAGS, flag
from support import ROOT, ends, rscript, snakemake

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language, pages=PAGES):
    pattern = rf"^```{language}\n(.*?)^```"
    return [b for page in pages for b in re.findall(pattern, page.read_text(), re.M | re.S)]


def text(name):
    return (ROOT / "docs" / name).read_text()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


@pytest.mark.parametrize("block", blocks("console"), ids=lambda block: block.split()[2])
def test_commands_print_what_is_shown(block, folder, request):
    command, shown = block.removeprefix("$ ").split("\n", 1)
    if named := {"trials", "economics", "psychotherapy"} & set(command.split()):
        request.getfixturevalue("mirror")(*named)
    printed = subprocess.check_output(shlex.split(command), stderr=subprocess.STDOUT, text=True)
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", ["own-data.md", "reference.md"])
def test_python_sessions_print_what_is_shown(page, folder):
    session = "\n".join(blocks("pycon", [ROOT / "docs" / page]))
    parsed = doctest.DocTestParser().get_doctest(session, {}, page, page, 0)
    failed, tried = doctest.DocTestRunner().run(parsed)
    assert tried
    assert not failed


def test_the_recipe_for_r_gives_the_librarys_numbers(folder):
    (recipe,) = blocks("r")
    (folder / "recipe.R").write_text(recipe + 'write.csv(edr, "edr.csv")')
    rscript("recipe.R", cwd=folder)
    scores = seb.read("docs/example.csv", study="study", per_study="pooled").scores
    found = pd.read_csv("edr.csv").loc[0, ["lower", "upper"]]
    assert tuple(found) == pytest.approx(ends(seb.interval(scores, "edr")))


def test_the_example_of_a_new_estimand_holds():
    (example,) = blocks("python")
    names = {}
    exec(example, names)
    assert seb.interval([2.5, 3, 4], names["estimand"], 2.22).estimand == "exaggeration"


@pytest.mark.slow
def test_snakemake_examples_have_work_to_do(folder):
    own, override = (yaml.safe_load(block) for block in blocks("yaml"))
    (folder / "mine.yaml").write_text(yaml.safe_dump(own))
    assert "draw_standin" in snakemake(folder, "--dry-run", **override)
    for line in set(re.findall(r"^snakemake (?!--report)(.*)", "".join(blocks("sh")), re.M)):
        words = shlex.split(line.replace("workflow/", f"{ROOT}/workflow/"))
        assert re.search(r"^total +\d+", snakemake(folder, "--dry-run", *words), re.M), line


def test_each_listed_target_is_built_by_default(folder):
    plan = snakemake(folder, "--dry-run") + snakemake(folder, "--dry-run", "tables")
    targets = re.findall(r"\| `((?:figures|results)/\S+)` \|", text("reproducing.md"))
    assert len(targets) == 19
    assert [target for target in targets if target not in plan] == []


def test_the_rule_graph_is_current(folder):
    def edges(graph):
        names = dict(re.findall(r"(id\d+)\[(\w+)\]", graph))
        return {
            (names.get(a, a), names.get(b, b)) for a, b in re.findall(r"(\w+) --> (\w+)", graph)
        }

    (shown,) = blocks("mermaid")
    assert edges(shown) == edges(snakemake(folder, "--rulegraph", "mermaid-js", data="standin"))


def test_every_flag_of_the_reader_is_documented(cli):
    listed = cli("report", "--help")[1].split()
    assert [name for name in READER_FLAGS if flag(name) not in listed] == []
    assert set(READER_FLAGS) - set(section(seb.read, "Parameters")) == set()


def test_every_estimand_name_and_key_is_documented():
    keys = yaml.safe_load((ROOT / "config.yaml").read_text())
    assert [name for name in ESTIMAND_NAMES if f"`{name}`" not in text("methods.md")] == []
    assert [name for name in [*keys, *seb.__all__] if f"`{name}" not in text("reference.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
