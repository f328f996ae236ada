"""The maintenance schedule: for each asset a task, its interval, and when it is next due."""

import numpy as np
import pandas as pd

from xlrel.arrays import Bools, Floats
from xlrel.life.model import LifeModel
from xlrel.maintenance import renewal
from xlrel.studies.rcm.evidence import NONE, Basis, evidence
from xlrel.studies.rcm.fleet import Fleet, Models
from xlrel.studies.study import Settings
from xlrel.studies.work_orders import History

TOO_LITTLE_HISTORY, NO_MODEL = "too little history", "no model"
# A due date further off than this says nothing, and may not fit in a date.
_LONGEST_DAYS = 200 * 365


def _interval(life: Models, target: float, confidence: float) -> tuple[Floats, Floats, Floats]:
    """The time at which R falls to the target, with its bounds where the model was fitted."""
    hours, lower, upper = map(life.of_fits, life.fits.reliable_life(target, confidence))
    for asset in np.flatnonzero(~life.fitted):
        if model := life.models[asset]:
            hours[asset] = model.reliable_life(np.asarray(target))
    return np.where((hours > 0) & np.isfinite(hours), hours, np.nan), lower, upper


def _blurred(life: Models) -> Bools:
    """Whether failures come so often that a log of whole days hides the short intervals, and so fakes wear-out."""
    failures = life.samples.failed_rows
    whole_days = failures.tally(failures.time % 24 != 0) == 0
    one_day = failures.tally(failures.time == 24)
    return life.of_fits((whole_days & (one_day >= 3) & (one_day * 10 > failures.size)).astype(float)) > 0


def _task(model: LifeModel | None, interval: float, enough: bool, blurred: bool) -> str:
    if model and interval > 0:
        task = renewal.suitable_task(model, interval)
        return renewal.ON_CONDITION if blurred and task == renewal.RESTORATION else task
    return NO_MODEL if model or enough else TOO_LITTLE_HISTORY


def _cost_optimum(model: LifeModel | None, planned: float, failure: float) -> tuple[str, float, float]:
    """The policy, its age, and the share of cost that it saves against running to failure."""
    if not model or np.isnan(planned + failure):
        return "", np.nan, np.nan
    age = renewal.optimal_age(model, planned, failure)
    if age is None:
        return renewal.RUN_TO_FAILURE, np.nan, np.nan
    rate = renewal.cost_rate(np.array([age]), model, planned, failure)[0]
    return "renew at age", age, 1 - rate * model.mean() / failure


def _due_dates(history: History, assets: pd.DataFrame, hours: Floats) -> pd.DataFrame:
    since = assets[["last_finish", "last_renewed"]].max(axis=1)
    usage = assets["usage"].where(~(history.running & (assets["unit"] < 0)))
    days = np.floor(hours / 24 / usage)
    retired = assets["retired"].notna() | assets["silent"]
    days = days.where((days < _LONGEST_DAYS) & ~retired)
    counted_from = since.fillna(history.end).dt.normalize()
    due = counted_from + pd.to_timedelta(days, unit="D")
    state = np.select(
        [retired, due < history.end.normalize(), due.notna() & since.isna(), usage.isna() & (hours > 0)],
        ["retired", "overdue", "last work unknown", "usage unknown"],
        "",
    )
    return pd.DataFrame({"counted_from": counted_from.where(due.notna()), "next_due": due, "due_state": state})


def schedule_table(
    history: History, fleet: Fleet, fits: pd.DataFrame, trends: pd.DataFrame, settings: Settings
) -> pd.DataFrame:
    assets, life = fleet.assets, fleet.life
    hours, lower, upper = _interval(life, settings["target"], settings["confidence"])
    second, second_lower, second_upper = _interval(life, settings["second_target"], settings["confidence"])
    enough, blurred = life.counts >= settings["min_intervals"], _blurred(life)
    tasks = list(map(_task, life.models, hours, enough, blurred))
    bases = map(
        Basis,
        tasks,
        life.fitted,
        life.counts.tolist(),
        assets["pool"] != "",
        fits["weibull_beta"],
        fits["wear_out_p"],
        trends["trend"],
        blurred,
    )
    no_interval = "The model's reliability does not fall through the target after time zero. Choose another family."
    grades = [
        evidence(basis) if basis.task not in (NO_MODEL, TOO_LITTLE_HISTORY) else (NONE, no_interval if model else note)
        for basis, model, note in zip(bases, life.models, life.notes, strict=True)
    ]
    optima = list(map(_cost_optimum, life.models, assets["planned_cost"], assets["failure_cost"]))
    scheduled = np.isin(tasks, (renewal.RESTORATION, renewal.ON_CONDITION))
    return pd.DataFrame(
        {
            "asset": assets["asset"],
            "name": assets["name"],
            "failures": assets["failures"],
            "intervals": life.counts,
            "model": life.texts,
            "task": tasks,
            "target": settings["target"],
            "interval_hours": hours,
            "interval_lower_hours": lower,
            "interval_upper_hours": upper,
            "interval_days": hours / 24,
            **_due_dates(history, assets, np.where(scheduled, hours, np.nan)),
            "second_target": settings["second_target"],
            "second_task": list(map(_task, life.models, second, enough, blurred)),
            "second_interval_hours": second,
            "second_lower_hours": second_lower,
            "second_upper_hours": second_upper,
            **pd.DataFrame(optima, columns=["cost_policy", "cost_optimal_hours", "cost_saving"]),
            "strength": [grade for grade, _ in grades],
            "evidence": [f"{grade.capitalize()}: {why}" if grade != NONE else why for grade, why in grades],
        }
    )
