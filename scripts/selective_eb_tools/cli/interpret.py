"""`selective-eb interpret`: how far to trust a result, given a corpus of results like it."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from selective_eb.errors import ClassRejected, InputError
from selective_eb_reader.files.encodings import as_utf8
from selective_eb_tools.cli.console import ALL_REJECTED, tell
from selective_eb_tools.cli.shared import load, tell_account, tell_reading
from selective_eb_tools.corpora.named import choices
from selective_eb_tools.corpora.read import is_named
from selective_eb_tools.one_result import layout, text
from selective_eb_tools.one_result.interpretation import Interpretation, NoAnswer, interpret
from selective_eb_tools.one_result.queries import from_table, from_text
from selective_eb_tools.output.ownership import is_figure, require_replaceable
from selective_eb_tools.output.records import as_csv, as_json
from selective_eb_tools.wording.flags import in_all_text

_FILE_NAME = re.compile(r"[^\n=<>%]{1,250}\.[A-Za-z][A-Za-z0-9]{1,7}")
_LONG_TABLE = 50  # rows
_FLAGS_GO_TO_CORPUS = (
    "As --corpus is a file, any flags that name columns describe that file. So the table of "
    "--results needs usual headings, such as z, or estimate and se. To give its scale, use "
    "--result-scale."
)


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    if args.corpus is None:
        raise InputError(
            "Choose a --corpus that your result could have come from. For a clinical result we "
            "recommend --corpus trials, which is broad and a small download. You can also give a "
            f"file of your own, or one of these:\n{choices()}"
        )
    if args.plot:
        require_replaceable(Path(args.plot), is_figure, "--plot")
    corpus_flags, table_flags = _divide_flags(args)
    if args.results is None:
        queries, skipped = from_text(_given_text(args.result), args.result_scale)
        synthetic = False
    elif args.result is None:
        with _explaining_flags(args.corpus):
            queries, skipped, synthetic = from_table(
                args.results, table_flags, args.result_scale, tell
            )
        if len(queries) > _LONG_TABLE:
            tell(
                f"Answering for {len(queries):,} rows, at a few per second. For a long table, "
                "the command `selective-eb shrink FILE -o OUT.csv` takes seconds, and keeps your "
                "other columns."
            )
    else:
        raise InputError("Give either RESULT or --results, not both.")
    request = replace(args.request, reader=corpus_flags)
    corpus, remedies = load(request, args.row_list)

    def tell_rejection(rejection: ClassRejected) -> None:
        tell(f"{rejection} {remedies.advice([rejection.prior])}")

    try:
        found = interpret(queries, skipped, corpus, request, tell_rejection)
    except NoAnswer:
        tell_account(corpus, request.settings.selection, bool(args.row_list))
        return ALL_REJECTED
    found = replace(found, synthetic=found.synthetic or synthetic)
    if args.plot:
        from selective_eb_tools.figures.forest import forest  # matplotlib is slow to load
        from selective_eb_tools.figures.style import save

        save(forest(found), [args.plot])
    _print(found, args.format, is_table=args.results is not None)
    if not is_named(args.corpus):
        sys.stdout.flush()
        tell_reading(corpus)
    return 0


def _given_text(argument: str | None) -> str:
    """Return the argument, or else what is on standard input."""
    if argument is None and sys.stdin.isatty():
        raise InputError(
            "Give a result or an abstract: as an argument, on standard input, or with "
            "--results FILE."
        )
    if argument is not None and argument != "-":
        if _FILE_NAME.fullmatch(argument):
            raise InputError(
                f"{argument!r} looks like the name of a file. For a table of results, put "
                "--results before the name. For an abstract, put < before it, or paste the text in "
                "quotation marks."
            )
        return argument
    raw = sys.stdin.buffer.read() if hasattr(sys.stdin, "buffer") else sys.stdin.read().encode()
    return as_utf8(raw, None, []).decode().strip()


def _divide_flags(args: Namespace) -> tuple[dict[str, Any], dict[str, Any]]:
    """Give the reader's flags to the corpus or, if that is a named one, to the table of results."""
    if args.results is None or not is_named(args.corpus):
        return args.reader, {}
    for_corpus = {k: v for k, v in args.reader.items() if k in ("seed", "per_study", "where")}
    return for_corpus, {k: v for k, v in args.reader.items() if k not in for_corpus}


@contextmanager
def _explaining_flags(corpus: str) -> Iterator[None]:
    """Add to an error about the table of results that its advice on flags would not work."""
    try:
        yield
    except InputError as error:
        if is_named(corpus):
            raise
        raise InputError(f"{error}\n{_FLAGS_GO_TO_CORPUS}") from None


def _print(found: Interpretation, output_format: str, is_table: bool) -> None:
    if output_format == "text":
        print(text.table(found) if is_table else text.sentences(found))
    elif output_format == "json":
        content = layout.for_json(found, is_list=is_table or len(found.results) > 1)
        print(as_json(in_all_text(content)), end="")
    else:
        for note in filter(None, [*found.notes, found.corpus.about, layout.assumption(found)]):
            tell(note)
        print(as_csv(in_all_text(layout.for_csv(found))), end="")
