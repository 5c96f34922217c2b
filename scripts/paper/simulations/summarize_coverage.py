"""Coverage at each z, its summary, and the verdict on the paper's claims."""

from typing import Any

from pipeline.coverage import claims_table, coverage_table, summary_table
from pipeline.frames import read_all, write_csv
from pipeline.job import run
from pipeline.simulation import Scenario


def main(job: Any) -> None:
    scenarios = {settings["name"]: Scenario(**settings) for settings in job.params.scenarios}
    replicates = read_all(job.input)
    coverage = coverage_table(replicates, scenarios)
    write_csv(coverage, job.output.coverage)
    write_csv(summary_table(replicates, coverage), job.output.summary)
    write_csv(claims_table(coverage, scenarios), job.output.claims)


if __name__ == "__main__":
    run(main)
