"""The house rules: imports run one way, and text is never left to the locale."""

import ast
import re
import sys
from graphlib import CycleError, TopologicalSorter

import pytest

from pipeline.digest import dependencies
from support import ROOT

SCRIPTS = ROOT / "scripts"
PACKAGES = ["selective_eb", "selective_eb_reader", "selective_eb_tools"]


def imports(root):
    """Maps each module to those under `root` that it imports anywhere, inside functions too."""
    paths = {".".join(p.relative_to(root).with_suffix("").parts): p for p in root.rglob("*.py")}
    graph = {}
    for module, path in paths.items():
        named = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not node.level, f"{module} has a relative import"
                named |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
            elif isinstance(node, ast.Import):
                named |= {alias.name for alias in node.names}
        graph[module] = named & paths.keys()
    return graph


def test_imports_form_no_cycle(tmp_path):
    TopologicalSorter(imports(SCRIPTS)).prepare()
    (tmp_path / "a.py").write_text("def late():\n    import b")
    (tmp_path / "b.py").write_text("from a import late")
    with pytest.raises(CycleError):
        TopologicalSorter(imports(tmp_path)).prepare()


# The imports that run against the manual's order, each of which it explains.
AGAINST_THE_ORDER = {
    ("selective_eb.__init__", "selective_eb_reader.account"),
    ("selective_eb.__init__", "selective_eb_tools.comparison.compare"),
    ("selective_eb.__init__", "selective_eb_tools.corpora.read"),
    ("selective_eb.__init__", "selective_eb_tools.one_result.reported"),
    ("selective_eb.__init__", "selective_eb_tools.shrinking.shrink"),
    ("selective_eb.__main__", "selective_eb_tools.main"),
}


def listed_order():
    manual = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    order = []
    for line in manual.partition("```text\n")[2].partition("```")[0].splitlines():
        if line.startswith("scripts/"):
            package = line.split()[0].split("/")[1]
        elif part := re.match(r"  (\w+)(?:/|\.py)", line):
            order.append(f"{package}.{part[1]}")
    return order


def against(order, graph):
    """The imports of a part that is listed later. A part that is not listed is an error."""

    def place(module):
        return order.index(".".join(module.split(".")[:2]))

    return {
        (module, other)
        for module, imported in graph.items()
        if module.split(".")[0] in PACKAGES
        for other in imported
        if place(other) > place(module)
    }


def test_a_module_imports_only_what_the_manual_lists_before_it():
    order, graph = listed_order(), imports(SCRIPTS)
    assert against(order, graph) == AGAINST_THE_ORDER
    assert set(order) <= {".".join(module.split(".")[:2]) for module in graph}


@pytest.mark.parametrize(
    ("module", "other"),
    [
        ("selective_eb.model.__init__", "selective_eb.analysis"),
        ("selective_eb.conclusion.rules", "selective_eb_tools.request"),
        ("selective_eb_reader.convert", "selective_eb_reader.corpus"),
        ("selective_eb_reader.files.table", "selective_eb_reader.meaning.names"),
        ("selective_eb_reader.checks.columns", "selective_eb_reader.guessing.choice"),
    ],
)
def test_an_import_against_the_order_is_noticed(module, other):
    assert against(listed_order(), {module: {other}}) == {(module, other)}


def test_the_readers_folders_use_only_those_that_they_may():
    """The order alone would let the formulas open files, and `files/` read sentences."""
    allowed = {
        "files": set(),
        "sentences": set(),
        "forms": {"sentences"},
        "meaning": {"files", "sentences", "forms"},
        "checks": {"forms", "meaning"},
        "guessing": {"files", "sentences", "forms", "meaning", "checks"},
    }
    used = {folder.name: set() for folder in (SCRIPTS / PACKAGES[1]).glob("[a-z]*/")}
    for module, imported in imports(SCRIPTS).items():
        package, folder, *_ = *module.split("."), ""
        if package == PACKAGES[1] and folder in used:
            used[folder] |= {m.split(".")[1] for m in imported if m.startswith(package)}
    assert {name: others & used.keys() - {name} for name, others in used.items()} == allowed
    assert used["forms"] == {"convert", "sentences", "forms"}  # so no cells and no headings


def test_only_the_core_reaches_a_verdict():
    """The tools may look up a reason's words, but cannot make a finding of their own."""
    makers = [
        path.relative_to(SCRIPTS).as_posix()
        for path in SCRIPTS.rglob("*.py")
        if re.search(r"\b(Finding|Conclusion)\(|rules\.(on_|verdict)", path.read_text("utf-8"))
    ]
    # The first has a class of its own with that name, for the statements of the paper.
    assert sorted(makers) == ["pipeline/statements.py", "selective_eb/conclusion/conclude.py"]


def test_the_core_needs_only_the_numerical_stack():
    sources = [path.read_text(encoding="utf-8") for path in (SCRIPTS / PACKAGES[0]).rglob("*.py")]
    imported = set(
        re.findall(r"^ *(?:from|import) (\w+)[\w.]*(?: import| as|$)", "\n".join(sources), re.M)
    )
    others = imported - sys.stdlib_module_names - set(PACKAGES)
    assert others == {"numpy", "scipy", "highspy", "cvxpy", "mosek", "pandas", "matplotlib"}


def test_only_analysis_reaches_the_methods_and_the_solvers():
    """The tools and the pipeline ask as a user does."""
    inner = re.compile(
        r"selective_eb\.(inference|methods\.(problem|functionals|floc|amari)|solvers\.(?!choice))"
    )
    graph = imports(SCRIPTS)
    outside = [module for module in graph if module.split(".")[0] != PACKAGES[0]]
    assert any(map(inner.match, graph["selective_eb.analysis"]))
    assert [module for module in outside if any(map(inner.match, graph[module]))] == []


def test_the_papers_rules_need_neither_the_reader_nor_the_side_studies():
    for script in SCRIPTS.glob("paper/*/*.py"):
        used = [path.relative_to(SCRIPTS).parts for path in dependencies(script)]
        assert len(used) > 1
        assert [p for p in used if p[0] == PACKAGES[1] or p[:2] == ("pipeline", "extensions")] == []


def test_each_rule_has_its_script_and_the_digest_of_that_script():
    used = set()
    for rules in ROOT.glob("workflow/rules/*/*.smk"):
        text = rules.read_text(encoding="utf-8")
        folder = f"{rules.parent.name}/{rules.stem}"
        for name, body in re.findall(r"^(?:rule|checkpoint) (\w+):\n((?:    .*\n)+)", text, re.M):
            assert f'scripts/{folder}/{name}.py"' in body
            assert f'code=code_of("{name}"' in body or name == "mark_draw"
        used |= {SCRIPTS / script for script in re.findall(r'scripts/(\S+)"', text)}
    assert used == {*SCRIPTS.glob("paper/*/*.py"), *SCRIPTS.glob("extensions/*/*.py")}


def test_every_encoding_is_named():
    unnamed = []
    for path in [*ROOT.glob("scripts/**/*.py"), *ROOT.glob("benchmarks/*.py")]:
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and "encoding" not in [k.arg for k in call.keywords]:
                written = ast.unparse(call)
                is_text = re.search(
                    r"(?:\.read_text|\.write_text|^open|\.open)$", ast.unparse(call.func)
                )
                if (is_text and not re.search(r"'[rw]b'|^os\.", written)) or "text=True" in written:
                    unnamed.append(f"{path.name}:{call.lineno}")
    assert unnamed == []
