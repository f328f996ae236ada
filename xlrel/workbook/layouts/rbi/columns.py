"""The columns of the rbi study's result tables."""

import math
from collections.abc import Callable

from xlrel.integrity.consequence import STEPS
from xlrel.studies.rbi.flags import NO_VALUE, WARNING
from xlrel.studies.rbi.results import CHECK_INPUTS, INCOMPLETE, NEEDS_INPUTS, NOT_ASSESSED, NOT_ENOUGH, UNFIT
from xlrel.workbook.layout import DATE, FOUR_PLACES, SCIENTIFIC, TEXT, TWO_PLACES, WHOLE, Column, Place
from xlrel.workbook.layouts.shared import LEVEL_TONES

_ONE_PLACE, _RATE = "#,##0.0", "0.00000"
# Risks and hole figures span many powers of ten.
_WIDE = "[>=1000]#,##0;[>=1]0.00;0.0000"


def _product(result: str, *factors: str) -> Callable[[Place], str | None]:
    return lambda at: None if math.isnan(at.values[result]) else "*".join(map(at.cell, factors))


def _remaining_life(at: Place) -> str | None:
    if at.values["clad"] or math.isnan(at.values["remaining_life_years"]) or not at.values["rate"] > 0:
        return None
    return f"({at.cell('thickness')}-{at.cell('t_min')})/{at.cell('rate')}"


def _date(key: str, header: str) -> Column:
    return Column(key, header, DATE, 12, centred=True)


_COMPONENT = Column("component", "Component", width=23)
_LEVEL = Column("level", "Risk level", tones=LEVEL_TONES)
_STATUS = Column("status", "Status", tones={NOT_ASSESSED: "bad", INCOMPLETE: "warning", CHECK_INPUTS: "caution"})
_AREA = Column("area", "Consequence area ({area})", WHOLE, 14)
_COST = Column("cost", "Consequence cost ({currency})", WHOLE, 17)

RESULTS = (
    _COMPONENT,
    Column("rank", "Rank", "0", 7, centred=True),
    Column("description", "Description", width=42),
    Column("component_type", "Type", width=12),
    Column("category", "Cell", width=7, centred=True),
    _LEVEL,
    _STATUS,
    Column("risk", "Risk ({risk})", _WIDE),
    Column("mechanism", "Governing mechanism", width=25),
    Column("gff", "Generic frequency (per year)", SCIENTIFIC),
    Column("management_factor", "Management factor", TWO_PLACES, 14),
    Column("damage_factor", "Damage factor", _ONE_PLACE, 11),
    Column(
        "pof",
        "Probability of failure (per year)",
        SCIENTIFIC,
        15,
        _product("pof", "gff", "management_factor", "damage_factor"),
    ),
    _AREA,
    Column("area_risk", "Area risk ({area}/yr)", _WIDE, formula=_product("area_risk", "pof", "area")),
    _COST,
    Column("financial_risk", "Financial risk ({currency}/yr)", WHOLE, 15, _product("financial_risk", "pof", "cost")),
    Column("one_source", "Rests on one source", width=110),
)

PLAN = (
    _COMPONENT,
    _LEVEL,
    _STATUS,
    Column("due", "Due", DATE, 12, centred=True, tone_when=(('{overdue}="yes"', "bad"),)),
    Column("overdue", "Overdue", width=10, centred=True),
    Column("due_by", "Set by", width=16),
    Column("action", "Action", width=25, tones={UNFIT: "bad", NOT_ENOUGH: "warning", NEEDS_INPUTS: "warning"}),
    Column("mechanism", "Governing at the end of the plan", width=25),
    Column("inspect_for", "Grade applies to", width=38),
    _date("target_date", "Risk reaches the target"),
    Column("target_damage_factor", "Damage factor at the target", _ONE_PLACE),
    _date("last_inspection", "Last inspection"),
    Column("remaining_life_years", "Remaining life (years)", _ONE_PLACE, 12),
    Column("code_interval_years", "Code interval (years)", _ONE_PLACE, 10),
    _date("code_due", "Code limit"),
    Column("owner_interval_years", "Owner's interval (years)", _ONE_PLACE, 10),
    _date("external_due", "External inspection due"),
    Column("end_level", "Level at the end, uninspected", tones=LEVEL_TONES, width=14),
    Column("end_risk", "Risk at the end ({risk})", _WIDE),
    Column("end_risk_inspected", "With the inspection ({risk})", _WIDE),
    Column("method", "Method", width=115),
)

THICKNESS = (
    _COMPONENT,
    Column("part", "Part", width=16),
    _date("date", "Date"),
    Column("readings", "Readings", WHOLE, 11),
    Column("location", "Thinnest at", width=12),
    Column("thickness", "Thickness ({length})", FOUR_PLACES),
    Column("previous", "Previous ({length})", FOUR_PLACES),
    Column("initial", "Initial ({length})", FOUR_PLACES),
    Column("t_min", "t_min ({length})", FOUR_PLACES),
    Column("short_term_rate", "Short-term rate ({length}/yr)", _RATE, 14),
    Column("long_term_rate", "Long-term rate ({length}/yr)", _RATE, 14),
    Column("rate", "Governing rate ({length}/yr)", _RATE, 14),
    Column("rate_basis", "Rate from"),
    Column("remaining_life_years", "Remaining life (years)", _ONE_PLACE, formula=_remaining_life),
    Column("code_interval_years", "Code interval (years)", _ONE_PLACE),
)

DAMAGE = (
    _COMPONENT,
    Column("mechanism", "Mechanism", width=25),
    Column("status", "Status", width=12, tones={NO_VALUE: "bad"}),
    Column("why", "Why", width=62),
    Column("damage_factor", "Damage factor", _ONE_PLACE, 11),
    Column("end_damage_factor", "At the end of the plan", _ONE_PLACE),
    Column("part", "Worst part", width=14),
    Column("inspections", "Inspections"),
    Column("susceptibility", "Susceptibility", width=15),
    Column("severity_index", "Severity index", WHOLE, 10),
    Column("rate", "Corrosion rate ({length}/yr)", _RATE, 14),
    Column("age", "Age (years)", _ONE_PLACE, 9),
    Column("art", "Art", "0.000", 9),
    Column("base_factor", "Base factor", _ONE_PLACE, 10),
)

CONSEQUENCE = (
    _COMPONENT,
    *(
        Column(f"{key}_area", f"{name} ({{area}})", WHOLE)
        for key, name in (
            ("damage", "Equipment damage"),
            ("flammable_injury", "Flammable injury"),
            ("toxic", "Toxic injury"),
            ("nonflammable", "Steam or acid injury"),
        )
    ),
    _AREA,
    *(
        Column(f"{key}_cost", f"{name} ({{currency}})", WHOLE, 17)
        for key, name in (
            ("repair", "Repair"),
            ("nearby", "Nearby plant"),
            ("production", "Lost production"),
            ("injury", "Injury"),
            ("environment", "Clean-up"),
        )
    ),
    _COST,
    Column("outage_days", "Outage (days)", _ONE_PLACE, 10),
)

HOLES = (
    _COMPONENT,
    Column("hole", "Hole", width=10),
    *(
        Column(key, f"{step.label} ({{{key}}})", {"release_type": TEXT, "frequency": SCIENTIFIC}.get(key, _WIDE), 17)
        for key, step in STEPS.items()
    ),
)

CURVE = (
    _COMPONENT,
    Column("year", "Year", "0.0", 10),
    Column("damage_factor", "Damage factor", _ONE_PLACE),
    Column("risk", "Uninspected ({risk})", _WIDE, 15),
    Column("risk_inspected", "Inspected ({risk})", _WIDE, 15),
    Column("target", "Target ({risk})", _WIDE, 15),
)

FLAGS = (
    _COMPONENT,
    Column("kind", "Kind", width=12, tones={NO_VALUE: "bad", WARNING: "caution"}),
    Column("subject", "About", width=25),
    Column("part", "Only these parts", width=18),
    Column("message", "Message", width=150),
)
