"""Choose one analysis's results and its selection set."""

from typing import Any

from pipeline.frames import read_csv
from pipeline.job import log, run
from pipeline.samples import StoredSample
from selective_eb.errors import InputError
from selective_eb.model.sample import Scores, Selection, truncate


def main(job: Any) -> None:
    settings, rows = job.params.settings, read_csv(job.input[0])
    synthetic = bool(rows["synthetic"].any())
    try:
        selection, compared = (
            Selection(s["cutoff"], s["upper_cutoff"])
            for s in (settings, settings.get("compare_with", settings))
        )
        if settings["year"] is not None:
            rows = rows[rows["year"] == settings["year"]]
        if "subsample_seed" in settings:
            size = truncate(Scores.exact(rows["z"]), compared).n
            rows = rows.sample(size, random_state=settings["subsample_seed"] % 2**32)
        if "z" in rows:
            scores = Scores.exact(rows["z"])
        else:
            scores = Scores.between(rows["abs_z_lower"], rows["abs_z_upper"], rows["count"])
        sample = truncate(scores, selection, settings["lump_below"])
    except InputError as error:
        raise InputError(f"In the config for {job.wildcards.analysis}: {error}") from None
    label = "synthetic " * synthetic
    log.info("%d of %d %sresults have |z| in %s.", sample.n, scores.n, label, selection)
    stored = StoredSample(scores, selection, compared, settings["lump_below"], synthetic)
    stored.save(job.output.sample)


if __name__ == "__main__":
    run(main)
