"""A batch of fresh replicates of each of the worst cases."""

from typing import Any

import pandas as pd

from pipeline.extensions.coverage_map import Trial, totals
from pipeline.frames import read_csv, write_csv
from pipeline.job import run


def main(job: Any) -> None:
    rows = [
        row
        for case in read_csv(job.input[0]).itertuples()
        for number in range(int(job.wildcards.first), int(job.wildcards.last) + 1)
        for row in Trial(case.world, case.n, job.params.seed, job.params.level).replicate(
            f"rerun {number}", [(case.method, case.estimand)]
        )
    ]
    write_csv(totals(pd.DataFrame(rows)).assign(synthetic=True), job.output[0])


if __name__ == "__main__":
    run(main)
