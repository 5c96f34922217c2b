"""The share of the pipeline that is not work. Run: python benchmarks/overhead.py

It runs the demo on one core in a scratch folder. Each job logs the time of its own work, so the
rest of the wall time is start-up and scheduling.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]


def seconds(*command: str | Path, cwd: str | Path) -> float:
    start = time.perf_counter()
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    subprocess.run(
        [sys.executable, *command], cwd=cwd, env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        demo = ["--cores", "1", "--config", "data=standin", "replicates=10"]
        wall = seconds("-m", "snakemake", "-s", ROOT / "Snakefile", *demo, cwd=folder)
        logs = "".join(path.read_text() for path in Path(folder).glob("logs/**/*.log"))
    work = sum(map(float, re.findall(r"Worked for ([\d.]+) s", logs)))
    print(f"Wall {wall:.0f} s, work {work:.0f} s: {1 - work / wall:.0%} is overhead.")
