"""The work of the second tab, which it shares with `interpret`. It runs in the background."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from selective_eb.errors import BoundsRejected, ClassRejected, InputError
from selective_eb.estimands.ranges import LARGEST_Z
from selective_eb_reader.files.kept import KeptFile
from selective_eb_tools.app import failures
from selective_eb_tools.app.sources import require_text
from selective_eb_tools.app.wording import KeptWording, corpus_label
from selective_eb_tools.app.work import Loaded, read
from selective_eb_tools.cli.console import tell
from selective_eb_tools.corpora.download import download
from selective_eb_tools.corpora.fields import READABLE
from selective_eb_tools.corpora.named import cache_folder
from selective_eb_tools.figures.forest import MOST_DRAWN, forest
from selective_eb_tools.figures.style import DRAWING, save
from selective_eb_tools.one_result import text as answer_text
from selective_eb_tools.one_result.interpretation import NoAnswer, interpret
from selective_eb_tools.one_result.queries import from_text
from selective_eb_tools.one_result.words import conclusion
from selective_eb_tools.report.page import embedded
from selective_eb_tools.request import Request
from selective_eb_tools.wording.flags import as_words, command_line, in_all_text

_MOST_RESULTS = 200  # the tab answers for a few in a second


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


def answer(
    text: str, scale: str | None, request: Request, name_options: Callable[[str], str], folder: Path
) -> Answer:
    """Answer for one result or an abstract, from a table of the user's or a named corpus."""
    require_text(text)
    text = text.strip()
    queries, skipped = from_text(text, scale)
    if len(queries) > _MOST_RESULTS:
        raise InputError(
            f"The text has {len(queries):,} results, and this tab takes {_MOST_RESULTS}. Paste "
            "one abstract here, or analyse them all as a literature in the first tab."
        )
    loaded = _literature(request)
    rejections: list[ClassRejected] = []
    try:
        found = interpret(queries, skipped, loaded.corpus, request, rejections.append)
    except NoAnswer:
        raise InputError(_why_no_answer(loaded, rejections)) from None

    wording, picture = KeptWording(name_options), ""
    if len(found.results) <= MOST_DRAWN:
        with DRAWING:
            save(forest(found), [folder / "forest.png"])
        picture = embedded(folder / "forest.png")
    words = ["interpret", "--corpus", str(request.source), *request.words()]
    words += as_words({"result_scale": scale} if scale else {})
    return Answer(
        conclusion=conclusion(found),
        premise=answer_text.premise(found),
        skipped=in_all_text(answer_text.skipped_lines(found), wording),
        paragraphs=in_all_text(answer_text.paragraphs(found), wording),
        footer=tuple(in_all_text(answer_text.footer(found), wording)),
        messages=wording.texts,
        picture=picture,
        synthetic=found.synthetic,
        command=command_line([*words, "--", text] if text.startswith("-") else [*words, text]),
    )


def _name(source: KeptFile | str) -> str:
    return source.name if isinstance(source, KeptFile) else f"“{corpus_label(source)}”"


def _literature(request: Request) -> Loaded:
    """Read the user's table or a named corpus, and check that it has results to learn from."""
    source = request.source
    if isinstance(source, KeptFile):
        try:
            loaded = read(request)
        except InputError:  # its advice is about the controls of the first tab
            raise InputError(failures.UNREAD_TABLE) from None
    else:
        _download(source)
        loaded = read(request)
    scores, selection = loaded.corpus.scores, request.settings.selection
    if selection.inside(scores).n == 0:
        raise InputError(failures.too_weak(_name(source), scores.n, selection))
    return loaded


def _download(name: str) -> None:
    """Download a named corpus if need be. Left to `read`, a failure would advise on a command."""
    if name not in READABLE:
        return
    pinned = READABLE[name].source
    path = cache_folder() / pinned.file
    if not path.exists():
        try:
            download(pinned.changed(), path, f"You can also put that file at {path}.", tell)
        except InputError as error:
            raise InputError(failures.not_downloaded(_name(name), str(error))) from None


def _why_no_answer(loaded: Loaded, rejections: list[ClassRejected]) -> str:
    if not rejections:
        return f"Every result in the text has |z| above {LARGEST_Z:g}. Check the numbers."
    rejection = rejections[0]
    text = failures.rejected(rejection, _name(loaded.request.source))
    if rejection.wider or isinstance(rejection, BoundsRejected):
        return text  # it names the remedy already
    return f"{text} {loaded.remedies.advice([rejection.prior], failures.class_name)}"
