"""Settings for `make docs`. The site is built from the Markdown pages and the docstrings."""

import re
import shutil
from pathlib import Path
from typing import Any

from selective_eb import __version__

project = "Selective EB"
release = __version__
html_title = f"{project} {release}"
html_theme = "furo"
html_show_copyright = html_copy_source = html_use_index = False

# The source folder is the repository, so that links between pages are the same as on GitHub.
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**", "tests/expected/README.md"]
exclude_patterns = [
    ".*",
    "build",
    "data",
    "figures",
    "logs",
    "results",
    "scripts",
    "docs/templates",
]
SECTIONS = {
    "Start here": ["docs/idea", "docs/tutorial", "docs/own-data", "docs/conclusion"],
    "Further tasks": [
        "docs/one-result",
        "docs/shrinking",
        "docs/field",
        "docs/comparing",
        "docs/abstracts",
        "docs/python",
        "docs/other-tools",
    ],
    "For reviewers of the paper": [
        "docs/reproducing",
        "docs/authors",
        "docs/coverage",
        "docs/cluster",
    ],
    "The evidence": ["docs/choosing", "docs/bias", "docs/real-data", "docs/benchmarks"],
    "To look things up": [
        "docs/reading",
        "docs/methods",
        "docs/additions",
        "docs/reference",
        "docs/api",
        "docs/upgrading",
    ],
    "For contributors": ["CONTRIBUTING", "docs/architecture", "tests/expected/README"],
}

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
myst_enable_extensions = ["html_image"]
myst_heading_anchors = 3
default_role = "py:obj"
templates_path = [str(Path(__file__).with_name("templates"))]
autodoc_typehints = "none"  # the docstrings give the types
# macOS and Windows would take these pages for those of Interval and ZCurve.
autosummary_filename_map = {
    f"selective_eb.{name}": f"{name}-function" for name in ("interval", "zcurve")
}
numpydoc_show_class_members = False


def _add_navigation(_: Any, page: str, source: list[str]) -> None:
    """Give the first page the site's table of contents, which GitHub could not show."""
    if page == root_doc:
        for caption, pages in SECTIONS.items():
            entries = "\n".join(pages)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"


def _keep_absolute_values(*arguments: Any) -> None:
    """Escape the bars of |z|, which reStructuredText would take for a substitution."""
    lines = arguments[-1]
    lines[:] = [line if ">>>" in line else re.sub(r"(?<!\\)\|", r"\|", line) for line in lines]


def _add_index(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    """Connect the functions above."""
    from pygments.lexers import TextLexer

    app.add_lexer("mermaid", TextLexer)  # drawing it would need a script from the network
    app.connect("source-read", _add_navigation)
    app.connect("autodoc-process-docstring", _keep_absolute_values)
    app.connect("build-finished", _add_index)
