"""Slips of entry that would lower a corrosion rate unseen: units left out, and years taken for days."""

from datetime import datetime

from xlrel.errors import XlrelError
from xlrel.functions.bare_units import bare_among_si
from xlrel.studies.study import Inputs, Settings
from xlrel.studies.wording import listed

# A spreadsheet takes 1995 in a date cell as its 1,995th day, which is in 1905.
_EARLIEST = datetime(1910, 1, 1)


def check_dates(inputs: Inputs, settings: Settings) -> None:
    earliest = {f"Settings: {key}": value for key, value in settings.items() if isinstance(value, datetime)}
    for table in inputs.values():
        for field in table.spec.fields:
            if field.kind == "date" and len(dates := table.frame[field.key].dropna()):
                earliest[f"{table.spec.sheet}: {field.header}"] = dates.min()
    for where, date in earliest.items():
        if date < _EARLIEST:
            raise XlrelError(f"{where} has {date:%Y-%m-%d}, which is too early. Type a year as a date: 1995-01-01.")


def unit_warnings(inputs: Inputs, si: bool) -> list[str]:
    """Of columns that hold numbers with no unit, where ``si`` results are asked for or another column is in SI."""
    stated = {
        (table.spec.sheet, field): table.units.get(field.key, "")
        for table in inputs.values()
        for field in table.spec.fields
        if field.unit and field.key in table.columns and table.frame[field.key].notna().any()
    }
    columns = list(stated)
    bare = [columns[at] for at in bare_among_si([(field, unit) for (_, field), unit in stated.items()], si)]
    if not bare:
        return []
    names = listed(f"{field.header} on {sheet}" for sheet, field in bare)
    return [f"SI units are in use, but headings with no unit were read as {names}. Write each unit in brackets."]
