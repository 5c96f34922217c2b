"""Short jobs without start-up: each is forked from a server that has done the imports once.

A fresh interpreter takes longer to load numpy, scipy and HiGHS than most interval jobs to solve.
"""

import multiprocessing
import os
import threading
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from pipeline.job import run

_starting = threading.Lock()


def run_forked(script: str, *, output: Any, log: Any, **named: Any) -> None:
    """Runs `main` of a module in scripts/, in a process of its own, as `script:` would."""
    from snakemake.exceptions import WorkflowError

    job = SimpleNamespace(output=list(map(str, output)), log=list(map(str, log)))
    for group, values in named.items():
        plain = {k: str(v) if isinstance(v, str) else v for k, v in values.items()}
        setattr(job, group, SimpleNamespace(**plain))
    with _starting:
        _prepare_environment()
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["snakemake.cli", script, "selective_eb.methods.minimax"])
        process = context.Process(target=_work, args=(script, job), daemon=True)
        process.start()
    process.join()
    if process.exitcode != 0:
        raise WorkflowError(f"The job failed. See {job.log[0]}.")


def _prepare_environment() -> None:
    """The server inherits this. Snakemake sets the thread limits anew for every other job."""
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    scripts, paths = str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH", "")
    if scripts not in paths.split(os.pathsep):
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [scripts, paths]))


def _work(script: str, job: SimpleNamespace) -> None:
    run(import_module(script).main, job)
