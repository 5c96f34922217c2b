"""One piece of work on a second core."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection
from typing import TypeVar

T = TypeVar("T")


@contextmanager
def beside(work: Callable[[], T]) -> Iterator[Callable[[], T]]:
    """Starts the work, and yields a function that waits for its result. Unlike a pool's worker,
    the process cannot outlive a killed parent for long."""
    context = get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    # As bytes, so that `start` does not wait for the other side's imports.
    process = context.Process(target=_send, args=(pickle.dumps(work), theirs), daemon=True)
    process.start()
    theirs.close()

    def result() -> T:
        try:
            answer: T = ours.recv()
        except (EOFError, OSError):
            return work()  # it failed there; any error is now raised here, as usual
        return answer

    try:
        yield result
    finally:
        process.kill()
        process.join()
        ours.close()


def _send(work: bytes, to: Connection) -> None:
    with suppress(Exception, KeyboardInterrupt):
        to.send(pickle.loads(work)())
