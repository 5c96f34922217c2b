"""The one reader behind the command line, the Python API and the pipeline's own corpora."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.sample import Scores, merged
from selective_eb.output.records import printable
from selective_eb.reading.account import Corpus, Counted, loss_warnings, tie_notes
from selective_eb.reading.columns import studies
from selective_eb.reading.columns.coded import few_df_warnings
from selective_eb.reading.columns.numbers import MISSING, as_float, cell_text
from selective_eb.reading.columns.reading import Reading
from selective_eb.reading.columns.results import described
from selective_eb.reading.options import Options
from selective_eb.reading.rows import Rows, Source, label, naming, read_rows

_EXAMPLES = 3
_MOST_GROUPS = 5000
_NO_GROUP = "(missing)"


def read(
    source: Source,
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
    variance: str | None = None,
    t: str | None = None,
    df: str | None = None,
    r: str | None = None,
    n: str | None = None,
    text: str | None = None,
    use: str | None = None,
    per_study: str | None = None,
    by: str | None = None,
    no_rounding: bool = False,
    means: str | None = None,
    events: str | None = None,
) -> Corpus:
    """Read a table of results. The keywords are the command line's flags; see docs/own-data.md."""
    options = Options(**{name: value for name, value in locals().items() if name != "source"})
    with naming(source):
        return _corpus(label(source), read_rows(source, options), options)


def _corpus(source: str, rows: Rows, options: Options) -> Corpus:
    reading, codes = rows.reading, None
    if rows.study:
        codes = studies.joint_codes(rows.study)
        reading.reject("missing study", codes < 0)
    elif options.per_study in ("all", "pooled"):
        raise InputError(
            f"--per-study {options.per_study} needs to know the studies. Name them with --study."
        )
    shown = [*reading.columns.values(), *rows.study[: "missing study" in reading.rejected]]
    unusable = {reason: _counted(bad, shown) for reason, bad in reading.rejected.items()}
    if not reading.usable.any():
        reasons = "; ".join(f"{why} ({u.examples[0]})" for why, u in unusable.items())
        raise InputError(
            f"No row is usable ({described(reading)}): {reasons}. Correct them, or name other "
            "columns."
        )
    warnings = loss_warnings(len(reading.usable), unusable) + few_df_warnings(reading)
    per_study = options.per_study or "one"

    def entries(kept: Array) -> list[Any]:
        columns = reading.least, reading.most, reading.count, reading.face
        return [None if column is None else column[kept] for column in columns]

    def scores(kept: Array) -> Scores:
        study, offered = None, len(kept)
        if codes is not None and per_study != "one":
            study = codes[kept]
        elif codes is not None:
            # Face values come first, so that a seed draws the same rows with and without rounding.
            least, most = reading.least[kept], reading.most[kept]
            if reading.face is not None:
                least, most = (
                    np.where(reading.face[kept] >= 0, reading.face[kept], x) for x in (least, most)
                )
            kept = kept[studies.one_per_study(codes[kept], options.seed, least, most)]
        found = merged(*entries(kept), study, per_study)  # type: ignore[call-arg]
        return replace(
            found, warnings=tuple(warnings), synthetic=rows.synthetic, drawn=len(kept) < offered
        )

    usable = np.flatnonzero(reading.usable)
    everything, notes, pooled = scores(usable), rows.notes, None
    if codes is not None:
        total = int(np.count_nonzero(np.bincount(codes[usable])))
        notes += studies.grouping_notes(total, len(usable), per_study, rows.statements is None)
        if total < len(usable) and per_study != "pooled":
            pooled = partial(merged, *entries(usable), codes[usable], "pooled")  # type: ignore[call-arg]
    remarks = {what: marked & reading.usable for what, marked in reading.remarks.items()}
    return Corpus(
        source=source,
        scores=everything,
        rows_read=len(reading.usable),
        unusable=unusable,
        repeated=0 if codes is None else len(usable) - everything.n,
        notes=(*warnings, *notes, *tie_notes(everything)),
        synthetic=rows.synthetic,
        pooled=pooled,
        from_abstracts=rows.statements is not None,
        examples=_at_work(reading),
        likely_study=rows.likely_study,
        remarks={what: _counted(marked, shown) for what, marked in remarks.items() if marked.any()},
        groups={
            name: scores(kept) for name, kept in _groups(rows.labels.get("by"), usable).items()
        },
    )


def _at_work(reading: Reading) -> tuple[str, ...]:
    """The first, a middle and the last row that were read in the first form."""
    own = [~rows for what, rows in reading.remarks.items() if what.startswith("read from")]
    usable = np.flatnonzero(np.all([reading.usable, *own], axis=0))
    lines = []
    for i in dict.fromkeys(usable[[0, len(usable) // 2, -1]] if len(usable) else []):
        cells = [
            f"{str(column.name)[:30]} {_short(text)}"
            for column in reading.columns.values()
            if (text := cell_text(column.iloc[i]))
        ]
        least, most = reading.least[i], reading.most[i]
        z = f"|z| {least:.2f}" + (f" to {most:.2f}" if most < np.inf else " or more") * bool(
            most - least >= 0.005
        )
        row = _row(next(iter(reading.columns.values())), i)
        lines.append(printable(f"{row}: {', '.join(cells)} → {z}"))
    return tuple(lines)


def _row(column: pd.Series, position: int) -> str:
    return printable(f"{column.index.name or 'row'} {column.index[position]}")


def _short(text: str) -> str:
    value = as_float(text)
    return f"{value:.4g}" if len(text) > 7 and value == value else text[:60]


def _groups(column: pd.Series | None, usable: Array) -> Mapping[str, Array]:
    if column is None:
        return {}
    which, cells = pd.factorize(column.iloc[usable], use_na_sentinel=False)
    if len(cells) > _MOST_GROUPS:
        raise InputError(
            f"--by {column.name!r} makes {len(cells):,} groups. Name a column with few "
            "values, such as the journal or the year."
        )
    names = np.array(
        [_NO_GROUP if t.lower() in MISSING else t for t in map(cell_text, cells)], dtype=object
    )
    members = pd.Series(usable).groupby(names[which]).indices
    # By length first, numbers come in their order.
    order = sorted(
        members,
        key=lambda t: (t == _NO_GROUP, not t.isdecimal(), len(t) * t.isdecimal(), t.casefold()),
    )
    return {name: usable[members[name]] for name in order}


def _counted(rows: Array, columns: list[pd.Series]) -> Counted:
    examples = []
    for position in np.flatnonzero(rows)[:_EXAMPLES]:
        cells = [repr(cell_text(column.iloc[position])[:60]) for column in columns]
        examples.append(f"{_row(columns[0], position)}: {', '.join(cells)}")
    return Counted(int(rows.sum()), tuple(examples), columns[0].index[rows].to_numpy())
