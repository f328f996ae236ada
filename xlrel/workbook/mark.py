"""The hidden sheet in which a workbook records its study, its format and the xlrel that wrote it."""

from dataclasses import dataclass
from datetime import datetime

from xlrel.errors import XlrelError
from xlrel.tables.cells import Rows
from xlrel.version import __version__

MARK_SHEET = "xlrel"
FORMAT_VERSION = 1
# The date in the file's properties. It keeps the file the same for the same inputs, and shows a later save.
CREATED = datetime(2000, 1, 1)


@dataclass(frozen=True)
class Mark:
    study: str
    # The signature of the result sheets' arrangement, whether it is an .xlsm's, and the names of the input sheets.
    layout: str
    macros: bool
    inputs: tuple[str, ...]

    def rows(self) -> Rows:
        return [
            ["study", self.study],
            ["format version", FORMAT_VERSION],
            ["xlrel version", __version__],
            ["layout", self.layout],
            ["macros", "yes" if self.macros else "no"],
            *(["input sheet", name] for name in self.inputs),
        ]


def read_mark(rows: Rows | None) -> Mark:
    pairs = [(row[0], row[1]) for row in rows or [] if len(row) > 1]
    values = dict(pairs)
    version = values.get("format version")
    if "study" not in values or not isinstance(version, (int, float)):
        raise XlrelError(
            f"This is not an xlrel study workbook: its hidden sheet '{MARK_SHEET}' is missing or damaged. "
            "Use  xlrel build STUDY FILE  to make one from its data."
        )
    if version > FORMAT_VERSION:
        raise XlrelError(
            f"This workbook has format {version:g}, from xlrel {values.get('xlrel version')}, "
            f"and this is xlrel {__version__}. Install a later xlrel."
        )
    inputs = tuple(str(name) for key, name in pairs if key == "input sheet")
    return Mark(str(values["study"]), str(values.get("layout")), values.get("macros") == "yes", inputs)
