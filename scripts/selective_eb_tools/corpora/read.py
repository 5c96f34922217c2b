"""`read`: published results from a file, a data frame or a named corpus."""

import sys
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from selective_eb.errors import InputError, require_choice
from selective_eb.notes import issue_warnings
from selective_eb_reader.account import Corpus
from selective_eb_reader.corpus import read_source
from selective_eb_reader.options import READER_FLAGS, Options
from selective_eb_reader.rows import Source
from selective_eb_tools.corpora.named import MEDLINE_DRAWS, SAMPLE_OF, named_corpus, named_table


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
    means: str | Sequence[str] | None = None,
    events: str | Sequence[str] | None = None,
    where: str | Sequence[str] | None = None,
    trend: str | None = None,
    medline_draw: str = "authors",
    d: str | None = None,
    sizes: str | Sequence[str] | None = None,
    cells: str | Sequence[str] | None = None,
    spread: str | None = None,
) -> Corpus:
    """Read published results from a file, a data frame or a named corpus, as z-scores.

    Usual column names are recognized and checked against the numbers, so keywords are often not
    needed. If the columns are in doubt, the error offers the likeliest choices.

    Name a column by its heading, or by its position from 1 as a string. Name the columns of only
    one form of result.

    Parameters
    ----------
    source : str, path or pandas.DataFrame
        A CSV, Excel, R, Stata, SPSS or Parquet file, a plain list, or an export of abstracts.
        Or the name of a corpus, unless a file has that name: ``"trials"``, ``"ecology"``,
        ``"economics"``, ``"politics"``, ``"intelligence"``, ``"psychotherapy"``,
        ``"money_priming"``, the paper's ``"medline"`` and ``"cochrane"``, or the synthetic
        ``"standin"``. A real one is downloaded once, and needs no column to be named. A named
        corpus takes at most `seed`, `per_study`, `by`, `trend`, `where` and `rounding`.
    z : str, optional
        Column of z-scores.
    lower, upper : str, optional
        Columns of confidence limits or, with `count`, of the edges of bins of |z|. If one
        column holds both limits, as in "0.71-1.88", name it for both.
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
        Columns of t statistics and their degrees of freedom. `df` also goes with estimates or
        limits that rest on Student's t.
    r, n : str, optional
        Columns of correlations and their sample sizes. A column named as Fisher's z is taken as
        that.
    text : str, optional
        Column of prose, such as abstracts, in which to search for results.
    use : {"ratios", "intervals", "all"}, optional
        Which results to take from prose. The default is intervals for ratios, as in the paper.
    per_study : {"one", "pooled", "all"}, optional
        With `study`: ``"one"`` draws one row of each study, and is the default. ``"pooled"`` counts
        every row and allows for their dependence, which we recommend. ``"all"`` weights the rows
        so that each study counts once. Named corpora with study labels are pooled by default,
        except for the paper's two.
    by : str, optional
        Column that divides the rows into groups, such as journals, or several joined by commas.
    no_rounding : bool, default False
        Take even rounded p-values as exact.
    means : str or list of str, optional
        Six columns joined by commas: the mean, SD and size of one group, and then of the other.
        Columns named as variances or standard errors may stand for the SDs.
    events : str or list of str, optional
        Four columns joined by commas: the events and size of one group, and then of the other.
    where : str or list of str, optional
        Conditions that a row must meet, such as ``"include=yes"``, ``"design!=pilot,other"`` or
        ``"year>=2010"``. Text is compared without case or extra spaces.
    trend : str, optional
        Column of years or other numbers, for `compare`.
    medline_draw : {"authors", "seeded"}, default "authors"
        For the corpus ``"medline"``: the authors' row of each abstract, or one drawn with `seed`.
    d : str, optional
        Column of standardized mean differences between two independent groups, to go with `sizes`.
        They are taken as Hedges's g if the column is so named, and otherwise as Cohen's d.
    sizes : str or list of str, optional
        Two columns joined by a comma: the sizes of the groups that `d` compares.
    cells : str or list of str, optional
        Four columns joined by commas: the events and non-events of one group, and then of the
        other.
    spread : str, optional
        What the spreads of the `means`, or of the estimates, are: ``"sd"``, ``"se"``,
        ``"variance"``, a column that says so for each row, or one for each group, joined by a
        comma. By default their headings decide, and you are asked if a column says otherwise.

    Returns
    -------
    Corpus
        Pass it to `Analysis` or `interval`. Check its `examples` and `notes`, which say how the
        file was read, and `unusable`, which counts the rows left out by reason.

    Raises
    ------
    InputError
        If the file cannot be read, or it is unclear which columns hold the results.

    Warns
    -----
    SelectiveEBWarning
        For each doubt about the data or how they were read.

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
    arguments = locals()  # these keywords are the fields of Options
    corpus = read_any(source, {name: arguments[name] for name in READER_FLAGS}, medline_draw)
    issue_warnings(corpus.notes)
    return corpus


def _report_progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def read_any(
    source: Source,
    options: Mapping[str, Any],
    medline_draw: str = "authors",
    tell: Callable[[str], None] = _report_progress,
) -> Corpus:
    """Do the work of `read`, and issue no warnings. The progress of a download goes to `tell`."""
    require_choice("value for `medline_draw=`", medline_draw, MEDLINE_DRAWS)
    checked = Options(**options)
    if is_named(source):
        given = {name: value for name, value in options.items() if value}
        return named_corpus(str(source), given, medline_draw, tell)
    _refuse_misspelt_name(source)
    return read_source(source, checked)


def table_of(source: Source, options: Mapping[str, Any]) -> tuple[Source, Options]:
    """Return a source's table with the options that read it, also if it is a named corpus."""
    checked = Options(**options)
    if is_named(source):
        return named_table(str(source), options, _report_progress)
    _refuse_misspelt_name(source)
    return source, checked


def is_named(source: Source) -> bool:
    """Return whether the source is a named corpus. A file of the same name takes precedence."""
    return isinstance(source, str) and source in SAMPLE_OF and not Path(source).is_file()


def _refuse_misspelt_name(source: Source) -> None:
    """Raise `InputError` if a name is close to that of a corpus, unless it names a file."""
    if not isinstance(source, str) or Path(source).exists() or Path(source).suffix:
        return
    if near := get_close_matches(source.lower(), SAMPLE_OF, n=1):
        raise InputError(
            f"There is no file or corpus called {source!r}. Did you mean the corpus {near[0]}?"
        )
