"""What a cell can hold, whichever file or host it came from."""

from collections.abc import Sequence

# A cell is a number, a text, a boolean, a date, a time, or None. An error cell is its text, such as "#N/A".
Rows = Sequence[Sequence[object]]

ERROR_TEXTS = frozenset(
    {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}
    | {"#SPILL!", "#CALC!", "#FIELD!", "#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!", "#GETTING_DATA"}
)


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_error(cell: object) -> bool:
    return isinstance(cell, str) and cell in ERROR_TEXTS
