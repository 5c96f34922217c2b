"""Gather the search, and choose the cases to rerun."""

from typing import Any

from pipeline.extensions.coverage_map import rates, width_table, worst_cases
from pipeline.frames import read_all, write_csv
from pipeline.job import run


def main(job: Any) -> None:
    searched = rates(read_all(job.input))
    write_csv(searched, job.output.search)
    write_csv(width_table(searched), job.output.widths)
    write_csv(worst_cases(searched, job.params.how_many), job.output.worst)


if __name__ == "__main__":
    run(main)
