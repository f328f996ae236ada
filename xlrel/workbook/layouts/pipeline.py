"""The sheets of the pipeline study."""

from dataclasses import replace
from functools import partial

import pandas as pd

from xlrel import limits
from xlrel.integrity.frequency import HOLES
from xlrel.integrity.matrix import CONSEQUENCES, LEVELS
from xlrel.integrity.wall_loss import MOST_CHECKPOINTS, TRIALS_KEPT
from xlrel.studies.study import Results
from xlrel.workbook.layout import (
    DATE,
    PERCENT,
    WHOLE,
    Block,
    Chart,
    Column,
    Layout,
    Picker,
    Place,
    Series,
    Sheet,
    Slice,
    Tone,
)

_THICKNESS = "0.0000"
_RATE = "0.00000"
_YEARS = "#,##0.0"
# Integration is not accurate below the first of these.
_CHANCE = '[<0.000000000000001]"< 1E-15";[<0.001]0.00E+00;0.00000'
_STEP = "[<0.001]0.00E+00;[<100]0.0000;#,##0.0"
_TONES: dict[str, Tone] = dict(zip(LEVELS, ("good", "caution", "warning", "bad"), strict=True))
_CODES = dict(zip(LEVELS, ("L", "M", "MH", "H"), strict=True))
_SUMMARY_ROWS = 10


def _risk(key: str, header: str) -> Column:
    return Column(key, header, tones=_TONES, centred=True, width=14)


def _cell(key: str, header: str) -> Column:
    return Column(key, header, width=14, centred=True)


def _share_failed(at: Place) -> str | None:
    return f"{at.cell('failures')}/{at.cell('trials')}" if at.values["failures"] > 0 else None


_LOCATION = Column("location", "Location", width=18)
_SURVEY = (_LOCATION, Column("survey", "Survey", "0", 9, centred=True), Column("date", "Date", DATE, 12))
_RISK = _risk("risk", "Risk")
_LAST_SURVEY = Column("last_survey", "Last survey", DATE, 12)
_SERVICE = Column("years_in_service", "Years in service", _YEARS, 10)
_LEAST = Column("least", "Least ({length})", _THICKNESS, 10)
_MEAN = Column("mean", "Mean ({length})", _THICKNESS, 10)
_ALLOWABLE = Column("allowable_loss", "Allowable loss ({length})", _THICKNESS, 11)
_RATES = (
    Column("long_term_rate", "Long-term rate ({length}/yr)", _RATE),
    Column("short_term_rate", "Short-term rate ({length}/yr)", _RATE),
)
_LIFE = Column("remaining_life", "Remaining life (years)", _YEARS, 12)
_PROBABILITY = Column("probability", "Probability in {horizon} years", _CHANCE)
_LIMIT_YEAR = Column("limit_year", "Year at the limit", "0", 10)
_AREA = Column("area", "Area ({area})", WHOLE, 10)
_MONTE_CARLO = (
    Column("trials", "Trials", WHOLE, 12),
    Column("failures", "Failures", WHOLE, 12),
    Column("monte_carlo", "Monte Carlo", _CHANCE, 11),
    Column("lower", "Lower {confidence} bound", "[=0]0;[<0.001]0.00E+00;0.00000", 11),
    Column("upper", "Upper {confidence} bound", _CHANCE, 11),
)
_CONVERGENCE = (*_MONTE_CARLO, Column("probability", "Integration", _CHANCE))
_CURVE = (
    Column("year", "Year", "0", 9),
    Column("age", "Years in service", "0", 10),
    Column("probability", "Wall loss", _CHANCE),
    Column("in_year", "Wall loss in that year", _CHANCE),
    Column("burst_probability", "Burst", _CHANCE),
    Column("limit", "Owner's limit", _CHANCE),
)
_TRIAL = (
    Column("trial", "Trial", WHOLE, 12),
    Column("initial", "New wall ({length})", "0.000000"),
    Column("current", "Wall at survey ({length})", "0.000000"),
    Column("rate", "Rate ({length}/yr)", "0.0000000"),
    Column("g", "g ({length})", "0.000000", tone_when=(("N({g})<0", "bad"),)),
)
_INTERVAL = Column("interval_months", "Interval (months)", "0", 11)
_DUE = Column("due", "Due", DATE, 12)


def _drawn_matrix(table: str, results: Results) -> pd.DataFrame:
    cells = results.tables[table]
    counts = [f" ({count:,})" if count else "" for count in cells["locations"]]
    texts = cells.assign(text=cells["risk"].map(_CODES) + counts)
    return texts.pivot(index="likelihood", columns="consequence", values="text").iloc[::-1].reset_index()


def _matrix(table: str, title: str, at: str) -> Block:
    cells = (
        Column(
            letter,
            letter,
            centred=True,
            tone_when=tuple(
                (f'LEFT({{{letter}}}&" ",{len(code) + 1})="{code} "', _TONES[level]) for level, code in _CODES.items()
            ),
        )
        for letter in CONSEQUENCES
    )
    columns = (Column("likelihood", "Likelihood", "0", centred=True), *cells)
    return Block(table, columns, at, 5, title, partial(_drawn_matrix, table), sortable=False)


def _with_plan(results: Results) -> pd.DataFrame:
    return results.tables["locations"].merge(results.tables["plan"][["location", "interval_months", "due"]])


def _readings(results: Results) -> pd.DataFrame:
    readings = results.tables["readings"]
    return readings.assign(mark=readings["least_of_survey"].map({True: "least", False: ""}))


def _fits(results: Results) -> pd.DataFrame:
    fits = results.tables["fits"]
    return fits.assign(mark=fits["used"].map({True: "chosen", False: ""}))


def _live(results: Results) -> list[tuple[str, str, tuple[object, ...]]]:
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


_PLAN = Sheet(
    "Plan",
    "Inspection plan",
    "Soonest first. The interval is the least of the plan's table, half the remaining life, and the time to the limit.",
    (
        Block(
            "plan",
            (
                _LOCATION,
                _RISK,
                Column("likelihood", "Likelihood", centred=True),
                Column("consequence", "Consequence", width=15, centred=True),
                Column("table_months", "By the table (months)", "0"),
                _INTERVAL,
                Column("set_by", "Set by", width=22, centred=True),
                _LAST_SURVEY,
                _DUE,
                Column("coverage", "Coverage", centred=True),
                Column("method", "Method", width=40, wrap=True),
            ),
        ),
    ),
)

_UPGRADES = Sheet(
    "Upgrades",
    "What better detection, isolation and mitigation would gain",
    "A safeguard is listed only where it would shrink the consequence area.",
    (
        Block(
            "upgrades",
            (
                _LOCATION,
                Column("upgrade", "Safeguard", width=44),
                Column("area_now", "Area now ({area})", WHOLE),
                replace(_AREA, header="Area with it ({area})", width=13),
                Column("gain", "Gain", PERCENT, 9),
                _cell("category", "Cell with it"),
                _risk("risk_now", "Environmental risk now"),
                _risk("risk", "Risk with it"),
            ),
        ),
    ),
)

_RESULTS = Sheet(
    "Results",
    "Results by location",
    "Worst first. The probability is integrated; Monte Carlo checks it, and gives only an upper bound if no trial fails.",
    (
        Block(
            "locations",
            (
                _LOCATION,
                _RISK,
                _LAST_SURVEY,
                _SERVICE,
                Column("nominal_wall", "Nominal ({length})", _THICKNESS, 10),
                _LEAST,
                _MEAN,
                _ALLOWABLE,
                *_RATES,
                _LIFE,
                _PROBABILITY,
                *_MONTE_CARLO,
                Column("defect_length", "Defect length ({length})", _YEARS, 10),
                Column("burst_pressure", "Burst pressure ({pressure})", _YEARS, 11),
                Column("burst_depth", "Failure depth ({length})", _THICKNESS, 10),
                Column("burst_probability", "Burst in {horizon} years", _CHANCE, 11),
                Column("limit_age", "Age at the limit", _YEARS, 10),
                _LIMIT_YEAR,
                _AREA,
                _cell("environmental_category", "Environmental cell"),
                _risk("environmental_risk", "Environmental risk"),
                Column("h2s_mean", "Mean H2S (ppm)", "#,##0.00", 10),
                Column("h2s_highest", "Highest H2S (ppm)", "#,##0.00", 10),
                Column("h2s_effect", "Effect", width=22, centred=True),
                _cell("safety_category", "Safety cell"),
                _risk("safety_risk", "Safety risk"),
                Column("initial_model", "New wall ({length})", width=24),
                Column("current_model", "Wall at the last survey ({length})", width=66),
                Column("note", "Note", width=130, wrap=True),
            ),
        ),
    ),
)

_OVER_TIME = Sheet(
    "Over time",
    "Probability against time",
    "Choose a location. Each figure is the probability of having reached that limit state by the year.",
    (Slice("chosen curve", "curves", _CURVE, "A7", limits.STUDY_YEARS),),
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
        Slice("chosen convergence", "convergence", _CONVERGENCE, "A26", MOST_CHECKPOINTS, "Running result"),
        Slice("chosen trials", "trials", _TRIAL, "H7", 2 * TRIALS_KEPT, f"The first and last {TRIALS_KEPT} trials"),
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
            "A6:F23",
            "Trials",
            "Probability of failure",
            WHOLE,
        ),
    ),
    Picker("locations", "location", "Location"),
    {"B": 18, "G": 3},
)

_SURVEYS = Block(
    "surveys",
    (
        *_SURVEY,
        Column("readings", "Readings", WHOLE, 11),
        _LEAST,
        Column("least_at", "Least at", width=28, centred=True),
        _MEAN,
        Column("sd", "SD ({length})", _RATE, 10),
        _SERVICE,
        *_RATES,
        Column("note", "Note", width=34, centred=True),
    ),
)
_READINGS = Block(
    "readings",
    (
        *_SURVEY,
        *(Column(key, key.capitalize(), width=10, centred=True) for key in ("spool", "clock", "point")),
        Column("thickness", "Thickness ({length})", _THICKNESS),
        Column("least_at_position", "Least at that position ({length})", _THICKNESS, 15),
        Column("mark", "Least of the survey", tones={"least": "caution"}, centred=True),
        Column("row", "Row in Readings", "0", 11),
    ),
    view=_readings,
)
_FITS = Block(
    "fits",
    (
        *_SURVEY,
        Column("rank", "Rank", "0", 8, centred=True),
        Column("family", "Family"),
        Column("ad", "Anderson-Darling", "0.000", 11),
        Column("aicc", "AICc", "#,##0.0", 10),
        _PROBABILITY,
        Column("mark", "Chosen", width=10, tones={"chosen": "accent"}, centred=True),
        Column("model", "Model ({length})", width=70),
    ),
    view=_fits,
)
_CONSEQUENCE = Block(
    "consequence",
    (
        _LOCATION,
        Column("step", "Step", width=34),
        Column("unit", "Unit", width=9),
        *(Column(key, key.capitalize(), _STEP, 15, centred=True) for key in (*HOLES, "weighted")),
    ),
)
_TRIALS = Block(
    "trials",
    (
        _LOCATION,
        *_TRIAL[:3],
        _SERVICE,
        replace(
            _TRIAL[3], formula=lambda at: f"({at.cell('initial')}-{at.cell('current')})/{at.cell('years_in_service')}"
        ),
        _ALLOWABLE,
        Column("horizon", "Horizon (years)", _YEARS, 10),
        replace(_TRIAL[4], formula=lambda at: f"{at.cell('allowable_loss')}-{at.cell('horizon')}*{at.cell('rate')}"),
    ),
)
_RUNNING = Block(
    "convergence",
    (_LOCATION, *(replace(c, formula=_share_failed) if c.key == "monte_carlo" else c for c in _CONVERGENCE)),
)

_TABLES = (
    ("Surveys", "Surveys", "Both rates are of the least thickness: since new, and since the survey before.", _SURVEYS),
    ("Least values", "Readings with their least values", "Every reading that was used, by survey.", _READINGS),
    ("Fits", "Ranked distributions of thickness", "The probability is what each fit to the last survey gives.", _FITS),
    ("Consequence", "API 581 Level 1 consequence", "The area is the largest of the weighted areas.", _CONSEQUENCE),
    ("Trials", "The first and last trials", "For every location. The rate and g are formulas.", _TRIALS),
    ("Convergence", "The running Monte Carlo result", "For every location.", _RUNNING),
    ("Curves", "Probability year by year", "For every location.", Block("curves", (_LOCATION, *_CURVE))),
)

_WORST = Block(
    "worst",
    (
        _LOCATION,
        _RISK,
        _LEAST,
        _RATES[0],
        _LIFE,
        _PROBABILITY,
        _LIMIT_YEAR,
        _AREA,
        _cell("environmental_category", "Environ. cell"),
        _cell("safety_category", "Safety cell"),
        _INTERVAL,
        _DUE,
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
        *(Sheet(name, title, note, (block,)) for name, title, note, block in _TABLES),
    ),
    live=_live,
    summary_widths={"A": 16, **dict.fromkeys("BCDEFGHIJKL", 11.5)},
)
