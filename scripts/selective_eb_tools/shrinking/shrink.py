"""`shrink`, for Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from selective_eb.analysis import Analysis, Data
from selective_eb.errors import InputError, require_choice, require_level
from selective_eb.model.assumptions import Assumptions, as_bounds
from selective_eb.model.prior_classes import CLASS_NAMES
from selective_eb.notes import issue_warnings
from selective_eb.settings import ASSUMPTION_NAMES, Settings
from selective_eb_reader.account import Corpus
from selective_eb_reader.rows import Source, label
from selective_eb_tools.corpora.read import read_any
from selective_eb_tools.shrinking.columns import added_columns
from selective_eb_tools.shrinking.table import read_table

_FOR_THE_CORPUS = ("seed", "per_study", "rounding")  # the table's own rows are taken as written


def shrink(
    table: Source,
    corpus: Source | Data | None = None,
    *,
    prior: str | None = None,
    level: float = 0.95,
    **options: Any,
) -> pd.DataFrame:
    """Add a shrunken estimate, and the range of the true effect, to each row of a table.

    Significant results overstate, and this says by how much, in each row's own unit. It is our
    addition, and rests on F-localization. It assumes that each study is unbiased, and is like those
    of the corpus that have the same |z|.

    Each result is shrunken on its own. **Do not pool the shrunken values in a meta-analysis.**

    Parameters
    ----------
    table : str, path or pandas.DataFrame
        A table with one result in each row, or the name of a corpus, as for `read`. The corpora
        ``"medline"``, ``"cochrane"`` and ``"standin"`` have no table, and serve only as `corpus`.
    corpus : str, path, pandas.DataFrame, Corpus or array_like, optional
        The literature to learn from. The default is the table itself, which should then have at
        least 100 significant results. If a file needs keywords to be read, pass what `read`
        returns for it.
    prior : {"unimodal", "all", "normal-scale", "zcurve"}, optional
        The prior class. The default is ``"unimodal"``, which assumes that most true effects are
        near zero, or ``"all"`` if nearly all significant results of the corpus point one way.
    level : float, default 0.95
        Confidence that the priors which fit include the true one.
    **options
        Keywords of `read`, which describe the table, and the assumptions of `Analysis`, such as
        `cutoff`. Give `study` with ``per_study="pooled"`` if a study can have several rows.
        Beside z-scores, t or p-values, `estimate` names the column whose unit the answers get.

    Returns
    -------
    pandas.DataFrame
        The table with all its rows and columns, in their order, and with these further columns.
        Its ``attrs["notes"]`` hold the caveats on the whole table.

        - ``shrunken``: the midpoint of the interval for the average true effect of such results.
          Only significant results get one, and any others above the cutoff.
        - ``true_lower``, ``true_upper``: the range that holds this row's true effect with at least
          95% probability. It contains the range of `Analysis.true_effect`, and is at most 3% wider.
        - ``sign_agreement_lower``, ``sign_agreement_upper``: the chance that the sign is right.
        - ``replication_lower``, ``replication_upper``: the chance that an exact repeat is
          significant in the same direction.
        - ``shrink_z``, ``shrink_unit``: the z-score that the row was read as, and the unit of the
          first three columns. That is "z-score" if the table has no estimates.
        - ``shrink_note``: why a row lacks an answer, and any caution. A result that is stronger
          than nearly all in the corpus keeps its own estimate and interval, and its columns for
          sign agreement and replication are empty.
        - ``shrink_basis``: the corpus and the class, and whether the data are synthetic.

    Raises
    ------
    ClassRejected
        If no prior of the class fits the corpus.
    InputError
        If the table or the corpus cannot be read, or an argument is invalid.

    Warns
    -----
    SelectiveEBWarning
        For each doubt about the data or an assumption.

    Examples
    --------
    In these simulated studies, an estimate of 0.5 has an average true effect of 0.4.

    >>> import numpy as np
    >>> import pandas as pd
    >>> import selective_eb as seb
    >>> estimates = np.random.default_rng(1).normal(0, 0.2 * 5**0.5, size=5000)
    >>> table = pd.DataFrame({"estimate": [0.5, *estimates], "se": 0.2})
    >>> row = seb.shrink(table).iloc[0]
    >>> print(row["true_lower"] < 0.3 < row["shrunken"] < 0.45 < row["true_upper"])
    True
    """
    if not isinstance(table, str | os.PathLike | pd.DataFrame):
        raise InputError(
            "shrink takes the table itself: a file, a data frame or the name of a corpus. For "
            'bare z-scores, pass pandas.DataFrame({"z": z}).'
        )
    if isinstance(corpus, Analysis):
        raise InputError("`corpus=` takes data. Give the analysis's data, class and assumptions.")
    require_level(level)
    if prior is not None:
        require_choice("prior class", prior, CLASS_NAMES)
    settings = _settings(options, level)
    reader = {k: v for k, v in options.items() if k not in (*ASSUMPTION_NAMES, "solver")}
    own = read_table(table, reader)
    source = table if corpus is None else corpus
    if isinstance(source, str | os.PathLike | pd.DataFrame):
        name = Path(label(source)).name
        source = read_any(source, own.options if corpus is None else for_another_corpus(reader))
    else:
        name = source.source if isinstance(source, Corpus) else "the given z-scores"
    added = added_columns(own, source, name, settings, prior)

    cells = table if isinstance(table, pd.DataFrame) else own.with_numbers()
    result = cells.assign(**{name: column.array for name, column in added.columns.items()})
    of_corpus = source.notes if isinstance(source, Corpus) else ()
    doubts = [note for note in of_corpus if note.is_warning]
    result.attrs["notes"] = tuple(dict.fromkeys([*own.notes, *doubts, *added.notes]))
    issue_warnings(result.attrs["notes"])
    return result


def for_another_corpus(reader: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of the reader's options that concern the corpus, and not the table."""
    return {name: value for name, value in reader.items() if name in _FOR_THE_CORPUS}


def _settings(options: Mapping[str, Any], level: float) -> Settings:
    assumed = {name: options[name] for name in ASSUMPTION_NAMES if options.get(name) is not None}
    if "omega" in assumed:
        assumed["omega"] = as_bounds(assumed["omega"])
    return Settings(Assumptions(**assumed), level=level, solver=options.get("solver", "highs"))
