"""The headline intervals of each group of a user's corpus, and their comparison plot."""

from dataclasses import replace
from typing import Any

import pandas as pd

from pipeline.job import run, tell
from pipeline.samples import StoredSample
from selective_eb.attempts import PER_GROUP, by_group
from selective_eb.plotting.style import caveats
from selective_eb.results import all_notes, unanswered, with_notes
from selective_eb.summary import HEADLINE_POINTS
from selective_eb_reader.corpus import read_source
from selective_eb_reader.options import Options
from selective_eb_reader.text import printable
from selective_eb_tools.figures.groups import comparison
from selective_eb_tools.figures.style import save
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv, group_records


def main(job: Any) -> None:
    sample, name = StoredSample.load(job.input.sample), job.wildcards.analysis
    options = dict(job.params.options)
    options.pop("synthetic", None)
    corpus = read_source(job.input.file, Options(seed=job.params.seed, **options))
    groups = {group: replace(s, synthetic=sample.synthetic) for group, s in corpus.groups.items()}
    settings = sample.settings(**job.params.settings)
    found = by_group(groups, job.params.priors, settings, HEADLINE_POINTS)
    drawn, tables = pd.DataFrame(group_records(found)), [found]
    if job.params.omega_method:
        for_omega = replace(settings, method=job.params.omega_method, solver="highs")
        tables.append(by_group(groups, ["all"], for_omega, {"omega": [None]}))
    rows = []
    for table in tables:
        for group, intervals in table.items():
            for note in all_notes(unanswered(intervals)):
                tell(printable(f"{name}, {group}: {note}"))
            rows += group_records({group: with_notes(intervals, PER_GROUP)}, analysis=name)
    write_text(job.output.intervals, as_csv(rows))
    lines = caveats(settings.method, corpus.scores)
    save(
        comparison(drawn, "group", job.params.title, sample.synthetic, lines),
        [job.output.pdf, job.output.png],
    )


if __name__ == "__main__":
    run(main)
