"""The steps of the calculation for each hole, as a report lists them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """``si_per_us`` turns a value in ``us_unit``, as it is computed, into ``si_unit``."""

    label: str
    us_unit: str = ""
    si_unit: str = ""
    si_per_us: float = 1.0

    def in_units(self, si: bool) -> tuple[str, float]:
        """The unit to show, and the factor that gives it."""
        return (self.si_unit, self.si_per_us) if si else (self.us_unit, 1.0)


_MASS = ("lb", "kg", 0.45359237)
_RATE = ("lb/s", "kg/s", 0.45359237)
_AREA = ("ft2", "m2", 0.09290304)

STEPS = {
    "hole_diameter": Step("Hole diameter", "in", "mm", 25.4),
    "hole_area": Step("Hole area", "in2", "mm2", 645.16),
    "frequency": Step("Generic failure frequency", "per year", "per year"),
    "release_rate": Step("Release rate", *_RATE),
    "added_mass": Step("Added mass", *_MASS),
    "available_mass": Step("Available mass", *_MASS),
    "puff_time": Step("Time for 10,000 lb", "s", "s"),
    "release_type": Step("Release type"),
    "reduced_rate": Step("Rate after detection and isolation", *_RATE),
    "duration": Step("Leak duration", "s", "s"),
    "released_mass": Step("Released mass", *_MASS),
    "efficiency": Step("Energy efficiency"),
    **{
        f"{effect}_{ignition.lower()}_{kind.lower()}": Step(f"{effect.capitalize()} {ignition} {kind}", *_AREA)
        for effect in ("damage", "injury")
        for kind in ("CONT", "INST")
        for ignition in ("AINL", "AIL")
    },
    "blend": Step("Blend factor"),
    "autoignition": Step("Auto-ignition factor"),
    "damage": Step("Flammable damage area", *_AREA),
    "injury": Step("Flammable injury area", *_AREA),
    "toxic_duration": Step("Toxic leak duration", "s", "s"),
    "toxic": Step("Toxic injury area", *_AREA),
    "nonflammable": Step("Steam or acid injury area", *_AREA),
}
