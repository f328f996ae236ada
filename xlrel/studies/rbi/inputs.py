"""The input tables and settings of the rbi study."""

from dataclasses import replace

from xlrel.functions import damage_fields as damage
from xlrel.functions.consequence_fields import COST_FIELDS, FLUID_FIELDS, RELEASE_FIELDS
from xlrel.functions.damage_fields import amount
from xlrel.integrity.damage.assessment import NOT_APPLICABLE
from xlrel.integrity.damage.mechanisms import MECHANISMS
from xlrel.integrity.matrix import DEFAULT_MATRIX, LEVELS
from xlrel.integrity.planning import SEARCH_YEARS
from xlrel.integrity.thickness import PIPING_CLASSES
from xlrel.tables.schema import Field, TableSpec

# An inspection may name these, for every mechanism of that group.
ALL_CRACKING, ALL_EXTERNAL = "cracking", "external"

_TAG = Field(
    "component",
    "text",
    "Its tag in the register. It may be left out if there is only one component.",
    aliases=("tag", "component tag", "equipment", "equipment tag", "asset", "item"),
    fill_down=True,
)
_NOMINAL = Field(
    "nominal_thickness",
    "number",
    "When new, for the long-term rate.",
    aliases=("nominal", "original thickness", "furnished thickness"),
    unit="in",
    above=0,
)
_PART = {field.key: field for field in damage.PART_FIELDS}
_RELEASE = {field.key: replace(field, default=None) for field in (*RELEASE_FIELDS, *COST_FIELDS)}
_SIZES = ("diameter", "length", "volume")
_TARGETS = (
    Field(
        "risk_target",
        "number",
        "The area risk that the owner accepts.",
        aliases=("area risk target",),
        unit="ft2/yr",
        above=0,
    ),
    Field("financial_risk_target", "money", "The financial risk that the owner accepts, in a year.", above=0),
    Field("damage_factor_target", "number", "The highest total damage factor that the owner accepts.", above=0),
)
_SCORE = Field("management_score", "number", "Of the management systems audit, out of 1000.", at_least=0, at_most=1000)

COMPONENTS = TableSpec(
    "components",
    "Register",
    "One component a row. Fill in as far as Mitigation, with Driver and MDMT; then only the columns that apply.",
    (
        replace(_TAG, help="Its tag.", required=True, fill_down=False),
        Field("description", "text", "What it is, in words.", aliases=("name", "service")),
        damage.COMPONENT_TYPE,
        Field(
            "in_service",
            "date",
            "The date or year when it entered service.",
            aliases=("built", "year built", "installed", "commissioned"),
        ),
        replace(_RELEASE["material"], help="Such as Carbon Steel, 2.25Cr-1Mo, 316 SS or Alloy 625."),
        *(_RELEASE[key] for key in _SIZES),
        damage.DESIGN_PRESSURE,
        _NOMINAL,
        replace(_PART["thickness"], help="The last measured thickness, if it is not on the sheet Readings."),
        Field("thickness_date", "date", "When that was measured. If blank, when it entered service."),
        replace(damage.AGE, help="In place of that date, the time since."),
        replace(_PART["corrosion_rate"], help="An estimate. The largest of this and the measured rates governs."),
        *(field for key, field in _PART.items() if key not in ("thickness", "corrosion_rate")),
        replace(damage.INSPECTIONS, help="Past inspections for thinning, such as 1A 2B, besides those on Inspections."),
        *(_RELEASE[field.key] for field in RELEASE_FIELDS if field.key not in ("component_type", *_SIZES)),
        Field(
            "piping_class",
            "choice",
            "Of API 570. If blank, 1.",
            choices=PIPING_CLASSES,
            synonyms={f"class {name}": name for name in PIPING_CLASSES},
        ),
        *damage.EXTERNAL_FIELDS,
        Field("coating_date", "date", "When it was last coated. If blank, when it entered service."),
        *damage.STRENGTH_FIELDS,
        damage.THINNING_TYPE,
        *damage.THINNING_FIELDS,
        *damage.LINING_FIELDS,
        Field("lining_date", "date", "When the lining was installed or thoroughly inspected. If blank, in service."),
        damage.STEEL,
        damage.PWHT,
        *damage.CRACKING_FIELDS,
        damage.HYDROGEN_PRESSURE,
        *damage.BRITTLE_FIELDS,
        *damage.FATIGUE_FIELDS,
        *FLUID_FIELDS,
        *(_RELEASE[field.key] for field in COST_FIELDS if field.key != "material"),
        amount("consequence_area", "ft2", "From another analysis, in place of Level 1."),
        Field("consequence_cost", "money", "From another analysis, in place of Level 1.", at_least=0),
        _SCORE,
        *_TARGETS,
    ),
)

PARTS = TableSpec(
    "parts",
    "Parts",
    "Shells, heads and nozzles that differ from their component. A blank takes the register's value.",
    (
        _TAG,
        Field("part", "text", "Its name, as on the sheet Readings.", required=True),
        _PART["shape"],
        Field(
            "radius",
            "number",
            "If blank, it has its component's size, t_min and nominal thickness.",
            unit="in",
            above=0,
        ),
        Field("radius_is", "choice", "Inside (if blank) or outside.", choices=("inside", "outside")),
        _NOMINAL,
        *(field for key, field in _PART.items() if key not in ("thickness", "shape")),
        Field(
            "earlier_thickness",
            "number",
            "Its thinnest reading in an earlier survey. A column may instead be headed like Thickness 2012 (mm).",
            aliases=("previous thickness",),
            unit="in",
            above=0,
            across=r"(thickness|thk|t)[\s_]*(19|20)\d\d([\s_].*)?",
        ),
        Field("earlier_date", "date", "The date or year of that survey.", aliases=("previous date",)),
    ),
)

READINGS = TableSpec(
    "readings",
    "Readings",
    "Thickness readings, one a row. The thinnest of each part in each survey counts.",
    (
        _TAG,
        Field(
            "part",
            "text",
            "Such as Shell. A blank repeats the one above; with none, the whole component.",
            fill_down=True,
        ),
        Field(
            "location",
            "text",
            "Where on the part. Keep its name from survey to survey.",
            aliases=("band", "CML", "TML", "point"),
        ),
        Field("angle", "text", "The position around it.", aliases=("position", "clock")),
        Field(
            "date",
            "date",
            "The date, or just the year.",
            aliases=("year", "survey date", "reading date", "inspection date"),
            required=True,
            fill_down=True,
        ),
        Field(
            "thickness",
            "number",
            "As measured. Columns may instead be headed Point 1, Point 2 and so on.",
            aliases=("reading", "measured thickness", "wall thickness", "UT"),
            unit="in",
            required=True,
            above=0,
            across=r"(point|pt|reading)[\s_.]*\d+",
        ),
    ),
)

INSPECTIONS = TableSpec(
    "inspections",
    "Inspections",
    "Past inspections, each graded for how well it would have found one kind of damage.",
    (
        _TAG,
        Field("date", "date", "The date, or just the year.", aliases=("year", "inspection date"), required=True),
        replace(
            damage.MECHANISM,
            help="What it looked for: thinning (if blank), external, cracking, HTHA, or one mechanism.",
            default="thinning",
            choices=(
                "thinning",
                ALL_EXTERNAL,
                ALL_CRACKING,
                *(name for name, each in MECHANISMS.items() if each.group in (ALL_EXTERNAL, ALL_CRACKING, "HTHA")),
            ),
            synonyms={
                spelling: name
                for spelling, name in damage.MECHANISM.synonyms.items()
                if spelling != ALL_EXTERNAL and MECHANISMS[name].group not in ("brittle", "fatigue")
            }
            | {"SCC": ALL_CRACKING},
        ),
        Field(
            "grade",
            "choice",
            "A highly, B usually, C fairly or D poorly effective; E ineffective.",
            aliases=("effectiveness", "inspection effectiveness"),
            required=True,
            choices=tuple("ABCDE"),
            synonyms={
                "highly effective": "A",
                "usually effective": "B",
                "fairly effective": "C",
                "poorly effective": "D",
                "ineffective": "E",
            },
        ),
        Field("count", "whole", "How many, up to that date. If blank, 1.", default=1, at_least=1, at_most=1000),
    ),
)

JUDGEMENTS = TableSpec(
    "judgements",
    "Judgements",
    "Your own susceptibility or damage factor for a mechanism, or that it does not apply.",
    (
        _TAG,
        replace(damage.MECHANISM, required=True),
        replace(
            damage.SUSCEPTIBILITY,
            help="For cracking or HTHA, in place of the tables'. Not applicable rules out any mechanism but thinning.",
            choices=(*damage.SUSCEPTIBILITY.choices, NOT_APPLICABLE),
        ),
        amount("damage_factor", "", "In place of the calculated one. It does not grow with time.", "DF", "factor"),
        Field("reason", "text", "The basis of the judgement."),
    ),
    strict=True,
)

_SHARED_KEYS = (
    "component_type in_service material diameter length design_pressure corrosion_allowance corrosion_rate "
    "allowable_stress joint_efficiency yield_strength tensile_strength confidence inspections fluid phase pressure "
    "temperature component_mass inventory_mass detection isolation mitigation k driver mdmt "
    "equipment_cost production_cost population_density injury_cost environmental_cost cost_index"
)
_REGISTER = {field.key: field for field in COMPONENTS.fields}
# Settings that stand in for blank cells of the register.
SHARED = (
    replace(_SCORE, default=500),
    *_TARGETS,
    *(
        replace(_REGISTER[key], help=f"Where the register is blank. {_REGISTER[key].help}")
        for key in _SHARED_KEYS.split()
    ),
)
INTERVAL_KEYS = {level: f"{level.replace('-', '_')}_risk_interval" for level in LEVELS}

SETTINGS = (
    Field(
        "assessment_date", "date", "The day that the risk is for. If blank, that of the latest reading or inspection."
    ),
    replace(damage.EDITION, default="2008"),
    Field("units", "choice", "Of the results.", default="US", choices=("US", "SI"), synonyms={"metric": "SI"}),
    Field("currency", "text", "The name of your money, for headings.", default="USD"),
    Field(
        "risk_basis",
        "choice",
        "The consequence that ranks the components and places them on the matrix.",
        default="area",
        choices=("area", "financial"),
        synonyms={"cost": "financial"},
    ),
    Field(
        "risk_matrix",
        "text",
        "The level of each cell, L, M, MH or H, from 5A to 5E down to 1E.",
        default=DEFAULT_MATRIX,
    ),
    Field(
        "plan_period",
        "number",
        "How far ahead the plan must hold the target.",
        unit="years",
        default=10,
        above=0,
        at_most=SEARCH_YEARS,
    ),
    *(
        Field(
            key,
            "number",
            f"The owner's longest interval at {level} risk.",
            unit="years",
            default=years,
            above=0,
            at_most=SEARCH_YEARS,
        )
        for (level, key), years in zip(INTERVAL_KEYS.items(), (10, 7.5, 5, 2.5), strict=True)
    ),
    *SHARED,
)
