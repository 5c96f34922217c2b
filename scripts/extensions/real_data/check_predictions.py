"""One check of the validation, under one prior class."""

from pathlib import Path
from typing import Any

from pipeline.extensions.pairs import replications
from pipeline.extensions.real_data import require_pinned, upworthy
from pipeline.extensions.validation import Checks
from pipeline.job import run
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv


def main(job: Any) -> None:
    check = job.wildcards.check
    for path, checksum in zip(job.input, job.params.checksums, strict=True):
        require_pinned(path, checksum)
    if check == "real-replications":
        data = replications(Path(job.input[0]))
    else:
        data = upworthy(job.input[0], job.input[1], job.params.seed)
    checks = Checks(
        data["whole" if check == "known-truth" else "first"], job.wildcards.prior, job.params.level
    )
    rows = getattr(checks, check.replace("-", "_"))(data)
    write_text(job.output[0], as_csv([{"check": check} | row for row in rows]))


if __name__ == "__main__":
    run(main)
