"""Recompute a random sample of the pipeline's intervals with another solver."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pipeline.frames import read_all, write_csv
from pipeline.job import log, run
from pipeline.samples import StoredSample
from selective_eb.errors import InputError, SolverError
from selective_eb.results import Interval

# As shares of the width. Our AMARI search stops just short of the least risk, so may differ more.
TOLERANCES = {"floc": 0.001, "amari": 0.02, "likelihood": 0.005}
FLOOR = 1e-4  # relative to an end: the accuracy of an interior-point solver


def main(job: Any) -> None:
    settings = job.params.settings
    samples = {Path(path).stem: StoredSample.load(path) for path in job.input.samples}
    rows = []
    for row in _drawn(read_all(job.input.intervals), settings).itertuples():
        sample = samples[row.analysis]

        def solve(solver: str, row: Any = row, sample: StoredSample = sample) -> Interval:
            return (
                sample.settings(solver=solver)
                .analysis(sample.published, row.prior)
                .interval(
                    sample.estimand(row.estimand),
                    None if np.isnan(row.at) else row.at,
                    method=row.method,
                    level=row.level,
                    **settings["options"][row.method],
                )
            )

        if row.method == "likelihood":
            ours = solve(settings["own_solver"])
            row = row._replace(lower=ours.lower, upper=ours.upper)
        other = solve(settings["solver"])
        difference = max(abs(other.lower - row.lower), abs(other.upper - row.upper))
        allowed = TOLERANCES[row.method] * (row.upper - row.lower) + FLOOR * (abs(row.upper) + 0.01)
        kept = ("analysis", "estimand", "at", "prior", "method", "lower", "upper", "synthetic")
        rows.append({column: getattr(row, column) for column in kept})
        rows[-1] |= {"other_solver": settings["solver"], "other_lower": other.lower}
        rows[-1] |= {"other_upper": other.upper, "difference": difference, "allowed": allowed}
        log.info("%s", rows[-1])
    table = pd.DataFrame(rows)
    if not (bad := table[~(table["difference"] <= table["allowed"])]).empty:
        raise SolverError(f"The solvers disagree on {len(bad)} intervals:\n{bad.to_string()}")
    write_csv(table, job.output[0])


def _drawn(intervals: pd.DataFrame, settings: dict[str, Any]) -> pd.DataFrame:
    """Spread evenly over the classes."""
    pool = intervals.dropna(subset="lower").sample(frac=1, random_state=settings["seed"] % 2**32)
    pool = pool[pool["prior"].isin(settings["priors"])]
    if pool.empty:
        raise InputError(
            "No interval has a class in crosscheck.priors. List one of `priors` there."
        )
    pool = pool.iloc[np.argsort(pool.groupby(["method", "prior"]).cumcount(), kind="stable")]
    # The paper has no likelihood intervals, so those are taken where it has AMARI's.
    pool = pd.concat([pool, pool[pool["method"] == "amari"].assign(method="likelihood")])
    return pd.concat(pool[pool["method"] == method].head(settings[method]) for method in TOLERANCES)


if __name__ == "__main__":
    run(main)
