"""`read`, which serves the command line, the Python API and the pipeline's own corpora."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.scores import Scores, draw_one_per_study, tabulate
from selective_eb.model.signs import common_direction
from selective_eb_reader.account import Corpus, Counted, loss_warnings, tie_notes
from selective_eb_reader.columns import studies
from selective_eb_reader.columns.arms import sparse_event_warnings
from selective_eb_reader.columns.coded import few_df_warnings
from selective_eb_reader.columns.numbers import as_float, cell_text
from selective_eb_reader.columns.reading import Reading
from selective_eb_reader.columns.results import described
from selective_eb_reader.groups import UsableRows, group_members, read_times
from selective_eb_reader.options import READER_FLAGS, Options
from selective_eb_reader.rows import Rows, Source, errors_naming, label, read_rows
from selective_eb_reader.text import printable

_EXAMPLES = 3
_WITH_EVERY_ANSWER = ["repeated-studies", "columns-disagree", "records-lost", "filtered"]
_WITH_EVERY_ANSWER += ["filtered-on-result", "doubtful-condition"]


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
    where: str | Sequence[str] | None = None,
    trend: str | None = None,
) -> Corpus:
    """Read published results from a file or a data frame, and convert them to z-scores.

    Usual column names are recognized and checked against the numbers, so keywords are often not
    needed. If the columns are in doubt, the error offers the likeliest choices. Messages name
    keywords as command-line flags: ``--ci-level`` is `ci_level`.

    Name a column by its heading, or by its position from 1 as a string. Name the columns of only
    one form of result.

    Parameters
    ----------
    source : str, path or pandas.DataFrame
        A CSV, Excel, R, Stata, SPSS or Parquet file, a plain list, or an export of abstracts.
    z : str, optional
        Column of z-scores.
    lower, upper : str, optional
        Columns of confidence limits or, with `count`, of the edges of bins of |z|.
    estimate : str, optional
        Column of estimates, to go with `se`, `variance` or the limits.
    se : str, optional
        Column of standard errors. For ratios, these are of the logarithm.
    p : str, optional
        Column of two-sided p-values. Bounds such as "<0.001" are accepted.
    statistic : str, optional
        Column with one result in words in each cell, such as "t(28) = 2.4".
    count : str, optional
        Column with the number of results in each bin.
    truncated : str, optional
        Column that marks the p-values which are only upper bounds.
    study : str, optional
        Column of study labels, or two joined by a comma. Without it, all rows are taken to be
        independent.
    ci_level : float or str, optional
        Level of the file's intervals, or a column of levels. The default is 0.95.
    scale : str, optional
        ``"ratio"``, ``"difference"``, or a column that names each row's measure. By default the
        scale is inferred from the numbers.
    rounding : bool, default False
        Treat every number as the interval that rounds to it. By default only p-values are.
    seed : int, default 0
        Seed for drawing one row of each study.
    sheet : str, optional
        Worksheet, object in an RData file, or file in a zip archive.
    encoding : str, optional
        Encoding of a text file that is not UTF-8, UTF-16 or Windows-1252.
    decimal : {".", ","}, optional
        Decimal mark, if numbers such as 1,234 are ambiguous.
    variance : str, optional
        Column of squared standard errors, in place of `se`.
    t, df : str, optional
        Columns of t statistics and their degrees of freedom.
    r, n : str, optional
        Columns of correlations and their sample sizes.
    text : str, optional
        Column of prose, such as abstracts, in which to search for results.
    use : {"ratios", "intervals", "all"}, optional
        Which results to take from prose. The default is intervals for ratios, as in the paper.
    per_study : {"one", "pooled", "all"}, optional
        With `study`: draw one row of each study (the default), count every row (recommended), or
        weight the rows so that each study counts once.
    by : str, optional
        Column that divides the rows into groups, such as journals, or several joined by commas.
    no_rounding : bool, default False
        Take even rounded p-values as exact.
    means : str, optional
        Six columns joined by commas: the mean, SD and size of one group, and then of the other.
        Columns named as variances or standard errors may stand for the SDs.
    events : str, optional
        Four columns joined by commas: the events and size of one group, and then of the other.
    where : str or list of str, optional
        Conditions that a row must meet, such as ``"include=yes"``, ``"design!=pilot,other"`` or
        ``"year>=2010"``. Text is compared without case or extra spaces.
    trend : str, optional
        Column of years or other numbers, for `compare`.

    Returns
    -------
    Corpus
        Its `scores` go to `interval` or `Analysis`. Check its `notes`, which say how the file was
        read, and `unusable`, which counts the rows left out by reason. It also has `source`,
        `rows_read`, `remarks`, `repeated`, `removed` (by each condition), `synthetic` and, with
        `by`, the scores of the `groups`.

    Raises
    ------
    InputError
        If the file cannot be read, or it is unclear which columns hold the results.

    Examples
    --------
    >>> import pandas as pd
    >>> import selective_eb as seb
    >>> table = pd.DataFrame({"b": [0.5, -0.9, 0.3], "s": [0.2, 0.3, None]})
    >>> corpus = seb.read(table, estimate="b", se="s")
    >>> corpus.scores.lower
    array([2.5, 3. ])
    >>> list(corpus.unusable)
    ['missing standard error']
    """
    arguments = locals()  # every keyword is a field of Options
    options = Options(**{name: arguments[name] for name in READER_FLAGS})
    with errors_naming(source):
        return _corpus(label(source), read_rows(source, options), options)


def _corpus(source: str, rows: Rows, options: Options) -> Corpus:
    reading, shown = rows.reading, list(rows.reading.columns.values())
    per_study, codes = options.per_study or "one", None
    if rows.study:
        codes = studies.joint_codes(rows.study)
        if (reading.usable & (codes < 0)).any():
            shown.append(rows.study[0])
        reading.reject("missing study", codes < 0)
    elif per_study != "one":
        raise InputError(
            f"--per-study {per_study} needs to know the studies. Name them with --study."
        )
    unusable = {reason: _counted(bad, shown) for reason, bad in reading.rejected.items()}
    if not reading.usable.any():
        reasons = "; ".join(f"{why} ({u.examples[0]})" for why, u in unusable.items())
        raise InputError(
            f"No row is usable ({described(reading)}): {reasons}. Correct them, or name other "
            "columns."
        )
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
        notes += studies.grouping_notes(total, len(usable), per_study, rows.statements is None)
        if total < len(usable) and per_study != "pooled":
            pooled = partial(scores, usable, "pooled")
    remarks = {what: marked & reading.usable for what, marked in reading.remarks.items()}
    groups, comparable = group_members(rows.by, usable), None
    if reading.count is not None and rows.trend is not None:
        raise InputError("--trend needs a row for each result, and these are binned counts.")
    if reading.count is None and (rows.by or rows.trend is not None):
        comparable = UsableRows(
            lower=reading.least[usable],
            upper=reading.most[usable],
            study=usable if codes is None else codes[usable],
            groups=groups,
            by=options.by,
            trend=options.trend,
            times=None
            if rows.trend is None
            else read_times(rows.trend.iloc[usable], reading.reader),
            scores=lambda some: scores(usable[some]),
        )
    return Corpus(
        source=source,
        scores=everything,
        rows_read=len(reading.usable) + sum(rows.removed.values()),
        removed=rows.removed,
        usable_rows=comparable,
        unusable=unusable,
        repeated=0 if codes is None else len(usable) - everything.n,
        notes=tuple(dict.fromkeys([*warnings, *notes, *tie_notes(everything)])),
        synthetic=rows.synthetic,
        pooled=pooled,
        from_abstracts=rows.statements is not None,
        searched=rows.searched,
        studies=total,
        examples=_example_conversions(reading),
        likely_study=rows.likely_study,
        remarks={what: _counted(marked, shown) for what, marked in remarks.items() if marked.any()},
        groups={name: scores(usable[some]) for name, some in groups.items()},
    )


def _scores(
    reading: Reading, kept: Array, codes: Array | None, per_study: str, seed: int
) -> Scores:
    """Tabulate the rows at the positions `kept`, or one of them from each study."""
    study, offered = None, len(kept)
    signed = kept[reading.sign[kept] != 0]  # before any draw, so that the seed does not matter
    direction = common_direction(
        reading.sign[signed] * reading.least[signed], reading.has_estimates
    )
    if codes is not None and per_study != "one":
        study = codes[kept]
    elif codes is not None:
        least, most = reading.least[kept], reading.most[kept]
        if reading.face_value is not None:
            # Sort by face values, so that a seed draws the same rows with and without rounding.
            face_value = reading.face_value[kept]
            least = np.where(face_value >= 0, face_value, least)
            most = np.where(face_value >= 0, face_value, most)
        kept = kept[draw_one_per_study(codes[kept], seed, least, most)]
    scores = tabulate(
        reading.least[kept],
        reading.most[kept],
        count=None if reading.count is None else reading.count[kept],
        face_value=None if reading.face_value is None else reading.face_value[kept],
        study=study,
        per_study=per_study,
    )
    return replace(scores, direction=direction, one_per_study=len(kept) < offered)


def _example_conversions(reading: Reading) -> tuple[str, ...]:
    """Show the first, a middle and the last row, each with the z that it gave."""
    usable = np.flatnonzero(reading.usable & ~reading.from_other_form)
    if len(usable) == 0:
        return ()
    lines = []
    for i in dict.fromkeys(usable[[0, len(usable) // 2, -1]]):
        cells = [
            f"{str(column.name)[:30]} {_short(text)}"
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
