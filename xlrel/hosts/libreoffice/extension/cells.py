"""Reading Calc's cells, and making its error values."""

from __future__ import annotations

import struct
from typing import Any

_ERROR_CODES = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_ERROR_TEXTS = {code: text for text, code in _ERROR_CODES.items()}
# Bits of com.sun.star.util.NumberFormat. A format's own code is in the user's language, so its type is used.
_DATE, _TIME, _PERCENT, _LOGICAL = 2, 4, 128, 1024


def error_value(text: str) -> float:
    """Calc holds an error as a NaN with the code in its low bits, and takes such a number back as that error."""
    value: float = struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | _ERROR_CODES.get(text, 519)))[0]
    return value


def values_of(area: Any) -> list[list[Any]]:
    """Numbers and texts, with "" for a blank, and an error as its text."""
    rows = [list(row) for row in area.getDataArray()]
    for y, row in enumerate(rows):
        for x, cell in enumerate(row if None in row else ()):
            if cell is None:
                row[x] = _ERROR_TEXTS.get(area.getCellByPosition(x, y).getError(), "#VALUE!")
    return rows


def last_used(sheet: Any) -> tuple[int, int]:
    """The last column and row."""
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    address = cursor.getRangeAddress()
    return address.EndColumn, address.EndRow


def read_sheet(document: Any, name: str) -> tuple[str, list[list[Any]], list[tuple[int, int, int, int, str]]]:
    """The name, the cells from A1, and the rectangles whose format changes what a number means."""
    sheet = document.Sheets.getByName(name)
    area = sheet.getCellRangeByPosition(0, 0, *last_used(sheet))
    rows, formats = values_of(area), []
    for alike in area.getUniqueCellFormatRanges():
        number_format = document.NumberFormats.getByKey(alike.NumberFormat)
        code = _english_code(number_format)
        for at in alike.getRangeAddresses():
            if code:
                height, width = at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1
                formats.append((at.StartRow, at.StartColumn, height, width, code))
            elif number_format.Type & _LOGICAL:
                _make_booleans(rows, at)
    return name, rows, formats


def _english_code(number_format: Any) -> str:
    if number_format.Type & _DATE:
        return "yyyy-mm-dd"
    if number_format.Type & _TIME:
        return "[h]:mm" if "[H" in number_format.FormatString.upper() else "h:mm"
    return "0%" if number_format.Type & _PERCENT else ""


def _make_booleans(rows: list[list[Any]], at: Any) -> None:
    span = slice(at.StartColumn, at.EndColumn + 1)
    for row in rows[at.StartRow : at.EndRow + 1]:
        row[span] = [bool(cell) if isinstance(cell, float) else cell for cell in row[span]]
