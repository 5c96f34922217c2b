"""The data that a user gives the app: a file, pasted text or the example."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

import numpy as np
import pandas as pd

from selective_eb.errors import InputError
from selective_eb.model.power import SIGNIFICANT
from selective_eb_reader.files.kept import KeptFile

MOST_MEGABYTES = 25
MOST_BYTES = MOST_MEGABYTES * 10**6
TOO_LARGE = (
    f"That is more than {MOST_MEGABYTES} MB, the app's limit. Keep only the columns that you need, "
    "or use the command selective-eb report, which takes larger files."
)


@dataclass(frozen=True, eq=False)
class GivenFile(KeptFile):
    """A temporary file. Messages and commands call it by the name that the user knows."""

    is_upload: bool = False
    pasted: str | None = None  # what the box held, if the file was made from that


def uploaded(name: str, stored_at: str) -> GivenFile:
    """Return the source for a file that Shiny has stored."""
    path, temporary = Path(stored_at).resolve(), Path(tempfile.gettempdir()).resolve()
    # The path comes as an input, which a page could set to any file of this computer.
    if not any(path.is_relative_to(folder) for folder in temporary.glob("fileupload-*")):
        raise InputError("The file did not arrive. Choose it again.")
    name = PureWindowsPath(name).name or "results"
    return GivenFile(f"./{name}" if name.startswith("-") else name, path, is_upload=True)


def pasted(text: str, folder: Path) -> GivenFile:
    """Return the source for the text in the box."""
    require_text(text)
    return replace(_from_text("pasted.txt", text, folder), pasted=text)


def _from_text(name: str, text: str, folder: Path) -> GivenFile:
    """Store a text as a new file in the folder."""
    path = Path(tempfile.mkdtemp(dir=folder), name)
    path.write_bytes(text.encode("utf-8", "replace"))
    return GivenFile(name, path)


def require_text(text: str) -> None:
    """Raise `InputError` if a pasted text is empty or too long."""
    if not text.strip():
        raise InputError("The box is empty. Paste something into it first.")
    if len(text) > MOST_BYTES:
        raise InputError(TOO_LARGE)


def example(folder: Path) -> GivenFile:
    """Simulate a coding sheet, in which a fifth of the non-significant results were published."""
    rng, size = np.random.default_rng(0), 1200
    study = np.arange(size)
    is_large = study % 3 == 0
    se = np.where(is_large, 0.1, 0.2) * rng.lognormal(0, 0.2, size)
    effect = rng.normal(0, 0.35, size) + se * rng.normal(size=size)
    table = pd.DataFrame(
        {
            "study": [f"Study {number + 1}" for number in study],
            "year": 2000 + study // 48,
            "design": np.where(is_large, "multi-site", "single-site"),
            "effect": effect.round(3),
            "se": se.round(3),
            "synthetic": "yes",
        }
    )
    is_published = (abs(effect / se) >= SIGNIFICANT) | (rng.random(size) < 0.2)
    return _from_text("synthetic-example.csv", table[is_published].to_csv(index=False), folder)
