"""`selective-eb interval`."""

import math
from argparse import Namespace
from collections.abc import Sequence

from selective_eb.cli.console import ALL_REJECTED, tell
from selective_eb.cli.shared import analyses, load, tell_account
from selective_eb.methods.ours.publication import middles
from selective_eb.model.estimands import argument_of, as_estimand, check_argument
from selective_eb.output.records import (
    SYNTHETIC_NOTICE,
    Record,
    as_csv,
    as_json,
    as_table,
    printable,
)
from selective_eb.output.words import UNSTABLE
from selective_eb.summaries.settings import PER_GROUP

_SHOWN = ("estimand", "at", "prior", "method", "level", "lower", "upper", "n", "estimate")
_IF_GIVEN = ("stretch", "size", "carry_over", "studies", "effective_n", "group")


def main(args: Namespace) -> int:
    points, settings = args.at or [None], args.settings
    every_stretch = args.estimand == "publication" and not args.at
    for at in () if every_stretch else points:
        check_argument(args.estimand, argument_of(args.estimand), at)
    repeat = {"size": args.size, "carry_over": args.carry_over}
    if set(repeat.values()) != {None}:
        as_estimand(args.estimand, **repeat)
    if args.estimand in ("omega1", "odr"):  # the same under every class
        args.prior = args.prior[:1]
    corpus, remedies = load(args.file, args, args.reader)
    tell_account(corpus, args)
    if every_stretch:
        points = middles(corpus.scores, settings.selection) or [0.0]

    if corpus.groups:
        rows = settings.by_group(corpus.groups, args.prior, {args.estimand: points}, **repeat)
    else:
        rows = [
            row
            for analysis in analyses(corpus, args).values()
            for row in settings.records(analysis, args.estimand, points, **repeat)
        ]
    answered = [row for row in rows if not math.isnan(row["lower"])]
    for why in dict.fromkeys(_why(row) for row in rows if math.isnan(row["lower"])):
        tell(why)
    for prior in dict.fromkeys(row["prior"] for row in rows if math.isnan(row["lower"])):
        if not corpus.groups:
            tell(remedies.advice(prior))
    if not answered:
        return ALL_REJECTED
    general = [f"{corpus.source}. {corpus.about}"] * bool(corpus.about) + [PER_GROUP] * bool(
        corpus.groups
    )
    notes = [*dict.fromkeys(row["note"] for row in answered if row["note"]), *general]
    rows = rows if corpus.groups else answered  # a group's gap is part of the comparison
    if any(row["estimate"] is not None for row in rows):
        tell(UNSTABLE)
    if args.format == "table":
        print("\n".join([SYNTHETIC_NOTICE] * corpus.synthetic + _table(rows) + notes))
        return 0
    for note in notes:
        tell(note)
    rows = [row | {"note": " ".join([row["note"], *general]).strip()} for row in rows]
    print((as_csv if args.format == "csv" else as_json)(rows), end="")
    return 0


def _why(row: Record) -> str:
    return printable(f"{row['group']}: " if "group" in row else "") + str(row["note"])


def _table(records: Sequence[Record]) -> list[str]:
    def cell(column: str, value: object) -> str:
        if value is None or value != value:
            return ""
        if column in ("lower", "upper", "estimate"):
            return f"{value:#.4g}"
        return format(
            value, ".0f" if column == "effective_n" else "g" if isinstance(value, float) else ""
        )

    shown = [*_SHOWN, *(c for c in _IF_GIVEN if any(row.get(c) is not None for row in records))]
    shown += ["selection_ratio"] * any(row["selection_ratio"] != 1 for row in records)
    return as_table([shown, *([cell(column, row[column]) for column in shown] for row in records)])
