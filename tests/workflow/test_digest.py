"""A rule reruns when code that it uses changes, and not when a comment does."""

import pytest

from pipeline.digest import SCRIPTS, code_digest, dependencies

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
        ("intervals/compute_intervals", "selective_eb_tools/summaries/settings.py"),
        ("intervals/compute_intervals", "selective_eb/solvers/minimax.py"),
        ("report/write_table", "pipeline/tables.py"),
        ("figures/plot_panels", "selective_eb_tools/figures/panels.py"),
        ("figures/plot_panels", "selective_eb_tools/figures/style.mplstyle"),
    ],
)
def test_the_papers_rules_see_the_code_that_feeds_them(script, module):
    assert SCRIPTS / module in dependencies(SCRIPTS / f"paper/{script}.py")
