"""Is the fine grid fine enough? Run: python benchmarks/grid.py [FILE]

Each end is computed again with twice the steps. Without a file, the data are synthetic stand-ins.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads

import sys
from unittest.mock import patch

import numpy as np

import selective_eb as seb
from selective_eb.estimands.catalogue import ESTIMANDS
from selective_eb.model import prior_classes
from selective_eb.model.prior_classes import PAPER_CLASSES
from selective_eb_tools.corpora.standins import LITERATURES

POINTS: dict[str | None, list[float | None]] = {
    "z": [1, 2.22, 4],
    "power": [0.57, 0.8],
    None: [None],
}


def moves(scores: seb.Scores, prior: str) -> dict[str, float]:
    """For each estimand, the largest move of an end, as a share of the width."""

    def ends() -> dict[str, np.ndarray]:
        analysis = seb.Analysis(scores, prior=prior)
        return {
            name: np.array(
                [
                    (i.lower, i.upper)
                    for at in POINTS[estimand.argument]
                    for i in [analysis.interval(name, at, estimate=False)]
                ]
            )
            for name, estimand in ESTIMANDS.items()
        }

    fine, steps = ends(), prior_classes.fine_steps
    with patch.object(prior_classes, "fine_steps", lambda n: 2 * steps(n)):
        return {
            name: float((np.abs(doubled - fine[name]) / np.diff(doubled)).max())
            for name, doubled in ends().items()
        }


if __name__ == "__main__":
    samples = {path: seb.read(path).scores for path in sys.argv[1:]} or {
        f"synthetic {name}": seb.Scores.exact(
            fit.published_z(fit.studies, np.random.default_rng(0))
        )
        for name, fit in LITERATURES.items()
    }
    for label, scores in samples.items():
        for prior in PAPER_CLASSES:
            worst = sorted(moves(scores, prior).items(), key=lambda pair: -pair[1])[:4]
            print(f"{label}, {prior}: {', '.join(f'{name} {share:.2%}' for name, share in worst)}")
