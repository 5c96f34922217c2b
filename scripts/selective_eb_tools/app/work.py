"""Run the commands' own steps for the page, away from the thread that serves it."""

import asyncio
import os
import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from selective_eb.errors import InputError, SelectiveEBError
from selective_eb_reader.account import Corpus
from selective_eb_tools.app.sources import GivenFile, require_text
from selective_eb_tools.app.wording import as_controls
from selective_eb_tools.cli import answer_text, options, report
from selective_eb_tools.cli.interpret import NoAnswer, interpreted
from selective_eb_tools.cli.queries import from_text
from selective_eb_tools.cli.shared import load
from selective_eb_tools.figures.font import plain_family
from selective_eb_tools.figures.forest import MOST_DRAWN, forest
from selective_eb_tools.figures.style import NARROW, WIDTH, save
from selective_eb_tools.output.answer_words import conclusion
from selective_eb_tools.output.flags import command_line, in_all_text
from selective_eb_tools.report.findings import Findings
from selective_eb_tools.report.first_figure import first_figure
from selective_eb_tools.report.folder import Progress
from selective_eb_tools.report.page import embedded, render_opening
from selective_eb_tools.summaries.remedies import Remedies

_T = TypeVar("_T")
_MOST_RESULTS = 200  # in the second tab, which answers for a few in a second
_THREAD = ThreadPoolExecutor(1)  # only one, since matplotlib is not safe in several


async def in_background(function: Callable[..., _T], *arguments: Any) -> _T:
    """Call a slow function without holding up the page."""
    if sys.platform == "emscripten":  # Python in a browser has no threads
        return function(*arguments)
    return await asyncio.get_running_loop().run_in_executor(_THREAD, function, *arguments)


def warm_up() -> None:
    """Load now what the first analysis would otherwise have to wait for."""
    import_module("selective_eb.solvers.npmle")
    plain_family()


def message(error: BaseException) -> str:
    """Word an error for the page, as the command does for a terminal."""
    if isinstance(error, SelectiveEBError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error}. Check the free space on this computer."
    if os.environ.get("SELECTIVE_EB_DEBUG"):
        raise error
    return f"A fault in selective-eb, {error!r}. SELECTIVE_EB_DEBUG=1 shows where."


@dataclass(frozen=True)
class Loaded:
    """A table as `report` reads it with these arguments."""

    args: Namespace
    corpus: Corpus
    remedies: Remedies


def read(source: GivenFile, flags: Sequence[str]) -> Loaded:
    """Parse the command's arguments, and read the table."""
    words = ["report", source.name, *flags, "-o", "report"]
    args = options.parse(words)
    args.words, args.file = words, source
    return Loaded(args, *load(args.file, args, args.reader))


def headline(loaded: Loaded, folder: Path) -> tuple[Findings, str]:
    """Return the findings of the report's opening, and that opening as HTML."""
    findings = report.opening(loaded.corpus, loaded.remedies, loaded.args)
    with tempfile.TemporaryDirectory(dir=folder) as name:
        for stem, width in {"histogram": WIDTH, "narrow": NARROW}.items():
            save(first_figure(findings, width), [Path(name, f"{stem}.png")])
        return findings, render_opening(findings, Path(name), as_controls)


def full_report(findings: Findings, folder: Path, progress: Progress) -> Path:
    """Write the report's folder, with a zip archive beside it, and return the path of its page."""
    own = Path(tempfile.mkdtemp(dir=folder))
    page = report.write(findings, own / "report", None, progress)
    shutil.make_archive(str(own / "report"), "zip", own, "report")
    return page


@dataclass(frozen=True)
class Answer:
    """What `interpret` says, in the pieces that the page lays out."""

    conclusion: str
    paragraphs: list[list[str]]
    footer: tuple[str, list[str], list[str]]
    picture: str
    synthetic: bool
    command: str


def answer(text: str, corpus_from: GivenFile | str, flags: Sequence[str], folder: Path) -> Answer:
    """Answer for one result or an abstract, from a table of the user's or a named corpus."""
    require_text(text)
    text = text.strip()
    words = ["interpret", "--corpus", str(corpus_from), *flags]
    words += ["--", text] if text.startswith("-") else [text]
    args = options.parse(words)
    queries, notes = from_text(text, args.result_scale)
    if len(queries) > _MOST_RESULTS:
        raise InputError(
            f"The text has {len(queries):,} results, and this tab takes {_MOST_RESULTS}. Paste "
            "one abstract here, or analyse them all as a literature in the first tab."
        )
    args.corpus = corpus_from
    corpus, remedies = load(args.corpus, args, args.reader)
    rejections: list[str] = []
    try:
        results, basis = interpreted(queries, notes, corpus, remedies, args, rejections.append)
    except NoAnswer:
        raise InputError(" ".join(rejections)) from None

    results, basis = in_all_text([results, basis], as_controls)
    picture = ""
    if len(results) <= MOST_DRAWN:
        save(forest(results, basis), [folder / "forest.png"])
        picture = embedded(folder / "forest.png")
    return Answer(
        conclusion=conclusion(results),
        paragraphs=answer_text.paragraphs(results),
        footer=answer_text.footer(results, basis, args.settings.assumptions),
        picture=picture,
        synthetic=basis["synthetic"],
        command=command_line(words),
    )
