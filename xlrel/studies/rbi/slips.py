"""A slip that the inspection studies look for: a heading with no unit beside SI ones."""

from xlrel.functions.bare_units import bare_among_si
from xlrel.studies.study import Inputs
from xlrel.studies.wording import listed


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
