"""Where a table's values are among the cells of a sheet."""

from dataclasses import dataclass
from typing import NamedTuple


class Source(NamedTuple):
    """A column that is read, and the unit that it names."""

    position: int
    header: str
    unit: str = ""


@dataclass
class Layout:
    """Where a table's values are. Positions count from 0."""

    header_row: int
    first_row: int
    headers: list[str]
    columns: dict[str, Source]
    times: dict[str, Source]
    # The field that is spread over several columns, if one is.
    across_key: str
    across: list[Source]
    # Columns that repeat one that is read, header and cells alike, each with the position of that one.
    twins: dict[int, int]

    def sources(self) -> list[Source]:
        return [*self.columns.values(), *self.times.values(), *self.across]

    def unread(self) -> list[Source]:
        taken = {source.position for source in self.sources()}
        return [Source(position, header) for position, header in enumerate(self.headers) if position not in taken]
