"""Columns and formats that several sheets of the pipeline study share."""

from xlrel.workbook.layout import DATE, FOUR_PLACES, WHOLE, Column
from xlrel.workbook.layouts.shared import LEVEL_TONES

THICKNESS = FOUR_PLACES
RATE = "0.00000"
YEARS = "#,##0.0"
# Integration is not accurate below the first of these.
CHANCE = '[<0.000000000000001]"< 1E-15";[<0.001]0.00E+00;0.00000'
STEP = "[=0]0;[<0.01]0.00E+00;#,##0.00"


def risk_level(key: str, header: str) -> Column:
    return Column(key, header, tones=LEVEL_TONES, centred=True, width=14)


def matrix_cell(key: str, header: str) -> Column:
    return Column(key, header, width=14, centred=True)


LOCATION = Column("location", "Location", width=18)
SURVEY = (LOCATION, Column("survey", "Survey", "0", 9, centred=True), Column("date", "Date", DATE, 12))
RISK = risk_level("risk", "Risk")
LAST_SURVEY = Column("last_survey", "Last survey", DATE, 12)
SERVICE = Column("years_in_service", "Years in service", YEARS, 10)
LEAST = Column("least", "Least ({length})", THICKNESS, 10)
MEAN = Column("mean", "Mean ({length})", THICKNESS, 10)
ALLOWABLE = Column("allowable_loss", "Allowable loss ({length})", THICKNESS, 11)
RATES = (
    Column("long_term_rate", "Long-term rate ({length}/yr)", RATE),
    Column("short_term_rate", "Short-term rate ({length}/yr)", RATE),
)
LIFE = Column("remaining_life", "Remaining life (years)", YEARS, 12)
PROBABILITY = Column("probability", "Probability in {horizon} years", CHANCE)
BURST = Column("burst_probability", "Burst in {horizon} years", CHANCE, 11)
LIMIT_YEAR = Column("limit_year", "Year at the limit", "0", 10)
AREA = Column("area", "Area ({area})", WHOLE, 10)
MONTE_CARLO = (
    Column("trials", "Trials", WHOLE, 12),
    Column("failures", "Failures", WHOLE, 12),
    Column("monte_carlo", "Monte Carlo", CHANCE, 11),
    Column("lower", "Lower {confidence} bound", "[=0]0;[<0.001]0.00E+00;0.00000", 11),
    Column("upper", "Upper {confidence} bound", CHANCE, 11),
)
CONVERGENCE = (*MONTE_CARLO, Column("probability", "Integration", CHANCE))
CURVE = (
    Column("year", "Year", "0", 9),
    Column("age", "Years in service", "0", 10),
    Column("probability", "Wall loss", CHANCE),
    Column("in_year", "Wall loss in that year", CHANCE),
    Column("burst_probability", "Burst", CHANCE),
    Column("limit", "Owner's limit", CHANCE),
)
TRIAL = (
    Column("trial", "Trial", WHOLE, 12),
    Column("initial", "New wall ({length})", "0.000000"),
    Column("current", "Wall at survey ({length})", "0.000000"),
    Column("rate", "Rate ({length}/yr)", "0.0000000"),
    Column("g", "g ({length})", "0.000000", tone_when=(("N({g})<0", "bad"),)),
)
INTERVAL = Column("interval_months", "Interval (months)", "0", 11)
DUE = Column("due", "Due", DATE, 12)
