"""Files that hold results in a form that we cannot read, and how to get a table out of each."""

import codecs
import io
import zipfile

from selective_eb.errors import InputError

_COPY = "Copy its table into a spreadsheet, or its results into a plain list with one on each line."
_WORD = f"This is a Word document or the like, not a table. {_COPY}"
_PAGE = f"This is a web page or a PDF, not a table. {_COPY}"
_REVMAN = (
    "This is a review in RevMan's own format. Open it in RevMan 5, choose File, Export, Data and "
    "analyses, and give the CSV file that it writes. From RevMan Web, download the data package, "
    "and give the file of data rows in its analysis data."
)
_STATISTICS_PROGRAM = (
    "This is a {} file. Open it there, choose {} in the main menu, and give the CSV file that it "
    "writes."
)
_TYPE = "Give the file that it was made from, or type its results into a spreadsheet."
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def refuse_foreign(raw: bytes) -> None:
    """Raise `InputError` with advice if the content is of such a kind."""
    start, members = raw[:2000].lstrip().lower(), _members(raw)
    if start.lstrip(codecs.BOM_UTF8).startswith(b"<") and b"<cochrane_review" in start:
        raise InputError(_REVMAN)
    if {"analyses.json", "internal.sqlite"} & set(members):
        raise InputError(_STATISTICS_PROGRAM.format("JASP", "Export Data"))
    if {"data.bin", "xdata.json"} <= set(members):
        raise InputError(_STATISTICS_PROGRAM.format("JASP or jamovi", "Export, with the type CSV,"))
    if raw.startswith(_PICTURES):
        raise InputError(f"This is a picture, not a table. {_TYPE}")
    if start.startswith((b"<!doctype", b"<html", b"%pdf")):
        raise InputError(_PAGE)
    is_old_word = raw.startswith(_OLD_OFFICE) and _has_stream(raw, "WordDocument")
    is_open_document = bool(members) and b"opendocument.text" in start
    if "word/document.xml" in members or is_open_document or start.startswith(b"{\\rtf"):
        raise InputError(_WORD)
    if is_old_word and not _has_stream(raw, "Workbook"):
        raise InputError(_WORD)


def _has_stream(raw: bytes, name: str) -> bool:
    return name.encode("utf-16-le") in raw


def _members(raw: bytes) -> list[str]:
    """Return the names of the files in a zip archive, or none if this is no sound archive."""
    if not raw.startswith(b"PK\x03\x04"):
        return []
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError):
        return []
