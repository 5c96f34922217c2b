"""The headline intervals of one real literature."""

from pathlib import Path
from typing import Any

from pipeline.extensions.real_data import require_pinned
from pipeline.job import log, run
from selective_eb.model.power import SIGNIFICANT
from selective_eb.notes import Note
from selective_eb_tools.corpora.named import read_field
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv, with_notes
from selective_eb_tools.summaries.curves import HEADLINE_POINTS, stretch_midpoints
from selective_eb_tools.summaries.rows import Request, requested_rows
from selective_eb_tools.summaries.settings import Settings

REQUEST: Request = HEADLINE_POINTS | {"replication": [SIGNIFICANT], "omega": [None]}


def main(job: Any) -> None:
    name, rows = job.wildcards.field, []
    require_pinned(job.input[0], job.params.checksum)
    corpus = read_field(name, Path(job.input[0]))
    log.info("%r\n%s", corpus, "\n".join(corpus.notes))
    for method in ("floc", "likelihood"):
        settings = Settings(method=method, **job.params.settings)
        request = {**REQUEST, "publication": stretch_midpoints(corpus.scores, settings.selection)}
        for prior in job.params.priors:
            rows += requested_rows(corpus.scores, prior, settings, request)
    step = Settings(method="step", level=job.params.settings["level"])
    rows += requested_rows(corpus.scores, "all", step, {"omega": [None]})
    labelled = [
        {"analysis": name} | with_notes(row, [Note("about-corpus", corpus.about)]) for row in rows
    ]
    write_text(job.output[0], as_csv(labelled))


if __name__ == "__main__":
    run(main)
