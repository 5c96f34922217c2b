"""Steps that several commands share."""

from argparse import Namespace
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from selective_eb.analysis import Analysis
from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.account import Corpus, total
from selective_eb_tools.cli.console import tell
from selective_eb_tools.corpora.read import read_any
from selective_eb_tools.output.account import ROW_LIST, account, brief, row_list
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.flags import in_all_text
from selective_eb_tools.output.records import as_csv
from selective_eb_tools.summaries.remedies import Remedies


def read_with(source: str, args: Namespace, flags: Mapping[str, Any]) -> Corpus:
    """Read a file or a named corpus with the reader's `flags`."""
    given = {name: value for name, value in flags.items() if value}
    return read_any(source, given, args.medline_draw, tell)


def load(source: str, args: Namespace, flags: Mapping[str, Any]) -> tuple[Corpus, Remedies]:
    """Read a source, write any list of rows, and prepare the advice for a class that misfits."""
    corpus = read_with(source, args, flags)
    if args.row_list:
        if Path(args.row_list).resolve() == Path(source).resolve():
            raise InputError(f"--row-list would overwrite {source}. Name another file.")
        write_text(args.row_list, as_csv(in_all_text(row_list(corpus)), ROW_LIST))
    return corpus, Remedies(corpus, args.settings, flags, partial(read_with, source, args))


def tell_account(corpus: Corpus, args: Namespace) -> None:
    """Say how the corpus was read, and what became of its rows."""
    if corpus.synthetic:
        tell(SYNTHETIC_NOTICE)
    for line in [*corpus.notes, *corpus.examples]:
        tell(line)
    for entry in brief(account(corpus, args.settings.selection)):
        detail = f" ({entry.detail})" if entry.details else ""
        tell(f"{entry.count:>12,}  {entry.label}{detail}")
    if corpus.unusable and args.command != "report" and not args.row_list:
        tell("--row-list FILE lists every row that is unusable or noted.")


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


def analyses(corpus: Corpus, args: Namespace) -> dict[str, Analysis]:
    """Set up an analysis under each class that was asked for."""
    try:
        return {prior: args.settings.analysis(corpus.scores, prior) for prior in args.prior}
    except InputError as error:
        raise InputError(f"{corpus.source}: {error}") from None
