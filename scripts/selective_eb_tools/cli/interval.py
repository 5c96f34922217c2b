"""`selective-eb interval`: intervals for chosen estimands."""

import math
from argparse import Namespace
from collections.abc import Sequence
from typing import TypeAlias

from selective_eb.errors import InputError
from selective_eb.estimands.base import check_argument
from selective_eb.estimands.catalogue import argument_of, as_estimand
from selective_eb.notes import Note
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.account import Corpus
from selective_eb_reader.text import printable
from selective_eb_tools.cli.console import ALL_REJECTED, tell
from selective_eb_tools.cli.shared import about_notes, analyses, load, tell_account
from selective_eb_tools.cli.tables import as_table
from selective_eb_tools.output.flags import as_flags, in_all_text
from selective_eb_tools.output.records import (
    REJECTED,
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
from selective_eb_tools.summaries.rows import (
    PER_GROUP,
    Points,
    group_rows,
    interval_rows,
    unavailable_rows,
)

Request: TypeAlias = tuple[str, Points | None, dict[str, float]]  # an estimand and its arguments

_ALWAYS_SHOWN = ("estimand", "at", "prior", "method", "level", "lower", "upper", "n", "estimate")
_SHOWN_IF_SET = ("stretch", "size", "carry_over", "studies", "effective_n", "group")


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    requests = _requests(args)  # before a large file is read
    corpus, remedies = load(args.file, args, args.reader)
    tell_account(corpus, args)
    rows = _compute(corpus, requests, args)
    for reason in dict.fromkeys(map(_reason, unanswered(rows))):
        tell(reason)
    if not corpus.groups:
        for prior in dict.fromkeys(row["prior"] for row in rows if row["status"] == REJECTED):
            tell(remedies.advice(prior))
        rows = answered(rows)  # among groups, an empty row is part of the comparison
    if not answered(rows):
        return ALL_REJECTED
    _print(rows, corpus, args.format)
    return 0


def _requests(args: Namespace) -> list[Request]:
    """Give --at, --size and --carry-over to the estimands that take them, and check them."""
    takers = {
        "at": [name for name in args.estimand if argument_of(name)],
        "size": [name for name in args.estimand if name == "replication"],
        "carry_over": [name for name in args.estimand if name in ("replication", "err")],
    }
    requests = []
    for name in args.estimand:
        # An argument that no estimand takes goes to all, which then say what is wrong with it.
        given = {
            key: getattr(args, key) for key in takers if name in takers[key] or not takers[key]
        }
        points, options = given.pop("at", None), {k: v for k, v in given.items() if v is not None}
        if points or name != "publication":  # which defaults to every stretch
            for at in points or [None]:
                check_argument(name, argument_of(name), at)
        if options:
            as_estimand(name, **options)
        requests.append((name, points, options))
    return requests


def _compute(corpus: Corpus, requests: Sequence[Request], args: Namespace) -> list[Record]:
    settings, rows = args.settings, []
    by_class = {} if corpus.groups else analyses(corpus, args)
    for name, points, options in requests:
        if name == "publication" and not points:
            points = stretch_midpoints(corpus.scores, settings.selection) or [0.0]
        points = points or [None]
        priors = args.prior[:1] if name in ("omega1", "odr") else args.prior  # they need no class
        if corpus.groups:
            rows += group_rows(corpus.groups, priors, settings, {name: points}, **options)
            continue
        for prior in priors:
            try:
                rows += interval_rows(by_class[prior], settings, name, points, **options)
            except InputError as error:
                if len(requests) == 1:
                    raise
                rows += unavailable_rows(corpus.scores, prior, settings, name, points, error)
    return rows


def _reason(row: Record) -> str:
    if "group" in row:
        return f"{printable(row['group'])}: {row['note']}"
    return str(row["note"])


def _print(rows: Sequence[Record], corpus: Corpus, output_format: str) -> None:
    general = about_notes(corpus)
    if corpus.groups:
        general.append(PER_GROUP)
    notes = [_with_groups(note, answered(rows)) for note in notes_of(answered(rows))] + general
    if any(row["estimate"] is not None for row in rows):
        tell(UNSTABLE)
    if output_format == "table":
        if corpus.synthetic:
            print(SYNTHETIC_NOTICE)
        print("\n".join([*_table(rows), *map(as_flags, notes)]))
        return
    for note in notes:
        tell(note)
    rows = in_all_text([with_notes(row, general) for row in rows])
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
