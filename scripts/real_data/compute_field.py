"""The headline intervals of one real literature."""

from pathlib import Path
from typing import Any

from pipeline.job import log, run
from pipeline.real_data import require_pinned
from selective_eb.corpora.fields import FIELDS
from selective_eb.methods.ours.publication import middles
from selective_eb.model.sample import SIGNIFICANT
from selective_eb.output.files import write_text
from selective_eb.output.records import as_csv
from selective_eb.summaries.headlines import HEADLINE_POINTS
from selective_eb.summaries.settings import Asked, Settings

ASKED: Asked = HEADLINE_POINTS | {"replication": [SIGNIFICANT], "omega": [None]}


def main(job: Any) -> None:
    name, rows = job.wildcards.field, []
    require_pinned(job.input[0], job.params.checksum)
    corpus = FIELDS[name].read(Path(job.input[0]))
    log.info("%r\n%s", corpus, "\n".join(corpus.notes))
    for method in ("floc", "likelihood"):
        settings = Settings(method=method, **job.params.settings)
        asked = {**ASKED, "publication": middles(corpus.scores, settings.selection)}
        for prior in job.params.priors:
            rows += settings.rows_or_gaps(corpus.scores, prior, asked)
    labelled = [
        {"analysis": name} | row | {"note": f"{row['note']} {corpus.about}"} for row in rows
    ]
    write_text(job.output[0], as_csv(labelled))


if __name__ == "__main__":
    run(main)
