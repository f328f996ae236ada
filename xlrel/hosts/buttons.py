"""What Rebuild and New study do, whichever host's button was pressed. The host only reads and writes cells."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel, to_excel

from xlrel.errors import XlrelError
from xlrel.hosts.macros import vba_project
from xlrel.studies.running import run_template
from xlrel.tables.cells import Rows, Sheet
from xlrel.tables.workbooks import spread_merged
from xlrel.workbook.rebuild import Formula, Update, rebuild
from xlrel.workbook.writer import write_book

# A rectangle of one number format: row and column from 0, height, width, and the format's code.
FormatRun = tuple[int, int, int, int, str]
# In place of a code, this says that the rectangle is one merged cell.
_MERGED = "merged"
# A sheet's name, its cells from A1 with dates as serial numbers, and its number formats.
HostSheet = tuple[str, Rows, Sequence[FormatRun]]
# Turns a formula as an .xlsx stores it into what the host takes.
Speller = Callable[[str], str]
Entry = bool | float | str | None


@dataclass(frozen=True)
class Block:
    """An update as one would type it: a text starts with an apostrophe, and a formula with an equals sign."""

    sheet: str
    row: int
    column: int
    width: int
    grows: bool
    entries: list[list[Entry]]


def rebuild_blocks(sheets: Sequence[HostSheet], epoch: datetime, spell: Speller) -> list[Block]:
    """The new contents of the result sheets, for a workbook that counts its dates from ``epoch``."""
    typed = {name: _typed(values, formats, epoch) for name, values, formats in sheets}
    return [_block(update, epoch, spell) for update in rebuild(typed)]


def new_study(study: str, path: Path) -> Path:
    """Write an empty study with a Rebuild button, never over an existing file."""
    path = path if path.suffix.lower() == ".xlsm" else path.with_name(f"{path.name}.xlsm")
    if path.exists():
        raise XlrelError(f"{path.name} exists already. Choose another name.")
    write_book(run_template(study), path, vba_project=vba_project)
    return path


def _typed(values: Rows, formats: Sequence[FormatRun], epoch: datetime) -> Rows:
    """The cells as they would be read from the saved file."""
    rows = Sheet([None if cell == "" else cell for cell in row] for row in values)
    rows.serial_zero = epoch
    merges = []
    for top, left, height, width, code in formats:
        if code == _MERGED:
            merges.append(((top, left), (top + height - 1, left + width - 1)))
        elif read := _number_reader(code, epoch):
            for row in rows[top : top + height]:
                row[left : left + width] = [read(c) if isinstance(c, float) else c for c in row[left : left + width]]
    spread_merged(rows, merges)
    return rows


def _number_reader(code: str, epoch: datetime) -> Callable[[float], object] | None:
    """Only its format makes a number a date, a duration, or a tag with leading zeros."""
    if re.fullmatch("00+", code):
        return lambda number: f"{number:0{len(code)}.0f}" if number.is_integer() and number >= 0 else number
    if not is_date_format(code):
        return None
    duration = is_timedelta_format(code)

    def moment(number: float) -> object:
        # A number that no calendar holds stays a number, for the table reader to list.
        with suppress(OverflowError, ValueError):
            return from_excel(number, epoch, timedelta=duration)
        return number

    return moment


def _block(update: Update, epoch: datetime, spell: Speller) -> Block:
    entries = [
        [_entry(cell, epoch, spell) for cell in row] + [None] * (update.width - len(row)) for row in update.cells
    ]
    return Block(update.sheet, update.row, update.column, update.width, update.grows, entries)


def _entry(cell: Any, epoch: datetime, spell: Speller) -> Entry:
    if isinstance(cell, Formula):
        return "=" + spell(cell.text.removeprefix("="))
    if isinstance(cell, str):
        return "'" + cell
    if isinstance(cell, (date, time, timedelta)):
        return float(to_excel(cell, epoch))  # type: ignore[no-untyped-call]
    if cell is None or isinstance(cell, bool):
        return cell
    return float(cell) if math.isfinite(cell) else None
