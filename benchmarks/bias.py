"""False alarms, power, coverage and time of the tests for publication bias, on synthetic data.

Run: python benchmarks/bias.py [RUNS]. It needs R with the packages metafor and numDeriv, which
Debian has as r-cran-metafor and r-cran-numderiv.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from zlib import crc32

import numpy as np
import pandas as pd

import selective_eb as seb
from bias_worlds import WITH_BIAS, WITHOUT_BIAS, World, null
from selective_eb.conclusion.evidence import weigh_bias
from selective_eb.notes import has_kind, ignore_warnings
from selective_eb.settings import Settings

TRUE_OMEGA = {"none": 1, "step": 5}
# Its time grows with the cube of the number of results.
SIZES_FOR_METAFOR, RUNS_FOR_METAFOR = (50, 200), 100


def draw(world: World, n: int, run: int) -> tuple[seb.Scores, pd.DataFrame]:
    return world.draw(n, np.random.default_rng([crc32(f"{world} {world.bias}".encode()), n, run]))


def ours(world: World, scores: seb.Scores, is_timed: bool) -> dict[str, float]:
    """Apply the report's two tests. Where the report would give no verdict, they still count."""
    start = time.process_time()
    found = weigh_bias(scores, scores, Settings())
    both, jump = time.process_time() - start, found.jump
    outcome = {"step": jump.lower > 1, "verdict": bool(found.showing), "verdict time": both}
    outcome["no answer"] = found.jump_analysis is None
    if found.jump_analysis:
        if is_timed:
            start = time.process_time()
            seb.interval(scores, "omega", prior="all", method="step")
            outcome["step time"] = time.process_time() - start
        outcome["misfit"] = has_kind(jump.notes, "step-misfit")
        outcome["width"] = jump.upper / max(jump.lower, 1e-9)
        if world.bias in TRUE_OMEGA:
            outcome["covers"] = jump.lower <= TRUE_OMEGA[world.bias] <= jump.upper
    return outcome


def by_metafor(tables: list[pd.DataFrame]) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        given, found = Path(folder, "given.csv"), Path(folder, "found.csv")
        pd.concat(tables, keys=range(len(tables)), names=["run", "row"]).to_csv(given)
        subprocess.run(["Rscript", Path(__file__).with_name("bias.R"), given, found], check=True)
        return pd.read_csv(found)


def cell(runs: int, world: World, n: int) -> pd.Series:
    drawn = [draw(world, n, run) for run in range(runs)]
    outcomes = pd.DataFrame([ours(world, scores, i < 10) for i, (scores, _) in enumerate(drawn)])
    if n in SIZES_FOR_METAFOR and not world.reported_as.startswith("p "):
        theirs = by_metafor([table for _, table in drawn[:RUNS_FOR_METAFOR]])
        outcomes = outcomes.join(theirs.fillna(0))  # a failed fit finds nothing
        outcomes["selmodel failed"] = theirs["selmodel"].isna()
    summary = outcomes.astype(float).mean()
    if "width" in outcomes:  # unless no run had an interval
        summary["width"] = outcomes["width"].median()
    print(world.bias, world, n, summary.round(3).to_dict(), file=sys.stderr, flush=True)
    return summary.rename((world.bias, str(world), n))


def false_evidential_value(runs: int, n: int) -> float:
    """Return how often the conclusion calls results too strong, if every true effect is zero."""
    wrong = 0
    for run in range(runs):
        corpus = seb.read(draw(World(null, "step"), n, run)[1][["yi", "sei"]])
        if Settings().selection.inside(corpus.scores).n:
            wrong += seb.conclude(corpus, prior="all").evidential_value.verdict == "shown"
    return wrong / runs


def time_for(n: int) -> float:
    z = np.random.default_rng(0).normal(1, 2, n)
    start = time.process_time()
    seb.interval(z, "omega", prior="all", method="step")
    return time.process_time() - start


if __name__ == "__main__":
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    cells = [(world, n) for world in WITHOUT_BIAS for n in (20, 50, 200, 2000)]
    cells += [(world, n) for world in WITH_BIAS for n in (20, 50, 200)]
    with ProcessPoolExecutor(initializer=ignore_warnings) as pool:
        table = pd.DataFrame(pool.map(partial(cell, runs), *zip(*cells, strict=True)))
        sizes = (100, 500)
        wrong = dict(
            zip(sizes, pool.map(partial(false_evidential_value, runs), sizes), strict=True)
        )
    print(table.round(3).to_string())
    print("Evidential value where there is none, by the number of results:", wrong)
    print(
        "Seconds for step:", {n: round(time_for(n), 2) for n in (10**3, 10**4, 10**5, 10**6, 10**7)}
    )
