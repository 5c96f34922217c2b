"""`compare`: the comparison of groups or years, for Python."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ParamSpec, Protocol

import numpy as np
import pandas as pd

from selective_eb.errors import InputError, require_level
from selective_eb.model.selection import DEFAULT_CUTOFF, Selection
from selective_eb.notes import issue_warnings
from selective_eb_reader.options import Options
from selective_eb_reader.rows import Source
from selective_eb_tools.comparison.result import comparison_records, notes_on
from selective_eb_tools.comparison.strength import between_groups, over_time
from selective_eb_tools.corpora.read import read_any

_P = ParamSpec("_P")


@dataclass(frozen=True, kw_only=True)
class _Keywords(Options):
    """The reader's options and the comparison's own, from which type checkers learn them."""

    level: float = 0.95
    cutoff: float = DEFAULT_CUTOFF
    upper_cutoff: float = np.inf


class _Compare(Protocol[_P]):
    def __call__(self, source: Source, *_: _P.args, **keywords: _P.kwargs) -> pd.DataFrame: ...


def _takes(_: Callable[_P, object]) -> Callable[[Callable[..., pd.DataFrame]], _Compare[_P]]:
    """Tell type checkers that a function takes a source, and then the keywords of this class."""
    return lambda function: function


@_takes(_Keywords)
def compare(
    source: Source,
    *,
    by: str | None = None,
    trend: str | None = None,
    level: float = 0.95,
    cutoff: float = DEFAULT_CUTOFF,
    upper_cutoff: float = np.inf,
    **options: Any,
) -> pd.DataFrame:
    """Say how often a significant result of one group, or of a later year, is the stronger.

    The estimand is the share of pairs of results from different studies in which the second has the
    larger |z|. It is 0.5 if there is no difference. Stronger results can come from larger samples,
    larger effects or less p-hacking. This is our addition. It needs no prior class, and its
    interval, from a jackknife over studies, is asymptotic in their number.

    Parameters
    ----------
    source : str, path or pandas.DataFrame
        A table or a named corpus, as for `read`. The corpora ``"medline"``, ``"cochrane"`` and
        ``"standin"`` have no groups or years to compare.
    by : str, optional
        Column of groups, or several joined by commas. Each pair of groups is compared.
    trend : str, optional
        Column of numbers, such as years, in place of `by`. Later is compared with earlier.
    level : float, default 0.95
        Confidence level, for each pair of groups on its own.
    cutoff, upper_cutoff : float, default 2.1 and inf
        The range of |z| that is used, and within which publication must not depend on |z|.
    **options
        Keywords of `read`, such as `where`. Give `study` if a study can have several rows. All of
        its rows are then used.

    Returns
    -------
    pandas.DataFrame
        One row for each pair, with the groups `first` and `second`, the `estimate`, its limits
        `lower` and `upper`, the numbers of results `n` and of `studies`, and a `note` of caveats.

    Raises
    ------
    InputError
        If the table cannot be read, or has too few studies to compare.

    Warns
    -----
    SelectiveEBWarning
        For each doubt about the data or how they were read.

    Examples
    --------
    Simulated z-scores, with larger true effects in journal B:

    >>> import numpy as np
    >>> import pandas as pd
    >>> import selective_eb as seb
    >>> z = np.random.default_rng(1).normal(0, [2, 4] * 500)
    >>> table = pd.DataFrame({"journal": ["A", "B"] * 500, "z": z})
    >>> pair = seb.compare(table, by="journal").iloc[0]
    >>> print(pair["first"], pair["second"], pair["lower"] > 0.5)
    A B True
    """
    require_level(level)
    given: dict[str, Any] = {"by": by, "trend": trend, **options}
    require_comparable(given)
    selection, corpus = Selection(cutoff, upper_cutoff), read_any(source, given)
    pairs = (between_groups if by else over_time)(corpus, selection, level)
    issue_warnings([*corpus.notes, *notes_on(pairs)])
    return pd.DataFrame(comparison_records(pairs))


def require_comparable(options: Mapping[str, Any]) -> None:
    """Raise `InputError` unless the options ask for one kind of comparison, of all rows."""
    if bool(options.get("by")) == bool(options.get("trend")):
        raise InputError(
            "Give either `by=COL`, to compare groups, or `trend=COL`, to compare later results "
            "with earlier ones. For a trend within one group, add `where=`."
        )
    if "seed" in options:
        raise InputError("A comparison uses every row of each study, and draws none. Give no seed.")
    if options.get("per_study") not in (None, "pooled"):
        raise InputError(
            'A comparison uses every row of each study. Give `per_study="pooled"`, or leave it out.'
        )
