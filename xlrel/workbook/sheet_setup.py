"""Everything on a sheet but its cells and charts: widths, filters, drop-downs, colours and print set-up."""

import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

from xlrel import limits
from xlrel.tables.schema import Field
from xlrel.tables.table import Table
from xlrel.workbook.addresses import Placed, letters, position
from xlrel.workbook.content import Area
from xlrel.workbook.filling import Filled
from xlrel.workbook.input_sheets import choices, header_row, input_fields, input_rows
from xlrel.workbook.layout import GENERAL, Block, Column, Sheet
from xlrel.workbook.lookups import computed, item_range
from xlrel.workbook.styles import Formats

_LAST_ROW = limits.SHEET_ROWS - 1
_WIDEST_TEXT = 48
_MOST_LINES = 12
_SAMPLED_ROWS = 1000
_A4, _A3 = 9, 8


def set_columns(worksheet: Any, areas: Sequence[Area], widths: Mapping[int, float], formats: Formats) -> None:
    """Set widths, where 0 hides a column, and make rows tall enough for their wrapped text.

    A growing area's formats go on its whole columns, so that the rows which Rebuild or the user adds have them.
    """
    styles = {a.column + n: style for a in areas if a.grows for n, style in enumerate(a.styles)}
    for column in sorted({*widths, *styles}):
        width = widths.get(column, 8.43)
        style = formats.of(styles[column]) if column in styles else None
        worksheet.set_column(column, column, width or None, style, {"hidden": not width})
    for row, count in _wrapped_lines(areas, widths).items():
        worksheet.set_row(row, 15 * min(count, _MOST_LINES) + 3)


def _wrapped_lines(areas: Sequence[Area], widths: Mapping[int, float]) -> dict[int, int]:
    """The rows that need more than a line. LibreOffice does not fit them when it opens a file."""
    lines: dict[int, int] = {}
    for area in areas:
        for index, style in enumerate(area.styles):
            if not style.wrap or not (width := widths.get(area.column + index)):
                continue
            # Running text is narrower than the digits that widths count. Bold headings, with a filter button, are not.
            room = max(int(width - 0.5 if "header" in style.role else width * 1.1), 4)
            for row, cells in enumerate(area.cells, area.row):
                text = computed(cells[index]) if index < len(cells) else None
                if isinstance(text, str) and len(text) > room:
                    lines[row] = max(lines.get(row, 1), _line_count(text[: room * _MOST_LINES], room))
    return lines


@lru_cache(maxsize=4096)
def _line_count(text: str, room: int) -> int:
    count, used = 1, 0
    for length in map(len, text.split()):
        if used and used + 1 + length > room:
            count, used = count + 1, 0
        extra, used = divmod(used + bool(used) + length - 1, room)
        count, used = count + extra, used + 1
    return count


def set_page(worksheet: Any, widths: Mapping[int, float], header: int | None, portrait: bool = False) -> None:
    wide = sum(widths.values())
    worksheet.set_paper(_A3 if wide > 230 else _A4)
    if portrait:
        worksheet.set_portrait()
    else:
        worksheet.set_landscape()
    worksheet.fit_to_pages(math.ceil(wide / 400) or 1, 0)
    worksheet.set_margins(0.4, 0.4, 0.5, 0.6)
    worksheet.set_footer("&L&8&A&R&8Page &P of &N", {"margin": 0.3})
    if wide > 400:
        worksheet.repeat_columns(0)
    if header is not None:
        worksheet.freeze_panes(header + 1, 1 if wide > 150 and widths.get(0, 0) < 35 else 0)
        worksheet.repeat_rows(header)


def _width_needed(cell: object, number_format: str) -> float:
    if isinstance(cell, date):
        return max(len(number_format), 10) + 3
    if isinstance(cell, str):
        return min(len(cell) * 1.05 + 2, _WIDEST_TEXT)
    if not isinstance(cell, (int, float)) or not math.isfinite(cell):
        return 0
    if number_format == GENERAL or "E" in number_format.rpartition(";")[2]:
        return min(len(f"{cell:.6g}"), 11) + 3
    shown = number_format.rpartition(";")[2] if number_format.startswith("[<") else number_format.partition(";")[0]
    places = len(re.sub(r"[^0]", "", shown.partition(".")[2]))
    return min(len(f"{cell * (100 if '%' in shown else 1):{',' if ',' in shown else ''}.{places}f}") + 3.5, 30)


def _widen(widths: dict[int, float], areas: Sequence[Area], for_text: bool) -> None:
    """Make room for the numbers, and perhaps the text, so that nothing shows as #### or is clipped."""
    for area in areas:
        step = len(area.cells) // _SAMPLED_ROWS + 1
        for cells in [*area.cells[:50], *area.cells[50::step]]:
            for column, (cell, style) in enumerate(zip(map(computed, cells), area.styles, strict=False), area.column):
                fits = not isinstance(cell, str) or (for_text and area.grows and not style.wrap)
                if fits and widths.get(column):
                    widths[column] = max(widths[column], _width_needed(cell, style.format))


def set_up_results(
    worksheet: Any, sheet: Sheet, filled: Filled, areas: Sequence[Area], formats: Formats
) -> dict[int, float]:
    """Returns the column widths."""
    blocks = [filled.placed[block.name] for block in sheet.blocks]
    widths: dict[int, float] = {}
    for placed in blocks:
        for column in placed.columns:
            for index, width in _declared_widths(placed, column):
                widths[index] = max(widths.get(index, 0), width)
            _add_tones(worksheet, placed, column, formats)
    widths |= {position(f"{letter}1")[1]: width for letter, width in sheet.widths.items()}
    is_list = len(blocks) == 1 and blocks[0].last_row is None
    _widen(widths, areas, for_text=is_list)
    set_columns(worksheet, areas, widths, formats)
    # Upright where a page on its side would end part of the way down a chart. A row is as tall as 3 digits are wide.
    charts_end = max((position(chart.over.partition(":")[2])[0] for chart in sheet.charts), default=0)
    portrait = sheet is filled.sheets[0] or (charts_end + 3) * 3 > 0.66 * max(sum(widths.values()), 135)
    # A drop-down's table has rows in reserve, which would print as several blank pages on their side.
    portrait |= sheet.picker is not None and sum(widths.values()) < 150
    set_page(worksheet, widths, blocks[0].corner[0] if is_list else None, portrait)
    worksheet.hide_gridlines(2)
    worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    if is_list and isinstance(block := blocks[0].block, Block) and block.sortable:
        row, left = blocks[0].corner
        worksheet.autofilter(row, left, row + max(filled.lines[block.name], 1), left + len(blocks[0].columns) - 1)
    if sheet.picker:
        source = f"={item_range(sheet.picker, filled.placed[sheet.picker.source])}"
        worksheet.data_validation(sheet.picker.at, {"validate": "list", "source": source})
        worksheet.set_selection(sheet.picker.at)
    return widths


def _declared_widths(placed: Placed, column: Column) -> list[tuple[int, float]]:
    if not placed.is_card:
        longest_word = max(map(len, column.header.split()), default=0)
        return [(placed.cell(column.key, 0)[1], 0 if column.hidden else max(column.width, longest_word + 3))]
    left = placed.corner[1]
    return [(left, len(column.header) + 2), *((left + 1 + n, column.width) for n in range(placed.block.rows or 1))]


def _add_tones(worksheet: Any, placed: Placed, column: Column, formats: Formats) -> None:
    def relative(key: str) -> str:
        row, index = placed.cell(key, 0)
        return f"{letters(index)}${row + 1}" if placed.is_card else f"${letters(index)}{row + 1}"

    own = relative(column.key)
    rules: list[tuple[str, Any]] = [(f'{own}="{text}"', tone) for text, tone in column.tones.items()]
    rules += [(re.sub(r"\{(\w+)\}", lambda match: relative(match[1]), test), tone) for test, tone in column.tone_when]
    if not placed.is_card and (not isinstance(placed.block, Block) or placed.block.ruled):
        rules.append((f'{relative(placed.columns[0].key)}<>""', None))
    top, left = placed.cell(column.key, 0)
    bottom, right = (_LAST_ROW, left) if placed.block.rows is None else placed.cell(column.key, placed.block.rows - 1)
    for test, tone in rules:
        rule = {"type": "formula", "criteria": "=" + test.removeprefix("="), "format": formats.tone(tone)}
        worksheet.conditional_format(top, left, bottom, right, rule)


def set_up_inputs(worksheet: Any, table: Table, areas: Sequence[Area], formats: Formats, lists: "DropDowns") -> None:
    rows, top = input_rows(table), header_row(table)
    widths = dict.fromkeys(range(len(areas[-1].styles)), 13.0)
    for column, cell in enumerate(rows[top]):
        heading = str(cell or "")
        widths[column] = min(
            max(13, len(heading) / 2 + 5, *(len(word) + 5 for word in heading.split()), 0), _WIDEST_TEXT
        )
    _widen(widths, areas[-1:], for_text=True)
    set_columns(worksheet, areas, widths, formats)
    set_page(worksheet, widths, top if top < 10 else None)
    worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    for column, field in input_fields(table).items():
        hint = {"validate": "any", "input_title": field.header[:32], "input_message": textwrap.shorten(field.help, 255)}
        worksheet.data_validation(top, column, top, column, hint)
        lists.add(worksheet, field, (top + 1, column, _LAST_ROW, column))


class DropDowns:
    """Lists of choices. They stand on a hidden sheet, since a list inside a validation holds only 255 characters."""

    SHEET = "xlrel lists"

    def __init__(self) -> None:
        self.lists: dict[tuple[str, ...], int] = {}

    def add(self, worksheet: Any, field: Field, cells: tuple[int, int, int, int]) -> None:
        if options := choices(field):
            name = letters(self.lists.setdefault(options, len(self.lists)))
            source = f"='{self.SHEET}'!${name}$1:${name}${len(options)}"
            # Only a warning, because other spellings are understood too.
            worksheet.data_validation(*cells, {"validate": "list", "source": source, "error_type": "warning"})
