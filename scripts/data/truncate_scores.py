"""Choose one analysis's results and its selection set."""

from dataclasses import replace
from typing import Any

from pipeline.frames import read_csv
from pipeline.job import log, run
from pipeline.samples import StoredSample
from selective_eb.errors import InputError
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.sample import Scores, merged, truncate
from selective_eb.output.files import read_json


def main(job: Any) -> None:
    settings, rows = job.params.settings, read_csv(job.input.scores)
    synthetic = bool(rows["synthetic"].any())
    try:
        assumptions = Assumptions.among(settings)
        selection = assumptions.selection
        compared = Assumptions.among(settings.get("compare_with", settings)).selection
        if settings["year"] is not None:
            rows = rows[rows["year"] == settings["year"]]
        if "subsample_seed" in settings:
            size = truncate(Scores.exact(rows["z"]), compared).n
            rows = rows.sample(size, random_state=settings["subsample_seed"] % 2**32)
        if "z" in rows:
            scores = Scores.exact(rows["z"])
        else:
            names = "abs_z_lower", "abs_z_upper", "count", "face", "study"
            arrays: Any = [rows[name].to_numpy() if name in rows else None for name in names]
            lower, upper, count, face, study = arrays
            read = read_json(job.input.provenance)
            scores = replace(
                merged(lower, upper, count, face, study, read.get("per_study")),
                warnings=tuple(read.get("warnings", [])),
                drawn=read.get("per_study") == "one",
            )
        sample = truncate(scores, selection)
    except InputError as error:
        raise InputError(f"In the config for {job.wildcards.analysis}: {error}") from None
    label = "synthetic " * synthetic
    log.info("%d of %d %sresults have |z| in %s.", sample.n, scores.n, label, selection)
    StoredSample(replace(scores, synthetic=synthetic), assumptions, compared).save(
        job.output.sample
    )


if __name__ == "__main__":
    run(main)
