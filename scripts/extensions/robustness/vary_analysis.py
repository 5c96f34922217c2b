"""One analysis's F-localization intervals from the paper's tables, in the paper's way and ours."""

from dataclasses import replace
from typing import Any

import numpy as np

from pipeline.extensions.robustness import VARIANTS
from pipeline.job import run
from pipeline.samples import StoredSample
from selective_eb.attempts import attempt_on
from selective_eb.model.scores import Scores
from selective_eb.settings import Settings
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv, records


def main(job: Any) -> None:
    sample, rows = StoredSample.load(job.input.sample), []
    ways = [("paper", sample.published), ("fine", sample.published)]
    for path in job.input.rows:
        with np.load(path) as file:
            wanted = slice(None) if job.params.year is None else file["year"] == job.params.year
            pooled = Scores.exact(file["z"][wanted], file["study"][wanted], "pooled")
        ways.append(("fine", replace(pooled, synthetic=sample.synthetic)))
    for variant, (grid, scores) in zip(VARIANTS, ways, strict=False):
        settings = Settings(replace(sample.assumptions, grid=grid), solver=job.params.solver)
        for prior in job.params.priors:
            for estimand, at, level in job.params.asked:
                at_level, wanted = replace(settings, level=level), {estimand: [at]}
                (row,) = records(attempt_on(scores, prior, at_level, wanted, estimate=False))
                rows.append({"analysis": job.wildcards.analysis, "variant": variant} | row)
    write_text(job.output[0], as_csv(rows))


if __name__ == "__main__":
    run(main)
