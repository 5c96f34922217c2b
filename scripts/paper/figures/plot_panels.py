"""The paper's Figure 4, for any analysis."""

from typing import Any

from pipeline.frames import read_all
from pipeline.job import run
from pipeline.samples import StoredSample
from selective_eb_tools.figures.panels import Bands, eight_panels
from selective_eb_tools.figures.style import save


def main(job: Any) -> None:
    sample, records = StoredSample.load(job.input.sample), read_all(job.input.intervals)
    bands = Bands(records, sample.published, sample.selection, sample.normalized_over)
    save(eight_panels(bands, job.params.title, sample.synthetic), job.output)


if __name__ == "__main__":
    run(main)
