"""What the ribbon in Excel and the menu in LibreOffice need to know before Python runs."""

from xlrel.studies import STUDY_NAMES
from xlrel.studies.study import find_study
from xlrel.workbook.rebuild import failure


def study_titles() -> dict[str, str]:
    return {name: find_study(name).title for name in STUDY_NAMES}


def out_of_date() -> tuple[str, int, int, str]:
    """The sheet, row, column and opening words that mark a failed Rebuild.

    The host writes them itself, since the failure may be that Python does not answer.
    """
    (update,) = failure("")
    return update.sheet, update.row, update.column, str(update.cells[0][0])
