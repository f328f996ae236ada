"""The sheets of the rbi study."""

from dataclasses import replace

import pandas as pd

from xlrel.integrity.matrix import CONSEQUENCES
from xlrel.studies.study import Results
from xlrel.workbook.layout import WHOLE, Block, Chart, Column, Layout, Picker, Series, Sheet, Slice
from xlrel.workbook.layouts.rbi.columns import CONSEQUENCE, CURVE, DAMAGE, FLAGS, HOLES, PLAN, RESULTS, THICKNESS
from xlrel.workbook.layouts.shared import LEVEL_TONES, LiveCalls, list_sheet, matrix_column, matrix_view


def _pick(columns: tuple[Column, ...], keys: str) -> tuple[Column, ...]:
    """Those columns as plain values, for a block that lacks the cells that their formulas and colours use."""
    by_key = {column.key: column for column in columns}
    return tuple(replace(by_key[key], formula=None, tone_when=()) for key in keys.split())


def _top_risks(results: Results) -> pd.DataFrame:
    return results.tables["results"].merge(results.tables["plan"][["component", "due", "action"]], on="component")


def _live(results: Results) -> LiveCalls:
    top, part = results.tables["results"].iloc[0], results.tables["thickness"].iloc[0]
    calls: LiveCalls = [
        ("Generic failure frequency of the highest risk", "API581_GFF", (top["component_type"],)),
        (
            "Its probability of failure, at a score of 500",
            "API581_POF",
            (top["component_type"], top["damage_factor"], 500),
        ),
        ("The level of its cell, on the default matrix", "RISK_LEVEL", (top["category"],)),
        ("Remaining life of its first listed part", "REMAINING_LIFE", (part["thickness"], part["t_min"], part["rate"])),
        ("The API 510 interval for that life", "API510_INTERVAL", (part["remaining_life_years"],)),
        ("Minimum thickness of a shell, in psi and inches", "TMIN_CYLINDER", (300, 15, 20_000, 1)),
    ]
    return [call for call in calls if not any(argument == "" or argument != argument for argument in call[2])]


_MATRIX = Block(
    "risk matrix",
    (
        Column("likelihood", "Likelihood", "0", 12, centred=True),
        *(matrix_column(letter, letter, 7) for letter in CONSEQUENCES),
        *(Column(f"{letter}_level", f"Level of {letter}", hidden=True) for letter in CONSEQUENCES),
    ),
    at="I14",
    rows=5,
    title="Components by likelihood and consequence",
    view=lambda results: matrix_view(results.tables["matrix"], "consequence"),
    sortable=False,
)
_KEY = Block(
    "levels",
    (
        Column("level", "Risk level", width=12, tones=LEVEL_TONES),
        Column("components", "Count", WHOLE, 7, centred=True),
    ),
    at="I21",
    rows=len(LEVEL_TONES),
    view=lambda results: (
        results.tables["matrix"]
        .groupby("level")["components"]
        .sum()
        .reindex(list(LEVEL_TONES)[::-1], fill_value=0)
        .reset_index()
    ),
)
_TOP = Block(
    "top risks",
    (*_pick(RESULTS, "component category level risk mechanism"), *_pick(PLAN, "due action")),
    at="A14",
    rows=10,
    title="Highest risks",
    view=_top_risks,
)

_COMPONENT = Sheet(
    "Component",
    "One component, step by step",
    "Choose a component in the yellow cell.",
    (
        Slice(
            "its risk",
            "results",
            _pick(
                RESULTS,
                "description component_type status category level mechanism "
                "gff management_factor damage_factor pof area area_risk cost financial_risk",
            ),
            "A7",
            title="Risk",
            card=True,
        ),
        Slice(
            "its plan",
            "plan",
            _pick(PLAN, "action due due_by target_date code_due external_due remaining_life_years inspect_for method"),
            "A23",
            title="Plan",
            card=True,
        ),
        Slice("its holes", "holes", HOLES[1:], "A34", 4, "Consequence of each hole", card=True),
        Slice("its curve", "risk_curve", CURVE[1:], "G34", 11, "Risk against time"),
        Slice("its consequence", "consequence", CONSEQUENCE[1:], "G48", title="Weighted consequence", card=True),
        Slice(
            "its damage",
            "damage",
            _pick(
                DAMAGE, "mechanism status damage_factor end_damage_factor susceptibility inspections rate age art part"
            ),
            "A65",
            8,
            "Damage mechanisms",
        ),
        Slice(
            "its parts",
            "thickness",
            _pick(
                THICKNESS,
                "part date thickness t_min short_term_rate long_term_rate rate rate_basis remaining_life_years",
            ),
            "A76",
            12,
            "Thickness",
        ),
        Slice("its flags", "flags", _pick(FLAGS, "subject kind message"), "A91", 8, "Flags"),
    ),
    (
        Chart(
            "scatter",
            "Risk against time",
            (
                Series("its curve", "year", "risk"),
                Series("its curve", "year", "target", "dashed"),
                Series("its curve", "year", "risk_inspected", "line_points"),
            ),
            "E6:K29",
            x_title="Year",
            y_title="Risk",
            x_format="0",
            y_min=0,
        ),
    ),
    Picker("results", "component", "Component"),
    {"A": 42, "B": 24, **dict.fromkeys("CDEF", 15), "G": 30, **dict.fromkeys("HIJK", 15)},
)

LAYOUT = Layout(
    summary_blocks=(_TOP, _MATRIX, _KEY),
    summary_charts=(),
    summary_widths={"A": 22, "B": 6, "C": 13, "D": 11, "E": 23, "F": 11, "G": 23, "H": 2},
    sheets=(
        list_sheet(
            "Results",
            "Components ranked by risk",
            "The risk of an incomplete component is a lower bound. The sheet Flags says what it lacks.",
            "results",
            *RESULTS,
        ),
        list_sheet(
            "Plan",
            "Inspection plan",
            "The earliest of the date when risk reaches the target, the code's limit and the owner's interval.",
            "plan",
            *PLAN,
        ),
        _COMPONENT,
        list_sheet(
            "Thickness",
            "Thickness of each part",
            "The thinnest reading of the latest survey. Remaining life and interval count from its date.",
            "thickness",
            *THICKNESS,
        ),
        list_sheet(
            "Damage",
            "Damage mechanisms",
            "Each mechanism that applies, why, and its factor. Where it depends on the wall, the worst part is shown.",
            "damage",
            *DAMAGE,
        ),
        list_sheet(
            "Consequence",
            "Consequence",
            "Level 1 areas and costs, weighted over the four holes.",
            "consequence",
            *CONSEQUENCE,
        ),
        list_sheet(
            "Holes",
            "Consequence of each hole",
            "CONT and INST: continuous and instantaneous release. AINL and AIL: auto-ignition not likely and likely.",
            "holes",
            *HOLES,
        ),
        list_sheet(
            "Risk in time",
            "Risk against time",
            "Through the plan period, with no more inspection and with the planned one.",
            "risk_curve",
            *CURVE,
        ),
        list_sheet(
            "Flags",
            "Flags",
            "What has no value, inputs that look wrong, and parts of the method that rest on one source.",
            "flags",
            *FLAGS,
        ),
    ),
    live=_live,
)
