"""A batch of replicates of one scenario."""

from typing import Any

from pipeline.job import log, run
from pipeline.simulation import Scenario
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import Record, as_csv


def main(job: Any) -> None:
    scenario = Scenario(**job.params.settings)
    rows: list[Record] = []
    for number in range(int(job.wildcards.first), int(job.wildcards.last) + 1):
        rows += scenario.replicate(number)
        log.info("Replicate %d is done.", number)
    write_text(job.output[0], as_csv(rows))


if __name__ == "__main__":
    run(main)
