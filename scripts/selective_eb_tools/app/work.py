"""The steps that the page shares with the commands. All but `warm_up` run in the background."""

import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any

from selective_eb.errors import ClassRejected, InputError
from selective_eb.notes import Note
from selective_eb_reader.account import Corpus
from selective_eb_reader.files.kept import KeptFile
from selective_eb_tools.app import failures
from selective_eb_tools.app.wording import KeptWording, as_controls
from selective_eb_tools.corpora.read import read_any
from selective_eb_tools.corpora.remedies import Remedies
from selective_eb_tools.figures.font import plain_family
from selective_eb_tools.figures.style import DRAWING, NARROW, WIDTH, save
from selective_eb_tools.report.first_figure import first_figure
from selective_eb_tools.report.folder import Progress
from selective_eb_tools.report.investigation import start
from selective_eb_tools.report.opening import Opening, open_report, workspace_for
from selective_eb_tools.report.page import Audience, render_opening
from selective_eb_tools.report.workers import Workspace, default_jobs
from selective_eb_tools.report.writing import write_report
from selective_eb_tools.request import Request
from selective_eb_tools.shrinking.columns import added_columns
from selective_eb_tools.shrinking.file import write_table
from selective_eb_tools.shrinking.table import read_table
from selective_eb_tools.wording.flags import as_file, command_line


def warm_up() -> None:
    """Load now what the first analysis would otherwise have to wait for."""
    import_module("selective_eb.solvers.npmle")
    plain_family()


@dataclass(frozen=True)
class Loaded:
    """A request, with its source read."""

    request: Request
    corpus: Corpus
    remedies: Remedies


def read(request: Request) -> Loaded:
    """Read the table or the named corpus."""

    def read_with(options: Mapping[str, Any]) -> Corpus:
        return _corpus(request.source, **{name: value for name, value in options.items() if value})

    corpus = read_with(request.reader)
    return Loaded(request, corpus, Remedies(corpus, request.settings, request.reader, read_with))


@lru_cache(maxsize=4)
def _corpus(source: KeptFile | str, **options: Any) -> Corpus:
    """Read a source. A changed assumption, or another text, needs no new reading."""
    return read_any(source, options)


@dataclass(frozen=True)
class Headline:
    """The report's opening, with the messages in it."""

    opening: Opening
    html: str
    messages: list[str]


def headline(loaded: Loaded, folder: Path) -> Headline:
    """Work out the report's opening."""
    request, corpus, wording = loaded.request, loaded.corpus, KeptWording(as_controls)
    opening = open_report(request, corpus, loaded.remedies, workspace_for(request, corpus))
    with tempfile.TemporaryDirectory(dir=folder) as name:
        for stem, width in {"histogram": WIDTH, "narrow": NARROW}.items():
            with DRAWING:
                save(first_figure(opening, width), [Path(name, f"{stem}.png")])
        html = render_opening(opening, Path(name), Audience(wording, has_terminal=False))
    return Headline(opening, html, wording.texts)


@dataclass(frozen=True)
class Report:
    """The report's page, which names controls, and an archive that has its other files too."""

    page: Path
    archive: Path


def full_report(opening: Opening, folder: Path, progress: Progress) -> Report:
    """Write the report's folder, with a zip archive beside it."""
    own, audience = Path(tempfile.mkdtemp(dir=folder)), Audience(as_controls, has_terminal=False)
    work = Workspace(opening.corpus.scores, opening.settings, opening.analyses)
    with start(work, default_jobs()) as started:
        page = write_report(opening, started, own / "report", audience, progress).page
    return Report(page, Path(shutil.make_archive(str(own / "report"), "zip", own, "report")))


@dataclass(frozen=True, kw_only=True)
class ShrunkenTable:
    """The file that `shrink` writes, and what it says."""

    path: Path
    summary: str
    notes: list[Note]
    synthetic: bool
    command: str


def shrunken_table(loaded: Loaded, prior: str, folder: Path) -> ShrunkenTable:
    """Shrink each row of the user's table. If `prior` is empty, the signs choose the class."""
    reader = {k: v for k, v in loaded.request.reader.items() if k not in ("by", "trend")}
    request = replace(loaded.request, reader=reader, priors=(prior,) if prior else ())
    table, name = read_table(request.source, reader), str(request.source)
    try:
        added = added_columns(
            table, loaded.corpus, name, request.settings, prior or None, as_controls
        )
    except ClassRejected as rejection:
        raise InputError(failures.rejected(rejection, name)) from None
    path = Path(tempfile.mkdtemp(dir=folder), "shrunken.csv")
    write_table(table, added, path)
    return ShrunkenTable(
        path=path,
        summary=added.summary,
        notes=[note for note in added.notes if note not in loaded.corpus.notes],
        synthetic=added.synthetic,
        command=command_line(["shrink", as_file(name), *request.words(), "-o", path.name]),
    )
