"""Each fast path beside its baseline, in one run. Run: python benchmarks/speed.py

All data are the synthetic MEDLINE stand-in. The run fails if any two answers disagree.

Our times are medians of three to seven runs on the paper's grid, and each baseline runs once. Two
baselines are scaled up from a sample: 11 of the 81 points under `all`, and 20 of the bootstrap's
fits. Clarabel fails on the likelihood under `all` at this size, so that has no baseline.
"""

import os

from selective_eb.methods.problem import Problem

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for both sides, and before numpy loads

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import linprog

import selective_eb as seb
from selective_eb.arrays import Array, evenly_spaced
from selective_eb.baselines.bootstrap import POOLING_WIDTH, resample
from selective_eb.estimands.catalogue import ESTIMANDS
from selective_eb.methods import binning
from selective_eb.methods.band import empirical_band
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.selection import truncate
from selective_eb.model.tilting import Ratio, tilted_class
from selective_eb.solvers import npmle
from selective_eb.solvers.choice import get_backend
from selective_eb.solvers.cvxpy_backend import CvxpyBackend
from selective_eb_tools.corpora.standins import LITERATURES

POINTS = evenly_spaced(0, 8, 0.1)
MEDLINE = LITERATURES["medline"]


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median time, and the answer."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), answer


def show(work: str, ours: float, baseline: float, difference: float, allowed: float) -> None:
    print(
        f"| {work} | {ours:.3g} s | {baseline:.3g} s | {baseline / ours:.0f} × | {difference:.0e} |"
    )
    if not difference <= allowed:
        sys.exit(f"The answers differ by more than {allowed}.")


def cold_ends(z: Array, prior: str, points: list[float]) -> tuple[float, Array]:
    """The paper's linear program, once per end. Building the matrices is not timed."""
    tilted = tilted_class(prior, 2.1, np.inf, "normal")
    band = empirical_band(truncate(seb.Scores.exact(z), tilted.selection), "paper")
    rows = band.constraints(tilted.cdf(band.points), 0.05)
    seconds, ends = 0.0, []
    for at in points:
        ratio = ESTIMANDS["replication"].tilted_ratio(tilted, at)
        for sign in (1, -1):
            start = time.perf_counter()
            found = linprog(sign * ratio.numerator, rows, 0 * rows[:, 0], [ratio.denominator], [1])
            seconds += time.perf_counter() - start
            ends.append(sign * found.fun if found.success else np.nan)
    return seconds, np.reshape(ends, (-1, 2))


def whole_process(file: Path, *flags: str, repeats: int = 3) -> tuple[float, float, Array]:
    """Seconds, peak megabytes and interval ends of the command."""
    command = [sys.executable, "-m", "selective_eb", "interval", str(file), "--format", "csv"]
    # A child's peak counts its parent's memory at the fork, so a small parent stands between.
    parent = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True);"
        "print(time.perf_counter() - start, resource.getrusage(-1).ru_maxrss / 1024)"
    )
    arguments = [sys.executable, "-c", parent, *command, "--estimand", "replication", *flags]
    runs = [
        subprocess.run(arguments, capture_output=True, check=True, encoding="utf-8")
        for _ in range(repeats)
    ]
    costs = [[float(x) for x in run.stdout.splitlines()[-1].split()] for run in runs]
    ends = np.loadtxt(runs[0].stdout.splitlines()[1:-1], delimiter=",", usecols=(5, 6))
    seconds, megabytes = np.median(costs, axis=0)
    return seconds, megabytes, ends


def bands(z: Array, file: Path) -> None:
    for prior, every in [("all", 8), ("normal-scale", 1)]:
        band = partial(
            seb.interval, z, "replication", POINTS, prior=prior, grid="paper", estimate=False
        )
        ours, found = timed(band, 7)
        seconds, cold = cold_ends(z, prior, POINTS[::every])
        baseline = seconds * len(POINTS) / len(cold)
        ends = np.array([(i.lower, i.upper) for i in found])[::every]
        show(f"81-point band, `{prior}`", ours, baseline, np.abs(ends - cold).max(), 1e-5)
        if prior == "all":
            at = ",".join(map(str, POINTS))
            ours, _, ends = whole_process(file, "--prior", prior, "--grid", "paper", "--at", at)
            show(
                "The same, whole process", ours, baseline, np.abs(ends[::every] - cold).max(), 1e-5
            )


def amari(z: Array) -> None:
    def interval(solver: str) -> seb.Interval:
        return seb.interval(
            z, "replication", 2.22, method="amari", solver=solver, grid="paper", estimate=False
        )

    ours, fast = timed(lambda: interval("highs"), 7)
    baseline, plain = timed(lambda: interval("clarabel"))
    difference = max(abs(fast.lower - plain.lower), abs(fast.upper - plain.upper))
    show("One AMARI ratio interval", ours, baseline, difference, 0.02 * (fast.upper - fast.lower))


def likelihood(z: Array) -> None:
    """Both sides start from the same bins, best fit and test of fit, which are not timed."""
    problem = Problem(seb.Scores.exact(z), "normal-scale", Assumptions(grid="paper"))
    ratio, seen = (
        ESTIMANDS["replication"].tilted_ratio(problem.tilted, 2.22),
        problem.bins.counts > 0,
    )
    best = problem.npmle
    assert best is not None

    def end(solver: str, target: Ratio) -> float:
        rows, counts = problem.bins.probabilities[seen], problem.bins.counts[seen]
        return (
            get_backend(solver)
            .likelihood_region(rows, counts, best)
            .minimize(target, -2 * np.log(0.05))
            .bound
        )

    ours, fast = timed(lambda: np.array([end("highs", t) for t in (ratio, -ratio)]), 7)
    baseline, plain = timed(lambda: np.array([end("clarabel", t) for t in (ratio, -ratio)]))
    show("One likelihood interval", ours, baseline, np.abs(fast - plain).max(), 1e-3)


def likelihood_band(z: Array, prior: str) -> None:
    ours, amari = (
        timed(partial(seb.interval, z, "replication", POINTS, prior=prior, method=method))[0]
        for method in ("likelihood", "amari")
    )
    work = f"81-point likelihood band against AMARI's, `{prior}`"
    print(f"| {work} | {ours:.3g} s | {amari:.3g} s | {amari / ours:.1f} × | |")


def bootstrap(z: Array, sampled: int = 20) -> None:
    tilted = tilted_class("normal-scale", 2.1, np.inf, "normal")
    sample = truncate(seb.Scores.exact(z), tilted.selection)
    rows, counts = binning.likelihood_matrix(tilted, sample, POOLING_WIDTH, "The bootstrap")
    draws = resample(counts, 1000, np.random.default_rng(1))
    start = npmle.fit(rows, counts)
    ours, fast = timed(lambda: npmle.refit(rows, draws, start), 3)
    seconds, plain = timed(lambda: CvxpyBackend("clarabel").refit(rows, draws[:sampled], start))
    ratio = ESTIMANDS["replication"].tilted_ratio(tilted, 2.22)
    difference = np.abs(ratio(fast[:sampled]) - ratio(plain)).max()
    show("1,000 bootstrap NPMLE fits", ours, seconds * len(draws) / sampled, difference, 1e-3)


def scaling(small: Path, large: Path) -> None:
    (short, _, first), (long, megabytes, second) = (
        whole_process(file, "--at", "2.22") for file in (small, large)
    )
    print(f"\n3.3 million rows: {long:.2f} s and {megabytes:.0f} MB; 326,060 rows: {short:.2f} s.")
    print(f"Ratio {long / short:.1f}.")
    if (first[:, 0] > second[:, 1]).any() or (second[:, 0] > first[:, 1]).any():
        sys.exit("Two samples from one prior gave disjoint intervals.")


def clustered(z: Array, file: Path) -> None:
    study = np.random.default_rng(1).integers(100_000, size=len(z))
    file.write_text(
        "\n".join(["z,id", *(f"{x!r},{i}" for x, i in zip(z.tolist(), study, strict=True))]),
        encoding="utf-8",
    )
    flags = "--at 2.22 --study id --per-study pooled --method likelihood"
    seconds, megabytes, _ = whole_process(file, *flags.split(), repeats=1)
    print(f"A million rows of 100,000 studies, likelihood: {seconds:.1f} s and {megabytes:.0f} MB.")


def abstracts(file: Path) -> None:
    """Of 1,600 characters, each with two ratios, a share and a p-value."""
    filler = "Participants were followed in several centres, and their records were reviewed. " * 9
    costs = []
    for count in (10_000, 100_000):
        z = MEDLINE.published_z(count, np.random.default_rng(2)).clip(-40, 40)
        with file.open("w", encoding="utf-8") as records:
            for i, (a, b, c) in enumerate(np.exp(0.1 * (z[:, None] + [0, -1.96, 1.96]))):
                found = (
                    f"(HR {a:.3f}, 95% CI {b:.3f}-{c:.3f}), as did stroke ({a:.3f}; {b:.3f} "
                    f"to {c:.3f})"
                )
                text = (
                    f"{filler}Of all, 31% (95% CI 25-38) relapsed (p = 0.2). Death differed "
                    f"{found}. {filler}"
                )
                records.write(f"PMID- {i + 1}\nAB  - {text}\n\n")
        costs.append(whole_process(file, "--at", "2.22", "--prior", "all,unimodal", repeats=1))
    (short, _, _), (long, megabytes, _) = costs
    print(
        f"100,000 abstracts: {long:.0f} s and {megabytes:.0f} MB, {long / short:.1f} times "
        "10,000's time."
    )


if __name__ == "__main__":
    many = MEDLINE.published_z(3_300_000, np.random.default_rng(0))
    z = many[: MEDLINE.studies]
    print("Synthetic data.\n\n| Work | Ours | Baseline | Ratio | Largest difference |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "small.csv"), Path(folder, "large.csv")
        for path, values in zip(files, (z, many), strict=True):
            path.write_text("\n".join(["z", *map(repr, values.tolist())]), encoding="utf-8")
        bands(z, files[0])
        amari(z)
        likelihood(z)
        likelihood_band(z, "normal-scale")
        likelihood_band(z, "all")
        bootstrap(z)
        scaling(*files)
        clustered(many[:1_000_000], files[0])
        abstracts(files[0])
