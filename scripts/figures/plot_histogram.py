"""The paper's Figure 1."""

from typing import Any

from pipeline.frames import read_csv
from pipeline.job import run
from pipeline.tables import TITLES
from selective_eb.plotting.histograms import signed_histogram
from selective_eb.plotting.style import save


def main(job: Any) -> None:
    rows = read_csv(job.input.scores)
    figure = signed_histogram(rows["z"].to_numpy(), TITLES["medline"], rows["synthetic"].any())
    save(figure, job.output)


if __name__ == "__main__":
    run(main)
