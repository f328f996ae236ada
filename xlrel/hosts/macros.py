"""The VBA project of a study workbook.

It only hands over to the installed add-in. It holds no path and no logic, so the file can be mailed, and gains
from each new version of xlrel.
"""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from pyopenvba import ExcelFile
from xlsxwriter import Workbook

from xlrel.hosts.basic import add_modules, shared_modules, source


@cache
def vba_project(sheet_count: int, *more_modules: str) -> bytes:
    """The vbaProject.bin of a workbook whose code names are ThisWorkbook and Sheet1 to SheetN."""
    modules = shared_modules() | {name: source(name) for name in ("XlrelLink.bas", *more_modules)}
    with TemporaryDirectory() as folder:
        path = Path(folder, "project.xlsm")
        with Workbook(path) as empty:
            for _ in range(sheet_count):
                empty.add_worksheet()
        with ExcelFile(path) as book:
            book.add_vba_project()
            add_modules(book, modules)
            book.save()
        with ExcelFile(path) as book:
            return bytes(book.vba_project_bytes())
