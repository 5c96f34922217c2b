"""The two streams, the exit status, and commands as they are typed."""

import io
import re
import shlex
import sys
from collections.abc import Sequence

FAILED, BAD_INPUT, ALL_REJECTED, INTERRUPTED = 1, 2, 3, 130


def tell(message: object) -> None:
    """Print a message for the user on standard error."""
    print(message, file=sys.stderr, flush=True)


def use_utf8() -> None:
    """Write UTF-8, since redirected output on Windows would otherwise lack Greek letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def command_line(words: Sequence[str]) -> str:
    """Write our command with these arguments, quoted for PowerShell on Windows and else for sh."""
    quote = _for_powershell if sys.platform == "win32" else shlex.quote
    return " ".join(["selective-eb", *map(quote, words)])


def _for_powershell(word: str) -> str:
    if re.fullmatch(r"[\w./\\-]+", word):
        return word
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"  # it takes all five for quotes
