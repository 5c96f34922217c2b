"""Check the statements in the paper's text against this run."""

from typing import Any

from pipeline.frames import read_csv, write_csv
from pipeline.job import run
from pipeline.statements import Results, statements_table


def main(job: Any) -> None:
    results = Results(
        intervals=read_csv(job.input.intervals),
        butterflies=read_csv(job.input.butterflies),
        simulations=read_csv(job.input.simulations),
        method=job.params.method,
    )
    write_csv(statements_table(results, job.params.changed), job.output[0])


if __name__ == "__main__":
    run(main)
