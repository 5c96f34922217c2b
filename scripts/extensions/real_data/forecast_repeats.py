"""The forecasts for one project's pairs of originals and repeats."""

from pathlib import Path
from typing import Any

import pandas as pd

from pipeline.extensions.pairs import READERS
from pipeline.extensions.real_data import require_pinned
from pipeline.extensions.scorecard import forecast
from pipeline.frames import write_csv
from pipeline.job import run


def main(job: Any) -> None:
    source = job.wildcards.source
    require_pinned(job.input[0], job.params.checksum)
    sets = READERS[source](Path(job.input[0])).groupby("set")
    write_csv(pd.concat(forecast(pairs) for _, pairs in sets).assign(source=source), job.output[0])


if __name__ == "__main__":
    run(main)
