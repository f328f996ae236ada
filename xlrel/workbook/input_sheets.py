"""The sheets that the user fills in, and the guide to them."""

import re
from datetime import date, datetime, time

from xlrel.studies.running import Run, setting_fields
from xlrel.tables.cells import Rows
from xlrel.tables.schema import Field
from xlrel.tables.table import Table
from xlrel.tables.units import convert
from xlrel.workbook.content import Area, Style, one_cell
from xlrel.workbook.layout import DATE, GENERAL, TEXT

SETTINGS_SHEET = "Settings"
GUIDE_SHEET = "Guide"
GUIDE_HEADER_ROW = 3
_WRAPPED = Style(wrap=True, align="left")


def input_rows(table: Table) -> Rows:
    """The table as it was given, with a heading to fill in for each optional column of an empty one."""
    return table.typed if table.rows_read else [[field.header for field in table.spec.fields]]


def input_fields(table: Table) -> dict[int, Field]:
    """The field of each column of ``input_rows``."""
    if not table.rows_read:
        return dict(enumerate(table.spec.fields))
    return {table.columns[field.key]: field for field in table.spec.fields if field.key in table.columns}


def header_row(table: Table) -> int:
    return table.header_row if table.rows_read else 0


def input_areas(table: Table) -> list[Area]:
    rows, top, fields, sheet = input_rows(table), header_row(table), input_fields(table), table.spec.sheet
    width = max(map(len, rows))
    body = rows[top + 1 :]
    styles = tuple(
        _input_style(fields.get(column), [r[column] for r in body[:200] if column < len(r)]) for column in range(width)
    )
    return [
        Area(sheet, 0, 0, rows[:top], (Style("note"),) * width),
        Area(sheet, top, 0, [rows[top]], (Style("input_header", wrap=True, align="left"),) * width),
        Area(sheet, top + 1, 0, body, styles, grows=True),
    ]


def _input_style(field: Field | None, cells: list[object]) -> Style:
    kind = field.kind if field else None
    if any(isinstance(cell, datetime) and cell.time() != time() for cell in cells):
        return Style("input", f"{DATE} hh:mm")
    # A column of plain years would show as days in 1905.
    holds_years = any(isinstance(cell, int) for cell in cells)
    if (kind == "date" and not holds_years) or any(isinstance(cell, date) for cell in cells):
        return Style("input", DATE)
    if kind == "money":
        whole = not any(isinstance(cell, float) and not cell.is_integer() for cell in cells)
        return Style("input", "#,##0" if whole and cells else "#,##0.00")
    # As text, a tag keeps its leading zeros when it is typed or pasted.
    return Style("input", TEXT if kind == "text" else GENERAL)


def _setting(field: Field, run: Run) -> list[object]:
    value, unit = run.settings[field.key], run.setting_units.get(field.key, field.unit)
    if isinstance(value, bool):
        value = "yes" if value else "no"
    elif value is not None and unit != field.unit:
        # Rounded, so that 37 km does not come back from miles as 37.00000000000001.
        value = float(f"{convert(value, field.unit, unit):.13g}")
    return [f"{field.key} ({unit})" if unit else field.key, value, _explained(field)]


def settings_rows(run: Run) -> Rows:
    return [["Setting", "Value", "Meaning"], *(_setting(field, run) for field in setting_fields(run.study))]


def settings_areas(run: Run) -> list[Area]:
    header, *rows = settings_rows(run)
    areas = [Area(SETTINGS_SHEET, 0, 0, [header], (Style("input_header", align="left"),) * 3)]
    for number, (field, row) in enumerate(zip(setting_fields(run.study), rows, strict=True), 1):
        value = Style("input", _input_style(field, [row[1]]).format, "left", wrap=True)
        areas.append(Area(SETTINGS_SHEET, number, 0, [row], (Style("label"), value, _WRAPPED)))
    return areas


def setting_row(rows: Rows, key: str) -> int | None:
    """Where a setting stands now, since the user may have moved it."""

    def bare(name: object) -> str:
        return re.sub(r"[\s_]|\(.*", "", str(name).lower())

    return next((index for index, row in enumerate(rows) if row and bare(row[0]) == bare(key)), None)


def choices(field: Field) -> tuple[str, ...]:
    return ("yes", "no") if field.kind == "yes_no" else field.choices


def _explained(field: Field) -> str:
    options = choices(field)
    if options and len(options) <= 12 and not all(option in field.help for option in options):
        return f"{field.help} One of: {', '.join(options)}."
    return field.help


def guide_areas(run: Run) -> list[Area]:
    """What each input sheet is for, and what goes in each column."""
    areas = [
        one_cell(GUIDE_SHEET, 0, 0, "Guide to the input sheets", Style("title")),
        one_cell(
            GUIDE_SHEET,
            1,
            0,
            "Type under the headings, or paste a whole export over them. A heading carries its unit in brackets.",
            Style("note"),
        ),
        Area(
            GUIDE_SHEET, GUIDE_HEADER_ROW, 0, [["Sheet", "Column", "Needed", "What it holds"]], (Style("header"),) * 4
        ),
    ]
    row = GUIDE_HEADER_ROW + 1
    for spec in (table.spec for table in run.stored_inputs):
        heading = [spec.sheet, None, "required" if spec.required else "optional", spec.help]
        areas.append(Area(GUIDE_SHEET, row, 0, [heading], (Style("label", wrap=True),) * 4))
        lines = [[None, field.header, _needed(field), _explained(field)] for field in spec.fields]
        areas.append(Area(GUIDE_SHEET, row + 1, 0, lines, (_WRAPPED,) * 4))
        row += 1 + len(lines)
    return areas


def _needed(field: Field) -> str:
    if field.default is None or field.default == "":
        return "required" if field.required else "optional"
    default = ("yes" if field.default else "no") if isinstance(field.default, bool) else field.default
    return f"blank is {default:g}" if isinstance(default, float) else f"blank is {default}"
