"""What large inputs need: a quick refusal past the limits, and no time lost to the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from xlrel import limits
from xlrel.errors import XlrelError


def check_size(rows: int, columns: int) -> None:
    if rows > limits.INPUT_ROWS:
        raise XlrelError(f"it has over {limits.INPUT_ROWS:,} rows, which is the limit. Split it by asset or by area.")
    if columns > limits.INPUT_COLUMNS:
        raise XlrelError(
            f"it has {columns:,} columns, and the limit is {limits.INPUT_COLUMNS:,}. Delete those that are not needed."
        )
    if rows * columns > limits.INPUT_CELLS:
        raise XlrelError(
            f"it spans {rows:,} rows by {columns:,} columns, and the limit is {limits.INPUT_CELLS:,} cells. "
            "Delete the columns that are not needed, and any stray cells far from the table."
        )


def check_bytes(size: int) -> None:
    if size > limits.UNPACKED_WORKBOOK_BYTES:
        raise XlrelError(
            f"it holds {size / 1024**3:.1f} GB, and the limit is {limits.UNPACKED_WORKBOOK_BYTES / 1024**3:g} GB. "
            "Save only the rows and columns that are needed."
        )


@contextmanager
def without_collection() -> Iterator[None]:
    """A million new rows hold no cycles, yet would be searched for them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
