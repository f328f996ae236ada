"""Reading the rows of this study's small input tables one by one."""

from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlrel.errors import XlrelError, blaming
from xlrel.tables.numbers import parse_number
from xlrel.tables.schema import TableSpec
from xlrel.tables.table import Table
from xlrel.tables.values import as_text

Row = dict[Any, Any]

_LARGEST_AMOUNT = 1e50


def rows_of(table: Table) -> list[Row]:
    return table.frame.to_dict("records")


def name_key(name: str) -> str:
    """Names match across tables whatever their letter case and spacing."""
    return " ".join(name.casefold().split())


def at_row(spec: TableSpec, row: Row) -> AbstractContextManager[None]:
    return blaming(f"{spec.sheet}, row {row['row']}")


def check_size(what: str, amounts: ArrayLike) -> None:
    """Refuse what would overflow further on."""
    if (np.abs(amounts) > _LARGEST_AMOUNT).any():
        raise XlrelError(f"its {what} is past any real amount. Check the figures and their units.")


def unread_columns(table: Table) -> list[str]:
    """The headers of columns that hold numbers and match no field."""
    header, *body = table.source[table.header_row :]
    return [
        as_text(name)
        for column, name in enumerate(header)
        if column not in table.columns.values() and any(column < len(row) and _is_amount(row[column]) for row in body)
    ]


def _is_amount(cell: object) -> bool:
    try:
        return not parse_number(cell).unit
    except XlrelError:
        return False
