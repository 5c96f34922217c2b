"""The paper's Figures S3 and S4: Cochrane with truncation, without it, and on a subsample."""

from pathlib import Path
from typing import Any

from pipeline.frames import read_all
from pipeline.job import run
from pipeline.samples import StoredSample
from selective_eb_tools.figures.panel_names import PANELS
from selective_eb_tools.figures.panels import Bands, side_by_side
from selective_eb_tools.figures.style import save


def main(job: Any) -> None:
    records, analyses = read_all(job.input.intervals), []
    for path in job.input.samples:
        name, sample = Path(path).stem, StoredSample.load(path)
        bands = Bands(
            records[records["analysis"] == name],
            sample.published,
            sample.selection,
            sample.normalized_over,
            show_all_results=True,
        )
        analyses.append((job.params.variants[name], bands))
    estimands = PANELS[:4] if job.wildcards.part == "1" else PANELS[4:]
    save(side_by_side(analyses, estimands, "Cochrane", sample.synthetic), job.output)


if __name__ == "__main__":
    run(main)
