"""The manual's examples run, and say what the product says."""

import doctest
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats
from test_docstrings import section

import selective_eb as seb
from selective_eb.by_p_value import COLUMNS
from selective_eb.conclusion.results import answers
from selective_eb.estimands.catalogue import ESTIMAND_NAMES
from selective_eb_reader.options import READER_FLAGS
from selective_eb_tools.wording.flags import flag
from selective_eb_tools.wording.terms import ESTIMAND_WORDS, range_words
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
    if named := {"trials", "economics", "psychotherapy", "money_priming"} & set(command.split()):
        request.getfixturevalue("mirror")(*named)
    run = subprocess.run(
        shlex.split(command), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert run.returncode == (2 if shown.startswith("error:") else 0), run.stdout
    assert doctest.OutputChecker().check_output(shown, run.stdout, doctest.ELLIPSIS), run.stdout


@pytest.mark.parametrize("page", [p for p in PAGES if blocks("pycon", [p])], ids=lambda p: p.name)
def test_python_sessions_print_what_is_shown(page, folder, request):
    session = "\n".join(blocks("pycon", [page]))
    if named := re.findall(r'read\("(trials|ecology)"\)', session):
        request.getfixturevalue("mirror")(*named)
    parsed = doctest.DocTestParser().get_doctest(session, {}, page.name, page.name, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(parsed)
    assert tried
    assert not failed


@pytest.mark.parametrize(
    ("page", "corpus", "options", "which"),
    [
        ("tutorial.md", "money_priming", {"where": "preregistered=FALSE"}, slice(None)),
        ("conclusion.md", "psychotherapy", {}, slice(None)),
        ("../README.md", "economics", {}, slice(2, 3)),
    ],
)
def test_pages_quote_the_reports_conclusion(mirror, page, corpus, options, which):
    mirror(corpus)
    conclusion = seb.conclude(seb.read(corpus, **options))
    quoted = re.findall(r"^> \*\*(.*?)\*\* (.*)", text(page), re.M)
    assert quoted == list(answers(conclusion).items())[which]


def test_the_page_on_the_idea_describes_its_pictures(tmp_path):
    idea = SimpleNamespace(**runpy.run_path(str(ROOT / "docs/idea.py")))
    idea.main(tmp_path)
    page = text("idea.md")
    assert {path.name for path in tmp_path.iterdir()} == set(re.findall(r"idea-\w+\.png", page))

    _, published = idea.literature()
    rival = seb.Analysis(published, prior=idea.AWAY_FROM_ZERO)
    assert rival.fits()
    powers = [seb.evaluate(prior, "edr") for prior in (idea.TRUTH, rival.npmle().prior)]
    err = seb.interval(published, "err", prior="all")
    claims = [
        f"{np.mean(published >= 1.96):.0%} of the published results are significant",
        f"the {rival.n:,} results above the cutoff",
        "average powers are {:.0%} and {:.0%}".format(*powers),
        range_words("err", err.lower, err.upper, 0),
    ]
    assert [claim for claim in claims if claim not in page] == []


@pytest.mark.slow
def test_the_worked_table_is_the_workflows_and_the_papers(folder):
    table = "results/standin/tables/power-medline"
    snakemake(folder, f"{table}.tex", data="standin")
    sources = pd.read_csv(f"{table}.csv"), pd.read_csv(ROOT / "reference/published.csv")
    for prior in ("normal-scale", "unimodal", "all"):
        wanted = f"analysis == 'medline' and estimand == 'power-at-least' and prior == '{prior}'"
        cells = [
            "({lower:.3f}, {upper:.3f})".format_map(rows.query(wanted).set_index("method").loc[by])
            for by in ("floc", "amari")
            for rows in sources
        ]
        assert f"| `{prior}` | {' | '.join(cells)} |" in text("reproducing.md")


def test_the_table_for_a_field_is_the_librarys(mirror):
    mirror("ecology")
    table = seb.Analysis(seb.read("ecology"), prior="unimodal").by_p_value()
    for label, row in table.iterrows():
        limits = row.iloc[:8].to_numpy().reshape(4, 2)
        cells = [range_words(name, *pair, 0) for name, pair in zip(COLUMNS, limits, strict=True)]
        assert f"| {label} | {' | '.join(cells)} |" in text("field.md")


def test_the_api_lists_every_reason_of_the_conclusion():
    code = "".join(
        (ROOT / f"scripts/selective_eb/conclusion/{name}.py").read_text()
        for name in ("rules", "conclude")
    )
    lines = [line for line in code.splitlines() if re.search(r'return .*"|reason="', line)]
    reasons = set(re.findall(r'(?:return |else |reason=)"([a-z-]+)"', "\n".join(lines)))
    assert len(reasons) > 15
    assert [reason for reason in reasons if f"`{reason}`" not in seb.Finding.__doc__] == []


def test_the_recipe_for_r_gives_the_librarys_numbers(folder):
    (recipe,) = blocks("r")
    (folder / "recipe.R").write_text(recipe + 'write.csv(edr, "edr.csv")')
    rscript("recipe.R", cwd=folder)
    scores = seb.read("docs/example.csv", study="study", per_study="pooled").scores
    found = pd.read_csv("edr.csv").loc[0, ["lower", "upper"]]
    assert tuple(found) == pytest.approx(ends(seb.interval(scores, "edr")))


def test_the_example_of_a_new_estimand_holds():
    example, _, _ = blocks("python")
    names = {}
    exec(example, names)
    assert seb.interval([2.5, 3, 4], names["estimand"], 2.22).estimand == "doubled"


def barely_fitting(level):
    """Quantiles of N(μ, 1), with the largest μ at which the default class still fits."""
    samples = [mu + stats.norm.ppf((np.arange(60) + 0.5) / 60) for mu in np.arange(2, 4.5, 0.1)]
    return [z for z in samples if seb.Analysis(z).goodness_of_fit(level).fits][-1]


def test_the_recipe_for_a_new_method_is_all_that_it_takes(folder, z, z_file, monkeypatch):
    _, module, entry = blocks("python")
    for name in ("scripts", "workflow", "paper", "reference", "envs", "profiles"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.egg-info"))
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, folder)
    methods = folder / "scripts/selective_eb/methods"
    (methods / "extensions/cautious.py").write_text(module, encoding="utf-8")
    registry = (methods / "registry.py").read_text(encoding="utf-8")
    registry = registry.replace("\n}\n", f"\n{textwrap.indent(entry, '    ')}}}\n", 1)
    (methods / "registry.py").write_text(registry, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(folder / "scripts"))

    def run(*words):
        return subprocess.check_output([sys.executable, "-m", *map(str, words)], text=True)

    flags = "--method", "cautious", "--prior", "normal-scale"
    run("selective_eb", "report", z_file, "-o", "out", *flags)
    page = Path("out/index.html").read_text(encoding="utf-8")
    assert "The intervals are by cautious F-localization" in page
    row = pd.read_csv("out/intervals.csv").query("estimand == 'edr'").iloc[0]
    assert (row["lower"], row["upper"]) == pytest.approx(ends(seb.interval(z, "edr", level=0.975)))
    np.savetxt("tight.csv", barely_fitting(level=0.975))
    words = "interval", "tight.csv", "--estimand", "edr", "--format", "csv"
    assert "barely-fits" in run("selective_eb", *words, *flags)
    assert "cautious" in run("selective_eb", "interpret", "z = 2.5", "--corpus", z_file, *flags)
    corpora = {"mine": {"file": str(z_file), "method": "cautious"}}
    Path("mine.yaml").write_text(yaml.safe_dump({"corpora": corpora}))
    assert "cautious" in run("snakemake", "corpora", "--dry-run", "--configfile", "mine.yaml")


@pytest.mark.slow
def test_the_example_of_a_config_has_work_to_do(folder):
    _, override = (yaml.safe_load(block) for block in blocks("yaml"))
    assert "draw_standin" in snakemake(folder, "--dry-run", **override)


@pytest.mark.slow
@pytest.mark.parametrize(
    "line", sorted(set(re.findall(r"^snakemake (?!--report)(.*)", "".join(blocks("sh")), re.M)))
)
def test_snakemake_examples_have_work_to_do(folder, line):
    if "--sdm conda" in line and not shutil.which("conda"):
        pytest.skip("Snakemake needs conda even to plan this run.")
    own, _ = (yaml.safe_load(block) for block in blocks("yaml"))
    (folder / "mine.yaml").write_text(yaml.safe_dump(own))
    words = shlex.split(line.replace("workflow/", f"{ROOT}/workflow/"))
    assert re.search(r"^total +\d+", snakemake(folder, "--dry-run", *words), re.M)


def test_each_listed_target_is_built_by_default(folder):
    plan = snakemake(folder, "--dry-run") + snakemake(folder, "--dry-run", "tables")
    targets = re.findall(r"\| `((?:figures|results)/\S+)` \|", text("reproducing.md"))
    assert len(targets) == 21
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
    methods = text("methods.md") + text("additions.md")
    assert [name for name in ESTIMAND_NAMES if f"`{name}`" not in methods] == []
    assert set(ESTIMAND_WORDS) == set(ESTIMAND_NAMES)
    assert [name for name in keys if f"`{name}" not in text("reference.md")] == []
    assert set(seb.__all__) - set(text("api.rst").split()) == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
