"""The few results that sum up a literature."""

from typing import TYPE_CHECKING

from selective_eb.errors import InputError
from selective_eb.inference import Inference
from selective_eb.output.records import record

if TYPE_CHECKING:
    import pandas as pd

HEADLINES = {"power-at-least": 0.8, "edr": None, "err": None, "replication": 2.22}
HEADLINE_POINTS = {estimand: [at] for estimand, at in HEADLINES.items()}
FURTHER = ("odr", "file-drawer", "soric-fdr", "omega")
TITLES = {
    "power-at-least": "Share with at least 80% power",
    "edr": "Expected discovery rate (EDR)",
    "err": "Expected replication rate (ERR)",
    "replication": "Replication at |z| = 2.22",
    "odr": "Observed discovery rate (ODR)",
    "file-drawer": "File-drawer ratio",
    "soric-fdr": "False discoveries, at most",
    "omega": "Publication bias (ω)",
}
_SHOWN = ["at", "estimate", "lower", "upper", "level", "prior", "method", "n", "synthetic", "note"]


def summary(inference: Inference, method: str, level: float) -> "pd.DataFrame":
    import pandas as pd

    problem, rows = inference.problem, []
    for estimand, at in (HEADLINES | dict.fromkeys(FURTHER)).items():
        try:
            found = inference.interval(estimand, at, method=method, level=level)
            rows.append(record(found, problem.space.selection, problem.published.synthetic))
        except InputError as refusal:
            if estimand != "omega":
                raise
            rows.append(
                {
                    "estimand": estimand,
                    "synthetic": problem.published.synthetic,
                    "note": str(refusal),
                }
            )
    by_study = ["studies", "effective_n"] * (problem.published.study is not None)
    return pd.DataFrame(rows).set_index("estimand")[_SHOWN + by_study]
