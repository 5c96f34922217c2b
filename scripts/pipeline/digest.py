"""A digest of the code behind a rule, so that Snakemake reruns the rule when that code changes.

Snakemake watches a rule's script, but not the modules that the script imports. Comments, docstrings
and layout never count. For a rule that only computes numbers, wording and drawing do not count
either. Its stored notes then keep the wording with which they were computed.
"""

import ast
import hashlib
import re
from functools import cache
from pathlib import Path

SCRIPTS = Path(__file__).parents[1]

# Modules and methods that show results, and take no part in computing them.
_PRESENTATION = (
    "selective_eb/plotting",
    "selective_eb/phrases.py",
    "selective_eb/printing.py",
    "selective_eb/version.py",
    "selective_eb_tools/wording/terms.py",
)
_SHOWING_METHODS = ("plot", "__repr__", "__str__")
_READS_WORDS = "selective_eb_reader"  # where text is also a pattern or the name of a column
_SEVERAL_WORDS = re.compile(r"[^\W\d]{2}.* .*[^\W\d]{2}", re.DOTALL)
_DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef)
_NAMED_CLASS = re.compile(r"([\w.]+):\w+")  # as in the registry of methods


@cache
def code_digest(script: Path, root: Path = SCRIPTS, numbers_only: bool = False) -> str:
    """Hash a script and all that it uses under `root`."""
    digest = hashlib.sha256()
    for path in dependencies(script, root, numbers_only):
        digest.update(content(path, root, numbers_only))
    return digest.hexdigest()[:12]


def dependencies(script: Path, root: Path = SCRIPTS, numbers_only: bool = False) -> list[Path]:
    """List the script, and the modules and data files that it uses directly or indirectly."""
    left_out = [root / name for name in _PRESENTATION] if numbers_only else []
    found, pending = set(), [script]
    while pending:
        path = pending.pop()
        if path not in found and not any(map(path.is_relative_to, left_out)):
            found.add(path)
            if path.suffix == ".py":
                pending += _direct_dependencies(path, root)
    return sorted(found)


@cache
def content(path: Path, root: Path = SCRIPTS, numbers_only: bool = False) -> bytes:
    """Return the part of a file that counts towards the digest."""
    if path.suffix != ".py":
        return path.read_bytes()
    if numbers_only and not path.is_relative_to(root / _READS_WORDS):
        return ast.unparse(_WithoutWording().visit(_parse(path))).encode()
    return ast.unparse(_shared_tree(path)).encode()


class _WithoutWording(ast.NodeTransformer):
    """Empties the methods that show results, and makes all messages alike.

    A message is a string of several words. Names of estimands, classes, columns and kinds of notes
    are single words, so they still count. So does any text that is compared, or used as an index.
    """

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        if node.name in _SHOWING_METHODS:
            return ast.parse(f"def {node.name}(self): return 'shown'").body[0]
        return self.generic_visit(node)

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        return _unless_message(node, node.value if isinstance(node.value, str) else "")

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        words = [str(part.value) if isinstance(part, ast.Constant) else "0" for part in node.values]
        return _unless_message(node, "".join(words))

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        return node


def _unless_message(node: ast.AST, text: str) -> ast.AST:
    return ast.Constant("a message") if _SEVERAL_WORDS.search(text) else node


@cache
def _direct_dependencies(module: Path, root: Path) -> list[Path]:
    """Find the imports, also those inside functions, and the files and classes that are named."""
    neighbours = {path.name: path for path in module.parent.iterdir() if path.is_file()}
    found: list[Path | None] = []
    for node in ast.walk(_shared_tree(module)):
        if isinstance(node, ast.Import):
            found += [_source_file(alias.name, root) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                submodule = _source_file(f"{node.module}.{alias.name}", root)
                found.append(submodule or _source_file(str(node.module), root))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            found.append(neighbours.get(node.value))
            if named := _NAMED_CLASS.fullmatch(node.value):
                found.append(_source_file(named[1], root))
    return [path for path in found if path]


@cache
def _source_file(module: str, root: Path) -> Path | None:
    path = root.joinpath(*module.split("."))
    for candidate in (path.with_suffix(".py"), path / "__init__.py"):
        # Compare the name too, as macOS and Windows would find scores.py for the class Scores.
        if candidate.is_file() and candidate.name in {p.name for p in candidate.parent.iterdir()}:
            return candidate
    return None


def _parse(module: Path) -> ast.Module:
    """Parse a module, and remove its docstrings."""
    tree = ast.parse(module.read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, _DOCUMENTED) and ast.get_docstring(node):
            node.body = node.body[1:] or [ast.Pass()]
    return tree


_shared_tree = cache(_parse)
