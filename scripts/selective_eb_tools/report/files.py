"""The files of a report in the user's folder. Only what a report wrote is replaced or removed."""

import base64
import hashlib
from collections.abc import Iterable
from pathlib import Path

from selective_eb.errors import InputError
from selective_eb_tools.output.files import read_json, write_text
from selective_eb_tools.output.ownership import exists, header, is_figure, is_row_list
from selective_eb_tools.output.records import as_json

PAGE = "index.html"
CHECKSUMS = "selective-eb-files.json"  # by which the next report knows this one's files
_TABLES = ("intervals", "sensitivity", "selection-ratio", "fit", "rows", "row-list")
_FIGURES = ("histogram", "panels", "sensitivity")
FILES = (
    *(f"{name}.csv" for name in _TABLES),
    *(f"{name}.{suffix}" for name in _FIGURES for suffix in ("pdf", "png")),
    "conclusion.json",
    CHECKSUMS,
    PAGE,
)
OPTIONAL_FILES = (
    *(
        f"{name}.{suffix}"
        for name in ("groups", "omega", "trend")
        for suffix in ("csv", "pdf", "png")
    ),
    "funnel.pdf",
    "funnel.png",
    "by-p-value.csv",
    "pooled.csv",
    "comparison.csv",
)

# Releases up to 1.4 left no checksums. Their pages have this title, and their tables these headers.
_OLD_TITLE = b": Selective EB report</title>"
_MARK_OF_NEWER_PAGES = b'<meta name="generator" content="selective-eb'
_OLD_INTERVALS = b"estimand,at,prior,method,level,lower,upper,n,cutoff,upper_cutoff,synthetic,note"
_OLD_HEADERS = {
    "fit.csv": b"prior,fits,distance,radius,where,",
    "rows.csv": b"label,count,detail,synthetic",
    "comparison.csv": b"first,second,estimate,lower,upper,n,studies,level,column,",
}


def require_room(folder: Path, names: Iterable[str] = FILES) -> set[str]:
    """Return the files of an earlier report. Raise `InputError` if others have these names."""
    if exists(folder) and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give -o a folder.")
    ours = _written_by_a_report(folder)
    if others := [name for name in names if exists(folder / name) and name not in ours]:
        raise InputError(
            f"The report would overwrite {', '.join(others)} in {folder}, which no report wrote or "
            "which you have changed since. Give -o another folder, or move those files away."
        )
    return ours


def move_into_place(staging: Path, folder: Path) -> None:
    """Replace any earlier report by the staged one. The page goes first, and comes last."""
    names = [name for name in (*OPTIONAL_FILES, *FILES) if (staging / name).exists()]
    checksums = {name: _checksum(staging / name) for name in names}
    write_text(staging / CHECKSUMS, as_json({"sha256": checksums}))
    names.insert(-1, CHECKSUMS)
    for name in sorted(require_room(folder, names), key=lambda name: name != PAGE):
        (folder / name).unlink()
    for name in names:
        (staging / name).replace(folder / name)


def _written_by_a_report(folder: Path) -> set[str]:
    present = [folder / name for name in (*FILES, *OPTIONAL_FILES) if (folder / name).is_file()]
    checksums = _stored_checksums(folder)
    old_page = (folder / PAGE).read_bytes() if folder / PAGE in present else b""
    if _OLD_TITLE not in old_page or _MARK_OF_NEWER_PAGES in old_page:
        old_page = b""

    def is_ours(path: Path) -> bool:
        if path.name == CHECKSUMS:
            return bool(checksums)
        if path.name in checksums and checksums[path.name] == _checksum(path):
            return True
        if old_page and _belongs_to(old_page, path):
            return True
        return path.name == "row-list.csv" and not checksums and is_row_list(path)  # by --row-list

    return {path.name for path in present if is_ours(path)}


def _belongs_to(old_page: bytes, path: Path) -> bool:
    """Recognize a file of a release that left no checksums. Its page holds each of its pictures."""
    if path.suffix == ".csv":
        if path.name == "row-list.csv":
            return is_row_list(path)
        return header(path).startswith(_OLD_HEADERS.get(path.name, _OLD_INTERVALS))
    if path.suffix in (".png", ".pdf"):
        picture = path.with_suffix(".png")
        is_shown = picture.is_file() and base64.b64encode(picture.read_bytes()) in old_page
        return is_shown and is_figure(path)
    return path.name == PAGE


def _stored_checksums(folder: Path) -> dict[str, str]:
    try:
        return dict(read_json(folder / CHECKSUMS)["sha256"])
    except (OSError, ValueError, KeyError, TypeError):  # there is none, or it is not ours
        return {}


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
