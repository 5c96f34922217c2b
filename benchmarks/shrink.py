"""The time and memory of `shrink`, as ratios taken in one run.

Run, on Linux or macOS: python benchmarks/shrink.py

It compares `shrink` with `report` on the real corpus ecology, which is downloaded once. Then it
compares `shrink` on a million SYNTHETIC rows with pandas reading and writing those rows.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 5
DRAW = """
import sys
import numpy as np, pandas as pd
rows, rng = 1_000_000, np.random.default_rng(1)
se = rng.lognormal(-1.5, 0.6, rows)
z = rng.normal(0, rng.choice([0.7, 2.3, 6], rows)) + rng.normal(size=rows)
table = {"id": [f"Result {i}" for i in range(rows)], "year": rng.integers(1990, 2025, rows)}
pd.DataFrame(table | {"estimate": z * se, "se": se, "synthetic": True}).to_csv(
    sys.argv[1], index=False
)
"""
COPY = "import sys, pandas; pandas.read_csv(sys.argv[1]).to_csv(sys.argv[2], index=False)"
# Leaves out the time that it takes to fetch the shrunken table, which stands for computing it.
READ_AND_WRITE = """
import sys, time
start = time.perf_counter()
import pandas
pandas.read_csv(sys.argv[1])
reading = time.perf_counter() - start
shrunken, start = pandas.read_csv(sys.argv[2]), time.perf_counter()
shrunken.to_csv(sys.argv[3], index=False)
print(reading + time.perf_counter() - start)
"""


def run(*words: object) -> tuple[float, float]:
    """Run Python, and return its seconds and its peak memory in GB. It may print its own time."""
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    start, command = time.perf_counter(), [sys.executable, *map(str, words)]
    process = subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    if READ_AND_WRITE in words:
        seconds = float(process.communicate()[0])
    return seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def compare(data: str, ours: list[object], baselines: dict[str, list[object]]) -> None:
    rounds = [
        (*run(*ours), *(run(*words)[0] for words in baselines.values())) for _ in range(ROUNDS)
    ]
    seconds, memory, *others = zip(*rounds, strict=True)
    for name, theirs in zip(baselines, others, strict=True):
        ratios = [own / other for own, other in zip(seconds, theirs, strict=True)]
        print(
            f"| {data} | {statistics.median(seconds):.1f} s | {max(memory):.2f} GB | {name} | "
            f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}) |",
            flush=True,
        )


if __name__ == "__main__":
    print("| Data | Time | Memory | Baseline | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        ours = ["-m", "selective_eb"]
        table, shrunken, copy = (Path(name, f"{stem}.csv") for stem in ("in", "out", "copy"))
        compare(
            "ecology",
            [*ours, "shrink", "ecology", "-o", shrunken],
            {"report": [*ours, "report", "ecology", "-o", Path(name, "report")]},
        )
        run("-c", DRAW, table)
        compare(
            "a million SYNTHETIC rows",
            [*ours, "shrink", table, "-o", shrunken],
            {
                "pandas reads them, and writes the shrunken table": [
                    "-c", READ_AND_WRITE, table, shrunken, copy,
                ],
                "pandas reads them, and writes them unchanged": ["-c", COPY, table, copy],
            },
        )  # fmt: skip
