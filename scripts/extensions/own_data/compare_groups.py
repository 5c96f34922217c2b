"""The headline intervals of each group of a user's corpus, and their comparison plot."""

from dataclasses import replace
from typing import Any

import pandas as pd

from pipeline.job import run, tell
from pipeline.samples import StoredSample
from selective_eb.plotting.style import caveats
from selective_eb_reader.corpus import read_source
from selective_eb_reader.options import Options
from selective_eb_reader.text import printable
from selective_eb_tools.figures.groups import comparison
from selective_eb_tools.figures.style import save
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv, unanswered, with_notes
from selective_eb_tools.summaries.curves import HEADLINE_POINTS
from selective_eb_tools.summaries.rows import PER_GROUP, group_rows


def main(job: Any) -> None:
    sample, name = StoredSample.load(job.input.sample), job.wildcards.analysis
    options = dict(job.params.options)
    options.pop("synthetic", None)
    corpus = read_source(job.input.file, Options(seed=job.params.seed, **options))
    groups = {group: replace(s, synthetic=sample.synthetic) for group, s in corpus.groups.items()}
    settings = sample.settings(**job.params.settings)
    rows = group_rows(groups, job.params.priors, settings, HEADLINE_POINTS)
    drawn = pd.DataFrame(rows)
    if job.params.omega_method:
        for_omega = replace(settings, method=job.params.omega_method, solver="highs")
        rows += group_rows(groups, ["all"], for_omega, {"omega": [None]})
    for note in dict.fromkeys(f"{r['group']}: {r['note']}" for r in unanswered(rows)):
        tell(printable(f"{name}, {note}"))
    rows = [{"analysis": name} | with_notes(row, [PER_GROUP]) for row in rows]
    write_text(job.output.intervals, as_csv(rows))
    lines = caveats(settings.method, corpus.scores)
    save(
        comparison(drawn, "group", job.params.title, sample.synthetic, lines),
        [job.output.pdf, job.output.png],
    )


if __name__ == "__main__":
    run(main)
