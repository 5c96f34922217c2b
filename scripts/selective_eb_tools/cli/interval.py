"""`selective-eb interval`: intervals for one estimand."""

import math
from argparse import Namespace
from collections.abc import Sequence

from selective_eb.estimands.base import check_argument
from selective_eb.estimands.catalogue import argument_of, as_estimand
from selective_eb.notes import Note
from selective_eb_reader.account import Corpus
from selective_eb_reader.text import printable
from selective_eb_tools.cli.console import ALL_REJECTED, tell
from selective_eb_tools.cli.shared import analyses, load, tell_account
from selective_eb_tools.cli.tables import as_table
from selective_eb_tools.output.records import (
    SYNTHETIC_NOTICE,
    Record,
    answered,
    as_csv,
    as_json,
    notes_of,
    unanswered,
    with_notes,
)
from selective_eb_tools.output.words import UNSTABLE
from selective_eb_tools.summaries.curves import stretch_midpoints
from selective_eb_tools.summaries.settings import PER_GROUP

_ALWAYS_SHOWN = ("estimand", "at", "prior", "method", "level", "lower", "upper", "n", "estimate")
_SHOWN_IF_SET = ("stretch", "size", "carry_over", "studies", "effective_n", "group")


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    _check_arguments(args)
    corpus, remedies = load(args.file, args, args.reader)
    tell_account(corpus, args)
    rows = _compute(corpus, args)
    for reason in dict.fromkeys(map(_reason, unanswered(rows))):
        tell(reason)
    if not corpus.groups:
        for prior in dict.fromkeys(row["prior"] for row in unanswered(rows)):
            tell(remedies.advice(prior))
        rows = answered(rows)  # among groups, an empty row is part of the comparison
    if not answered(rows):
        return ALL_REJECTED
    _print(rows, corpus, args.format)
    return 0


def _check_arguments(args: Namespace) -> None:
    """Report bad arguments before a large file is read."""
    if args.at or args.estimand != "publication":  # which defaults to every stretch
        for at in args.at or [None]:
            check_argument(args.estimand, argument_of(args.estimand), at)
    if args.size is not None or args.carry_over is not None:
        as_estimand(args.estimand, args.size, args.carry_over)


def _compute(corpus: Corpus, args: Namespace) -> list[Record]:
    settings, points = args.settings, args.at or [None]
    if args.estimand == "publication" and not args.at:
        points = stretch_midpoints(corpus.scores, settings.selection) or [0.0]
    if args.estimand in ("omega1", "odr"):  # the same under every class
        args.prior = args.prior[:1]
    options = {"size": args.size, "carry_over": args.carry_over}
    if corpus.groups:
        return list(
            settings.by_group(corpus.groups, args.prior, {args.estimand: points}, **options)
        )
    return [
        row
        for inference in analyses(corpus, args).values()
        for row in settings.records(inference, args.estimand, points, **options)
    ]


def _reason(row: Record) -> str:
    if "group" in row:
        return f"{printable(row['group'])}: {row['note']}"
    return str(row["note"])


def _print(rows: Sequence[Record], corpus: Corpus, output_format: str) -> None:
    general = []
    if corpus.about:
        general.append(Note("about-corpus", f"{corpus.source}. {corpus.about}"))
    if corpus.groups:
        general.append(PER_GROUP)
    notes = [_with_groups(note, answered(rows)) for note in notes_of(answered(rows))] + general
    if any(row["estimate"] is not None for row in rows):
        tell(UNSTABLE)
    if output_format == "table":
        if corpus.synthetic:
            print(SYNTHETIC_NOTICE)
        print("\n".join([*_table(rows), *notes]))
        return
    for note in notes:
        tell(note)
    rows = [with_notes(row, general) for row in rows]
    print(as_csv(rows) if output_format == "csv" else as_json(rows), end="")


def _with_groups(note: Note, rows: Sequence[Record]) -> str:
    """Name the groups that a note is about, unless it is about all of them."""
    concerned = dict.fromkeys(row.get("group", "") for row in rows if note in row["note"].parts)
    if len(concerned) == len({row.get("group", "") for row in rows}):
        return note
    return f"For {printable(', '.join(concerned))}: {note}"


def _table(rows: Sequence[Record]) -> list[str]:
    columns = list(_ALWAYS_SHOWN)
    columns += [name for name in _SHOWN_IF_SET if any(row.get(name) is not None for row in rows)]
    if any(row["selection_ratio"] != 1 for row in rows):
        columns.append("selection_ratio")
    return as_table([columns, *([_cell(name, row[name]) for name in columns] for row in rows)])


def _cell(column: str, value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if column in ("lower", "upper", "estimate"):
        return f"{value:#.4g}"
    if column == "effective_n":
        return f"{value:.0f}"
    return f"{value:g}" if isinstance(value, float) else str(value)
