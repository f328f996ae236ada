"""The sheets of the pipeline study."""

from dataclasses import replace
from functools import partial

import pandas as pd

from xlrel import limits
from xlrel.integrity.matrix import CODE_OF_LEVEL, CONSEQUENCES
from xlrel.integrity.wall_loss import MOST_CHECKPOINTS, TRIALS_KEPT
from xlrel.studies.study import Results
from xlrel.workbook.layout import PERCENT, WHOLE, Block, Chart, Column, Layout, Picker, Series, Sheet, Slice
from xlrel.workbook.layouts.pipeline import columns
from xlrel.workbook.layouts.pipeline.working import WORKING_SHEETS
from xlrel.workbook.layouts.shared import LEVEL_TONES, LiveCalls, list_sheet

_SUMMARY_ROWS = 10


def _drawn_matrix(table: str, results: Results) -> pd.DataFrame:
    cells = results.tables[table]
    counts = [f" ({count:,})" if count else "" for count in cells["locations"]]
    texts = cells.assign(text=cells["risk"].map(CODE_OF_LEVEL) + counts)
    return texts.pivot(index="likelihood", columns="consequence", values="text").iloc[::-1].reset_index()


def _matrix(table: str, title: str, at: str) -> Block:
    cells = (
        Column(
            letter,
            letter,
            centred=True,
            tone_when=tuple(
                (f'LEFT({{{letter}}}&" ",{len(code) + 1})="{code} "', LEVEL_TONES[level])
                for level, code in CODE_OF_LEVEL.items()
            ),
        )
        for letter in CONSEQUENCES
    )
    likelihood = Column("likelihood", "Likelihood", "0", centred=True)
    return Block(table, (likelihood, *cells), at, 5, title, partial(_drawn_matrix, table), sortable=False)


def _with_plan(results: Results) -> pd.DataFrame:
    return results.tables["locations"].merge(results.tables["plan"][["location", "interval_months", "due"]])


def _live(results: Results) -> LiveCalls:
    trials, locations = results.tables["trials"], results.tables["locations"].dropna(subset="probability")
    if locations.empty:
        return []
    place = locations.loc[(locations["probability"] - 0.5).abs().sort_values().index].iloc[0]
    models = [text if "(" in text else float(text) for text in place[["initial_model", "current_model"]]]
    limit_state = (*models, place["years_in_service"], trials["horizon"].iloc[0], place["allowable_loss"])
    return [
        (f"{place['location']}: the probability of too much wall loss, by Monte Carlo", "CORROSION_POF", limit_state),
        ("Failure pressure (psi) of an 8 in Grade B pipe, by B31G", "B31G_PRESSURE", (8.625, 0.322, 0.2, 6, 35_000)),
        ("The same by DNV-RP-F101", "DNV_F101_PRESSURE", (8.625, 0.322, 0.2, 6, 60_000)),
    ]


_PLAN = list_sheet(
    "Plan",
    "Inspection plan",
    "Soonest first. The interval is the least of the plan's table, half the remaining life, and the time to the limit.",
    "plan",
    columns.LOCATION,
    columns.RISK,
    Column("likelihood", "Likelihood", centred=True),
    Column("consequence", "Consequence", width=15, centred=True),
    Column("table_months", "By the table (months)", "0"),
    columns.INTERVAL,
    Column("set_by", "Set by", width=22, centred=True),
    columns.LAST_SURVEY,
    columns.DUE,
    Column("coverage", "Coverage", centred=True),
    Column("method", "Method", width=40, wrap=True),
)

_UPGRADES = list_sheet(
    "Upgrades",
    "What better detection, isolation and mitigation would gain",
    "A safeguard is listed only where it would shrink the consequence area.",
    "upgrades",
    columns.LOCATION,
    Column("upgrade", "Safeguard", width=44),
    Column("area_now", "Area now ({area})", WHOLE),
    replace(columns.AREA, header="Area with it ({area})", width=13),
    Column("gain", "Gain", PERCENT, 9),
    columns.matrix_cell("category", "Cell with it"),
    columns.risk_level("risk_now", "Environmental risk now"),
    columns.risk_level("risk", "Risk with it"),
)

_RESULTS = list_sheet(
    "Results",
    "Results by location",
    "Worst first. The risk is the greater of the environmental and the safety risk.",
    "locations",
    columns.LOCATION,
    columns.RISK,
    columns.LAST_SURVEY,
    columns.SERVICE,
    Column("nominal_wall", "Nominal ({length})", columns.THICKNESS, 10),
    columns.LEAST,
    columns.MEAN,
    columns.ALLOWABLE,
    *columns.RATES,
    columns.LIFE,
    columns.PROBABILITY,
    columns.BURST,
    columns.LIMIT_YEAR,
    columns.AREA,
    columns.matrix_cell("environmental_category", "Environmental cell"),
    columns.matrix_cell("safety_category", "Safety cell"),
    Column("note", "Note", width=70, wrap=True),
)

_OVER_TIME = Sheet(
    "Over time",
    "Probability against time",
    "Choose a location. Each figure is the probability of having reached that limit state by the year.",
    (Slice("chosen curve", "curves", columns.CURVE, "A7", limits.STUDY_YEARS),),
    tuple(
        Chart(
            "scatter",
            title,
            (
                Series("chosen curve", "age", "probability"),
                Series("chosen curve", "age", "burst_probability"),
                Series("chosen curve", "age", "limit", "dashed"),
            ),
            over,
            "Years in service",
            "Probability of failure",
            y_format="0E+00" if log else "0%",
            log_y=log,
            y_min=1e-8 if log else 0,
            y_max=1,
        )
        for title, over, log in (
            ("Probability of failure", "H7:P23", False),
            ("The same, on a log scale", "H25:P41", True),
        )
    ),
    Picker("locations", "location", "Location"),
    {"B": 18},
)

_SIMULATION = Sheet(
    "Monte Carlo",
    "Monte Carlo trials and convergence",
    "Choose a location. A trial fails where g = allowable loss - horizon x rate is below zero.",
    (
        Slice("chosen convergence", "convergence", columns.CONVERGENCE, "A24", MOST_CHECKPOINTS, "Running result"),
        Slice(
            "chosen trials", "trials", columns.TRIAL, "H24", 2 * TRIALS_KEPT, f"The first and last {TRIALS_KEPT} trials"
        ),
    ),
    (
        Chart(
            "scatter",
            "Convergence",
            (
                Series("chosen convergence", "trials", "monte_carlo", "line_points"),
                Series("chosen convergence", "trials", "probability"),
                Series("chosen convergence", "trials", "lower", "dashed"),
                Series("chosen convergence", "trials", "upper", "dashed"),
            ),
            "A6:L21",
            "Trials",
            "Probability of failure",
            WHOLE,
        ),
    ),
    Picker("plan", "location", "Location"),
    {"B": 18, "G": 3},
)

_WORST = Block(
    "worst",
    (
        columns.LOCATION,
        columns.RISK,
        columns.LEAST,
        columns.RATES[0],
        columns.LIFE,
        columns.PROBABILITY,
        columns.LIMIT_YEAR,
        columns.AREA,
        columns.matrix_cell("environmental_category", "Environ. cell"),
        columns.matrix_cell("safety_category", "Safety cell"),
        columns.INTERVAL,
        columns.DUE,
    ),
    "A22",
    _SUMMARY_ROWS,
    "Locations, worst first",
    _with_plan,
)

LAYOUT = Layout(
    summary_blocks=(
        _matrix("environmental_matrix", "Environmental risk (number of locations)", "A14"),
        _matrix("safety_matrix", "Safety risk, from H2S (number of locations)", "G14"),
        _WORST,
    ),
    summary_charts=(),
    sheets=(
        _PLAN,
        _UPGRADES,
        _RESULTS,
        _OVER_TIME,
        _SIMULATION,
        *WORKING_SHEETS,
    ),
    live=_live,
    summary_widths={"A": 16, **dict.fromkeys("BCDEFGHIJKL", 11.5)},
)
