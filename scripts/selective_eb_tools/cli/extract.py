"""`selective-eb extract`: list the results found in abstracts."""

from argparse import Namespace

from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.cells import cell_text
from selective_eb_reader.options import Options
from selective_eb_reader.rows import errors_naming, read_rows
from selective_eb_reader.sentences.measures import spelled
from selective_eb_tools.cli.console import tell
from selective_eb_tools.output.records import Record, as_csv, as_json
from selective_eb_tools.wording.flags import in_all_text
from selective_eb_tools.wording.tables import as_table

_SHOWN = (
    "study",
    "z",
    "measure",
    "estimate",
    "lower",
    "upper",
    "ci_level",
    "p",
    "quote",
    "warning",
)


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    with errors_naming(args.file):
        rows = read_rows(args.file, Options(**args.reader), use="all", prose_only=True)
    assert rows.statements is not None
    for note in rows.notes:
        tell(note)
    studies = zip(*(map(cell_text, column) for column in rows.study), strict=True)
    labels = {role: list(map(cell_text, column)) for role, column in rows.labels.items()}
    records: list[Record] = []
    for i, (study, found) in enumerate(zip(studies, rows.statements, strict=True)):
        lower, upper = found.limits or (None, None)
        records.append(
            {
                "study": " ".join(study),
                "z": found.z,
                "measure": spelled(found.measure),
                "estimate": found.estimate,
                "lower": lower,
                "upper": upper,
                "ci_level": found.level,
                "p": found.p,
                "quote": found.quote,
                "warning": "; ".join(found.doubts),
                **{role: cells[i] for role, cells in labels.items()},
                **({"synthetic": True} if rows.synthetic else {}),
            }
        )
    records = in_all_text(records)
    if args.format == "table":
        lines = as_table([_SHOWN, *([_cell(row[name]) for name in _SHOWN] for row in records)])
        if rows.synthetic:
            print(SYNTHETIC_NOTICE)
        print("\n".join(lines))
    else:
        print(as_csv(records) if args.format == "csv" else as_json(records), end="")
    return 0


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value if len(value) <= 70 else f"…{value[-69:]}"
    return "" if value is None else f"{value:.4g}"
