"""Rebuild in Calc: send the input sheets to the worker, and write its blocks in place."""

from __future__ import annotations

from collections.abc import Container
from itertools import groupby
from typing import Any

from .cells import last_used, read_sheet
from .link import Refusal, Worker

# com.sun.star.sheet.CellFlags: numbers, dates, texts and formulas, but not formats or comments.
_CONTENTS = 1 | 2 | 4 | 16
# com.sun.star.sheet.FormulaMapGroupSpecialOffset.MACRO
_MACRO = 11
# Fitting a row to its wrapped text is slow, so a long table's later rows keep their height.
_FITTED_ROWS = 2000


def rebuild(document: Any, worker: Worker, config: dict[str, Any]) -> None:
    """On failure, mark the old results as out of date and raise ``Refusal``."""
    mark_sheet = config["mark_sheet"]
    if not hasattr(document, "Sheets") or not document.Sheets.hasByName(mark_sheet):
        raise Refusal("This is no xlrel study. Open one, or make one with New study.")
    zero = document.NullDate
    epoch = f"{zero.Year:04}-{zero.Month:02}-{zero.Day:02}"
    try:
        document.calculate()
        names = worker.ask("sheets_to_send", read_sheet(document, mark_sheet)[1])
        sheets = [read_sheet(document, name) for name in names if document.Sheets.hasByName(name)]
        blocks = worker.ask("rebuild", sheets, epoch)
        _write(document, blocks)
        for block in blocks:
            _bind_to_macros(document, block, config["functions"])
        document.calculate()
    except Exception as error:
        sheet, row, column, opening = config["status"]
        if document.Sheets.hasByName(sheet):
            document.Sheets.getByName(sheet).getCellByPosition(column, row).setString(f"{opening}{error}")
        raise Refusal(f"Rebuild failed: {error}") from error


def _write(document: Any, blocks: list[dict[str, Any]]) -> None:
    # Check first, so that the results are never half old and half new.
    for name in {block["sheet"] for block in blocks}:
        if not document.Sheets.hasByName(name):
            raise Refusal(f"The sheet '{name}' is missing. Give it that name again, or run 'xlrel refresh'.")
        if document.Sheets.getByName(name).isProtected():
            raise Refusal(f"The sheet '{name}' is protected. Unprotect it.")
    automatic = document.isAutomaticCalculationEnabled()
    document.enableAutomaticCalculation(False)
    document.lockControllers()
    document.addActionLock()
    try:
        for block in blocks:
            _write_block(document, block)
    except Exception as error:
        raise Refusal(f"Writing stopped part of the way, so do not rely on any sheet. {error}") from error
    finally:
        document.removeActionLock()
        document.unlockControllers()
        document.enableAutomaticCalculation(automatic)


def _write_block(document: Any, block: dict[str, Any]) -> None:
    sheet = document.Sheets.getByName(block["sheet"])
    left, top, entries = block["column"], block["row"], block["entries"]
    right, bottom = left + block["width"] - 1, top + len(entries) - 1
    if block["grows"]:
        owned = sheet.getCellRangeByPosition(left, top, right, max(top, bottom, last_used(sheet)[1]))
        _fit_filter(document, owned, bottom)
        owned.clearContents(_CONTENTS)
    if entries:
        _write_cells(sheet.getCellRangeByPosition(left, top, right, bottom), entries)
    if block["grows"]:
        owned.getCellRangeByPosition(0, 0, 0, min(owned.Rows.Count, _FITTED_ROWS) - 1).Rows.OptimalHeight = True


def _write_cells(area: Any, entries: list[list[object]]) -> None:
    # setDataArray never interprets a text, so formulas follow on their own, a run of rows at a time.
    area.setDataArray(tuple(tuple(map(_constant, row)) for row in entries))
    for x in range(len(entries[0])):
        y = 0
        for are_formulas, group in groupby((_formula(row[x]) for row in entries), bool):
            run = tuple((formula,) for formula in group)
            if are_formulas:
                area.getCellRangeByPosition(x, y, x, y + len(run) - 1).setFormulaArray(run)
            y += len(run)


def _constant(entry: object) -> object:
    if isinstance(entry, str):
        return entry[1:] if entry.startswith("'") else ""
    return entry if isinstance(entry, float) else ""


def _formula(entry: object) -> str:
    if isinstance(entry, bool):
        return "=TRUE()" if entry else "=FALSE()"
    return entry if isinstance(entry, str) and entry.startswith("=") else ""


def _bind_to_macros(document: Any, block: dict[str, Any], functions: Container[str]) -> None:
    """Point xlrel formulas at the workbook's own VBA. Calc prefers the extension, whose names Excel cannot read."""
    sheet = document.Sheets.getByName(block["sheet"])
    for row, entries in enumerate(block["entries"], block["row"]):
        for column, entry in enumerate(entries, block["column"]):
            if isinstance(entry, str) and entry[0] == "=" and entry[1:].partition("(")[0] in functions:
                special = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper").getAvailableMappings(0, 0)
                cell = sheet.getCellByPosition(column, row)
                call, *rest = cell.getTokens()
                call.OpCode, call.Data = special[_MACRO].Token.OpCode, entry[1:].partition("(")[0]
                cell.setTokens((call, *rest))


def _fit_filter(document: Any, owned: Any, bottom: int) -> None:
    """Show every row, since the old choice hid rows by their old contents, and end the filter at the new last row."""
    filters, at = document.getPropertyValue("UnnamedDatabaseRanges"), owned.getRangeAddress()
    if not filters.hasByTable(at.Sheet):
        return
    table = filters.getByTable(at.Sheet)
    area = table.getDataArea()
    if (area.StartColumn, area.StartRow + 1) != (at.StartColumn, at.StartRow):
        return
    table.getFilterDescriptor().setFilterFields(())
    table.refresh()
    owned.Rows.IsVisible = True
    area.EndRow = max(bottom, at.StartRow)
    table.setDataArea(area)
