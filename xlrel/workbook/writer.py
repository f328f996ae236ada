"""A run of a study, written as a new workbook."""

import tempfile
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from xlrel.progress import stage
from xlrel.studies.running import Run, setting_fields
from xlrel.workbook.cell_writing import write_areas
from xlrel.workbook.charts import add_chart
from xlrel.workbook.content import Area, Style
from xlrel.workbook.filling import Filled, fill
from xlrel.workbook.input_sheets import (
    GUIDE_HEADER_ROW,
    GUIDE_SHEET,
    SETTINGS_SHEET,
    guide_areas,
    input_areas,
    input_rows,
    settings_areas,
    settings_rows,
)
from xlrel.workbook.lookups import LOOKUP_SHEET
from xlrel.workbook.mark import CREATED, MARK_SHEET, Mark
from xlrel.workbook.saving import atomic_path
from xlrel.workbook.sheet_setup import DropDowns, set_columns, set_page, set_up_inputs, set_up_results
from xlrel.workbook.standard import STATUS_CELL, SUMMARY_SHEET
from xlrel.workbook.styles import INPUT_TAB, NAVY, Formats

# Past this, rows stream to disk. That saves gigabytes, but charts lose the copy of their data that previewers use.
_STREAMING_CELLS = 1_000_000
_HIDDEN = (LOOKUP_SHEET, DropDowns.SHEET, MARK_SHEET)


def write_book(run: Run, path: Path, vba_project: Callable[[int], bytes] | None = None) -> list[str]:
    """Write the workbook, and return a warning for each table that was too long for its sheet.

    ``vba_project`` gives the macros of an ``.xlsm`` with so many sheets.
    """
    held = {table.spec.sheet: input_rows(table) for table in run.stored_inputs}
    with stage("Laying out the sheets"):
        filled = fill(run, {**held, SETTINGS_SHEET: settings_rows(run)}, macros=vba_project is not None)
    areas: dict[str, list[Area]] = defaultdict(list)
    mark = Mark(run.study.name, filled.signature, vba_project is not None, tuple(held))
    inputs = [area for table in run.stored_inputs for area in input_areas(table)]
    for area in [*filled.areas, *inputs, *settings_areas(run), *guide_areas(run)]:
        areas[area.sheet].append(area)
    areas[MARK_SHEET].append(Area(MARK_SHEET, 0, 0, mark.rows(), (Style(), Style())))
    names = [SUMMARY_SHEET, *held, SETTINGS_SHEET, *(sheet.name for sheet in filled.sheets[1:]), GUIDE_SHEET, *_HIDDEN]

    def cells() -> int:
        return sum(len(area.cells) * len(area.styles) for name in names for area in areas[name])

    with atomic_path(path) as draft, _new_workbook(draft, streaming=cells() > _STREAMING_CELLS) as workbook:
        workbook.set_properties({"title": run.study.title, "comments": "Written by xlrel", "created": CREATED})
        workbook.set_size(2400, 1400)
        workbook.set_tab_ratio(85)
        worksheets = {name: workbook.add_worksheet(name) for name in names}
        formats = Formats(workbook)
        _set_up_input_sheets(worksheets, run, areas, formats)
        _set_up_result_sheets(workbook, worksheets, filled, areas, formats)
        if vba_project:
            _add_macros(workbook, vba_project(len(names)))
        with stage(f"Writing {path.name}", cells()) as writing:
            for name, worksheet in worksheets.items():
                write_areas(worksheet, areas[name], formats, writing.advance)
    return filled.cuts


@contextmanager
def _new_workbook(path: Path, streaming: bool) -> Iterator[Any]:
    """An XlsxWriter workbook, which is saved only if the block succeeds."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        workbook = xlsxwriter.Workbook(path, {"constant_memory": streaming, "tmpdir": scratch, "use_zip64": streaming})
        try:
            yield workbook
            with stage("Compressing"):
                workbook.close()
        except FileCreateError as error:
            _close_files(workbook, error.args[0])
            raise error.args[0] from None
        except BaseException as error:
            _close_files(workbook, error)
            raise


def _close_files(workbook: Any, error: BaseException) -> None:
    """Windows removes no file that is open. XlsxWriter has some in its sheets, and some in the frames that it left."""
    traceback.clear_frames(error.__traceback__)
    for worksheet in workbook.worksheets():
        for file in filter(None, (worksheet.fh, worksheet.row_data_fh)):
            with suppress(OSError):
                file.close()


def _set_up_input_sheets(worksheets: dict[str, Any], run: Run, areas: dict[str, list[Area]], formats: Formats) -> None:
    lists = DropDowns()
    for table in run.stored_inputs:
        set_up_inputs(worksheets[table.spec.sheet], table, areas[table.spec.sheet], formats, lists)
        worksheets[table.spec.sheet].set_tab_color(INPUT_TAB)
    for row, field in enumerate(setting_fields(run.study), 1):
        lists.add(worksheets[SETTINGS_SHEET], field, (row, 1, row, 1))
    worksheets[SETTINGS_SHEET].set_tab_color(INPUT_TAB)
    for name, header, sizes in ((SETTINGS_SHEET, 0, (32, 28, 90)), (GUIDE_SHEET, GUIDE_HEADER_ROW, (20, 32, 18, 80))):
        widths = dict(enumerate(sizes))
        set_columns(worksheets[name], areas[name], widths, formats)
        set_page(worksheets[name], widths, header)
    for options, column in lists.lists.items():
        areas[lists.SHEET].append(Area(lists.SHEET, 0, column, [[option] for option in options], (Style(),)))
    for name in _HIDDEN:
        worksheets[name].hide()


def _set_up_result_sheets(
    workbook: Any, worksheets: dict[str, Any], filled: Filled, areas: dict[str, list[Area]], formats: Formats
) -> None:
    widths = {}
    for sheet in filled.sheets:
        worksheet = worksheets[sheet.name]
        worksheet.set_tab_color(NAVY)
        widths[sheet.name] = set_up_results(worksheet, sheet, filled, areas[sheet.name], formats)
        for chart in sheet.charts:
            add_chart(workbook, worksheet, chart, filled, widths[sheet.name])
    stale = {"type": "formula", "criteria": '=LEFT($A$2,11)="OUT OF DATE"', "format": formats.tone("bad")}
    worksheets[SUMMARY_SHEET].conditional_format(
        *STATUS_CELL, STATUS_CELL[0], max(widths[SUMMARY_SHEET], default=0), stale
    )


def _add_macros(workbook: Any, project: bytes) -> None:
    workbook.set_vba_name("ThisWorkbook")
    for number, worksheet in enumerate(workbook.worksheets(), 1):
        worksheet.set_vba_name(f"Sheet{number}")
    workbook.add_vba_project(BytesIO(project), is_stream=True)
    button = {"macro": "XlrelRebuild", "caption": "Rebuild", "width": 110, "height": 26, "x_offset": 660, "y_offset": 1}
    workbook.worksheets()[0].insert_button(0, 0, button)
