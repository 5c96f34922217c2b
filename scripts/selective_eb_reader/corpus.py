"""Turn a table into a `Corpus`, for the command line, Python and the pipeline's own corpora."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.face_values import is_written
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores, draw_one_per_study, tabulate
from selective_eb.model.signs import common_direction, is_guess
from selective_eb_reader import studies
from selective_eb_reader.account import Corpus, Counted, loss_warnings, tie_notes
from selective_eb_reader.cells import as_float, cell_text
from selective_eb_reader.checks.independence import grouping_notes
from selective_eb_reader.checks.sample import few_df_warnings, sparse_event_warnings
from selective_eb_reader.funnel import estimates_on_one_scale
from selective_eb_reader.groups import UsableRows, group_members, read_times
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.options import Options
from selective_eb_reader.rows import Rows, Source, errors_naming, label, read_rows
from selective_eb_reader.text import printable

_EXAMPLES = 3
_WITH_EVERY_ANSWER = ["repeated-studies", "columns-disagree", "records-lost", "filtered"]
_WITH_EVERY_ANSWER += ["filtered-on-result", "doubtful-condition", "implausible", "duplicated-rows"]


def read_source(source: Source, options: Options) -> Corpus:
    """Read a file or a data frame. `selective_eb.read` documents the options."""
    with errors_naming(source):
        corpus = _corpus(label(source), read_rows(source, options), options)
    if not options.rounding:
        return corpus
    return replace(corpus, as_written=_LaterReading(source, replace(options, rounding=False)))


@dataclass(frozen=True, eq=False)
class _LaterReading:
    """Reads a source when it is first called. Unlike a cached function, it can be pickled."""

    source: Source
    options: Options

    @cached_property
    def _corpus(self) -> Corpus:
        return read_source(self.source, self.options)

    def __call__(self) -> Corpus:
        return self._corpus


def _corpus(source: str, rows: Rows, options: Options) -> Corpus:
    reading, per_study = rows.reading, options.per_study or "one"
    codes, shown = _study_codes(rows, per_study)
    unusable = _unusable(reading, shown)
    warnings = loss_warnings(len(reading.usable), unusable) + few_df_warnings(reading)
    warnings += sparse_event_warnings(reading)
    warnings += [note for note in rows.notes if note.kind in _WITH_EVERY_ANSWER]

    def scores(kept: Array, per_study: str = per_study) -> Scores:
        tabulated = _scores(reading, kept, codes, per_study, options.seed)
        return replace(tabulated, warnings=tuple(warnings), synthetic=rows.synthetic)

    usable = np.flatnonzero(reading.usable)
    everything, notes, pooled, total = scores(usable), rows.notes, None, None
    if codes is not None:
        total = int(np.count_nonzero(np.bincount(codes[usable])))
        notes += grouping_notes(total, len(usable), per_study, rows.statements is None)
        if total < len(usable) and per_study != "pooled":
            pooled = partial(scores, usable, "pooled")
    groups = group_members(rows.by, usable)
    return Corpus(
        source=source,
        scores=everything,
        rows_read=len(reading.usable) + sum(rows.removed.values()),
        removed=rows.removed,
        usable_rows=_for_comparison(rows, codes, groups, scores, options),
        unusable=unusable,
        repeated=0 if codes is None else len(usable) - everything.n,
        notes=tuple(dict.fromkeys([*warnings, *notes, *tie_notes(everything)])),
        synthetic=rows.synthetic,
        pooled=pooled,
        from_abstracts=rows.statements is not None,
        searched=rows.searched,
        studies=total,
        examples=example_conversions(reading),
        likely_study=rows.likely_study,
        # The results of abstracts are about different outcomes.
        estimates=None if rows.statements else estimates_on_one_scale(reading, codes),
        remarks=_remarks(reading, shown),
        groups={name: scores(usable[some]) for name, some in groups.items()},
    )


def _study_codes(rows: Rows, per_study: str) -> tuple[Array | None, list[pd.Series]]:
    """Code each row's study, and reject rows without one. Also return the columns to quote."""
    shown = list(rows.reading.columns.values())
    if not rows.study:
        if per_study != "one":
            raise InputError(
                f'`per_study="{per_study}"` needs to know the studies. Name them with `study=`.'
            )
        return None, shown
    codes = studies.joint_codes(rows.study)
    if (rows.reading.usable & (codes < 0)).any():
        shown.append(rows.study[0])
    rows.reading.reject("missing study", codes < 0)
    return codes, shown


def _unusable(reading: Reading, shown: list[pd.Series]) -> dict[str, Counted]:
    """Count the rejected rows by reason, or raise `InputError` if there are no others."""
    unusable = {reason: _counted(bad, shown) for reason, bad in reading.rejected.items()}
    if not reading.usable.any():
        reasons = "; ".join(f"{why} ({u.examples[0]})" for why, u in unusable.items())
        raise InputError(
            f"No row is usable ({reading.described}): {reasons}. Correct them, or name other "
            "columns."
        )
    return unusable


def _remarks(reading: Reading, shown: list[pd.Series]) -> dict[str, Counted]:
    marked = {what: reading.usable_with(what) for what in reading.remarks}
    return {what: _counted(some, shown) for what, some in marked.items() if some.any()}


def _for_comparison(
    rows: Rows,
    codes: Array | None,
    groups: Mapping[str, Array],
    scores: Callable[[Array], Scores],
    options: Options,
) -> UsableRows | None:
    """Return the usable rows one by one, if groups or a trend are asked for."""
    reading, usable = rows.reading, np.flatnonzero(rows.reading.usable)
    if reading.count is not None and rows.trend is not None:
        raise InputError("`trend=` needs a row for each result, and these are binned counts.")
    if reading.count is not None or not (rows.by or rows.trend is not None):
        return None
    return UsableRows(
        lower=reading.least[usable],
        upper=reading.most[usable],
        study=usable if codes is None else codes[usable],
        groups=groups,
        by=options.by,
        trend=options.trend,
        times=None if rows.trend is None else read_times(rows.trend.iloc[usable], reading.reader),
        scores=lambda some: scores(usable[some]),
    )


def _scores(
    reading: Reading, kept: Array, codes: Array | None, per_study: str, seed: int
) -> Scores:
    """Tabulate the rows at the positions `kept`, or one of them from each study."""
    study, offered = None, len(kept)
    direction, is_unclear = _direction(reading, kept)  # before any draw, so no seed matters
    if codes is not None and per_study != "one":
        study = codes[kept]
    elif codes is not None:
        least, most = reading.least[kept], reading.most[kept]
        if reading.face_value is not None:
            # Sort by face values, so that a seed draws the same rows with and without rounding.
            face_value = reading.face_value[kept]
            least = np.where(is_written(face_value), face_value, least)
            most = np.where(is_written(face_value), face_value, most)
        kept = kept[draw_one_per_study(codes[kept], seed, least, most)]
    scores = tabulate(
        reading.least[kept],
        reading.most[kept],
        count=None if reading.count is None else reading.count[kept],
        face_value=None if reading.face_value is None else reading.face_value[kept],
        study=study,
        per_study=per_study,
    )
    return replace(
        scores,
        direction=direction,
        direction_is_guess=is_unclear,
        one_per_study=len(kept) < offered,
    )


def _direction(reading: Reading, kept: Array) -> tuple[int, bool]:
    """Return the sign that nearly all significant results share, and whether it is a guess."""
    sign, size = reading.sign[kept], reading.least[kept]
    z = (sign * size)[sign != 0]
    direction = common_direction(z, reading.has_estimates)
    unsigned = int((size[sign == 0] >= SIGNIFICANT).sum())
    # Authors write most tests so that the predicted direction is positive, whatever it is.
    may_be_custom = reading.are_tests and direction > 0
    is_unclear = may_be_custom or is_guess(z, reading.has_estimates, unsigned)
    return direction, direction != 0 and is_unclear


def example_conversions(reading: Reading) -> tuple[str, ...]:
    """Show the first, a middle and the last row, each with the z that it gave."""
    usable = np.flatnonzero(reading.usable & ~reading.from_other_form)
    if len(usable) == 0:
        return ()
    lines = []
    for i in dict.fromkeys(usable[[0, len(usable) // 2, -1]]):
        cells = [
            _short(text) if reading.is_list else f"{str(column.name)[:30]} {_short(text)}"
            for column in reading.columns.values()
            if (text := cell_text(column.iloc[i]))
        ]
        least, most = reading.least[i], reading.most[i]
        z = f"|z| {least:.2f}"
        if most == np.inf:
            z += " or more"
        elif most - least >= 0.005:
            z += f" to {most:.2f}"
        row = _row(next(iter(reading.columns.values())), i)
        lines.append(printable(f"{row}: {', '.join(cells)} → {z}"))
    return tuple(lines)


def _row(column: pd.Series, position: int) -> str:
    return printable(f"{column.index.name or 'row'} {column.index[position]}")


def _short(text: str) -> str:
    value = as_float(text)
    if len(text) > 7 and not np.isnan(value):
        return f"{value:.4g}"
    return text if len(text) <= 80 else "…" + text[-80:].split(" ", 1)[-1]  # numbers come last


def _counted(rows: Array, columns: list[pd.Series]) -> Counted:
    examples = []
    for position in np.flatnonzero(rows)[:_EXAMPLES]:
        cells = [repr(cell_text(column.iloc[position])[:60]) for column in columns]
        examples.append(f"{_row(columns[0], position)}: {', '.join(cells)}")
    return Counted(int(rows.sum()), tuple(examples), columns[0].index[rows].to_numpy())
