"""Check our code against the authors' code, on the synthetic data on which both were run."""

from typing import Any

from pipeline.agreement import STANDIN, beside_the_authors, standin_scores
from pipeline.frames import read_csv, write_csv
from pipeline.job import run, tell


def main(job: Any) -> None:
    theirs = read_csv(job.input[0])
    both = beside_the_authors(standin_scores(), theirs[theirs["data"] == STANDIN])
    if not both["agrees"].all():
        tell(f"warning: some intervals differ from the authors' code's. See {job.output[0]}.")
    write_csv(both.assign(synthetic=True), job.output[0])


if __name__ == "__main__":
    run(main)
