"""The headline intervals of one real literature."""

from pathlib import Path
from typing import Any

from pipeline.extensions.real_data import require_pinned
from pipeline.job import log, run
from selective_eb.attempts import Wanted, attempt_on
from selective_eb.model.power import SIGNIFICANT
from selective_eb.notes import Note
from selective_eb.results import with_notes
from selective_eb.settings import Settings
from selective_eb.summary import HEADLINE_POINTS, stretch_midpoints
from selective_eb_tools.corpora.named import read_field
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv, records

WANTED: Wanted = HEADLINE_POINTS | {"replication": [SIGNIFICANT], "omega": [None]}


def main(job: Any) -> None:
    name, intervals = job.wildcards.field, []
    require_pinned(job.input[0], job.params.checksum)
    corpus = read_field(name, Path(job.input[0]))
    log.info("%r\n%s", corpus, "\n".join(corpus.notes))
    for method in ("floc", "likelihood"):
        settings = Settings(method=method, **job.params.settings)
        wanted = {**WANTED, "publication": stretch_midpoints(corpus.scores, settings.selection)}
        for prior in job.params.priors:
            intervals += attempt_on(corpus.scores, prior, settings, wanted)
    step = Settings(method="step", level=job.params.settings["level"])
    intervals += attempt_on(corpus.scores, "all", step, {"omega": [None]})
    noted = with_notes(intervals, Note("about-corpus", corpus.about))
    write_text(job.output[0], as_csv(records(noted, analysis=name)))


if __name__ == "__main__":
    run(main)
