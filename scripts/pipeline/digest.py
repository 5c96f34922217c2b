"""A digest of the code behind a rule, so that Snakemake reruns the rule when that code changes.

Snakemake watches a rule's script, but not the modules that the script imports.
"""

import ast
import hashlib
from functools import cache
from pathlib import Path

SCRIPTS = Path(__file__).parents[1]


@cache
def code_digest(script: Path, root: Path = SCRIPTS) -> str:
    """Hash a script and all that it uses under `root`, ignoring comments, docstrings and layout."""
    digest = hashlib.sha256()
    for path in dependencies(script, root):
        digest.update(_content(path))
    return digest.hexdigest()[:12]


def dependencies(script: Path, root: Path = SCRIPTS) -> list[Path]:
    """List the script, and the modules and data files that it uses directly or indirectly."""
    found, pending = set(), [script]
    while pending:
        path = pending.pop()
        if path not in found:
            found.add(path)
            if path.suffix == ".py":
                pending += _direct_dependencies(path, root)
    return sorted(found)


@cache
def _direct_dependencies(module: Path, root: Path) -> list[Path]:
    """Find the imports, also those inside functions, and the neighbouring files that are named."""
    neighbours = {path.name: path for path in module.parent.iterdir() if path.is_file()}
    found: list[Path | None] = []
    for node in ast.walk(_parsed(module)):
        if isinstance(node, ast.Import):
            found += [_source_file(alias.name, root) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                submodule = _source_file(f"{node.module}.{alias.name}", root)
                found.append(submodule or _source_file(str(node.module), root))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            found.append(neighbours.get(node.value))
    return [path for path in found if path]


@cache
def _source_file(module: str, root: Path) -> Path | None:
    path = root.joinpath(*module.split("."))
    for candidate in (path.with_suffix(".py"), path / "__init__.py"):
        # Compare the name too, as macOS and Windows would find scores.py for the class Scores.
        if candidate.is_file() and candidate.name in {p.name for p in candidate.parent.iterdir()}:
            return candidate
    return None


@cache
def _parsed(module: Path) -> ast.Module:
    """Parse a module, and remove its docstrings."""
    tree = ast.parse(module.read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            del node.body[0]
    return tree


@cache
def _content(path: Path) -> bytes:
    if path.suffix == ".py":
        return ast.unparse(_parsed(path)).encode()
    return path.read_bytes()
