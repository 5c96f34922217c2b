"""Posterior means for Corbet's butterflies: the same methods under a zero-truncated Poisson."""

from typing import Any

import numpy as np

import selective_eb as seb
from pipeline.job import run
from selective_eb.model.sample import Selection
from selective_eb.output.curves import intervals_or_gaps
from selective_eb.output.files import write_text
from selective_eb.output.records import as_csv, record


def main(job: Any) -> None:
    species, atoms = job.params.data["species"], job.params.data["atoms"]
    catches = np.arange(1.0, len(species) + 1)
    analysis = seb.Analysis(
        np.repeat(catches, species),
        prior=seb.Dictionary.points(np.linspace(atoms["first"], atoms["last"], atoms["count"])),
        model="poisson",
        solver=job.params.solver,
    )
    rows = [
        record(interval, Selection(1), synthetic=False)
        for method in ("floc", "amari")
        for interval in intervals_or_gaps(
            analysis, "posterior-mean", catches.tolist(), method=method, level=job.params.level
        )
    ]
    write_text(job.output[0], as_csv(rows))


if __name__ == "__main__":
    run(main)
