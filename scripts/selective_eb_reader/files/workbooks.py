"""The cells of a spreadsheet's worksheets."""

import io
import re
import zipfile
import zlib
from typing import Any, TypeAlias

from selective_eb.errors import InputError

Grid: TypeAlias = list[list[Any]]  # the rows of a worksheet

# A worksheet is loaded as a rectangle from A1 to its last cell, however few cells are filled.
_MOST_EMPTY = 2_000_000
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def grids(raw: bytes) -> dict[str, Grid]:
    """Return the cells of each worksheet."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if zipfile.is_zipfile(io.BytesIO(raw)):
            _refuse_stray_cells(raw)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        return {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"Cannot open it as a spreadsheet ({error}). Save it as CSV.") from None


def _refuse_stray_cells(raw: bytes) -> None:
    """Raise `InputError` if a far cell would make a worksheet take up all memory."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            sheet = archive.read(name)
            declared = _DIMENSION.search(sheet, 0, 2000)
            if declared and _number(declared[1]) * int(declared[2]) <= _MOST_EMPTY:
                continue
            cells = [
                (_number(column), int(row), column) for column, row in _FILLED_CELL.findall(sheet)
            ]
            width, height = (max((cell[i] for cell in cells), default=0) for i in (0, 1))
            if width * height > _MOST_EMPTY + 20 * len(cells):
                _, row, column = max(cells, key=lambda cell: cell[0] / width + cell[1] / height)
                raise InputError(
                    f"A worksheet has a stray cell at {column.decode()}{row}, far from its table. "
                    "Clear that cell, or copy the table into a new workbook."
                )


def _number(column: bytes) -> int:
    """Return the position of a column, from 1 for A."""
    return sum(26**place * (letter - 64) for place, letter in enumerate(reversed(column)))
