"""A study workbook open in either host, behind the few actions that the Rebuild tests need."""

import re
import zipfile
from datetime import datetime

from openpyxl.utils.datetime import WINDOWS_EPOCH, to_excel
from pyopenvba.interpreter._values import EMPTY
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from tests.hosts.excel import open_excel, to_python


def as_held(cell, epoch=WINDOWS_EPOCH):
    return to_excel(cell, epoch) if isinstance(cell, datetime) else float(cell) if type(cell) in (int, bool) else cell


def by_address(sheets):
    return {
        (name, xl_rowcol_to_cell(row, column)): cell
        for name, rows in sheets.items()
        for row, cells in enumerate(rows)
        for column, cell in enumerate(cells)
        if cell != ""
    }


class CalcBook:
    """In a real LibreOffice."""

    def __init__(self, calc, path):
        self.calc = calc
        calc.open(path)

    def __getattr__(self, action):
        return getattr(self.calc, action)

    def put(self, sheet, row, column, rows):
        self.calc.put(sheet, row, column, [["" if cell is None else cell for cell in cells] for cells in rows])

    def press(self):
        self.calc.press("Summary")

    def values(self):
        return by_address({name: values for name, (values, _) in self.calc.contents().items()})

    def formulas(self):
        cells = by_address({name: formulas for name, (_, formulas) in self.calc.contents().items()})
        values = self.values()
        return {place: text for place, text in cells.items() if text.startswith("=") and values.get(place) != text}


class ExcelBook:
    """In pyopenvba's model of Excel, which cannot work out the xlrel formulas of the Live formulas sheet."""

    def __init__(self, server, addin, path):
        self.excel = open_excel(server, addin, path)
        with zipfile.ZipFile(path) as book:
            self.excel.workbook.date1904 = b'date1904="1"' in book.read("xl/workbook.xml")
            (self._button,) = re.findall(
                r"<x:FmlaMacro>\[0\]!(\w+)<", book.read("xl/drawings/vmlDrawing1.vml").decode()
            )

    def _range(self, sheet, address):
        return self.excel.sheet(sheet).sheet.vba_get("Range", [address])

    def _each(self, member):
        sheets = {view.name: view.sheet for view in self.excel.sheets() if view.name != "Live formulas"}
        areas = {name: sheet.vba_get("UsedRange").vba_get("Address").split(":")[-1] for name, sheet in sheets.items()}
        cells = {name: to_python(self._range(name, f"A1:{end}").vba_get(member)) for name, end in areas.items()}
        grids = {name: rows if isinstance(rows, tuple) else [[rows]] for name, rows in cells.items()}
        return {place: cell for place, cell in by_address(grids).items() if cell is not None}

    def put(self, sheet, row, column, rows):
        for y, cells in enumerate(rows, row):
            for x, cell in enumerate(cells, column):
                typed = EMPTY if cell is None else "'" + cell if isinstance(cell, str) else cell
                self._range(sheet, xl_range(y, x, y, x)).vba_set("Value2", typed)

    def enter(self, sheet, address, formula):
        self._range(sheet, address).vba_set("Formula", formula.replace(".", "!"))

    def clear(self, sheet, address):
        self._range(sheet, address).vba_get("ClearContents")

    def add_sheet(self, name):
        self.excel.evaluate("Worksheets.Add(, Worksheets(Worksheets.Count))").vba_set("Name", name)

    def rename_sheet(self, old, new):
        self.excel.sheet(old).sheet.vba_set("Name", new)

    def protect(self, sheet):
        self.excel.sheet(sheet).sheet.vba_get("Protect")

    def filter_out_all(self, sheet):
        self.excel.evaluate(f'Worksheets("{sheet}").AutoFilter.Range.AutoFilter(1, "no such")')

    def is_visible(self, sheet, row):
        return not self.excel.evaluate(f'Worksheets("{sheet}").Rows({row + 1}).Hidden')

    def filter_ends(self):
        filtered = [view.name for view in self.excel.sheets() if view.sheet.vba_get("AutoFilterMode")]
        areas = {name: self.excel.evaluate(f'Worksheets("{name}").AutoFilter.Range.Address') for name in filtered}
        return {name: int(address.rpartition("$")[2]) - 1 for name, address in areas.items()}

    def press(self):
        self.excel.run(self._button)

    def values(self):
        return {place: as_held(cell) for place, cell in self._each("Value2").items()}

    def formulas(self):
        values = self.values()
        return {
            place: text for place, text in self._each("Formula").items() if text[0] == "=" and values.get(place) != text
        }
