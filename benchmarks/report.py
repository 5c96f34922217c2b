"""The report's time beside that of an earlier commit, in one run.

Run, in a clone with the app installed: python benchmarks/report.py COMMIT FILE [FILE ...]

It also times the app's headline: reading the file, the conclusion and its figure, in a process
that has already started.
"""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
ROUNDS = 5
HEADLINE = """
import sys, time
from pathlib import Path
from selective_eb_tools.app import sources, work
from selective_eb_tools.request import Request
work.warm_up()
start = time.perf_counter()
request = Request(source=sources.GivenFile("data", Path(sys.argv[1])))
work.headline(work.read(request), Path(sys.argv[2]))
print(time.perf_counter() - start)
"""


def run(scripts: Path, *words: object) -> tuple[float, str]:
    """Run Python with the library in this folder, and return its time and its output."""
    env = os.environ | {"PYTHONPATH": str(scripts), "OPENBLAS_NUM_THREADS": "1"}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    start = time.perf_counter()
    command = [sys.executable, *map(str, words)]
    done = subprocess.run(command, env=env, check=True, capture_output=True, encoding="utf-8")
    return time.perf_counter() - start, done.stdout


def compare(file: Path, folder: Path) -> None:
    rounds = []
    report = ["-m", "selective_eb", "report", file, "-o"]
    for _ in range(ROUNDS):
        then, _ = run(folder / "scripts", *report, folder / file.stem / "then")
        now, _ = run(ROOT / "scripts", *report, folder / file.stem / "now")
        _, headline = run(ROOT / "scripts", "-c", HEADLINE, file, folder)
        rounds.append((then, now, now / then, float(headline), float(headline) / then))
    then, now, ratio, seconds, share = map(statistics.median, zip(*rounds, strict=True))
    ratios = [one[2] for one in rounds]
    print(
        f"| {file.name} | {then:.1f} s | {now:.1f} s | {ratio:.2f} ({min(ratios):.2f} to "
        f"{max(ratios):.2f}) | {seconds:.1f} s | {share:.2f} |"
    )
    before, after = ({f.name for f in (folder / file.stem / v).iterdir()} for v in ("then", "now"))
    if before != after:
        print(f"Only one of the two wrote: {', '.join(sorted(before ^ after))}")


if __name__ == "__main__":
    commit, *files = sys.argv[1:]
    archive = subprocess.check_output(["git", "archive", commit, "scripts"], cwd=ROOT)
    print("| File | Then | Now | Ratio | Headline | Ratio |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        with tarfile.open(fileobj=io.BytesIO(archive), encoding="utf-8") as tar:
            tar.extractall(name, filter="data")
        for file in files:
            compare(Path(file).resolve(), Path(name))
