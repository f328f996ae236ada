"""The schedule at each target, with its intervals as native formulas."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from xlrel.life.families import Family
from xlrel.models import parse_model
from xlrel.studies.study import Results
from xlrel.workbook.layout import DATE, PERCENT, Column, Place
from xlrel.workbook.layouts.rcm import columns
from xlrel.workbook.layouts.shared import list_sheet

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


def _schedule(results: Results) -> pd.DataFrame:
    schedule = results.tables["schedule"]
    hours = schedule["cost_optimal_hours"]
    return schedule.assign(cost_optimal=hours.astype(object).where(hours.notna(), schedule["cost_policy"]))


SCHEDULE = list_sheet(
    "Schedule",
    "Maintenance schedule",
    "The interval is the time at which reliability falls to the target. "
    "A task is overdue if it fell due before the log ends.",
    "schedule",
    columns.ASSET,
    columns.NAME,
    columns.FAILURES,
    columns.TASK,
    Column("target", "Target", PERCENT, 9),
    replace(columns.INTERVAL, formula=_interval_formula("interval_hours", "target")),
    columns.LOWER,
    columns.UPPER,
    Column("interval_days", "Interval (days)", columns.HOURS, 10, formula=_days_formula),
    Column("counted_from", "Counted from", DATE),
    columns.DUE,
    Column("due_state", "State", width=10, tones={"overdue": "warning"}),
    columns.COST_OPTIMAL,
    Column("cost_saving", "Saving", PERCENT, 9),
    columns.STRENGTH,
    Column("evidence", "Why", width=62, wrap=True),
    replace(columns.MODEL, hidden=True),
    view=_schedule,
)

SECOND_TARGET = list_sheet(
    "Second target",
    "The schedule at a reliability target of {second_target}",
    "What another target would mean, beside the interval at the first.",
    "second target",
    columns.ASSET,
    columns.NAME,
    replace(columns.TASK, key="second_task"),
    Column("second_target", "Target", PERCENT, 9),
    replace(
        columns.INTERVAL,
        key="second_interval_hours",
        formula=_interval_formula("second_interval_hours", "second_target"),
    ),
    replace(columns.LOWER, key="second_lower_hours"),
    replace(columns.UPPER, key="second_upper_hours"),
    replace(columns.INTERVAL, header="Interval at {target} (h)", width=13),
    columns.STRENGTH,
    view=lambda results: results.tables["schedule"],
)
