"""The two streams and the exit status."""

import io
import sys

FAILED, BAD_INPUT, ALL_REJECTED, INTERRUPTED = 1, 2, 3, 130


def tell(message: object) -> None:
    print(message, file=sys.stderr, flush=True)


def use_utf8() -> None:
    """Redirected, Windows would use a code page that lacks the minus sign and Greek letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
