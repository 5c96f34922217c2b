"""Posterior means for Corbet's butterflies: the same methods under a zero-truncated Poisson."""

from typing import Any

import numpy as np

from pipeline.job import run
from selective_eb.analysis import Analysis
from selective_eb.attempts import intervals_or_empty
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.priors import Dictionary
from selective_eb.settings import Settings
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv, records


def main(job: Any) -> None:
    species, atoms = job.params.data["species"], job.params.data["atoms"]
    catches = np.arange(1.0, len(species) + 1)
    prior = Dictionary.points(np.linspace(atoms["first"], atoms["last"], atoms["count"]))
    caught = Assumptions(cutoff=1, grid="paper")
    analysis = Analysis(
        np.repeat(catches, species),
        prior=prior,
        model="poisson",
        solver=job.params.solver,
        **vars(caught),
    )
    rows = []
    for method in ("floc", "amari"):
        settings = Settings(caught, method, job.params.level)
        rows += records(intervals_or_empty(analysis, settings, "posterior-mean", catches.tolist()))
    write_text(job.output[0], as_csv(rows))


if __name__ == "__main__":
    run(main)
