"""Shrink the significant first halves of Upworthy's tests, and judge them by the second halves.

A second half is its true effect plus independent noise of variance 1. So an estimate's squared
distance from it, minus 1, is unbiased for the estimate's squared error.
"""

from typing import Any

import pandas as pd
from scipy.special import ndtri

from pipeline.extensions.real_data import require_pinned, upworthy
from pipeline.job import run, tell
from selective_eb.errors import ClassRejected
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.selection import DEFAULT_CUTOFF
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import Record, as_csv
from selective_eb_tools.shrinking.shrink import shrink


def main(job: Any) -> None:
    for path, checksum in zip(job.input, job.params.checksums, strict=True):
        require_pinned(path, checksum)
    tests, level = upworthy(job.input[0], job.input[1], job.params.seed), job.params.level
    corpus = tests["first"][tests["first"].abs() >= DEFAULT_CUTOFF].abs().to_numpy()
    significant = tests[tests["first"].abs() >= SIGNIFICANT]
    rows = [squared_error("as reported", significant["first"], significant, level)]
    for prior in job.params.priors:
        try:
            table = shrink(significant, corpus, z="first", prior=prior, level=level)
        except ClassRejected as rejection:
            tell(f"{prior} is left out. {rejection}")
            continue
        rows.append(squared_error(f"shrunken under {prior}", table["shrunken"], significant, level))
    write_text(job.output[0], as_csv(rows))


def squared_error(name: str, estimates: pd.Series, tests: pd.DataFrame, level: float) -> Record:
    """Estimate the mean squared error, in squared standard errors, with a confidence interval."""
    errors = (estimates - tests["second"]) ** 2 - 1
    margin = ndtri((1 + level) / 2) * errors.sem()
    return {
        "estimate": name,
        "squared_error": float(errors.mean()),
        "lower": float(errors.mean() - margin),
        "upper": float(errors.mean() + margin),
        "level": level,
        "n": len(errors),
    }


if __name__ == "__main__":
    run(main)
