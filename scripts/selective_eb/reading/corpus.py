"""The one reader behind the command line, the Python API and the pipeline's own corpora."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError, require_choice, require_seed
from selective_eb.model.sample import Scores
from selective_eb.reading import columns as naming
from selective_eb.reading.account import Corpus, Unusable, tie_notes
from selective_eb.reading.cells import CellReader, cell_text
from selective_eb.reading.formats import from_frame, open_table
from selective_eb.reading.rows import Rows
from selective_eb.reading.studies import one_per_study, study_codes
from selective_eb.reading.table import SURPLUS, TOTALS, Table

SCALES = ("ratio", "difference")
_EXAMPLES = 3


def read(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    z: str | None = None,
    lower: str | None = None,
    upper: str | None = None,
    estimate: str | None = None,
    se: str | None = None,
    p: str | None = None,
    statistic: str | None = None,
    count: str | None = None,
    truncated: str | None = None,
    study: str | None = None,
    ci_level: float | str | None = None,
    scale: str | None = None,
    rounding: bool = False,
    seed: int = 0,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Corpus:
    """Read a table of results. The keywords are the command line's flags; see docs/own-data.md."""
    if scale is not None:
        require_choice("scale", scale, SCALES)
    if decimal is not None:
        require_choice("decimal mark", decimal, (".", ","))
    require_seed(seed)
    level, level_column = _level_or_column(ci_level)
    roles = {"z": z, "lower": lower, "upper": upper, "estimate": estimate, "se": se, "p": p}
    roles |= {"statistic": statistic, "count": count, "truncated": truncated, "study": study}
    named = {role: str(name) for role, name in (roles | {"level": level_column}).items() if name}

    label = "the data frame" if isinstance(source, pd.DataFrame) else str(source)
    try:
        if isinstance(source, pd.DataFrame):
            table = from_frame(source)
        else:
            table = open_table(Path(source), named.values(), sheet, encoding)
        reader = CellReader(rounding, decimal, table.likely_decimal)
        return _corpus(label, table, named, reader, scale, level, seed)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def _level_or_column(ci_level: float | str | None) -> tuple[float | None, str | None]:
    if ci_level is None:
        return None, None
    try:
        level = float(str(ci_level).removesuffix("%"))
    except ValueError:
        return None, str(ci_level)
    if not (0.5 <= level < 1 or 50 <= level < 100):
        raise InputError(f"--ci-level must be a column, or a level such as 0.9, not {ci_level}.")
    return level / 100 if level > 1 else level, None


def _corpus(
    label: str,
    table: Table,
    named: Mapping[str, str],
    reader: CellReader,
    scale: str | None,
    level: float | None,
    seed: int,
) -> Corpus:
    if not table.preview:
        raise InputError("It has no rows of data.")
    kind, places, notes = _choose(table, named)
    if level is not None:
        places.pop("level", None)
    if kind == "bins" and "study" in places:
        raise InputError("Binned counts have no studies to draw from. Leave out --study.")
    names = {role: table.header[place] or str(place + 1) for role, place in places.items()}
    taken = ", ".join(f"{role} = {name!r}" for role, name in names.items())

    # Written digits matter for rounding, for p-values below 1e-308, and in labels.
    as_text = [
        i for role, i in places.items() if reader.rounding or role in ("p", "study", "count")
    ]
    frame = table.load(sorted(set(places.values())), as_text)
    rows = Rows({r: frame[i].rename(names[r]) for r, i in places.items()}, reader, scale, level)
    for fault in (SURPLUS, TOTALS):
        rows.reject(fault, frame[fault].to_numpy(dtype=bool))
    least, most = rows.spans(kind)

    kept = rows.usable
    if "study" in places:
        studies = study_codes(rows.columns["study"])
        rows.reject("missing study", studies < 0)
        usable = rows.usable.nonzero()[0]
        kept = usable[one_per_study(studies[usable], seed, least[usable], most[usable])]
    unusable = {reason: _described(bad, rows.columns) for reason, bad in rows.rejected.items()}
    if not rows.usable.any():
        reasons = "; ".join(f"{why} ({u.examples[0]})" for why, u in unusable.items())
        raise InputError(
            f"No row is usable as {kind} ({taken}): {reasons}. Correct them, or name other columns."
        )

    least, most = least[kept], most[kept]
    scores = Scores.between(least, most, None if rows.count is None else rows.count[kept])
    return Corpus(
        source=label,
        scores=scores,
        rows_read=len(frame),
        unusable=unusable,
        repeated=int(rows.usable.sum()) - len(least),
        notes=(*table.notes, f"Read {kind}: {taken}.", *notes, *rows.notes, *tie_notes(scores)),
        synthetic=_marked_synthetic(table),
    )


def _marked_synthetic(table: Table) -> bool:
    """Our stand-in files carry such a column, so that their label follows them anywhere."""
    return any(
        name.lower() == "synthetic" and cell.lower() in ("true", "1", "yes")
        for row in table.preview
        for name, cell in zip(table.header, row, strict=False)
    )


def _choose(table: Table, named: Mapping[str, str]) -> tuple[str, dict[str, int], list[str]]:
    if table.header == [""] and not named:
        try:
            return "statistics", naming.choose(table.header, table.preview, named)[1], []
        except InputError:
            return "z-scores", {"z": 0}, ["A plain list is taken as z-scores. For p-values: --p 1."]
    kind, places, others = naming.choose(table.header, table.preview, named)
    notes = [f"The file also has {' and '.join(others)}; flags choose them."] if others else []
    studies = [name for name in table.header if naming.usual_role(name) == "study"]
    if studies and "study" not in places:
        notes.append(
            f"Every row counts as an independent study. "
            f"If rows share one, use --study {studies[0]!r}."
        )
    return kind, places, notes


def _described(bad: Array, columns: Mapping[str, pd.Series]) -> Unusable:
    examples = []
    for position in np.flatnonzero(bad)[:_EXAMPLES]:
        cells = [repr(cell_text(column.iloc[position])[:40]) for column in columns.values()]
        row = next(iter(columns.values())).index[position]
        examples.append(f"row {row}: {', '.join(cells)}")
    return Unusable(int(bad.sum()), tuple(examples))
