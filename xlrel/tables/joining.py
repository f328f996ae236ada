"""Several files or sheets of one table, such as a log for each year, joined as one."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from xlrel.errors import XlrelError
from xlrel.tables.cells import is_blank
from xlrel.tables.headers import find_heading, find_layout, list_headers
from xlrel.tables.layout import Layout
from xlrel.tables.names import squash
from xlrel.tables.overrides import read_overrides
from xlrel.tables.reading import read_table
from xlrel.tables.schema import Issue
from xlrel.tables.table import Table


def with_notes(table: Table, notes: Iterable[str]) -> Table:
    return replace(table, issues=(*(Issue(table.spec.sheet, None, "note", note) for note in notes), *table.issues))


def join_tables(parts: Sequence[tuple[str, Table]], settings: Mapping[str, Any]) -> Table:
    """One table, with each part's rows under those of the one before. Each has shown its own date order."""
    parts = [part for part in parts if part[1].rows_read] or parts[:1]
    first_origin, first = parts[0]
    if len(parts) == 1:
        return first
    layouts = [_layout(table, settings) for _, table in parts]
    places = {name: position for position, name in enumerate(_column_names(layouts[0]))}
    rows = [list(row) for row in first.typed[: layouts[0].first_row]]
    seen: set[str] = set()
    notes = []
    for (origin, table), layout in zip(parts, layouts, strict=True):
        if _meaning(layout) != _meaning(layouts[0]):
            raise XlrelError(
                f"{first_origin} and {origin} are both {first.spec.sheet}, but have different columns: "
                f"{_used(layouts[0])} against {_used(layout)}. Give them the same headers, or read only one "
                "(the setting sheet chooses among sheets)."
            )
        records = set(map(repr, table.frame.drop(columns="row").itertuples(index=False, name=None)))
        if records and records <= seen:
            notes.append(f"{origin} is not read: all its rows are copies of rows before it.")
            continue
        if shared := len(records & seen):
            notes.append(f"{origin} has {shared:,} rows that are also in an earlier file or sheet.")
        seen |= records
        start = len(rows)
        rows += _aligned(table, layout, places, rows[layouts[0].header_row])
        notes.append(f"Rows {start + 1} to {len(rows)} are from {origin}, from its row {layout.first_row + 1} on.")
        notes += [f"{origin}: {issue.message}" for issue in table.issues if issue.message.startswith(_OWN_NOTES)]
    return with_notes(read_table(first.spec, rows, settings), notes)


# What only the reading of the part itself can say.
_OWN_NOTES = ("Dates are read", "Numbers ", "The text is", "Merged ")


def _layout(table: Table, settings: Mapping[str, Any]) -> Layout:
    overrides = read_overrides(settings)
    heading = find_heading(table.spec, table.typed, overrides)
    assert heading is not None
    return find_layout(table.spec, table.typed, heading, overrides)


def _column_names(layout: Layout) -> list[tuple[str, int]]:
    """Each column's field, or else its header, with a count that tells repeated headers apart."""
    roles = {source.position: f"={key}" for key, source in layout.columns.items()}
    roles |= {source.position: f"={key} time" for key, source in layout.times.items()}
    counts: Counter[str] = Counter()
    names = []
    for position, header in enumerate(layout.headers):
        name = roles.get(position, squash(header))
        counts[name] += 1
        names.append((name, counts[name]))
    return names


def _meaning(layout: Layout) -> set[tuple[str, str]]:
    return {(squash(source.header), squash(source.unit)) for source in layout.sources()}


def _used(layout: Layout) -> str:
    return list_headers([source.header for source in sorted(layout.sources())])


def _aligned(
    table: Table, layout: Layout, places: dict[tuple[str, int], int], header: list[object]
) -> list[list[object]]:
    """The part's rows in the joined columns, which gain any that only this part has."""
    names = _column_names(layout)
    for name, text in zip(names, layout.headers, strict=True):
        if name not in places:
            places[name] = len(header)
            header.append(text)
    own = {places[name]: position for position, name in enumerate(names)}
    order = [own.get(place) for place in range(len(header))]
    return [[None if at is None else row[at] for at in order] for row in _filled(table, layout)]


def _filled(table: Table, layout: Layout) -> list[list[object]]:
    """The part's rows with each value that it filled down written out, so that joining changes no row's meaning."""
    rows = [list(row) for row in table.typed[layout.first_row :]]
    for field in table.spec.fields:
        if field.fill_down and field.key in layout.columns:
            values, position = table.frame[field.key], layout.columns[field.key].position
            has_value = set(table.frame["row"][values.notna() & (values != "") & (values != field.default)])
            above = None
            for number, row in enumerate(rows, layout.first_row + 1):
                if not is_blank(row[position]):
                    above = row[position]
                elif number in has_value:
                    row[position] = above
    return rows
