"""The units of the results, and the warnings and issues that each step of the study adds to."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from xlrel.studies.wording import listed
from xlrel.tables.schema import Issue
from xlrel.tables.units import convert


@dataclass(frozen=True)
class Units:
    """The study reads US units. Thicknesses are in ``length`` from then on, so that model text is too."""

    si: bool

    @property
    def labels(self) -> dict[str, str]:
        us, si = ("in", "ft2", "psi"), ("mm", "m2", "MPa")
        return dict(zip(("length", "area", "pressure"), si if self.si else us, strict=True))

    @property
    def per_inch(self) -> float:
        return convert(1.0, "in", self.labels["length"])

    @property
    def per_ft2(self) -> float:
        return convert(1.0, "ft2", self.labels["area"])

    @property
    def per_psi(self) -> float:
        return convert(1.0, "psi", self.labels["pressure"])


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
