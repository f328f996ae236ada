"""The sheets of the rcm study."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from xlrel.functions.maintenance import DECISION_FIELDS
from xlrel.life.families import Family
from xlrel.maintenance.renewal import NO_SCHEDULED_MAINTENANCE, RESTORATION
from xlrel.models import parse_model
from xlrel.studies.rcm import evidence
from xlrel.studies.rcm.curves import CURVE_POINTS, PLOT_POINTS
from xlrel.studies.rcm.schedule import NO_MODEL, TOO_LITTLE_HISTORY
from xlrel.studies.rcm.trends import IMPROVING, WORSENING
from xlrel.studies.rcm.worksheet import UNDECIDED
from xlrel.studies.study import Results
from xlrel.workbook.layout import (
    DATE,
    FOUR_PLACES,
    PERCENT,
    SCIENTIFIC,
    TWO_PLACES,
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
)

# The time at which R falls to {r}, in the function names that every spreadsheet knows.
_RELIABLE_LIFE = {
    "exponential": "-LN({r})/{rate}+{gamma}",
    "weibull": "{eta}*(-LN({r}))^(1/{beta})+{gamma}",
    "lognormal": "EXP({mu}-{sigma}*NORMSINV({r}))+{gamma}",
    "loglogistic": "EXP({mu}+{sigma}*LN(1/{r}-1))+{gamma}",
    "normal": "{mean}-{sd}*NORMSINV({r})",
    "gamma": "GAMMAINV(1-{r},{shape},{scale})",
}


def _interval_formula(key: str, target: str) -> Callable[[Place], str | None]:
    """Formulas refer only to their own row, so the table can be sorted."""

    def formula(at: Place) -> str | None:
        model = parse_model(at.values["model"]) if at.values[key] > 0 else None
        if not isinstance(model, Family):
            return None
        numbers = {
            name: f"({value:.15G})" if value < 0 else f"{value:.15G}" for name, value in model.parameters.items()
        }
        return _RELIABLE_LIFE[model.name].format(r=at.cell(target), **numbers).removesuffix("+0")

    return formula


def _days_formula(at: Place) -> str | None:
    return f"{at.cell('interval_hours')}/24" if at.values["interval_days"] > 0 else None


_HOURS = "[<10]0.0;#,##0"
_MOMENT = f"{DATE} hh:mm"
_PARAMETER = "[<0.01]0.000E+00;[<1000]0.0000;#,##0.0"
_ASSET = Column("asset", "Asset", width=14)
_NAME = Column("name", "Name", width=30)
_MODEL = Column("model", "Model", width=44)
_TASK = Column(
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
_FAILURES = Column("failures", "Failures", WHOLE, 10)
_INTERVALS = Column("intervals", "Intervals", WHOLE, 10)
_STRENGTH = Column(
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
_INTERVAL = Column("interval_hours", "Interval (h)", _HOURS, 11)
_LOWER = Column("interval_lower_hours", "Lower {confidence} bound (h)", _HOURS, 12)
_UPPER = Column("interval_upper_hours", "Upper {confidence} bound (h)", _HOURS, 12)
_DUE = Column("next_due", "Next due", DATE, 13)
_TREND = Column("trend", "Trend", width=15, tones={WORSENING: "bad", IMPROVING: "caution"})
_MEASURE = Column("measure", "{measure}", WHOLE, 12)
_CUMULATIVE = Column("cumulative_share", "Cumulative share", PERCENT, 12)
_COST = Column("cost", "Cost of orders", WHOLE, 13)
_FIT_QUALITY = (Column("ad", "Anderson-Darling", "0.000", 11), Column("ks", "K-S distance", "0.000", 10))
_LOGLIK = Column("loglik", "Log-likelihood", TWO_PLACES, 12)
_PARAMETERS = (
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
_OUTAGE = (
    Column("no", "No.", "0", 7),
    Column("start", "Start", _MOMENT, 18),
    Column("finish", "Finish", _MOMENT, 18),
    Column("ttr_hours", "Time to repair (h)", _HOURS),
    Column("ttf_hours", "Time to failure (h)", _HOURS),
    Column("event", "Event", width=10, tones={"renewal": "accent"}),
)
_CURVES = (
    Column("t_hours", "Time (h)", _HOURS, 11),
    Column("hazard", "Hazard (per h)", SCIENTIFIC),
    Column("reliability", "Reliability R", FOUR_PLACES),
    Column("reliability_lower", "R, lower bound", FOUR_PLACES),
    Column("reliability_upper", "R, upper bound", FOUR_PLACES),
    Column("rm", "Rm, with renewal", FOUR_PLACES),
    Column("availability", "Availability A", FOUR_PLACES),
    Column("maintainability", "Maintainability M", FOUR_PLACES, 16),
    Column("repair_hours", "Repair time (h)", _HOURS),
    Column("repaired", "M at that time", FOUR_PLACES),
)
_PLOT = (
    Column("ttf_hours", "Time to failure (h)", _HOURS),
    Column("median_rank", "Median rank", PERCENT),
    Column("model_failure_prob", "Model's F", PERCENT),
    Column("observed_cumulative_hazard", "Observed -ln(1-F)", FOUR_PLACES),
    Column("model_cumulative_hazard", "Model -ln(1-F)", FOUR_PLACES),
)


def _list(name: str, title: str, note: str, table: str, *columns: Column) -> Sheet:
    return Sheet(name, title, note, (Block(table, columns),))


def _with_task(results: Results) -> pd.DataFrame:
    schedule = results.tables["schedule"].drop(columns=["name", "failures", "task"])
    return results.tables["critical"].merge(schedule, on="asset")


def _schedule(results: Results) -> pd.DataFrame:
    schedule = results.tables["schedule"]
    hours = schedule["cost_optimal_hours"]
    return schedule.assign(cost_optimal=hours.astype(object).where(hours.notna(), schedule["cost_policy"]))


def _live(results: Results) -> list[tuple[str, str, tuple[object, ...]]]:
    modelled = (
        results.tables["schedule"].dropna(subset="interval_hours").sort_values("task", ascending=False, kind="stable")
    )
    if modelled.empty:
        return []
    asset, model, target = modelled.iloc[0][["asset", "model", "target"]]
    return [
        (f"{asset}: hours until reliability falls to the target", "RELIABLE_LIFE", (float(target), model)),
        ("Its chance of running 1,000 hours from new", "RELIABILITY", (1000, model)),
        ("The same, when it is already 2,000 hours old", "RELIABILITY", (1000, model, 2000)),
        ("Its mean life in hours", "MTTF", (model,)),
        ("The task that suits it", "RCM_TASK", (model, float(target))),
        ("The best age to renew it, if a failure costs ten planned renewals", "PM_OPTIMAL_AGE", (model, 1, 10)),
    ]


_COST_OPTIMAL = Column("cost_optimal", "Cost-optimal interval (h)", _HOURS, 14)
_SCHEDULE = Sheet(
    "Schedule",
    "Maintenance schedule",
    "The interval is the time at which reliability falls to the target. "
    "A task is overdue if it fell due before the log ends.",
    (
        Block(
            "schedule",
            (
                _ASSET,
                _NAME,
                _FAILURES,
                _TASK,
                Column("target", "Target", PERCENT, 9),
                replace(_INTERVAL, formula=_interval_formula("interval_hours", "target")),
                _LOWER,
                _UPPER,
                Column("interval_days", "Interval (days)", _HOURS, 10, formula=_days_formula),
                Column("counted_from", "Counted from", DATE),
                _DUE,
                Column("due_state", "State", width=10, tones={"overdue": "warning"}),
                _COST_OPTIMAL,
                Column("cost_saving", "Saving", PERCENT, 9),
                _STRENGTH,
                Column("evidence", "Why", width=62, wrap=True),
                # The asset page shows it.
                replace(_MODEL, hidden=True),
            ),
            view=_schedule,
        ),
    ),
)

_SECOND_TARGET = Sheet(
    "Second target",
    "The schedule at a reliability target of {second_target}",
    "What another target would mean, beside the interval at the first.",
    (
        Block(
            "second target",
            (
                _ASSET,
                _NAME,
                replace(_TASK, key="second_task"),
                Column("second_target", "Target", PERCENT, 9),
                replace(
                    _INTERVAL,
                    key="second_interval_hours",
                    formula=_interval_formula("second_interval_hours", "second_target"),
                ),
                replace(_LOWER, key="second_lower_hours"),
                replace(_UPPER, key="second_upper_hours"),
                replace(_INTERVAL, header="Interval at {target} (h)", width=13),
                _STRENGTH,
            ),
            view=lambda results: results.tables["schedule"],
        ),
    ),
)

_ASSET_PAGE = Sheet(
    "Asset page",
    "One asset",
    "Choose the asset in the yellow cell. The tables and charts follow.",
    (
        Slice("plan", "schedule", (_NAME, _MODEL, _TASK, Column("evidence", "Evidence")), "A6", card=True),
        Slice("figures", "schedule", (_FAILURES, _INTERVAL, _LOWER, _UPPER, _DUE, _COST_OPTIMAL), "A11"),
        Slice("asset curves", "curves", _CURVES, "A48", CURVE_POINTS, "Curves"),
        Slice("asset outages", "intervals", _OUTAGE, "A78", PLOT_POINTS, "History"),
        Slice("asset plot", "probability_plot", _PLOT, "H78", PLOT_POINTS, "Probability plot"),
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
    {"A": 12, "G": 13},
)

_CRITICAL = _list(
    "Critical assets",
    "Critical assets",
    "Every asset in Pareto order, with what makes it critical.",
    "critical",
    Column("rank", "Rank", "0", 8),
    _ASSET,
    _NAME,
    _FAILURES,
    Column("downtime_hours", "Downtime (h)", WHOLE),
    Column("share", "Share", PERCENT, 9),
    _CUMULATIVE,
    _COST,
    _TASK,
    _TREND,
    Column("critical_because", "Critical because", width=50, wrap=True),
)

_WORKSHEET = _list(
    "RCM worksheet",
    "FMEA and RCM II decision worksheet",
    "From the sheet Failure modes. H: evident, S: safety, E: environment, O: operational. Tasks 1 to 4: "
    "on-condition, restoration, discard, failure finding.",
    "worksheet",
    _ASSET,
    *(
        Column(key, header, width=14, wrap=True)
        for key, header in (
            ("function", "Function"),
            ("functional_failure", "Functional failure"),
            ("item", "Maintainable item"),
        )
    ),
    Column("number", "No.", width=6),
    Column("code", "Code", width=7),
    Column("failure_mode", "Failure mode", width=30, wrap=True),
    Column("cause", "Cause", width=14, wrap=True),
    Column("severity", "Severity", width=10),
    Column("effect", "Effect", width=14, wrap=True),
    *(
        Column(field.key, header, width=5, centred=True)
        for field, header in zip(DECISION_FIELDS, "HSEO1234", strict=True)
    ),
    Column(
        "consequence", "Consequence", width=15, tones={"safety": "bad", "environmental": "warning", "hidden": "caution"}
    ),
    Column("task", "Task", width=16, tones={UNDECIDED: "bad"}),
    Column("action", "Proposed task", width=16, wrap=True),
    _INTERVAL,
    Column("note", "Basis of the interval", width=60, wrap=True),
)

_RECORDS = (
    _list(
        "Intervals",
        "Times to repair and to failure",
        "Repair is finish less start. Failure is start less the previous finish. "
        "With dates only, one day counts as 24 hours.",
        "intervals",
        _ASSET,
        *_OUTAGE,
        Column("orders", "Orders", "0", 9),
        Column("row", "Row in the log", "0", 10),
    ),
    _list(
        "Totals",
        "Totals by asset",
        "Plain sums and means of the intervals. An asset's first order has no time to failure.",
        "totals",
        _ASSET,
        _NAME,
        _FAILURES,
        _INTERVALS,
        Column("uptime_hours", "Total time to failure (h)", WHOLE),
        Column("mtbf_hours", "Mean (h)", _HOURS),
        Column("downtime_hours", "Total time to repair (h)", WHOLE),
        Column("mttr_hours", "Mean (h)", _HOURS),
        Column("availability", "Availability", PERCENT),
        Column("suspension_hours", "Survived since last repair (h)", WHOLE, 16),
        _COST,
    ),
    _list(
        "Failure fits",
        "Models of time to failure",
        "A small p says that the hazard changes with age: it rises if the Weibull beta is above 1.",
        "fits",
        _ASSET,
        Column("pool", "Pool", width=8),
        _INTERVALS,
        Column("suspensions", "Suspensions", WHOLE),
        _MODEL,
        *_PARAMETERS,
        Column("mean_hours", "Mean life (h)", _HOURS),
        _LOGLIK,
        *_FIT_QUALITY,
        Column("weibull_beta", "Weibull beta", TWO_PLACES, 10),
        Column("wear_out_p", "p against random", "0.000", 10),
        Column("note", "Note", width=50, wrap=True),
    ),
    _list(
        "Repair fits",
        "Models of time to repair",
        "Availability uses the observed mean, unless a model is given.",
        "repair_fits",
        _ASSET,
        Column("repairs", "Repairs", WHOLE, 10),
        Column("mttr_hours", "Observed mean (h)", _HOURS),
        _MODEL,
        *_PARAMETERS,
        Column("mean_hours", "Model's mean (h)", _HOURS),
        _LOGLIK,
        *_FIT_QUALITY,
        Column("note", "Note", width=50, wrap=True),
    ),
    _list(
        "Rankings",
        "Candidate models, best first",
        "The simplest model that the data support leads; the rest follow by AICc. "
        "A family that cannot be fitted is not shown.",
        "rankings",
        _ASSET,
        Column("time_to", "Time to", width=10),
        Column("rank", "Rank", "0", 8),
        Column("family", "Family"),
        Column("used", "Used", width=8, tones={"used": "accent"}),
        _MODEL,
        _LOGLIK,
        Column("aicc", "AICc", TWO_PLACES, 10),
        Column("bic", "BIC", TWO_PLACES, 10),
        *_FIT_QUALITY,
    ),
    _list(
        "Trends",
        "Trend in each asset's failures",
        "A life model assumes no trend. U above 0 and beta above 1 mean that failures are coming faster.",
        "trends",
        _ASSET,
        _INTERVALS,
        _TREND,
        Column("laplace_u", "Laplace U", TWO_PLACES),
        Column("p", "p", "0.000", 9),
        Column("crow_amsaa_beta", "Crow-AMSAA beta", TWO_PLACES, 15),
        Column("mtbf_now_hours", "MTBF at the end (h)", _HOURS),
    ),
    _list(
        "Curves",
        "Hazard, reliability, availability and maintainability",
        "Rm is reliability when the asset is renewed at its interval. Bounds are at {confidence}.",
        "curves",
        _ASSET,
        *_CURVES,
    ),
    _list(
        "Plot points",
        "Points of the probability plots",
        f"Median ranks allow for suspensions. An asset with more than {PLOT_POINTS} intervals is thinned evenly.",
        "probability_plot",
        _ASSET,
        *_PLOT,
    ),
)

LAYOUT = Layout(
    summary_blocks=(
        Block(
            "worst",
            (_ASSET, replace(_NAME, width=32), _MEASURE, _CUMULATIVE, _TASK, _INTERVAL, _DUE, _STRENGTH),
            "A14",
            12,
            "The worst assets",
            _with_task,
        ),
    ),
    summary_charts=(
        Chart(
            "column",
            "Pareto of the worst assets",
            (
                Series("worst", "asset", "measure"),
                Series("worst", "asset", "cumulative_share", "line_points", share=True),
            ),
            "A28:H44",
            y_format=WHOLE,
            y_min=0,
        ),
    ),
    sheets=(_SCHEDULE, _SECOND_TARGET, _ASSET_PAGE, _CRITICAL, _WORKSHEET, *_RECORDS),
    live=_live,
)
