"""Columns and formats that several sheets of the rcm study share."""

from xlrel.maintenance.renewal import NO_SCHEDULED_MAINTENANCE, RESTORATION
from xlrel.studies.rcm import evidence
from xlrel.studies.rcm.schedule import NO_MODEL, TOO_LITTLE_HISTORY
from xlrel.studies.rcm.trends import IMPROVING, WORSENING
from xlrel.workbook.layout import DATE, FOUR_PLACES, PERCENT, SCIENTIFIC, TWO_PLACES, WHOLE, Column

HOURS = "[<10]0.0;#,##0"
_MOMENT = f"{DATE} hh:mm"
_PARAMETER = "[<0.01]0.000E+00;[<1000]0.0000;#,##0.0"
ASSET = Column("asset", "Asset", width=14)
NAME = Column("name", "Name", width=30)
MODEL = Column("model", "Model", width=44)
TASK = Column(
    "task",
    "Task",
    width=24,
    tones={
        RESTORATION: "accent",
        NO_SCHEDULED_MAINTENANCE: "caution",
        TOO_LITTLE_HISTORY: "warning",
        NO_MODEL: "warning",
    },
)
FAILURES = Column("failures", "Failures", WHOLE, 10)
INTERVALS = Column("intervals", "Intervals", WHOLE, 10)
STRENGTH = Column(
    "strength",
    "Evidence",
    width=11,
    tones={
        evidence.STRONG: "good",
        evidence.MODERATE: "good",
        evidence.WEAK: "caution",
        evidence.VERY_WEAK: "warning",
        evidence.NONE: "bad",
    },
)
INTERVAL = Column("interval_hours", "Interval (h)", HOURS, 11)
LOWER = Column("interval_lower_hours", "Lower {confidence} bound (h)", HOURS, 12)
UPPER = Column("interval_upper_hours", "Upper {confidence} bound (h)", HOURS, 12)
DUE = Column("next_due", "Next due", DATE, 13)
TREND = Column("trend", "Trend", width=15, tones={WORSENING: "bad", IMPROVING: "caution"})
MEASURE = Column("measure", "{measure}", WHOLE, 12)
CUMULATIVE = Column("cumulative_share", "Cumulative share", PERCENT, 12)
COST = Column("cost", "Cost of orders", WHOLE, 13)
FIT_QUALITY = (Column("ad", "Anderson-Darling", "0.000", 11), Column("ks", "K-S distance", "0.000", 10))
LOGLIK = Column("loglik", "Log-likelihood", TWO_PLACES, 12)
PARAMETERS = (
    Column("parameters", "Parameters", width=17),
    *(
        Column(f"p{n}{suffix}", header, _PARAMETER, 12)
        for n, place in enumerate(("First", "Second", "Third"), 1)
        for suffix, header in (
            ("", place),
            ("_lower", "Lower {confidence} bound"),
            ("_upper", "Upper {confidence} bound"),
        )
    ),
)
OUTAGE = (
    Column("no", "No.", "0", 7),
    Column("start", "Start", _MOMENT, 18),
    Column("finish", "Finish", _MOMENT, 18),
    Column("ttr_hours", "Time to repair (h)", HOURS),
    Column("ttf_hours", "Time to failure (h)", HOURS),
    Column("event", "Event", width=10, tones={"renewal": "accent"}),
)
CURVES = (
    Column("t_hours", "Time (h)", HOURS, 11),
    Column("hazard", "Hazard (per h)", SCIENTIFIC),
    Column("reliability", "Reliability R", FOUR_PLACES),
    Column("reliability_lower", "R, lower bound", FOUR_PLACES),
    Column("reliability_upper", "R, upper bound", FOUR_PLACES),
    Column("rm", "Rm, with renewal", FOUR_PLACES),
    Column("availability", "Availability A", FOUR_PLACES),
    Column("maintainability", "Maintainability M", FOUR_PLACES, 16),
    Column("repair_hours", "Repair time (h)", HOURS),
    Column("repaired", "M at that time", FOUR_PLACES),
)
PLOT = (
    Column("ttf_hours", "Time to failure (h)", HOURS),
    Column("median_rank", "Median rank", PERCENT),
    Column("model_failure_prob", "Model's F", PERCENT),
    Column("observed_cumulative_hazard", "Observed -ln(1-F)", FOUR_PLACES),
    Column("model_cumulative_hazard", "Model -ln(1-F)", FOUR_PLACES),
)


COST_OPTIMAL = Column("cost_optimal", "Cost-optimal interval (h)", HOURS, 14)
