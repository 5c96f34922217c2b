"""Run the report's analyses in other processes, while this one draws the figures."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

from selective_eb.analysis import Analysis
from selective_eb.model.scores import Scores
from selective_eb.settings import Settings
from selective_eb_tools.report.processes import Submit, process_pool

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

    def __init__(self, parts: Sequence[Callable[[], Sequence[Any]]]) -> None:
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
    with process_pool(workspace, jobs) as submit:
        yield submit
