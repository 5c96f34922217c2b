"""One cell of the coverage map: a world at one size."""

from typing import Any

import pandas as pd

from pipeline.extensions.coverage_map import Trial, totals
from pipeline.frames import write_csv
from pipeline.job import run


def main(job: Any) -> None:
    trial = Trial(job.wildcards.world, int(job.wildcards.n), job.params.seed, job.params.level)
    write_csv(
        totals(pd.DataFrame(trial.search(job.params.replicates))).assign(synthetic=True),
        job.output[0],
    )


if __name__ == "__main__":
    run(main)
