"""Intervals for one analysis, prior class, estimand and method."""

import sys
from typing import Any

from pipeline.job import log, run
from pipeline.samples import StoredSample
from selective_eb.inference import standing_notes
from selective_eb.output.files import write_text
from selective_eb.output.records import as_csv, record


def main(job: Any) -> None:
    sample, settings, name = StoredSample.load(job.input.sample), job.params.settings, job.wildcards
    # ω₁ has neither a prior class nor a choice of method, so any will do.
    prior, method = ("zcurve", "floc") if name.method == "wald" else (name.prior, name.method)
    chosen = sample.settings(method=method, level=settings["level"], solver=settings["solver"])
    found = chosen.intervals(
        chosen.inference(sample.published, prior),
        sample.estimand(name.estimand),
        settings["points"],
        pilot_alpha=settings["pilot_alpha"],
        estimate=name.data == "own",  # the paper gives none
    )
    known = [*sample.published.warnings, *standing_notes(sample.published, sample.assumptions)]
    for note in dict.fromkeys(note for interval in found for note in interval.notes):
        log.warning("%s", note)
        if note not in known:
            print(f"{name.analysis}, {name.estimand}: {note}", file=sys.stderr)
    if gaps := [interval.gap for interval in found if interval.gap is not None]:
        log.info("Each end is a dual bound, at most %.1e from an attained value.", max(gaps))
    rows = [
        {"analysis": name.analysis} | record(i, sample.selection, sample.synthetic) for i in found
    ]
    write_text(job.output[0], as_csv(rows))


if __name__ == "__main__":
    run(main)
