"""The pipeline study's working: one long table a sheet."""

from dataclasses import replace

import pandas as pd

from xlrel.integrity.frequency import HOLES
from xlrel.studies.study import Results
from xlrel.workbook.layout import TWO_PLACES, WHOLE, Block, Column, Place, Sheet
from xlrel.workbook.layouts.pipeline import columns


def _share_failed(at: Place) -> str | None:
    return f"{at.cell('failures')}/{at.cell('trials')}" if at.values["failures"] > 0 else None


def _of_locations(name: str, *shown: Column) -> Block:
    return Block(name, (columns.LOCATION, *shown), view=lambda results: results.tables["locations"])


def _readings(results: Results) -> pd.DataFrame:
    readings = results.tables["readings"]
    return readings.assign(mark=readings["least_of_survey"].map({True: "least", False: ""}))


def _fits(results: Results) -> pd.DataFrame:
    fits = results.tables["fits"]
    return fits.assign(mark=fits["used"].map({True: "chosen", False: ""}))


_ESTIMATES = _of_locations(
    "estimates",
    columns.PROBABILITY,
    *columns.MONTE_CARLO,
    Column("limit_age", "Age at the limit", columns.YEARS, 10),
    Column("initial_model", "New wall ({length})", width=26, centred=True),
    Column("current_model", "Wall at the last survey ({length})", width=70),
)
_DEFECTS = _of_locations(
    "defects",
    Column("defect_length", "Defect length ({length})", columns.YEARS),
    columns.LEAST,
    Column("burst_pressure", "Burst pressure now ({pressure})", columns.YEARS, 16),
    Column("burst_depth", "Depth at failure ({length})", columns.THICKNESS),
    columns.BURST,
)
_SAFETY = _of_locations(
    "safety",
    Column("h2s_samples", "Samples", WHOLE),
    Column("h2s_mean", "Mean H2S (ppm)", TWO_PLACES),
    Column("h2s_highest", "Highest H2S (ppm)", TWO_PLACES),
    Column("h2s_effect", "Effect", width=26, centred=True),
    columns.matrix_cell("safety_category", "Safety cell"),
    columns.risk_level("safety_risk", "Safety risk"),
)
_SURVEYS = Block(
    "surveys",
    (
        *columns.SURVEY,
        Column("readings", "Readings", WHOLE, 11),
        columns.LEAST,
        Column("least_at", "Least at", width=28, centred=True),
        columns.MEAN,
        Column("sd", "SD ({length})", columns.RATE, 10),
        columns.SERVICE,
        *columns.RATES,
        Column("note", "Note", width=34, centred=True),
    ),
)
_READINGS = Block(
    "readings",
    (
        *columns.SURVEY,
        *(Column(key, key.capitalize(), width=10, centred=True) for key in ("spool", "clock", "point")),
        Column("thickness", "Thickness ({length})", columns.THICKNESS),
        Column("least_at_position", "Least at that position ({length})", columns.THICKNESS, 15),
        Column("mark", "Least of the survey", tones={"least": "caution"}, centred=True),
        Column("row", "Row in Readings", "0", 11),
    ),
    view=_readings,
)
_FITS = Block(
    "fits",
    (
        *columns.SURVEY,
        Column("rank", "Rank", "0", 8, centred=True),
        Column("family", "Family"),
        Column("ad", "Anderson-Darling", "0.000", 11),
        Column("aicc", "AICc", "#,##0.0", 10),
        columns.PROBABILITY,
        Column("mark", "Chosen", width=10, tones={"chosen": "accent"}, centred=True),
        Column("model", "Model ({length})", width=70),
    ),
    view=_fits,
)
_CONSEQUENCE = Block(
    "consequence",
    (
        columns.LOCATION,
        Column("step", "Step", width=34),
        Column("unit", "Unit", width=9),
        *(Column(key, key.capitalize(), columns.STEP, 15, centred=True) for key in (*HOLES, "weighted")),
    ),
)
_TRIALS = Block(
    "trials",
    (
        columns.LOCATION,
        *columns.TRIAL[:3],
        columns.SERVICE,
        replace(
            columns.TRIAL[3],
            formula=lambda at: f"({at.cell('initial')}-{at.cell('current')})/{at.cell('years_in_service')}",
        ),
        columns.ALLOWABLE,
        Column("horizon", "Horizon (years)", columns.YEARS, 10),
        replace(
            columns.TRIAL[4], formula=lambda at: f"{at.cell('allowable_loss')}-{at.cell('horizon')}*{at.cell('rate')}"
        ),
    ),
)
_RUNNING = Block(
    "convergence",
    (
        columns.LOCATION,
        *(replace(c, formula=_share_failed) if c.key == "monte_carlo" else c for c in columns.CONVERGENCE),
    ),
)

_TABLES = (
    ("Probability", "Integration beside Monte Carlo", "If no trial fails, Monte Carlo gives only a bound.", _ESTIMATES),
    ("Burst", "Burst by B31G", "Where a defect length is given. No defect may pass 80% of the wall.", _DEFECTS),
    ("Safety", "H2S safety ranking", "The class is that of the highest sample.", _SAFETY),
    ("Surveys", "Surveys", "Both rates are of the least thickness: since new, and since the survey before.", _SURVEYS),
    ("Least values", "Readings with their least values", "Every reading that was used, by survey.", _READINGS),
    ("Fits", "Ranked distributions of thickness", "The probability is what each fit to the last survey gives.", _FITS),
    ("Consequence", "API 581 Level 1 consequence", "The area is the largest of the weighted areas.", _CONSEQUENCE),
    ("Trials", "The first and last trials", "For every location. The rate and g are formulas.", _TRIALS),
    ("Convergence", "The running Monte Carlo result", "For every location.", _RUNNING),
    ("Curves", "Probability year by year", "For every location.", Block("curves", (columns.LOCATION, *columns.CURVE))),
)

WORKING_SHEETS = tuple(Sheet(name, title, note, (block,)) for name, title, note, block in _TABLES)
