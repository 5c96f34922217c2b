"""Tell the files that we wrote from the user's own, which are never replaced."""

from collections.abc import Callable
from pathlib import Path

from selective_eb.errors import InputError

_ROW_LIST_HEADER = b"row,fate,reason,synthetic"


def exists(path: Path) -> bool:
    """Return whether anything has this name, even a link that leads nowhere."""
    return path.exists() or path.is_symlink()


def require_replaceable(path: Path, is_ours: Callable[[Path], bool], option: str) -> None:
    """Raise `InputError` if the file that an option names holds something of the user's."""
    if exists(path) and not (path.is_file() and (path.stat().st_size == 0 or is_ours(path))):
        raise InputError(
            f"{path} exists, and is not what {option} writes, so we do not replace it. Name "
            "another file, or remove that one."
        )


def header(path: Path) -> bytes:
    """Return the first line of a file."""
    with path.open("rb") as file:
        return file.readline(1000).rstrip()


def is_row_list(path: Path) -> bool:
    """Return whether a file is a list of unusable and noted rows."""
    return header(path) == _ROW_LIST_HEADER


def is_figure(path: Path) -> bool:
    """Return whether matplotlib drew a file, which is all that marks the figures of any release."""
    return b"Matplotlib v" in path.read_bytes()
