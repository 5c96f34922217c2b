"""The time and memory of `shrink`, as ratios taken in one run.

Run, on Linux or macOS: python benchmarks/shrink.py

It compares `shrink` with `report` on the real corpus ecology, which is downloaded once. Then it
compares `shrink` on a million SYNTHETIC rows with pandas reading those rows and writing them again.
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


def run(*words: object) -> tuple[float, float]:
    """Run Python, and return its seconds and its peak memory in GB."""
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    start, command = time.perf_counter(), [sys.executable, *map(str, words)]
    process = subprocess.Popen(
        command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def compare(title: str, ours: list[object], baseline: list[object]) -> None:
    rounds = [(*run(*ours), run(*baseline)[0]) for _ in range(ROUNDS)]
    seconds, memory, others = zip(*rounds, strict=True)
    ratios = [own / other for own, other in zip(seconds, others, strict=True)]
    print(
        f"| {title} | {statistics.median(seconds):.1f} s | {statistics.median(others):.1f} s | "
        f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}) | "
        f"{max(memory):.2f} GB |",
        flush=True,
    )


if __name__ == "__main__":
    print("| Data, and baseline | shrink | Baseline | Ratio | Memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder, ours = Path(name), ["-m", "selective_eb"]
        output = ["-o", folder / "shrunken.csv"]
        report: list[object] = [*ours, "report", "ecology", "-o", folder / "report"]
        compare("ecology, against report", [*ours, "shrink", "ecology", *output], report)
        run("-c", DRAW, folder / "million.csv")
        compare(
            "a million SYNTHETIC rows, against pandas",
            [*ours, "shrink", folder / "million.csv", *output],
            ["-c", COPY, folder / "million.csv", folder / "copy.csv"],
        )
