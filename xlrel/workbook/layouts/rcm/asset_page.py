"""The page that shows one asset: its plan, history and curves."""

from xlrel.studies.rcm.curves import CURVE_POINTS, PLOT_POINTS
from xlrel.workbook.layout import PERCENT, WHOLE, Chart, Column, Picker, Series, Sheet, Slice
from xlrel.workbook.layouts.rcm import columns

ASSET_PAGE = Sheet(
    "Asset page",
    "One asset",
    "Choose the asset in the yellow cell. The tables and charts follow.",
    (
        Slice(
            "plan",
            "schedule",
            (columns.NAME, columns.MODEL, columns.TASK, Column("evidence", "Evidence")),
            "A6",
            card=True,
        ),
        Slice(
            "figures",
            "schedule",
            (columns.FAILURES, columns.INTERVAL, columns.LOWER, columns.UPPER, columns.DUE, columns.COST_OPTIMAL),
            "A11",
        ),
        Slice("asset curves", "curves", columns.CURVES, "A48", CURVE_POINTS, "Curves"),
        Slice("asset outages", "intervals", columns.OUTAGE, "A78", PLOT_POINTS, "History"),
        Slice("asset plot", "probability_plot", columns.PLOT, "H78", PLOT_POINTS, "Probability plot"),
    ),
    (
        Chart(
            "scatter",
            "Weibull probability plot",
            (
                Series("asset plot", "ttf_hours", "observed_cumulative_hazard", "points"),
                Series("asset plot", "ttf_hours", "model_cumulative_hazard"),
            ),
            "A14:D29",
            "Time to failure (h)",
            "-ln(1 - F)",
            WHOLE,
            log_x=True,
            log_y=True,
            y_min=0.001,
            y_max=10,
        ),
        Chart(
            "scatter",
            "Reliability, and with renewal at the interval",
            tuple(
                Series("asset curves", "t_hours", key, "line" if key in ("reliability", "rm") else "dashed")
                for key in ("reliability", "rm", "reliability_lower", "reliability_upper")
            ),
            "E14:L29",
            "Time (h)",
            "",
            WHOLE,
            "0%",
            y_min=0,
            y_max=1,
        ),
        Chart(
            "scatter",
            "Hazard",
            (Series("asset curves", "t_hours", "hazard"),),
            "A30:D45",
            "Time (h)",
            "Failures per hour",
            WHOLE,
            "0.0E+00",
            y_min=0,
        ),
        Chart(
            "scatter",
            "Availability",
            (Series("asset curves", "t_hours", "availability"),),
            "E30:H45",
            "Time (h)",
            "",
            WHOLE,
            PERCENT,
            y_max=1,
        ),
        Chart(
            "scatter",
            "Maintainability",
            (Series("asset curves", "repair_hours", "repaired"),),
            "I30:L45",
            "Repair time (h)",
            "Share finished",
            WHOLE,
            "0%",
            y_min=0,
            y_max=1,
        ),
    ),
    Picker("schedule", "asset", "Asset"),
    {"A": 12, "B": 21, "G": 13},
)
