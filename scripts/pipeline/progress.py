"""Runs Snakemake, with one line of progress in place of its commentary, and ends as it ends.

Use: python scripts/pipeline/progress.py snakemake --quiet rules …
"""

import re
import signal
import subprocess
import sys
import time
from collections.abc import Iterable

_STEP = re.compile(r"(\d+) of (\d+) steps .* done")
_CHATTER = re.compile(
    r"\s*$|\[\w{3} \w{3} [ \d:]+\]$|Select jobs|Execute \d+ jobs|Finished jobid|Job stats|host: "
    r"|job +count|-+ +-+$|\w+ +\d+$|Building DAG|Using (shell|workflow)|Provided |Rules claiming"
    r"|Assuming unrestricted|Conda environments: |Complete log|Config file .* is extended"
    r"|SNAKEMAKE$|=+$|  (Date|Workflow ID|Platform|Host|User|\w+ version|Command|Snakefile): "
    r"|  (\w+ directory|Config file\(s\)|Config MD5): "
)
_WIDTH = 30


def show(lines: Iterable[str]) -> None:
    """Replace Snakemake's routine messages by a progress bar, and pass on all others."""
    start, live, shown, open_line = time.monotonic(), sys.stdout.isatty(), -1, False
    for line in lines:
        if step := _STEP.match(line):
            done, total = map(int, step.groups())
            minutes, seconds = divmod(int(time.monotonic() - start), 60)
            bar = ("#" * (_WIDTH * done // total)).ljust(_WIDTH, ".")
            text = f"[{bar}] {done} of {total} steps, {minutes}:{seconds:02d}"
            if live:
                open_line = done < total
                print(f"\r{text}", end="" if open_line else "\n", flush=True)
            elif 10 * done // total > shown:
                shown = 10 * done // total
                print(text, flush=True)
        elif not _CHATTER.match(line):
            print(f"\n{line}" if open_line else line, end="", flush=True)
            open_line = False


if __name__ == "__main__":
    with subprocess.Popen(
        sys.argv[1:],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as run:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Snakemake stops, and has more to say
        show(run.stdout or ())
    sys.exit(run.returncode)
