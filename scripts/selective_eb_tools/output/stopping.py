"""End the program at once when the user stops it, and leave no process or file behind.

Python would raise `KeyboardInterrupt` wherever it happens to be. Imports and compiled libraries can
turn that into a traceback or swallow it, and it does not reach other threads. So the handler here
cleans up by itself, and then exits.
"""

import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

# Ctrl-C, `kill`, a closed terminal, and Ctrl-Break on Windows.
STOP_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
]
_WINDOW_CLOSED = 2  # CTRL_CLOSE_EVENT

_cleanups: list[Callable[[], None]] = []
_postponed: list[list[int]] = []  # the signals that came during each `uninterrupted` block


@contextmanager
def cleaning_up(cleanup: Callable[[], None]) -> Iterator[None]:
    """Call `cleanup` after the block, or when the program is stopped during it."""
    _cleanups.append(cleanup)
    try:
        yield
    finally:
        cleanup()
        _cleanups.remove(cleanup)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Let a short block finish before a stop takes effect."""
    received: list[int] = []
    _postponed.append(received)
    try:
        yield
    finally:
        _postponed[:] = [other for other in _postponed if other is not received]
        if received:
            _stop(received[0])


def remove_folder(folder: Path) -> None:
    """Remove a folder with all that it holds, even if another thread is still writing there."""
    for _ in range(3):
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def stoppable() -> Iterator[None]:
    """Handle the signals that stop the program, and keep all its temporary files in one folder."""
    for number in STOP_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:  # as under `nohup`
            signal.signal(number, lambda received, _: _stop(received))
    with ExitStack() as stack:
        stack.enter_context(console_handler(_stop_with_window))
        with uninterrupted(), suppress(OSError):  # most commands can do without the folder
            tempfile.tempdir = tempfile.mkdtemp(prefix="selective-eb-")
            stack.enter_context(cleaning_up(partial(remove_folder, Path(tempfile.tempdir))))
        yield


@contextmanager
def console_handler(handler: Callable[[int], bool] | None) -> Iterator[None]:
    """Handle the events of a Windows console in the block. None stands for ignoring Ctrl-C."""
    if sys.platform == "win32":
        import ctypes

        callback = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handler) if handler else None
        ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, False)
    else:
        yield


def _stop_with_window(event: int) -> bool:
    """Stop when the terminal is closed on Windows, which allows no time for a signal handler."""
    if event == _WINDOW_CLOSED:
        _stop(signal.SIGTERM)
    return False


def _stop(number: int) -> None:
    if _postponed:
        _postponed[-1].append(number)
        return
    for cleanup in reversed(_cleanups.copy()):
        with suppress(Exception):  # the others must still run
            cleanup()
    os._exit(128 + number)
