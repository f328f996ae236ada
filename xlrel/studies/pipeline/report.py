"""The warnings and issues that each step of the study adds to."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from xlrel.studies.wording import listed
from xlrel.tables.schema import Issue


@dataclass
class Report:
    issues: list[Issue] = field(default_factory=list)
    _places: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))

    def warn(self, locations: Iterable[str], message: str) -> None:
        """The Summary says it once, after the names of the locations."""
        for location in locations:
            self._places[message][location] = None

    def warnings(self, location_count: int) -> list[str]:
        return [
            f"{'Every location' if len(names) == location_count > 1 else listed(names)}: {message}"
            for message, names in self._places.items()
        ]

    def notes(self, locations: Iterable[str]) -> list[str]:
        """All that was said of each location."""
        said = defaultdict(list)
        for message, names in self._places.items():
            for name in names:
                said[name].append(message)
        return [" ".join(said[location]) for location in locations]
