"""The commands' own steps, as the page needs them. All but `warm_up` run in the background."""

import shutil
import tempfile
from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any

from selective_eb.errors import InputError
from selective_eb_reader.account import Corpus
from selective_eb_tools.app.sources import GivenFile, require_text
from selective_eb_tools.app.wording import as_controls
from selective_eb_tools.cli import answer_text, options, report
from selective_eb_tools.cli.interpret import NoAnswer, interpreted
from selective_eb_tools.cli.queries import from_text
from selective_eb_tools.corpora.read import read_any
from selective_eb_tools.figures.font import plain_family
from selective_eb_tools.figures.forest import MOST_DRAWN, forest
from selective_eb_tools.figures.style import DRAWING, NARROW, WIDTH, save
from selective_eb_tools.output.answer_words import conclusion
from selective_eb_tools.output.flags import command_line, in_all_text
from selective_eb_tools.report.findings import Findings
from selective_eb_tools.report.first_figure import first_figure
from selective_eb_tools.report.folder import Progress
from selective_eb_tools.report.page import embedded, render, render_opening
from selective_eb_tools.summaries.remedies import Remedies

_MOST_RESULTS = 200  # in the second tab, which answers for a few in a second


def warm_up() -> None:
    """Load now what the first analysis would otherwise have to wait for."""
    import_module("selective_eb.solvers.npmle")
    plain_family()


@dataclass
class _Wording:
    """Names options by their controls, and keeps the texts, whose advice can become buttons."""

    texts: list[str] = field(default_factory=list)

    def __call__(self, text: str) -> str:
        self.texts.append(text)
        return as_controls(text)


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
    return Loaded(args, *_load(source, args))


def _load(source: GivenFile | str, args: Namespace) -> tuple[Corpus, Remedies]:
    def read_with(flags: Mapping[str, Any]) -> Corpus:
        given = {name: value for name, value in flags.items() if value}
        return _corpus(source, **given | {"where": tuple(given.get("where", ()))})

    corpus = read_with(args.reader)
    return corpus, Remedies(corpus, args.settings, args.reader, read_with)


@lru_cache(maxsize=4)
def _corpus(source: GivenFile | str, **options: Any) -> Corpus:
    """Read a source. A changed assumption, or another text, needs no new reading."""
    return read_any(source, options)


@dataclass(frozen=True)
class Headline:
    """The report's opening, with the messages in it."""

    findings: Findings
    html: str
    messages: list[str]


def headline(loaded: Loaded, folder: Path) -> Headline:
    """Work out the report's opening."""
    findings, wording = report.opening(loaded.corpus, loaded.remedies, loaded.args), _Wording()
    with tempfile.TemporaryDirectory(dir=folder) as name:
        for stem, width in {"histogram": WIDTH, "narrow": NARROW}.items():
            with DRAWING:
                save(first_figure(findings, width), [Path(name, f"{stem}.png")])
        return Headline(findings, render_opening(findings, Path(name), wording), wording.texts)


@dataclass(frozen=True)
class Report:
    """The command's own files, and the page as the app shows it, which names controls."""

    page: Path
    archive: Path
    html: str


def full_report(findings: Findings, folder: Path, progress: Progress) -> Report:
    """Write the report's folder, with a zip archive beside it."""
    own = Path(tempfile.mkdtemp(dir=folder))
    page = report.write(findings, own / "report", None, progress)
    archive = shutil.make_archive(str(own / "report"), "zip", own, "report")
    return Report(page, Path(archive), render(findings, page.parent, as_controls))


@dataclass(frozen=True, kw_only=True)
class Answer:
    """What `interpret` says, in the pieces that the page lays out."""

    conclusion: str
    premise: str
    skipped: list[str]
    paragraphs: list[list[str]]
    footer: tuple[str, list[str], list[str]]
    messages: list[str]
    picture: str
    synthetic: bool
    command: str


def answer(text: str, source: GivenFile | str, flags: Sequence[str], folder: Path) -> Answer:
    """Answer for one result or an abstract, from a table of the user's or a named corpus."""
    require_text(text)
    text = text.strip()
    words = ["interpret", "--corpus", str(source), *flags]
    words += ["--", text] if text.startswith("-") else [text]
    args = options.parse(words)
    queries, skipped = from_text(text, args.result_scale)
    if len(queries) > _MOST_RESULTS:
        raise InputError(
            f"The text has {len(queries):,} results, and this tab takes {_MOST_RESULTS}. Paste "
            "one abstract here, or analyse them all as a literature in the first tab."
        )
    rejections: list[str] = []
    try:
        found = interpreted(queries, skipped, *_load(source, args), args, rejections.append)
    except NoAnswer:
        raise InputError(" ".join(rejections)) from None

    wording, picture, assumptions = _Wording(), "", args.settings.assumptions
    results, basis = in_all_text(found, wording)
    if len(results) <= MOST_DRAWN:
        with DRAWING:
            save(forest(results, basis), [folder / "forest.png"])
        picture = embedded(folder / "forest.png")
    return Answer(
        conclusion=conclusion(results, len(skipped)),
        premise=answer_text.premise(results, assumptions),
        skipped=in_all_text(answer_text.skipped_lines(results, basis), wording),
        paragraphs=answer_text.paragraphs(results),
        footer=answer_text.footer(results, basis, assumptions),
        messages=wording.texts,
        picture=picture,
        synthetic=basis["synthetic"],
        command=command_line(words),
    )
