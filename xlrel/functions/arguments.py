"""The kinds of argument: how cell values become what a function's body takes."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from numbers import Real
from typing import Any, ClassVar, TypeVar

import numpy as np

from xlrel.arrays import Floats
from xlrel.errors import XlrelError, quoted, suggestion
from xlrel.life.model import LifeModel
from xlrel.models import parse_model
from xlrel.tables.cells import SERIAL_ZERO, Rows, is_blank, is_error

_T = TypeVar("_T")
_PLAIN_NUMBER = re.compile(r"\s*[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?\s*", re.ASCII)


def at_position(rows: Rows, row: int, column: int, error: XlrelError) -> XlrelError:
    """The error, with the place in the range where it arose."""
    if len(rows[0]) == 1:
        return error if len(rows) == 1 else XlrelError(f"row {row + 1}: {error}")
    return XlrelError(f"row {row + 1}, column {column + 1}: {error}")


def read_cells(rows: Rows, read: Callable[[object], _T]) -> Iterator[_T | None]:
    """Each cell, row by row, with ``None`` for a blank. An error names the cell's position."""
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            try:
                yield read_cell(cell, read)
            except XlrelError as error:
                raise at_position(rows, row, column, error) from None


def read_cell(cell: object, read: Callable[[object], _T]) -> _T | None:
    return None if is_blank(cell) else read(without_error(cell))


def without_error(cell: object) -> object:
    if is_error(cell):
        raise XlrelError(f"the cell holds the error {cell}. Mend that cell first.")
    return cell


class FloatRows(Sequence[Sequence[object]]):
    """A range that holds nothing but numbers. As one array it is far quicker to check than cell by cell."""

    def __init__(self, array: Floats) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: Any) -> Any:
        return self.array[index].tolist()


@dataclass(frozen=True)
class Kind:
    help: str


@dataclass(frozen=True)
class Scalar(Kind, ABC):
    """One value. A range broadcasts, and the result spills."""

    @abstractmethod
    def read(self, cell: object) -> object:
        """The value of a cell that is neither blank nor an error."""


@dataclass(frozen=True)
class Range(Kind, ABC):
    """A whole range."""

    @abstractmethod
    def read_range(self, rows: Rows) -> object: ...


@dataclass(frozen=True)
class Number(Scalar):
    """A ``float`` within the bounds given."""

    above: float = -math.inf
    at_least: float = -math.inf
    below: float = math.inf
    at_most: float = math.inf

    def read(self, cell: object) -> float:
        is_number = isinstance(cell, (float, int, Real)) and not isinstance(cell, bool)
        if not is_number and not (isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell)):
            raise XlrelError(f"{quoted(cell)} is not a number. Give a number, with no unit or other text.")
        try:
            value = float(cell)  # type: ignore[arg-type]
        except OverflowError:
            value = math.inf
        if not (self.above < value < self.below and self.at_least <= value <= self.at_most):
            raise XlrelError(f"{value:.10g} is out of range. Give {self._range(value)}.")
        return value

    def admits(self, values: Floats) -> bool:
        least, most = values.min(), values.max()
        return bool(self.above < least and self.at_least <= least and most < self.below and most <= self.at_most)

    def _range(self, value: float) -> str:
        bounds = {"above": self.above, "at least": self.at_least, "below": self.below, "at most": self.at_most}
        words = " and ".join(f"{word} {bound:,.10g}" for word, bound in bounds.items() if math.isfinite(bound))
        percent = ", as a fraction (8% is 0.08)" if min(self.below, self.at_most) == 1 and 1 < value <= 100 else ""
        return f"a number that is {words}{percent}" if words else "a finite number"


@dataclass(frozen=True)
class Vector(Number):
    """A number that the body takes as an array and returns an array for, so that a range costs one call."""


@dataclass(frozen=True)
class Whole(Number):
    """An ``int``."""

    def read(self, cell: object) -> int:
        value = super().read(cell)
        if not value.is_integer():
            raise XlrelError(f"{value:.10g} is not a whole number. Round it.")
        return int(value)


@dataclass(frozen=True)
class Text(Scalar):
    """A ``str``, trimmed. A whole number reads as its digits."""

    def read(self, cell: object) -> str:
        return format(cell, ".15g") if isinstance(cell, float) else str(cell).strip()


@dataclass(frozen=True)
class Choice(Text):
    """One of the options, in any letter case, with spaces, hyphens and underscores alike."""

    options: tuple[str, ...]
    _SEPARATORS: ClassVar[re.Pattern[str]] = re.compile(r"[\s_-]+")

    def read(self, cell: object) -> str:
        text = super().read(cell)
        for option in self.options:
            if self._SEPARATORS.sub(" ", option.lower()) == self._SEPARATORS.sub(" ", text.lower()):
                return option
        raise XlrelError(f"{quoted(text)} is not a choice. {suggestion(text, self.options)}")


@dataclass(frozen=True)
class Model(Scalar):
    """A ``LifeModel``, from model text."""

    def read(self, cell: object) -> LifeModel:
        if not isinstance(cell, str):
            raise XlrelError(f"{quoted(cell)} is not a model. Give text such as weibull(2, 3000).")
        return parse_model(cell)


@dataclass(frozen=True)
class ModelOrMean(Scalar):
    """A ``LifeModel``, or a mean time as a ``float``."""

    def read(self, cell: object) -> LifeModel | float:
        if isinstance(cell, str) and not _PLAIN_NUMBER.fullmatch(cell):
            return parse_model(cell)
        return Number(self.help, at_least=0).read(cell)


@dataclass(frozen=True)
class Numbers(Range):
    """A data range as a 1-D array, with blanks skipped. ``each`` reads and bounds one value."""

    each: Number = Number("")

    def read_range(self, rows: Rows) -> Floats:
        if isinstance(rows, FloatRows) and type(self.each) is Number and self.each.admits(rows.array):
            return rows.array.ravel()
        return np.array([value for value in read_cells(rows, self.each.read) if value is not None], dtype=float)


@dataclass(frozen=True)
class Models(Range):
    """A list of ``LifeModel``, with blanks skipped. As ``*models``, the body gets one model an argument."""

    def read_range(self, rows: Rows) -> list[LifeModel]:
        return [model for model in read_cells(rows, Model(self.help).read) if model is not None]


@dataclass(frozen=True)
class Dates(Range):
    """A list of ``datetime`` that keeps ``None`` for a blank, so that two such ranges stay in step."""

    def read_range(self, rows: Rows) -> list[datetime | None]:
        return list(read_cells(rows, self._read))

    @staticmethod
    def _read(cell: object) -> datetime:
        if isinstance(cell, datetime):
            return cell.replace(tzinfo=None)
        if isinstance(cell, date):
            return datetime(cell.year, cell.month, cell.day)
        if isinstance(cell, str):
            try:
                return datetime.fromisoformat(cell.strip()).replace(tzinfo=None)
            except ValueError:
                raise XlrelError(f"{quoted(cell)} is text, not a date. Give real dates, or yyyy-mm-dd.") from None
        return SERIAL_ZERO + timedelta(seconds=round(Number("", at_least=0, at_most=2958465).read(cell) * 86400))


@dataclass(frozen=True)
class Cells(Range):
    """The range as rows of cell values, with ``None`` for a blank, for a body that reads them its own way."""

    def read_range(self, rows: Rows) -> list[list[object]]:
        cells = list(read_cells(rows, lambda cell: cell))
        width = len(rows[0])
        return [cells[start : start + width] for start in range(0, len(cells), width)]
