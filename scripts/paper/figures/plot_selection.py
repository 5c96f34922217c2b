"""The paper's Figure 2, for any analysis."""

from typing import Any

from pipeline.job import run
from pipeline.samples import StoredSample
from selective_eb.plotting.style import caveats
from selective_eb_tools.figures.histograms import selection_histogram
from selective_eb_tools.figures.style import save


def main(job: Any) -> None:
    sample, title = StoredSample.load(job.input.sample), job.params.title
    title = "\n".join([title, *caveats("floc", sample.published)])
    save(
        selection_histogram(sample.published, sample.selection, title, sample.synthetic), job.output
    )


if __name__ == "__main__":
    run(main)
