"""The two streams, and the exit status."""

import io
import sys

from selective_eb_tools.wording.flags import as_flags

FAILED, BAD_INPUT, ALL_REJECTED, INTERRUPTED = 1, 2, 3, 130


def tell(message: object) -> None:
    """Print a message for the user on standard error."""
    print(as_flags(str(message)), file=sys.stderr, flush=True)


def use_utf8() -> None:
    """Write UTF-8, since redirected output on Windows would otherwise lack Greek letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
