"""All intervals of one kind of data, in one tidy table."""

from typing import Any

from pipeline.frames import read_all, write_csv
from pipeline.job import run


def main(job: Any) -> None:
    write_csv(read_all(job.input), job.output[0])


if __name__ == "__main__":
    run(main)
