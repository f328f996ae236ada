"""The sheets of .xlsx, .xlsm, .xls, .xlsb and .ods files."""

import io

from python_calamine import CalamineWorkbook

from xlrel.tables.cells import Sheet


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes) -> dict[str, Sheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: Sheet(book.get_sheet_by_name(name).to_python(skip_empty_area=False)) for name in book.sheet_names}
