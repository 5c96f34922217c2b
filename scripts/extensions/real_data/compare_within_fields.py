"""Two real comparisons: clinical trials over the years, and the methods of economics."""

from pathlib import Path
from typing import Any

import pandas as pd

from pipeline.extensions.real_data import require_pinned
from pipeline.job import run
from selective_eb.attempts import by_group
from selective_eb.notes import Note
from selective_eb.settings import Settings
from selective_eb_tools.comparison.periods import PERIOD_POINTS, periods
from selective_eb_tools.comparison.result import comparison_records
from selective_eb_tools.comparison.strength import between_groups, over_time
from selective_eb_tools.corpora.named import read_field
from selective_eb_tools.figures.sensitivity import over_periods
from selective_eb_tools.figures.style import save
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv, group_records


def main(job: Any) -> None:
    for name, checksum in job.params.checksums.items():
        require_pinned(job.input[name], checksum)
    settings = Settings(**job.params.settings)
    trials = read_field("trials", Path(job.input.trials), trend="year")
    economics = read_field("economics", Path(job.input.economics), by="method")
    comparisons = [("trials", trials, over_time), ("economics", economics, between_groups)]
    rows = [
        {"analysis": name} | row
        for name, corpus, comparison in comparisons
        for row in comparison_records(
            comparison(corpus, settings.selection, settings.level),
            Note("about-corpus", corpus.about),
        )
    ]
    write_text(job.output.comparisons, as_csv(rows))

    assert trials.usable_rows is not None
    scores = periods(trials.usable_rows, settings.selection)
    by_period = group_records(by_group(scores, job.params.priors, settings, PERIOD_POINTS))
    write_text(job.output.periods, as_csv(by_period))
    figure = over_periods(pd.DataFrame(by_period), "Trials in Cochrane reviews", False, [])
    save(figure, [job.output.pdf, job.output.png])


if __name__ == "__main__":
    run(main)
