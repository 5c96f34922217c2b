"""`selective-eb interval`."""

from argparse import Namespace
from collections.abc import Sequence

from selective_eb.cli.main import ALL_REJECTED, tell
from selective_eb.cli.shared import analyses, read_and_account
from selective_eb.errors import ClassRejected
from selective_eb.model.estimands import argument_of, check_argument
from selective_eb.output.records import SYNTHETIC_NOTICE, Record, as_csv, as_json, record
from selective_eb.results import Interval

_SHOWN = ("estimand", "at", "prior", "method", "level", "lower", "upper", "n")


def main(args: Namespace) -> int:
    points = args.at or [None]
    argument = argument_of(args.estimand)
    for at in points:
        check_argument(args.estimand, argument, at)
    corpus = read_and_account(args.file, args)

    found: list[Interval] = []
    for analysis in analyses(corpus, args).values():
        try:
            found += [
                analysis.interval(args.estimand, at, method=args.method, level=args.level)
                for at in points
            ]
        except ClassRejected as finding:
            tell(finding)
        if args.estimand == "omega1":  # the same under every class
            break
    if not found:
        return ALL_REJECTED
    for note in dict.fromkeys(note for interval in found for note in interval.notes):
        tell(note)
    records = [record(interval, args.selection, corpus.synthetic) for interval in found]
    print({"table": _as_table, "csv": as_csv, "json": as_json}[args.format](records), end="")
    return 0


def _as_table(records: Sequence[Record]) -> str:
    def cell(column: str, value: object) -> str:
        if column in ("lower", "upper"):
            return f"{value:#.4g}"
        return "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)

    rows = [_SHOWN, *([cell(column, row[column]) for column in _SHOWN] for row in records)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([SYNTHETIC_NOTICE] * records[0]["synthetic"] + lines) + "\n"
