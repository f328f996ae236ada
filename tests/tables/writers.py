"""Saves sheets, each a name with its rows, in the forms that people have them in."""

import csv
import io
import struct
import zipfile
from datetime import datetime, timedelta
from html import escape

import openpyxl
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904


def separated(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def write_xlsx(path, sheets, is_1904=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if is_1904:
        book.epoch = CALENDAR_MAC_1904
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def write_xls(path, sheets, is_1904=False):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    book.dates_1904 = is_1904
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell == "#N/A":
                    sheet.row(number).set_cell_error(column, 0x2A)
                else:
                    sheet.write(number, column, cell, *[dated] * isinstance(cell, datetime))
    book.save(str(path))
    return path


def _record(kind, body=b""):
    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb_cell(column, cell, zero):
    start = struct.pack("<II", column, isinstance(cell, datetime))
    if cell == "#N/A":
        return _record(3, start + b"\x2a")
    if isinstance(cell, str):
        return _record(6, start + _wide(cell))
    number = (cell - zero) / timedelta(days=1) if isinstance(cell, datetime) else cell
    return b"" if cell is None else _record(5, start + struct.pack("<d", number))


def write_xlsb(path, sheets, is_1904=False):
    """No library writes .xlsb, so this has the few records of MS-XLSB that cells need."""
    zero = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)
    formats = b"".join(_record(47, struct.pack("<HH12x", 0, number)) for number in (0, 22))
    book = _record(131) + _record(153, struct.pack("<III", is_1904, 0, 0)) + _record(143)
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    relations = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{}</Relationships>'
    links = ""
    with zipfile.ZipFile(path, "w") as archive:
        for number, (name, rows) in enumerate(sheets.items(), 1):
            book += _record(156, struct.pack("<II", 0, number) + _wide(f"rId{number}") + _wide(name))
            links += f'<Relationship Id="rId{number}" Type="{kind}/worksheet" Target="worksheets/sheet{number}.bin"/>'
            data = _record(129) + _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
            data += _record(145)
            for at, row in enumerate(rows):
                data += _record(0, struct.pack("<I13x", at))
                data += b"".join(_xlsb_cell(column, cell, zero) for column, cell in enumerate(row))
            archive.writestr(f"xl/worksheets/sheet{number}.bin", data + _record(146) + _record(130))
        archive.writestr("xl/workbook.bin", book + _record(144) + _record(157, bytes(26)) + _record(132))
        archive.writestr("xl/styles.bin", _record(617, struct.pack("<I", 2)) + formats + _record(618))
        archive.writestr("xl/_rels/workbook.bin.rels", relations.format(links))
        main = f'<Relationship Id="rId1" Type="{kind}/officeDocument" Target="xl/workbook.bin"/>'
        archive.writestr("_rels/.rels", relations.format(main))
    return path


def _ods_cell(cell):
    if cell is None:
        return "<table:table-cell/>"
    if cell == "#N/A":
        value = 'table:formula="of:=NA()" office:value-type="string" office:string-value=""'
    elif isinstance(cell, str):
        value = 'office:value-type="string"'
    elif isinstance(cell, datetime):
        value = f'office:value-type="date" office:date-value="{cell.isoformat()}"'
    else:
        value = f'office:value-type="float" office:value="{cell}"'
    return f"<table:table-cell {value}><text:p>{escape(str(cell), quote=False)}</text:p></table:table-cell>"


def write_ods(path, sheets, is_1904=False):
    tables = '<table:null-date table:date-value="1904-01-01"/>' * is_1904
    for name, rows in sheets.items():
        lines = (f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in rows)
        tables += f'<table:table table:name="{name}">{"".join(lines)}</table:table>'
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {' '.join(spaces)}>{body}</office:document-content>")
    return path


WORKBOOK_WRITERS = {"xlsx": write_xlsx, "xlsm": write_xlsx, "xls": write_xls, "xlsb": write_xlsb, "ods": write_ods}
