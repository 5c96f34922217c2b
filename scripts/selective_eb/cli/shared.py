"""What the commands do alike."""

from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from selective_eb.cli.console import tell
from selective_eb.corpora.named import ABOUT, named_corpus
from selective_eb.errors import InputError
from selective_eb.inference import Inference
from selective_eb.output.files import write_text
from selective_eb.output.records import SYNTHETIC_NOTICE, as_csv
from selective_eb.reading.account import ROW_LIST, Corpus, account, brief, row_list
from selective_eb.reading.corpus import read
from selective_eb.summaries.remedies import Remedies


def is_named(source: str) -> bool:
    return source in ABOUT and not Path(source).is_file()


def load(source: str, args: Namespace, flags: Mapping[str, Any]) -> tuple[Corpus, Remedies]:
    """A file or a named corpus."""
    named = is_named(source)

    def under(options: Mapping[str, Any]) -> Corpus:
        given = {name: value for name, value in options.items() if value}
        return (
            named_corpus(source, given, args.medline_draw, tell) if named else read(source, **given)
        )

    corpus = under(flags)
    if args.row_list:
        if Path(args.row_list).resolve() == Path(source).resolve():
            raise InputError(f"--row-list would overwrite {source}. Name another file.")
        write_text(args.row_list, as_csv(row_list(corpus), ROW_LIST))
    return corpus, Remedies(corpus, args.settings, flags, under)


def tell_account(corpus: Corpus, args: Namespace) -> None:
    for note in [*[SYNTHETIC_NOTICE] * corpus.synthetic, *corpus.notes, *corpus.examples]:
        tell(note)
    for entry in brief(account(corpus, args.settings.selection)):
        tell(f"{entry.count:>12,}  {entry.label}" + f" ({entry.detail})" * bool(entry.detail))
    if corpus.unusable and args.command != "report" and not args.row_list:
        tell("--row-list FILE lists every row that is unusable or noted.")


def tell_reading(corpus: Corpus) -> None:
    """In a few lines, after an answer that rests on the corpus."""
    lost = sum(rows.count for rows in corpus.unusable.values())
    tell(f"The corpus has {corpus.rows_read:,} rows, {lost:,} of them unusable. It was read as in")
    for line in [
        *corpus.examples[:2],
        *(n for n in corpus.notes if n.startswith(("Warning", "Every row"))),
    ]:
        tell(f"  {line}")


def analyses(corpus: Corpus, args: Namespace) -> dict[str, Inference]:
    try:
        return {prior: args.settings.inference(corpus.scores, prior) for prior in args.prior}
    except InputError as error:
        raise InputError(f"{corpus.source}: {error}") from None
