"""Finds the header row, and the column or columns of each field."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import islice
from typing import NamedTuple

from xlrel.errors import XlrelError, quoted
from xlrel.tables.cells import Rows, cell_at, column_letters, is_blank
from xlrel.tables.header_units import settle_units
from xlrel.tables.layout import Layout, Source
from xlrel.tables.names import Match, match_name, name_ranks, named_unit, split_brackets, squash, unit_fits
from xlrel.tables.overrides import Override
from xlrel.tables.schema import Field, TableSpec
from xlrel.tables.values import as_text
from xlrel.tables.vocabulary import same_event

_ROWS_SEARCHED = 100
_TIME_ALONE = re.compile(r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?( ?[ap]m)?|0[.,][0-9]+", re.IGNORECASE)


class Heading(NamedTuple):
    """The row that looks most like a table's header, and the keys of the fields that it names."""

    row: int
    headers: list[str]
    keys: frozenset[str]


def _is_across(header: str, field: Field) -> bool:
    names = (header[:200], split_brackets(header)[0][:200]) if header and field.across else ()
    return any(re.fullmatch(field.across, name, re.IGNORECASE) for name in names)


def _matches(spec: TableSpec, headers: Sequence[str]) -> Iterator[tuple[Field, int, Match]]:
    squashed = [squash(header) for header in headers]
    for field in spec.fields:
        starts = tuple(name_ranks(field))
        for position, header in enumerate(headers):
            if squashed[position].startswith(starts) and (match := match_name(header, field)):
                yield field, position, match


def named_keys(spec: TableSpec, headers: Sequence[str]) -> dict[str, int]:
    """The keys of the fields that a row names as headers do, each with a position."""
    return {field.key: position for field, position, _ in _matches(spec, headers)}


def find_heading(spec: TableSpec, rows: Rows, overrides: Sequence[Override]) -> Heading | None:
    """The first row that names most fields, or None if every row is blank."""
    best: Heading | None = None
    best_score = (-1, 0)
    above: list[str] = []
    filled = ((number, row) for number, row in enumerate(rows) if not all(map(is_blank, row)))
    for number, row in islice(filled, _ROWS_SEARCHED):
        headers = [as_text(cell) for cell in row]
        spread = [field.key for field in spec.fields for header in headers if _is_across(header, field)]
        # Under a heading that spans the points, the other columns may be headed one row higher.
        if len(spread) > 1 and len(named_keys(spec, above)) > 1:
            headers = [header or as_text(cell_at(above, position)) for position, header in enumerate(headers)]
        found = named_keys(spec, headers)
        for override in overrides:
            if (target := override.target(spec)) and (column := override.column(headers, letters=False)) is not None:
                found[target[0].key] = column
        named = len(set(found.values()))
        # With nothing to go by, the widest row is the one to show in the refusal.
        score = (named + min(len(spread), 2 if named else 1), 0 if found else sum(map(bool, headers)))
        if score > best_score:
            best, best_score = Heading(number, headers, frozenset([*found, *spread])), score
        above = headers
    return best


def missing_fields(spec: TableSpec, heading: Heading, overrides: Sequence[Override]) -> list[Field]:
    lettered = {
        target[0].key
        for override in overrides
        if (target := override.target(spec)) and override.column(heading.headers) is not None
    }
    return [field for field in spec.fields if field.required and field.key not in heading.keys | lettered]


def list_headers(headers: Sequence[str], most: int = 40) -> str:
    named = [quoted(header) for header in headers if header]
    return ", ".join(named[:most]) + (f" and {len(named) - most} more" if len(named) > most else "") or "none"


def missing_columns(spec: TableSpec, heading: Heading, missing: Sequence[Field]) -> str:
    wanted = missing or spec.fields
    return (
        f"no column is found for {list_headers([field.header for field in wanted])}, which {spec.sheet} needs. "
        f"The columns in row {heading.row + 1} are {list_headers(heading.headers)}. "
        f"Rename the column, or name it in the setting columns, as in {wanted[0].key}=its header."
    )


def find_layout(spec: TableSpec, rows: Rows, heading: Heading, overrides: Sequence[Override]) -> Layout:
    layout = Layout(heading.row, heading.row + 1, heading.headers, {}, {}, "", [], {})
    settled = _apply_overrides(spec, layout, overrides)
    _match_columns(spec, rows, layout, settled)
    _match_across(spec, layout, settled)
    _match_times(spec, rows, layout, settled)
    missing = [
        field for field in spec.fields if field.required and field.key not in {*layout.columns, layout.across_key}
    ]
    if missing or not layout.sources():
        raise XlrelError(missing_columns(spec, heading, missing))
    settle_units(spec, rows, layout)
    return layout


def _apply_overrides(spec: TableSpec, layout: Layout, overrides: Sequence[Override]) -> set[tuple[str, bool]]:
    settled = set()
    for override in overrides:
        if (target := override.target(spec)) is None:
            continue
        field, is_time = target
        if (position := override.column(layout.headers)) is not None:
            header = layout.headers[position] or f"column {column_letters(position)}"
            unit = named_unit(header, field) or named_unit(override.header, field)
            (layout.times if is_time else layout.columns)[field.key] = Source(position, header, unit)
        if position is not None or not override.header:
            settled.add((field.key, is_time))
    return settled


def _first_cells(rows: Rows, layout: Layout, position: int, count: int = 5) -> list[object]:
    cells = (cell_at(row, position) for row in islice(rows, layout.first_row, None))
    return list(islice((cell for cell in cells if not is_blank(cell)), count))


def _holds_times(rows: Rows, layout: Layout, position: int) -> bool:
    """Whether a column has times of day with no date. SAP heads some of those just as it heads the date."""
    cells = _first_cells(rows, layout, position)
    return bool(cells) and all(
        isinstance(cell, (time, timedelta))
        or (isinstance(cell, datetime) and cell.year <= 1900)
        or (isinstance(cell, (float, int)) and 0 <= cell <= 1)
        or (isinstance(cell, str) and _TIME_ALONE.fullmatch(cell.strip()))
        for cell in cells
    )


def _match_columns(spec: TableSpec, rows: Rows, layout: Layout, settled: set[tuple[str, bool]]) -> None:
    """Each field takes its most preferred column that has values. No column serves two fields."""
    candidates = [
        (field, Source(position, layout.headers[position], match.unit), match.rank)
        for field, position, match in _matches(spec, layout.headers)
        if (field.key, False) not in settled and not (field.kind == "date" and _holds_times(rows, layout, position))
    ]

    def preference(candidate: tuple[Field, Source, int]) -> tuple[bool, bool, int]:
        field, source, rank = candidate
        has_rivals = sum(other is field for other, _, _ in candidates) > 1
        is_empty = has_rivals and not _first_cells(rows, layout, source.position, 1)
        return is_empty, bool(source.unit) and bool(field.unit) and not unit_fits(field, source.unit), rank

    candidates = sorted(candidates, key=preference)
    taken = {source.position for source in layout.sources()}
    for field, source, _ in candidates:
        if field.key not in layout.columns and source.position not in taken:
            layout.columns[field.key] = source
            taken.add(source.position)
    for field, source, _ in candidates:
        if field.required and field.key not in layout.columns:
            # As when "Equipment name" is all there is to tell assets apart.
            for other in spec.fields:
                held = layout.columns.get(other.key)
                if held and held.position == source.position and not other.required:
                    del layout.columns[other.key]
                    layout.columns[field.key] = source
        elif source.position not in taken and (field.required or field.kind != "text"):
            _check_twin(rows, layout, field, source)


def _check_twin(rows: Rows, layout: Layout, field: Field, twin: Source) -> None:
    chosen = layout.columns.get(field.key)
    if chosen is None or squash(chosen.header) != squash(twin.header):
        return
    for row in islice(rows, layout.first_row, None):
        first, second = cell_at(row, chosen.position), cell_at(row, twin.position)
        if not is_blank(second) and first != second:
            letters = column_letters(chosen.position), column_letters(twin.position)
            raise XlrelError(
                f"columns {letters[0]} and {letters[1]} are both headed {quoted(twin.header)}, and they differ. "
                f"Rename one, or choose in the setting columns, as in {field.key}={letters[0]}."
            )
    layout.twins[twin.position] = chosen.position


def _match_across(spec: TableSpec, layout: Layout, settled: set[tuple[str, bool]]) -> None:
    for field in spec.fields:
        if field.across and field.key not in layout.columns and (field.key, False) not in settled and not layout.across:
            layout.across = [
                Source(position, header, split_brackets(header)[1] or named_unit(header, field))
                for position, header, _ in layout.unread()
                if _is_across(header, field)
            ]
            layout.across_key = field.key if layout.across else ""


def _match_times(spec: TableSpec, rows: Rows, layout: Layout, settled: set[tuple[str, bool]]) -> None:
    dates = [field for field in spec.fields if field.time_aliases and field.key in layout.columns]
    for field in dates:
        if (field.key, True) in settled:
            continue
        day = layout.columns[field.key]
        clock = replace(field, key=f"{field.key} time", label="", aliases=field.time_aliases)
        rivals = [replace(other, key=f"{other.key} time", label="", aliases=other.time_aliases) for other in dates]
        found = []
        for source in layout.unread():
            named = match_name(source.header, clock) is not None
            if not (named or match_name(source.header, field)) or not same_event(day.header, source.header):
                continue
            # A bare "Time" belongs to the date on its left.
            shared = sum(match_name(source.header, rival) is not None for rival in rivals) > 1
            if shared and source.position != day.position + 1:
                continue
            if (named and not shared) or _holds_times(rows, layout, source.position):
                found.append(source)
        if found:
            layout.times[field.key] = min(found, key=lambda source: abs(source.position - day.position - 0.5))
