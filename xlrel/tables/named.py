"""Inputs given as pairs of a name and a value: the ``names, values`` of a formula, and a study's settings."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

from xlrel.errors import XlrelError, quoted, suggestion
from xlrel.tables.cells import Rows, cell_at, error_remedy, is_blank, is_error
from xlrel.tables.dates import lone_date
from xlrel.tables.names import match_name, split_brackets, squash
from xlrel.tables.numbers import lone_value
from xlrel.tables.schema import Field
from xlrel.tables.units import is_unit
from xlrel.tables.values import (
    NUMERIC_KINDS,
    as_text,
    checked,
    in_field_unit,
    in_named_unit,
    is_percent,
    parse_quantity,
    read_word,
)


def read_named(
    pairs: Iterable[tuple[object, object]], fields: Sequence[Field], date_order: str = "auto"
) -> dict[str, Any]:
    """A value for the key of every field: in the field's unit, or its default where it is blank or not given.

    A ``whole`` is an ``int``, a date is a ``datetime``, and a ``yes_no`` is a ``bool``. If ``date_order`` is one of
    the pairs, it applies to the dates among them.

    >>> read_named([("Wall_Thickness (mm)", 12.7)], [Field("wall_thickness", "number", "", unit="in")])
    {'wall_thickness': 0.5}
    """
    given = _by_key(pairs, tuple(fields))
    values: dict[str, Any] = {}
    for field in sorted(fields, key=lambda field: field.kind == "date"):
        if field.key not in given:
            values[field.key] = field.default
            continue
        name, unit, cell = given[field.key]
        order = values.get("date_order") or "auto" if date_order == "auto" else date_order
        try:
            values[field.key] = _read_value(field, cell, unit, order)
        except XlrelError as error:
            raise XlrelError(f"{quoted(name)}: {error}") from None
    if missing := [_name(field) for field in fields if field.required and values[field.key] is None]:
        raise XlrelError(f"no value is given for {', '.join(missing)}. Add each name with its value.")
    return {field.key: values[field.key] for field in fields}


def pairs_in(rows: Rows) -> list[tuple[object, object]]:
    """The names and values under the headers Setting and Value, or else in the first two columns."""
    start, columns = 0, (0, 1)
    for number, row in enumerate(rows):
        headers = [squash(as_text(cell)) for cell in row]
        name = next((word for word in ("setting", "name", "parameter") if word in headers), None)
        if name and "value" in headers:
            start, columns = number + 1, (headers.index(name), headers.index("value"))
            break
    pairs = [(cell_at(row, columns[0]), cell_at(row, columns[1])) for row in rows[start:]]
    return [pair for pair in pairs if not all(map(is_blank, pair))]


def find_field(name: str, fields: Sequence[Field]) -> tuple[Field, str]:
    """The field that a name stands for, and the unit in the name, if any."""
    position, unit = _finder(tuple(fields))(name)
    return fields[position], unit


@lru_cache(maxsize=256)
def _finder(fields: tuple[Field, ...]) -> Callable[[str], tuple[int, str]]:
    @lru_cache(maxsize=1024)
    def find(name: str) -> tuple[int, str]:
        found = [(match, position) for position, field in enumerate(fields) if (match := match_name(name, field))]
        if not found:
            known = (field.key.replace("_", " ") for field in fields)
            raise XlrelError(f"{quoted(name)} is not a known name. {suggestion(split_brackets(name)[0], known)}")
        match, position = min(found)
        return position, match.unit

    return find


def _name(field: Field) -> str:
    name = field.key.replace("_", " ")
    return f"'{name} ({field.unit})'" if field.unit else f"'{name}'"


def _by_key(pairs: Iterable[tuple[object, object]], fields: tuple[Field, ...]) -> dict[str, tuple[str, str, object]]:
    given: dict[str, tuple[str, str, object]] = {}
    find = _finder(fields)
    for label, cell in pairs:
        name = as_text(label)
        if not name:
            if not is_blank(cell):
                raise XlrelError(f"the value {quoted(cell)} has no name. Put its name beside it.")
            continue
        position, unit = find(name)
        field = fields[position]
        if is_blank(cell):
            continue
        if field.key in given:
            raise XlrelError(f"{quoted(name)} is given twice, once as {quoted(given[field.key][0])}. Keep one.")
        given[field.key] = name, unit, cell
    return given


def _read_value(field: Field, cell: object, unit: str, date_order: str) -> object:
    if is_error(cell):
        raise XlrelError(error_remedy(cell))
    if field.kind == "date":
        return lone_date(cell, date_order)
    if field.kind not in NUMERIC_KINDS:
        return read_word(field, cell)
    takes_it = field.unit or field.kind == "money" or (field.kind == "fraction" and is_percent(unit))
    if unit and not takes_it and is_unit(unit):
        raise XlrelError(f"this takes no unit. Take {quoted(unit)} out of the name.")
    written = parse_quantity(field, as_text(cell) if isinstance(cell, str) else cell)
    number = in_named_unit(field, cell, written, lone_value(written, field.kind), unit)
    value = checked(field, in_field_unit(field, number, unit))
    return int(value) if field.kind == "whole" else value
