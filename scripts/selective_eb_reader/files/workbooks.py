"""The cells of a spreadsheet's worksheets."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias
from xml.etree import ElementTree

from selective_eb.errors import InputError

Grid: TypeAlias = list[list[Any]]  # the rows of a worksheet

# A worksheet is loaded as a rectangle from A1 to its last cell, however few cells are filled.
_MOST_EMPTY = 2_000_000
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')


class Workbook(NamedTuple):
    """The worksheets by name. One with a stray cell is not loaded, and has that cell's address."""

    grids: dict[str, Grid]
    stray_cells: dict[str, str]


def load(raw: bytes) -> Workbook:
    """Load each worksheet, unless a far cell would make it take up all memory."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        strays = {name: cell for name, xml in _xlsx_sheets(raw) if (cell := _stray_cell(xml))}
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
            if name not in strays
        }
    except (CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError) as error:
        raise InputError(f"Cannot open it as a spreadsheet ({error}). Save it as CSV.") from None
    return Workbook(grids, strays)


def _xlsx_sheets(raw: bytes) -> Iterator[tuple[str, bytes]]:
    """Yield the name and the XML of each worksheet of an .xlsx file. Other formats have none."""
    if not zipfile.is_zipfile(io.BytesIO(raw)):
        return
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        members, index = set(archive.namelist()), ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        if not members.issuperset(index):
            return
        book, links = (ElementTree.fromstring(archive.read(member)) for member in index)
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in book.iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            member = "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
            if member in members:
                yield sheet.get("name", ""), archive.read(member)


def _stray_cell(sheet: bytes) -> str | None:
    """Return the address of the farthest cell, if nearly all the cells before it are empty."""
    declared = _DIMENSION.search(sheet, 0, 2000)
    if declared and _number(declared[1]) * int(declared[2]) <= _MOST_EMPTY:
        return None
    cells = [(_number(column), int(row), column) for column, row in _FILLED_CELL.findall(sheet)]
    width, height = (max((cell[i] for cell in cells), default=0) for i in (0, 1))
    if width * height <= _MOST_EMPTY + 20 * len(cells):
        return None
    _, row, column = max(cells, key=lambda cell: cell[0] / width + cell[1] / height)
    return f"{column.decode()}{row}"


def _number(column: bytes) -> int:
    """Return the position of a column, from 1 for A."""
    return sum(26**place * (letter - 64) for place, letter in enumerate(reversed(column)))
