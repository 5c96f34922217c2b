"""The few estimands that summarize a literature."""

from typing import TYPE_CHECKING, Any

from selective_eb.errors import InputError
from selective_eb.inference import Inference

if TYPE_CHECKING:
    import pandas as pd

# Each estimand with its `at`. The z-score 2.22 is that of the paper's worked example.
HEADLINES = {"power-at-least": 0.8, "edr": None, "err": None, "replication": 2.22}
SUMMARY = HEADLINES | dict.fromkeys(["odr", "file-drawer", "soric-fdr", "omega"])

_FIELDS = ["at", "estimate", "lower", "upper", "level", "prior", "method", "n"]
_STUDY_FIELDS = ["studies", "effective_n"]


def summary_table(inference: Inference, method: str, level: float) -> "pd.DataFrame":
    """Return one row for each estimand in `SUMMARY`. If ω cannot be estimated, its row says why."""
    import pandas as pd

    published = inference.problem.published
    rows = []
    for estimand, at in SUMMARY.items():
        row: dict[str, Any] = {"estimand": estimand, "synthetic": published.synthetic}
        try:
            result = inference.interval(estimand, at, method=method, level=level)
        except InputError as error:
            if estimand != "omega":
                raise
            row["note"] = str(error)
        else:
            row |= {name: getattr(result, name) for name in _FIELDS + _STUDY_FIELDS}
            row["note"] = " ".join(result.notes)
        rows.append(row)
    columns = [*_FIELDS, "synthetic", "note"]
    if published.study is not None:
        columns += _STUDY_FIELDS
    return pd.DataFrame(rows).set_index("estimand")[columns]
