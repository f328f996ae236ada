"""A workbook saved by any release still opens. The files under data/formats are never written again."""

from pathlib import Path

import pytest

from tests.support.office import cell_values
from tests.support.studies import command
from xlrel.studies import STUDY_NAMES
from xlrel.tables.files import read_sheets
from xlrel.workbook.mark import FORMAT_VERSION, MARK_SHEET, read_mark
from xlrel.workbook.rebuild import rebuild

FORMATS = Path(__file__).parents[1] / "data/formats"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
@pytest.mark.parametrize("study", STUDY_NAMES)
def test_refresh_keeps_every_input_setting_and_sheet(study, version, tmp_path):
    old, new = FORMATS / str(version) / f"{study}.xlsm", tmp_path / "new.xlsm"
    assert command("refresh", old, "-o", new).exit_code == 0
    before, after = read_sheets(old, {}), read_sheets(new, {})
    assert set(before) <= set(after)
    inputs = read_mark(before[MARK_SHEET]).inputs
    kept = cell_values(new)
    assert [key for key, value in cell_values(old).items() if key[0] in inputs and kept.get(key) != value] == []
    assert {tuple(row[:2]) for row in before["Settings"]} <= {tuple(row[:2]) for row in after["Settings"]}


@pytest.mark.parametrize("study", STUDY_NAMES)
def test_rebuild_fits_the_current_format(study):
    """If this fails, the sheets have moved: raise FORMAT_VERSION, and add a workbook of each study in that format."""
    updates = rebuild(read_sheets(FORMATS / str(FORMAT_VERSION) / f"{study}.xlsm", {}))
    assert updates[-1].cells[0][0].startswith("Computed by xlrel")
