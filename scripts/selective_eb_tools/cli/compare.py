"""`selective-eb compare`: whether significant results are stronger in one group, or later."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from selective_eb.notes import Note
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.rows import errors_naming
from selective_eb_reader.text import printable
from selective_eb_tools.cli.console import tell
from selective_eb_tools.cli.shared import about_notes, load, tell_account
from selective_eb_tools.comparison import words
from selective_eb_tools.comparison.compare import require_comparable
from selective_eb_tools.comparison.result import Comparison, comparison_records, notes_on
from selective_eb_tools.comparison.strength import between_groups, over_time
from selective_eb_tools.output.records import as_csv, as_json
from selective_eb_tools.wording.flags import as_flags, in_all_text
from selective_eb_tools.wording.tables import as_table


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    require_comparable(args.reader)
    settings, (corpus, _) = args.request.settings, load(args.request, args.row_list)
    if corpus.pooled:  # so that the account describes what is compared: every row
        notes = tuple(note for note in corpus.notes if note.kind != "rows-left-out")
        corpus = replace(corpus, scores=corpus.pooled(), repeated=0, notes=notes)
    tell_account(corpus, settings.selection, bool(args.row_list))
    comparison, about = over_time if args.trend else between_groups, about_notes(corpus)
    with errors_naming(corpus.source):
        pairs = comparison(corpus, settings.selection, settings.level)
    if args.format == "table":
        _print_table(pairs, bool(args.trend), about)
        return 0
    for note in notes_on(pairs) + about:
        tell(note)
    rows = in_all_text(comparison_records(pairs, *about))
    print(as_csv(rows) if args.format == "csv" else as_json(rows), end="")
    return 0


def _print_table(pairs: Sequence[Comparison], is_trend: bool, about: list[Note]) -> None:
    shown, selection_note = words.shortlist(pairs)
    shares = ["estimate", "lower", "upper"]
    if any(pair.lower_as_ties is not None for pair in shown):
        shares += ["lower_as_ties", "upper_as_ties"]
    cells = [["first", "second", *shares, "n", "studies", "level"]]
    for pair in shown:
        values = [getattr(pair, name) for name in shares]
        numbers = ["" if value is None else f"{value:.4f}" for value in values]
        sizes = [str(pair.n), str(pair.studies), str(pair.level)]
        cells.append([pair.first[:40], pair.second[:40], *numbers, *sizes])
    lines = [SYNTHETIC_NOTICE] if pairs[0].synthetic else []
    lines.append(printable(words.heading(pairs, is_trend)))
    if selection_note:
        lines.append(f"{selection_note} --format csv gives them all.")
    print("\n".join([*lines, *as_table(cells), *map(as_flags, notes_on(shown) + about)]))
