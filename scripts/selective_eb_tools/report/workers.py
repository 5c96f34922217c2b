"""Run the report's analyses in other processes, while this one draws the figures."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache, cached_property, partial
from typing import Any, TypeAlias

from selective_eb.inference import Inference
from selective_eb.methods.problem import Problem
from selective_eb.model.scores import Scores
from selective_eb_tools.summaries.settings import Settings

# Takes a task and its arguments, and returns a function that waits for the result.
Submit: TypeAlias = Callable[..., Callable[[], Any]]

_MOST_JOBS = 4  # more would only wait for the figures


class Workspace:
    """The data and settings of a report, which every task receives as its first argument."""

    def __init__(self, scores: Scores, settings: Settings, problems: Mapping[str, Problem]) -> None:
        self.scores, self.settings, self._problems = scores, settings, dict(problems)

    def __reduce__(self) -> tuple[Any, ...]:
        """Leave out the problems when pickling, since HiGHS's models cannot be copied."""
        return Workspace, (self.scores, self.settings, {})

    def inference(self, prior: str) -> Inference:
        """Set up inference with no warm start, so that no digit depends on the order of tasks."""
        if prior not in self._problems:
            self._problems[prior] = self.settings.inference(self.scores, prior).problem
        for polytope in self._problems[prior].polytopes.values():
            polytope.programs.clear()
        return Inference(self._problems[prior])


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
    # A fork inherits the imports and the problems, but is safe only on Linux and without threads.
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
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # so that Ctrl-C prints no traceback
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _run_task(task: Callable[..., Any], *arguments: Any) -> Any:
    return task(_workspace, *arguments)
