"""`selective-eb shrink`: the user's table, with a shrunken estimate and its range in each row."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from selective_eb.errors import ClassRejected, InputError
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.account import Corpus
from selective_eb_reader.rows import errors_naming
from selective_eb_tools.cli.console import ALL_REJECTED, tell
from selective_eb_tools.cli.shared import about_notes, load, tell_account, tell_reading
from selective_eb_tools.corpora.read import is_named
from selective_eb_tools.corpora.remedies import Remedies
from selective_eb_tools.output.ownership import require_replaceable
from selective_eb_tools.request import Request
from selective_eb_tools.shrinking.columns import added_columns
from selective_eb_tools.shrinking.file import is_shrunken_table, write_table
from selective_eb_tools.shrinking.shrink import for_another_corpus
from selective_eb_tools.shrinking.table import read_table
from selective_eb_tools.wording.flags import as_flags


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    output, request = Path(args.output), args.request
    if len(request.priors) > 1:
        raise InputError("The table has room for one prior class. Give --prior one name.")
    require_replaceable(output, is_shrunken_table, "shrink")
    table = read_table(args.file, request.reader)
    if args.corpus is None:
        corpus, remedies = load(replace(request, reader=table.options), list_to=None)
        tell_account(corpus, request.settings.selection, lists_rows=True)
    else:
        for line in [*table.notes, *table.examples]:
            tell(line)
        request = replace(request, source=args.corpus, reader=for_another_corpus(request.reader))
        corpus, remedies = _load_other_corpus(request)
        if not is_named(args.corpus):
            tell_reading(corpus)

    name, prior = Path(str(request.source)).name, next(iter(request.priors), None)
    try:
        with errors_naming(args.file):
            added = added_columns(table, corpus, name, request.settings, prior, as_flags)
    except ClassRejected as rejection:
        tell(f"{rejection} {remedies.advice([rejection.prior])}")
        return ALL_REJECTED
    write_table(table, added, output)
    if added.synthetic:
        tell(SYNTHETIC_NOTICE)
    tell(added.summary)
    for note in [*about_notes(corpus), *added.notes]:
        if note not in corpus.notes:
            tell(note)
    print(output)
    return 0


def _load_other_corpus(request: Request) -> tuple[Corpus, Remedies]:
    try:
        return load(request, list_to=None)
    except InputError as error:
        if is_named(request.source) or not Path(request.source).exists():
            raise
        raise InputError(
            f"{error} But here the flags describe the table, and not --corpus. So give the "
            "corpus's columns usual names, such as z, or estimate and se."
        ) from None
