"""Run the report's analyses in other processes, while this one draws the figures."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, TypeAlias

from selective_eb.analysis import Analysis
from selective_eb.model.scores import Scores
from selective_eb.notes import ignore_warnings
from selective_eb_tools.summaries.settings import Settings

# Takes a task and its arguments, and returns a function that waits for the result.
Submit: TypeAlias = Callable[..., Callable[[], Any]]

_MOST_JOBS = 4  # more would only wait for the figures


@dataclass(frozen=True)
class Workspace:
    """The data, settings and analyses of a report, which every task receives first."""

    scores: Scores
    settings: Settings
    analyses: Mapping[str, Analysis]

    def analysis(self, prior: str) -> Analysis:
        """Return an analysis afresh, so that no digit depends on the order of tasks."""
        self.analyses[prior].reset()
        return self.analyses[prior]


class Pending(Sequence[Any]):
    """The joined results of tasks that each return a list. The first use waits for them."""

    def __init__(self, parts: Sequence[Callable[[], list[Any]]]) -> None:
        self._parts = parts

    @cached_property
    def _items(self) -> list[Any]:
        return [item for part in self._parts for item in part()]

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __len__(self) -> int:
        return len(self._items)


def default_jobs() -> int:
    """Return the number of processes to use: one for each core that we may use, up to a limit."""
    if sys.platform == "emscripten":  # Python in a browser cannot start processes
        return 1
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    return min(cores, _MOST_JOBS)


@contextmanager
def workers(workspace: Workspace, jobs: int) -> Iterator[Submit]:
    """Yield a function that submits tasks. With one job, each runs here when it is first needed."""
    if jobs == 1:
        yield lambda task, *arguments: cache(partial(task, workspace, *arguments))
        return
    # A fork inherits the imports and the matrices, but is safe only on Linux and without threads.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    context = multiprocessing.get_context("fork" if can_fork else "spawn")
    pool = ProcessPoolExecutor(jobs, context, _start_worker, (workspace,))
    try:
        yield lambda task, *arguments: pool.submit(_run_task, task, *arguments).result
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # after an error, some are left


_workspace: Workspace | None = None  # set in each worker


def _start_worker(workspace: Workspace) -> None:
    global _workspace
    _workspace = workspace
    ignore_warnings()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # so that Ctrl-C prints no traceback
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _run_task(task: Callable[..., Any], *arguments: Any) -> Any:
    return task(_workspace, *arguments)
