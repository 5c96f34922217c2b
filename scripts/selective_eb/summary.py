"""The few estimands that summarize a literature, and the points at which tables take them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from selective_eb.arrays import evenly_spaced
from selective_eb.errors import InputError
from selective_eb.methods.extensions.publication import stretches
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.results import Interval

if TYPE_CHECKING:
    import pandas as pd

# Each estimand with its `at`. The z-score 2.22 is that of the paper's worked example.
HEADLINES = {"power-at-least": 0.8, "edr": None, "err": None, "replication": 2.22}
SUMMARY = HEADLINES | dict.fromkeys(["odr", "file-drawer", "soric-fdr", "omega"])
HEADLINE_POINTS = {estimand: [at] for estimand, at in HEADLINES.items()}
POWER_BINS = evenly_spaced(0.05, 0.95, 0.05)

_FIELDS = ["at", "estimate", "lower", "upper", "level", "prior", "method", "n"]
_STUDY_FIELDS = ["studies", "effective_n"]


def stretch_midpoints(published: Scores, selection: Selection) -> list[float]:
    """Return one value of `at` for each stretch of the estimand `publication`."""
    return [round((low + high) / 2, 10) for low, high in stretches(published, selection)]


def summary_table(
    results: Mapping[str, Interval | InputError], published: Scores
) -> "pd.DataFrame":
    """Return one row for each estimand. Where there is no interval, the note says why."""
    import pandas as pd

    rows = []
    for estimand, result in results.items():
        row: dict[str, Any] = {"estimand": estimand, "synthetic": published.synthetic}
        if isinstance(result, InputError):
            row["note"] = str(result)
        else:
            row |= {name: getattr(result, name) for name in _FIELDS + _STUDY_FIELDS}
            row["note"] = " ".join(result.notes)
        rows.append(row)
    columns = [*_FIELDS, "synthetic", "note"]
    if published.study is not None:
        columns += _STUDY_FIELDS
    return pd.DataFrame(rows).set_index("estimand")[columns]
