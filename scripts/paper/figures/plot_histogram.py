"""The paper's Figure 1."""

from typing import Any

from pipeline.analyses import ALL_YEARS
from pipeline.frames import read_csv
from pipeline.job import run
from selective_eb_tools.figures.histograms import signed_histogram
from selective_eb_tools.figures.style import save


def main(job: Any) -> None:
    rows = read_csv(job.input.scores)
    figure = signed_histogram(rows["z"].to_numpy(), ALL_YEARS, rows["synthetic"].any())
    save(figure, job.output)


if __name__ == "__main__":
    run(main)
