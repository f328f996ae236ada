"""The readings by location, and what is known of the pipe at each: Locations first, then Readings, then Settings."""

import numpy as np
import pandas as pd

from xlrel.errors import XlrelError, quoted, suggestion
from xlrel.studies.pipeline.inputs import LINE_FIELDS, READINGS
from xlrel.studies.pipeline.report import Report
from xlrel.studies.study import Inputs, Settings
from xlrel.studies.units import Units
from xlrel.tables.names import split_brackets
from xlrel.tables.schema import Issue
from xlrel.tables.table import Table
from xlrel.tables.units import convert

_DEFAULT_ALLOWABLE_SHARE = 0.8
# Mill tolerance never makes a wall this many times its nominal thickness.
_THICKEST = 1.5
_THICKEST_PIPE_INCHES = 3


def result_units(readings: Table, settings: Settings) -> Units:
    if settings["units"] != "auto":
        return Units(settings["units"] == "SI")
    unit = readings.units.get("thickness") or "in"
    return Units(convert(1.0, unit, "mm") in (0.001, 1, 10, 1000))


def known_locations(table: Table, names: pd.Index) -> pd.Series:
    """The table's locations as Readings spells them. An unknown one is an error, since its data would be lost."""
    given = table.frame["location"]
    matched = given.str.casefold().map({name.casefold(): name for name in names} | {"": ""})
    for row, name in zip(table.frame["row"][matched.isna()], given[matched.isna()], strict=True):
        raise XlrelError(f"{table.spec.sheet}, row {row}: {quoted(name)} has no readings. {suggestion(name, names)}")
    return matched


def read_line(inputs: Inputs, settings: Settings, units: Units, report: Report) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The usable readings, and a row for each location, indexed by name.

    Lengths are in the results' unit from here on, so that model text is too.
    """
    readings = inputs["readings"].frame.copy()
    if "thickness_header" in readings:
        headers = readings["thickness_header"].map(lambda header: split_brackets(header)[0])
        readings["point"] = readings["point"].where(readings["point"] != "", headers)
    nominal = readings.groupby("location", sort=False)["nominal_wall"].agg(["min", "max"])
    report.warn(
        nominal.index[nominal["max"] > nominal["min"] * 1.001],
        "The readings have more than one nominal wall, and the thickest was used. Make each wall its own location.",
    )
    line = _pipe_at_each(inputs["locations"], nominal["max"], settings)
    line["allowable_loss"] = line["allowable_loss"].fillna(_DEFAULT_ALLOWABLE_SHARE * line["nominal_wall"])
    line["highest_pressure"] = line["highest_pressure"].fillna(line["pressure"])
    _check_sizes(line)
    report.warn(
        line.index[line["nominal_wall"] > _THICKEST_PIPE_INCHES],
        f"The wall reads as over {_THICKEST_PIPE_INCHES} in. If it is in millimetres, write (mm) in each heading.",
    )
    readings = _without_misreadings(readings, line, report)
    readings["thickness"] *= units.per_inch
    line[[field.key for field in LINE_FIELDS if field.unit == "in"]] *= units.per_inch
    return readings, line


def _pipe_at_each(locations: Table, nominal_wall: pd.Series, settings: Settings) -> pd.DataFrame:
    own = locations.frame.set_index(pd.Index(known_locations(locations, nominal_wall.index)))
    for row, name in zip(own["row"][own.index.duplicated()], own.index[own.index.duplicated()], strict=True):
        raise XlrelError(f"{locations.spec.sheet}, row {row}: {quoted(name)} is listed twice. Keep one row for it.")
    line = own.reindex(nominal_wall.index)[[field.key for field in LINE_FIELDS]]
    line["nominal_wall"] = line["nominal_wall"].fillna(nominal_wall)
    for field in LINE_FIELDS:
        column, setting = line[field.key], settings[field.key]
        if field.kind in ("text", "choice"):
            line[field.key] = [cell if isinstance(cell, str) and cell else setting or "" for cell in column]
        elif setting is not None:
            line[field.key] = column.fillna(setting)
    return line


def _check_sizes(line: pd.DataFrame) -> None:
    wall = line["nominal_wall"]
    for wrong, cause in (
        (line["allowable_loss"] > wall, "the allowable loss is more than the nominal wall"),
        (line["initial_sd"] > wall / 5, "the initial SD is over a fifth of the nominal wall"),
        (line["outside_diameter"] <= 2 * wall, "the nominal wall is half of the outside diameter or more"),
        (line["smys"] < 5000, "the SMYS is under 5,000 psi"),
    ):
        if wrong.any():
            raise XlrelError(f"At {quoted(line.index[wrong][0])}, {cause}. Write each unit in brackets after its name.")


def _without_misreadings(readings: pd.DataFrame, line: pd.DataFrame, report: Report) -> pd.DataFrame:
    """A reading that is too thick is left out. One that is too thin stays, since it may be a pit."""
    ratio = readings["thickness"] / readings["location"].map(line["nominal_wall"])
    usual = ratio.groupby(readings["location"]).median()
    if (wrong := (usual > _THICKEST) | (usual < 0.05)).any():
        raise XlrelError(
            f"The readings at {quoted(usual.index[wrong][0])} are about {usual[wrong].iloc[0]:.3g} times the nominal "
            "wall. Write the unit in both headings, such as Thickness (mm) or Point 1 (mm)."
        )
    too_thick = ratio > _THICKEST
    for row, times in zip(readings["row"][too_thick], np.round(ratio[too_thick], 1), strict=True):
        message = f"A reading is {times:g} times the nominal wall. Check its decimal point and unit."
        report.issues.append(Issue(READINGS.sheet, row, "left out", message))
    return readings[~too_thick].reset_index(drop=True)
