"""Steps that several commands share."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from selective_eb.errors import InputError
from selective_eb.model.selection import Selection
from selective_eb.notes import Note
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.account import Corpus, total
from selective_eb_tools.cli.console import tell
from selective_eb_tools.corpora.read import read_any
from selective_eb_tools.corpora.remedies import Remedies
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.ownership import is_row_list, require_replaceable
from selective_eb_tools.output.records import as_csv
from selective_eb_tools.request import Request
from selective_eb_tools.wording.account import ROW_LIST, account, brief, row_list
from selective_eb_tools.wording.flags import in_all_text


def load(request: Request, list_to: str | None) -> tuple[Corpus, Remedies]:
    """Read the source, write any list of rows, and prepare the advice for a class that misfits."""

    def read(options: Mapping[str, Any]) -> Corpus:
        given = {name: value for name, value in options.items() if value}
        return read_any(request.source, given, request.medline_draw, tell)

    if list_to:
        if Path(list_to).resolve() == Path(request.source).resolve():
            raise InputError(f"--row-list would overwrite {request.source}. Name another file.")
        require_replaceable(Path(list_to), is_row_list, "--row-list")
    corpus = read(request.reader)
    if list_to:
        write_text(list_to, as_csv(in_all_text(row_list(corpus)), ROW_LIST))
    return corpus, Remedies(corpus, request.settings, request.reader, read)


def tell_account(corpus: Corpus, selection: Selection, lists_rows: bool) -> None:
    """Say how the corpus was read, and what became of its rows."""
    if corpus.synthetic:
        tell(SYNTHETIC_NOTICE)
    for line in [*corpus.notes, *corpus.examples]:
        tell(line)
    for entry in brief(account(corpus, selection)):
        detail = f" ({entry.detail})" if entry.details else ""
        tell(f"{entry.count:>12,}  {entry.label}{detail}")
    if corpus.unusable and not lists_rows:
        tell("--row-list FILE lists every unusable or doubtful row.")


def tell_reading(corpus: Corpus) -> None:
    """Say in a few lines how the corpus was read, after an answer that rests on it."""
    tell(
        f"The corpus has {corpus.rows_read:,} rows, {total(corpus.unusable):,} of them unusable. "
        "It was read as in"
    )
    important = [note for note in corpus.notes if note.is_warning]
    for line in [*corpus.examples[:2], *important]:
        tell(f"  {line}")


def about_notes(corpus: Corpus) -> list[Note]:
    """Say what a named corpus is a sample of. A file gets no note."""
    return [Note("about-corpus", f"{corpus.source}. {corpus.about}")] if corpus.about else []
