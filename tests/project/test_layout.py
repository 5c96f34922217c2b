"""The house rules: imports run one way, and text is never left to the locale."""

import ast
import re
from graphlib import CycleError, TopologicalSorter

import pytest

from support import ROOT

LIBRARY = ROOT / "scripts/selective_eb"


def imports(library):
    """Module → the library's modules that it imports anywhere, inside functions too."""
    paths = {
        ".".join(path.relative_to(library).with_suffix("").parts): path
        for path in library.rglob("*.py")
    }
    graph = {}
    for module, path in paths.items():
        named = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not node.level, f"{module} has a relative import"
                named |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
            elif isinstance(node, ast.Import):
                named |= {alias.name for alias in node.names}
        ours = {name.partition(".")[2] for name in named if name.startswith("selective_eb.")}
        graph[module] = ours & paths.keys()
    return graph


def test_imports_form_no_circle(tmp_path):
    TopologicalSorter(imports(LIBRARY)).prepare()
    (tmp_path / "a.py").write_text("def late():\n    from selective_eb import b")
    (tmp_path / "b.py").write_text("import selective_eb.a")
    with pytest.raises(CycleError):
        TopologicalSorter(imports(tmp_path)).prepare()


def test_a_room_imports_only_those_that_the_manual_lists_before_it():
    manual = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    listing = manual.partition("scripts/selective_eb/\n")[2].partition("```")[0]
    order = re.findall(r"^  (\w+)(?:/|\.py)", listing, re.M)
    for module, imported in imports(LIBRARY).items():
        if not module.startswith("__"):
            place = order.index(module.partition(".")[0])
            assert [m for m in imported if order.index(m.partition(".")[0]) > place] == [], module


def test_each_rule_has_its_script_in_the_folder_of_its_stage():
    used = set()
    for rules in ROOT.glob("workflow/rules/*.smk"):
        for stage, name in re.findall(r'scripts/(\w+)/(\S+)"', rules.read_text(encoding="utf-8")):
            assert stage == rules.stem
            used.add(ROOT / "scripts" / stage / name)
    scripts = ROOT.glob("scripts/*/*.py")
    assert used == {s for s in scripts if s.parent.name not in ("pipeline", "selective_eb")}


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
