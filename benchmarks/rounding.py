"""Coverage when p-values are rounded and censored. Run: python benchmarks/rounding.py

Synthetic data: 20,000 latent studies from the prior G₃, reported as medical abstracts do.
"""

from collections import Counter

import numpy as np
import pandas as pd
from scipy.special import ndtr

import selective_eb as seb
from selective_eb.notes import ignore_warnings

TRUTH = seb.Prior(seb.Dictionary.normals(0, [1.6, 6.5]), np.array([0.93, 0.07]))
TARGETS = [("replication", 2.22), ("sign-agreement", 2.22), ("power-at-least", 0.8)]
REPLICATES = 500


def reported(p: float, terse: bool) -> str:
    """Terse authors give only the threshold passed, so some results straddle the cutoff."""
    if p < 0.001:
        return "<0.001"
    if terse and p < 0.05:
        return "<0.01" if p < 0.01 else "<0.05"
    return f"{p:.3f}" if p < 0.01 else f"{p:.2f}"


def replicate(seed: int) -> dict[str, str]:
    """For each way of reading: whether all three intervals covered at once."""
    rng = np.random.default_rng(seed)
    p = 2 * ndtr(-np.abs(TRUTH.draw(20_000, rng) + rng.normal(size=20_000)))
    p = p[(p < 0.05) | (rng.random(len(p)) < 0.1)]
    table = pd.DataFrame({"p": list(map(reported, p, rng.random(len(p)) < 0.1))})
    readings = {
        "face value": seb.read(table.assign(p=table["p"].str.lstrip("<")), no_rounding=True),
        "--no-rounding": seb.read(table, no_rounding=True),
        "default": seb.read(table),
    }
    return {how: outcome(seb.Analysis(corpus.scores)) for how, corpus in readings.items()}


def outcome(analysis: seb.Analysis) -> str:
    if not analysis.goodness_of_fit().fits:
        return "rejected"
    found = [
        (analysis.interval(*target, estimate=False), seb.evaluate(TRUTH, *target))
        for target in TARGETS
    ]
    return "covered" if all(i.lower <= truth <= i.upper for i, truth in found) else "missed"


if __name__ == "__main__":
    ignore_warnings()
    outcomes = [replicate(seed) for seed in range(REPLICATES)]
    print(f"Synthetic data, {REPLICATES} replicates.")
    for reading in outcomes[0]:
        print(f"{reading}: {dict(Counter(one[reading] for one in outcomes))}")
