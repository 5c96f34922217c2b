"""`selective-eb compare`: whether significant results are stronger in one group, or later."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from selective_eb.errors import InputError
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.text import printable
from selective_eb_tools.cli.console import tell
from selective_eb_tools.cli.shared import about_notes, load, tell_account
from selective_eb_tools.cli.tables import as_table
from selective_eb_tools.comparison import words
from selective_eb_tools.comparison.compare import require_comparable
from selective_eb_tools.comparison.strength import between_groups, over_time
from selective_eb_tools.output.flags import as_flags, in_all_text
from selective_eb_tools.output.records import Record, as_csv, as_json, notes_of, with_notes


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    require_comparable(args.reader)
    corpus, _ = load(args.file, args, args.reader)
    if corpus.pooled:  # so that the account describes what is compared: every row
        notes = tuple(note for note in corpus.notes if note.kind != "rows-left-out")
        corpus = replace(corpus, scores=corpus.pooled(), repeated=0, notes=notes)
    tell_account(corpus, args)
    try:
        rows = (over_time if args.trend else between_groups)(
            corpus, args.settings.selection, args.level
        )
    except InputError as error:
        raise InputError(f"{corpus.source}: {error}") from None
    rows = [with_notes(row, about_notes(corpus)) for row in rows]
    if args.format == "table":
        _print_table(rows, bool(args.trend))
        return 0
    for note in notes_of(rows):
        tell(note)
    rows = in_all_text(rows)
    print(as_csv(rows) if args.format == "csv" else as_json(rows), end="")
    return 0


def _print_table(rows: Sequence[Record], is_trend: bool) -> None:
    shown, selection_note = words.shortlist(rows)
    shares = ["estimate", "lower", "upper"]
    if any(row["lower_as_ties"] is not None for row in shown):
        shares += ["lower_as_ties", "upper_as_ties"]
    cells = [["first", "second", *shares, "n", "studies", "level"]]
    for row in shown:
        numbers = ["" if row[name] is None else f"{row[name]:.4f}" for name in shares]
        sizes = [str(row[name]) for name in ("n", "studies", "level")]
        cells.append([row["first"][:40], row["second"][:40], *numbers, *sizes])
    lines = [SYNTHETIC_NOTICE] if rows[0]["synthetic"] else []
    lines.append(printable(words.heading(rows, is_trend)))
    if selection_note:
        lines.append(f"{selection_note} --format csv gives them all.")
    print("\n".join([*lines, *as_table(cells), *map(as_flags, notes_of(shown))]))
