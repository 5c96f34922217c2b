"""Write files atomically, so that a file which exists is complete."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from selective_eb_tools.output.stopping import cleaning_up, remove_folder


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a hidden neighbour with the same suffix to write to, and rename it on success."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    partial = final.with_name(f".partial-{os.getpid()}-{final.name}")
    with cleaning_up(lambda: partial.unlink(missing_ok=True)):
        yield partial
        partial.replace(final)


@contextmanager
def staging_in(folder: Path) -> Iterator[Path]:
    """Yield a hidden folder for files that will be moved into `folder`, which is made if need be.

    A `TemporaryDirectory` would not do: on Windows, files keep its permissions when they are moved,
    and only their owner could open them.
    """
    staging = folder / f".partial-{os.getpid()}"
    made = [path for path in (folder, *folder.parents) if not path.exists()]

    def remove() -> None:
        remove_folder(staging)
        for path in made:
            with suppress(OSError):  # it holds the finished files
                path.rmdir()

    with cleaning_up(remove):
        staging.mkdir(parents=True, exist_ok=True)
        yield staging


def write_text(path: str | Path, text: str) -> None:
    """Write text in UTF-8."""
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def read_json(path: str | Path) -> Any:
    """Read a JSON file in UTF-8."""
    return json.loads(Path(path).read_text(encoding="utf-8"))
