"""The arguments ``names, values``, for calculations with many inputs."""

from collections.abc import Sequence
from typing import Annotated, Any

from xlrel.errors import XlrelError
from xlrel.functions.arguments import Cells
from xlrel.tables.cells import Rows
from xlrel.tables.named import read_named
from xlrel.tables.schema import Field

Names = Annotated[
    list[list[object]],
    Cells("The names of the inputs, in one row or column. A name carries its unit in brackets: thickness (mm)."),
]
Values = Annotated[list[list[object]], Cells("The value for each name, in a row or column of the same length.")]


def read_inputs(names: Rows, values: Rows, fields: Sequence[Field]) -> dict[str, Any]:
    """A value for the key of every field, in the field's unit. Either range may run across or down."""
    labels, cells = _line("names", names), _line("values", values)
    if len(labels) != len(cells):
        raise XlrelError(f"names has {len(labels)} cells and values has {len(cells)}. Give two ranges of equal length.")
    return read_named(zip(labels, cells, strict=True), fields)


def _line(argument: str, rows: Rows) -> list[object]:
    if len(rows) > 1 and len(rows[0]) > 1:
        raise XlrelError(f"{argument} has {len(rows)} rows and {len(rows[0])} columns. Give one row or one column.")
    return [cell for row in rows for cell in row]
