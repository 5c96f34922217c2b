"""Coverage under bounds on ω that are exactly true, and of `publication`. All data are synthetic.

Run: python benchmarks/omega.py
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

import selective_eb as seb
from selective_eb.notes import ignore_warnings

REPLICATES = 300
TRUTH = seb.Prior(seb.Dictionary.normals(0, [0.5, 2, 5]), np.array([0.45, 0.4, 0.15]))
HEADLINES = {"edr": None, "err": None, "power-at-least": 0.8}
STRETCHES = [0.5, 1.3, 1.8, 2.0]


def literature(omega: float, rows: int, seed: int) -> seb.Scores:
    """Of 4,000 results run. A study's rows share their effect, and half their noise."""
    rng, study = np.random.default_rng([seed, rows]), np.arange(4000) // rows
    noise = (rng.normal(size=4000)[study] + rng.normal(size=4000)) / np.sqrt(2)
    z = TRUTH.draw(4000, rng)[study] + noise
    kept = (abs(z) >= 1.96) | (rng.random(4000) < 1 / omega)
    return seb.Scores.exact(z[kept], study[kept] if rows > 1 else None, "pooled")


def covers(analysis: seb.Analysis, estimand: str, at: float | None, truth: float) -> bool:
    try:
        found = analysis.interval(estimand, at, estimate=False)
    except seb.ClassRejected:
        return False
    return found.lower <= truth <= found.upper


def replicate(omega: float, rows: int, seed: int) -> dict[str, bool]:
    scores, hits = literature(omega, rows, seed), {}
    for name, bounds in {"least": (omega, np.inf), "both": (omega, omega)}.items():
        analysis = seb.Analysis(scores, omega=bounds)
        hits[f"{name} true, three at once"] = all(
            covers(analysis, e, at, seb.evaluate(TRUTH, e, at)) for e, at in HEADLINES.items()
        )
    analysis = seb.Analysis(scores)
    return hits | {
        f"publication at {z}": covers(analysis, "publication", z, 1 if z >= 1.96 else 1 / omega)
        for z in STRETCHES
    }


if __name__ == "__main__":
    with ProcessPoolExecutor(initializer=ignore_warnings) as pool:
        for rows, omega in product((1, 8), (1, 2, 10)):
            hits = pd.DataFrame(pool.map(partial(replicate, omega, rows), range(REPLICATES)))
            print(f"Synthetic, {rows} rows per study, ω = {omega}:", hits.mean().round(3).to_dict())
