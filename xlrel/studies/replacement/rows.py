"""Reading the rows of this study's small input tables one by one."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlrel.errors import XlrelError
from xlrel.life.model import LifeModel
from xlrel.models import parse_model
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


@contextmanager
def at_row(spec: TableSpec, row: Row) -> Iterator[None]:
    """Put the sheet and row before any refusal."""
    try:
        yield
    except XlrelError as error:
        raise XlrelError(f"{spec.sheet}, row {row['row']}: {error}") from None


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


def life_model(text: str, column: str) -> LifeModel | None:
    try:
        return parse_model(text) if text else None
    except XlrelError as error:
        raise XlrelError(f"{column}: {error}") from None
