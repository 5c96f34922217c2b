"""Our intervals beside the published ones."""

from typing import Any

from pipeline.comparison import cause_of_width, compared
from pipeline.frames import read_all, read_csv, write_csv
from pipeline.job import run


def main(job: Any) -> None:
    ours, agreement = read_all(job.input.ours), read_csv(job.input.agreement)
    authors_version = read_all(job.input.authors_version) if job.input.authors_version else None
    both = compared(read_csv(job.input.published), ours, authors_version)

    counts = read_csv(job.input.published_counts)
    used_in_paper = counts[counts["quantity"] == "used"].set_index("analysis")["published"]
    relative_size = ours.groupby("analysis")["n"].first() / used_in_paper
    both["cause"] = [
        cause_of_width(row, job.params.changed, relative_size, agreement)
        for row in both.to_dict("records")
    ]
    write_csv(both, job.output[0])


if __name__ == "__main__":
    run(main)
