"""Worker processes that can be ended at any moment.

`ProcessPoolExecutor` cannot end a running task. It also sends a worker's data while starting it,
which blocks for ever if the worker has died. Here each worker has a pipe of its own, and leaves all
signals to its parent.

The workers exist only for speed. On 12,467 intervals and two cores they save a third of the
report's time, against `--jobs 1`.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from queue import SimpleQueue
from typing import Any, TypeAlias

from selective_eb.errors import SolverError
from selective_eb.notes import ignore_warnings
from selective_eb_tools.output.stopping import (
    STOP_SIGNALS,
    cleaning_up,
    console_handler,
    uninterrupted,
)

# Takes a task and its arguments, and returns a function that waits for the result.
Submit: TypeAlias = Callable[..., Callable[[], Any]]


@contextmanager
def process_pool(shared: object, size: int) -> Iterator[Submit]:
    """Yield a function that submits tasks. Each task receives a copy of `shared` first."""
    # A fork inherits the imports and the matrices, but is safe only on Linux and without threads.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    pickled = None if can_fork else pickle.dumps(shared)
    idle: SimpleQueue[_Worker] = SimpleQueue()

    def run(task: Callable[..., Any], *arguments: Any) -> Any:
        worker = idle.get()
        try:
            return worker.run(task, arguments)
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        threads = ThreadPoolExecutor(size)
        stack.callback(threads.shutdown, cancel_futures=True)  # once the workers have ended
        for _ in range(size):
            with uninterrupted():
                worker = _Worker(shared, pickled)
                stack.enter_context(cleaning_up(worker.end))
            idle.put(worker)
        yield lambda task, *arguments: threads.submit(run, task, *arguments).result


class _Worker:
    """A process that runs one task at a time. It is forked, unless its data come pickled."""

    def __init__(self, shared: object, pickled: bytes | None) -> None:
        self._unsent = pickled
        self._connection, theirs = multiprocessing.Pipe()
        if pickled is None:
            context: Any = multiprocessing.get_context("fork")
        else:
            context, shared = multiprocessing.get_context("spawn"), None
            if sys.platform != "win32":
                resource_tracker.ensure_running()  # a later start would unblock our signals
        self._process = context.Process(target=_serve, args=(theirs, shared), daemon=True)
        with _children_ignore_signals():
            self._process.start()
        theirs.close()

    def run(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """Return the task's result, or raise its error."""
        try:
            if self._unsent:
                self._connection.send_bytes(self._unsent)
                self._unsent = None
            self._connection.send((task, arguments))
            result, error = self._connection.recv()
        except (EOFError, OSError):
            raise SolverError(
                "A process of the report ended early, perhaps for lack of memory. Try `jobs=1`."
            ) from None
        if error is not None:
            raise error
        return result

    def end(self) -> None:
        """End the process, whatever it is doing."""
        self._process.kill()
        self._process.join()


@contextmanager
def _children_ignore_signals() -> Iterator[None]:
    """Keep Ctrl-C from the processes that start in the block, even while they import."""
    if sys.platform == "win32":
        with console_handler(None):
            yield
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(connection: Any, shared: object) -> None:
    """Run the tasks that arrive, in a worker. Shared data that it did not inherit arrive first."""
    ignore_warnings()
    if sys.platform != "win32":
        os.nice(5)  # the parent's work cannot be shared out, so it goes first
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):  # the parent has gone
        if shared is None:
            shared = connection.recv()
        while True:
            task, arguments = connection.recv()
            try:
                outcome: tuple[Any, Exception | None] = task(shared, *arguments), None
            except Exception as error:
                outcome = None, error
            connection.send(outcome)


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
