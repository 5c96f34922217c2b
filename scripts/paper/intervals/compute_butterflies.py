"""Posterior means for Corbet's butterflies: the same methods under a zero-truncated Poisson."""

from typing import Any

import numpy as np

from pipeline.job import run
from selective_eb.inference import Inference
from selective_eb.methods.problem import Problem
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.priors import Dictionary
from selective_eb.model.scores import Scores
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv
from selective_eb_tools.summaries.settings import Settings


def main(job: Any) -> None:
    species, atoms = job.params.data["species"], job.params.data["atoms"]
    catches = np.arange(1.0, len(species) + 1)
    prior = Dictionary.points(np.linspace(atoms["first"], atoms["last"], atoms["count"]))
    counts, caught = Scores.exact(np.repeat(catches, species)), Assumptions(cutoff=1, grid="paper")
    inference = Inference(Problem(counts, prior, caught, "poisson", job.params.solver))
    rows = [
        row
        for method in ("floc", "amari")
        for row in Settings(caught, method, job.params.level).records(
            inference, "posterior-mean", catches.tolist()
        )
    ]
    write_text(job.output[0], as_csv(rows))


if __name__ == "__main__":
    run(main)
