"""Choose one analysis's results and its selection set."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from pipeline.frames import read_csv
from pipeline.job import log, run, tell
from pipeline.samples import StoredSample, stored_warnings
from selective_eb.errors import InputError
from selective_eb.model.scores import Scores, tabulate
from selective_eb.model.selection import Selection, truncate
from selective_eb.settings import assumptions_from
from selective_eb_tools.output.files import read_json


def main(job: Any) -> None:
    settings, rows, name = job.params.settings, read_csv(job.input.scores), job.wildcards.analysis
    synthetic = bool(rows["synthetic"].any())
    try:
        assumptions = assumptions_from(settings)
        compared = assumptions_from(settings.get("compare_with", settings)).selection
        if job.wildcards.data == "own":
            scores = _own_scores(rows, read_json(job.input.provenance))
        else:
            scores = _paper_scores(rows, settings, compared)
        # Files other than the originals may lack the year. The other analyses can still run.
        if scores.n == 0:
            tell(
                f"warning: {name} has no results, as the data run from {rows['year'].min()} to "
                f"{rows['year'].max()} with none from {settings['year']}. Its figures and tables "
                f"stay empty, and the report says so. To fill them, set analyses.{name}.year."
            )
        else:
            used = truncate(scores, assumptions.selection).n
            label = "synthetic results" if synthetic else "results"
            log.info("%d of %d %s have |z| in %s.", used, scores.n, label, assumptions.selection)
    except InputError as error:
        raise InputError(f"In the config for {name}: {error}") from None
    sample = StoredSample(replace(scores, synthetic=synthetic), assumptions, compared)
    sample.save(job.output.sample)


def _paper_scores(rows: pd.DataFrame, settings: Mapping[str, Any], compared: Selection) -> Scores:
    if settings["year"] is not None:
        rows = rows[rows["year"] == settings["year"]]
    if "subsample_seed" in settings:
        size = truncate(Scores.exact(rows["z"]), compared).n
        rows = rows.sample(size, random_state=settings["subsample_seed"] % 2**32)
    return replace(Scores.exact(rows["z"]), direction=0)  # the paper's analyses use no signs


def _own_scores(rows: pd.DataFrame, provenance: Mapping[str, Any]) -> Scores:
    columns = {name: values.to_numpy() for name, values in rows.items()}
    scores = tabulate(
        columns["abs_z_lower"],
        columns["abs_z_upper"],
        count=columns["count"],
        face_value=columns.get("face"),
        study=columns.get("study"),
        per_study=provenance.get("per_study"),
    )
    return replace(
        scores,
        warnings=stored_warnings(provenance),
        direction=provenance.get("direction", 0),
        direction_is_guess=provenance.get("direction_is_guess", False),
        one_per_study=provenance.get("per_study") == "one",
    )


if __name__ == "__main__":
    run(main)
