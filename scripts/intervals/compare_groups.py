"""The headline intervals of each group of a user's corpus, and their comparison plot."""

import math
from dataclasses import replace
from typing import Any

import pandas as pd

import selective_eb as seb
from pipeline.job import run, tell
from pipeline.samples import StoredSample
from selective_eb.output.files import write_text
from selective_eb.output.records import as_csv, printable
from selective_eb.plotting.groups import comparison
from selective_eb.plotting.style import caveats, save
from selective_eb.summaries.headlines import HEADLINE_POINTS
from selective_eb.summaries.settings import PER_GROUP


def main(job: Any) -> None:
    sample, options, name = (
        StoredSample.load(job.input.sample),
        dict(job.params.options),
        job.wildcards.analysis,
    )
    options.pop("synthetic", None)
    corpus = seb.read(job.input.file, seed=job.params.seed, **options)
    groups = {group: replace(s, synthetic=sample.synthetic) for group, s in corpus.groups.items()}
    settings = sample.settings(**job.params.settings)
    rows = settings.by_group(groups, job.params.priors, HEADLINE_POINTS)
    for note in dict.fromkeys(f"{r['group']}: {r['note']}" for r in rows if math.isnan(r["lower"])):
        tell(printable(f"{name}, {note}"))
    rows = [
        {"analysis": name} | row | {"note": f"{row['note']} {PER_GROUP}".strip()} for row in rows
    ]
    write_text(job.output.intervals, as_csv(rows))
    lines = caveats(settings.method, corpus.scores)
    save(
        comparison(pd.DataFrame(rows), "group", job.params.title, sample.synthetic, lines),
        [job.output.pdf, job.output.png],
    )


if __name__ == "__main__":
    run(main)
