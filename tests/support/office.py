"""A real LibreOffice, for recalculating workbooks."""

import math
import os
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pytest

SPOILED = -987654.0

_ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
</oor:items>"""
_FORMULA_CELL = re.compile(r'(<c r="\w+"(?: s="\d+")?)(?: t="\w+")?>(<f[ >].*?</f>)<v>.*?</v>', re.DOTALL)


def require_libreoffice():
    """The path of soffice. Without it a test is skipped, but fails in CI."""
    soffice = shutil.which("soffice")
    if soffice is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("LibreOffice is not installed")
    return soffice


def spoil(book, spoiled):
    """Copy a workbook with a wrong stored value in every formula cell, and return how many there are."""
    count = 0
    with zipfile.ZipFile(book) as source, zipfile.ZipFile(spoiled, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            if name.startswith("xl/worksheets/sheet"):
                text, found = _FORMULA_CELL.subn(rf"\1>\2<v>{SPOILED}</v>", data.decode())
                data, count = text.encode(), count + found
            target.writestr(name, data)
    return count


def recalculate(book, folder, changes=None):
    """The workbook as LibreOffice saves it after working out every formula from a spoiled value.

    ``changes`` maps (sheet, address) to a value that is typed in first.
    """
    soffice = require_libreoffice()
    (folder / "profile/user").mkdir(parents=True, exist_ok=True)
    (folder / "profile/user/registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
    spoiled = folder / "spoiled.xlsx"
    spoil(book, spoiled)
    if changes:
        edited = openpyxl.load_workbook(spoiled)
        for (sheet, address), value in changes.items():
            edited[sheet][address] = value
        edited.save(spoiled)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "recalculated", spoiled]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return folder / "recalculated" / spoiled.name


def cell_values(book):
    """{(sheet, address): stored value} for every cell that is not blank."""
    workbook = openpyxl.load_workbook(book, data_only=True, read_only=True)
    cells = {
        (sheet.title, cell.coordinate): cell.value
        for sheet in workbook
        for row in sheet
        for cell in row
        if cell.value not in (None, "")
    }
    workbook.close()
    return cells


def differences(ours, theirs):
    """The cells in which two results of ``cell_values`` disagree."""

    def same(a, b):
        if isinstance(a, (int, float)) and isinstance(b, (int, float)):
            return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-300)
        if hasattr(a, "date") and hasattr(b, "date"):
            return abs((a - b).total_seconds()) <= 1
        return a == b

    return {
        key: (ours.get(key), theirs.get(key))
        for key in sorted({*ours, *theirs})
        if not same(ours.get(key), theirs.get(key))
    }
