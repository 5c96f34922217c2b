"""Run slow work beside the page, so that no control freezes while it lasts."""

import asyncio
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Generic, TypeVar

from shiny import reactive
from shiny.types import SilentException

from selective_eb.errors import SelectiveEBError

_T = TypeVar("_T")


def required(value: _T | None) -> _T:
    """Return the value. If there is none yet, Shiny leaves the output that needs it empty."""
    if value is None:
        raise SilentException
    return value


class Job(Generic[_T]):
    """One kind of slow work, of which only the latest call counts.

    Each job has a thread of its own, so none waits for another. Shiny's lock is held only while an
    outcome is put on the page.
    """

    def __init__(self) -> None:
        self.result: reactive.Value[_T | None] = reactive.value(None)
        self.problem = reactive.value("")
        self.is_running = reactive.value(False)
        self._thread = ThreadPoolExecutor(1)
        self._dropped = threading.Event()  # of the latest call
        self._tasks: set[asyncio.Task[None]] = set()  # asyncio does not keep them alive

    def start(self, function: Callable[..., _T], *arguments: Any) -> None:
        """Remove the last outcome, and call the function."""
        self.clear()
        self.is_running.set(True)
        self._dropped = threading.Event()
        task = asyncio.create_task(self._run(partial(function, *arguments), self._dropped))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def fail(self, problem: str) -> None:
        """Remove the last outcome, and say why there is no new one."""
        self.clear()
        self.problem.set(problem)

    def clear(self) -> None:
        """Remove the last outcome, and drop that of a call which is still running."""
        self._dropped.set()
        self.result.set(None)
        self.problem.set("")
        self.is_running.set(False)

    async def _run(self, call: Callable[[], _T], dropped: threading.Event) -> None:
        def outcome() -> tuple[_T | None, str]:
            try:
                return None if dropped.is_set() else call(), ""
            except Exception as error:
                return None, "" if dropped.is_set() else message(error)

        if sys.platform == "emscripten":  # Python in a browser has no threads
            result, problem = outcome()
        else:
            result, problem = await asyncio.wrap_future(self._thread.submit(outcome))
        async with reactive.lock():
            if not dropped.is_set():
                self.result.set(result)
                self.problem.set(problem)
                self.is_running.set(False)
                await reactive.flush()


def message(error: Exception) -> str:
    """Word an error for the page, as the command does for a terminal."""
    if isinstance(error, SelectiveEBError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error}. Check the free space on this computer."
    if os.environ.get("SELECTIVE_EB_DEBUG"):
        sys.excepthook(type(error), error, error.__traceback__)
    return f"A fault in selective-eb, {error!r}. SELECTIVE_EB_DEBUG=1 shows where."
