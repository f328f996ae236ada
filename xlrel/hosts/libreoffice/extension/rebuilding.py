"""Rebuild in Calc: send the input sheets to the worker, and write its blocks in place."""

from __future__ import annotations

from itertools import groupby
from typing import Any

from .cells import last_used, read_sheet
from .link import Refusal, Worker

# com.sun.star.sheet.CellFlags: numbers, dates, texts and formulas, but not formats or comments.
_CONTENTS = 1 | 2 | 4 | 16


def rebuild(document: Any, worker: Worker, mark_sheet: str, status: tuple[str, int, int, str]) -> None:
    """On failure, mark the old results as out of date and raise ``Refusal``."""
    if not hasattr(document, "Sheets") or not document.Sheets.hasByName(mark_sheet):
        raise Refusal("This is no xlrel study. Open one, or make one with New study.")
    zero = document.NullDate
    epoch = f"{zero.Year:04}-{zero.Month:02}-{zero.Day:02}"
    try:
        document.calculate()
        names = worker.ask("sheets_to_send", read_sheet(document, mark_sheet)[1])
        sheets = [read_sheet(document, name) for name in names if document.Sheets.hasByName(name)]
        _write(document, worker.ask("rebuild", sheets, epoch))
    except Exception as error:
        sheet, row, column, opening = status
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
    document.calculate()


def _write_block(document: Any, block: dict[str, Any]) -> None:
    sheet = document.Sheets.getByName(block["sheet"])
    left, top, entries = block["column"], block["row"], block["entries"]
    right, bottom = left + block["width"] - 1, top + len(entries) - 1
    if block["grows"]:
        _fit_filter(document, sheet, left, top, bottom)
        sheet.getCellRangeByPosition(left, top, right, max(top, last_used(sheet)[1])).clearContents(_CONTENTS)
    if not entries:
        return
    # setDataArray never interprets a text, so formulas follow on their own, a run of rows at a time.
    area = sheet.getCellRangeByPosition(left, top, right, bottom)
    area.setDataArray(tuple(tuple(map(_constant, row)) for row in entries))
    for x in range(block["width"]):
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


def _fit_filter(document: Any, sheet: Any, left: int, top: int, bottom: int) -> None:
    """Show every row, since the old choice hides rows by their old contents, and end the filter at the new last row."""
    filters, index = document.getPropertyValue("UnnamedDatabaseRanges"), sheet.getRangeAddress().Sheet
    if not filters.hasByTable(index):
        return
    table = filters.getByTable(index)
    area = table.getDataArea()
    if not (area.StartColumn <= left <= area.EndColumn and area.StartRow <= top):
        return
    criteria = table.getFilterDescriptor()
    if criteria.getFilterFields3():
        criteria.setFilterFields3(())
        table.refresh()
    area.EndRow = max(bottom, area.StartRow + 1)
    table.setDataArea(area)
