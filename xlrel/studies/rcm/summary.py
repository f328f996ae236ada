"""The rcm study's decision and warnings, in plain words."""

from collections.abc import Iterator, Mapping

import pandas as pd

from xlrel.maintenance.renewal import NO_SCHEDULED_MAINTENANCE, ON_CONDITION, RESTORATION
from xlrel.studies.rcm import evidence
from xlrel.studies.rcm.fleet import Fleet
from xlrel.studies.rcm.schedule import NO_MODEL, TOO_LITTLE_HISTORY
from xlrel.studies.rcm.trends import IMPROVING, WORSENING
from xlrel.studies.rcm.worksheet import UNDECIDED
from xlrel.studies.study import Settings
from xlrel.studies.wording import counted, listed
from xlrel.studies.work_orders import History

_PLANS = {
    RESTORATION: "scheduled restoration for {}",
    ON_CONDITION: "on-condition tasks for {}",
    NO_SCHEDULED_MAINTENANCE: "no scheduled maintenance for {}",
    TOO_LITTLE_HISTORY: "too little history to decide for {}",
    NO_MODEL: "no usable model for {}",
    "retired": "{} out of service",
}


def decision(history: History, tables: Mapping[str, pd.DataFrame], settings: Settings) -> list[str]:
    schedule, critical = tables["schedule"], tables["critical"]
    tasks = schedule["task"].mask(schedule["due_state"] == "retired", "retired").value_counts()
    plans = "; ".join(plan.format(f"{tasks[task]:,}") for task, plan in _PLANS.items() if task in tasks)
    noun = settings["group_by"].replace("_", " ")
    lines = [f"For {counted(len(schedule), noun)} at a reliability target of {settings['target'] * 100:g}%: {plans}."]
    if due := int(schedule["next_due"].count()):
        overdue = (schedule["due_state"] == "overdue").sum()
        lines.append(f"Tasks overdue when the log ends, on {history.end:%Y-%m-%d}: {overdue:,} of {due:,}.")
    worst = critical[critical["measure"] > 0].head(3)
    if len(worst) and len(critical) > 3:
        what = "downtime" if critical["downtime_hours"].sum() > 0 else "failures"
        lines.append(f"Look first at {listed(worst['asset'])}: {worst['share'].sum():.0%} of all {what}.")
    if weak := schedule["strength"].isin((evidence.WEAK, evidence.VERY_WEAK)).sum():
        lines.append(
            f"The evidence is weak for {weak:,} of the {len(schedule):,}. "
            "The Schedule gives the bounds and the reason beside each task."
        )
    return lines


def warnings(history: History, fleet: Fleet, tables: Mapping[str, pd.DataFrame], settings: Settings) -> list[str]:
    lines = [*_asset_warnings(history, fleet, tables, settings), *_mode_warnings(tables["worksheet"], settings)]
    if settings["open_interval"] == "ignore":
        lines.append(
            "The time since each asset's last repair is ignored (setting open_interval), which understates life."
        )
    return lines


def _asset_warnings(
    history: History, fleet: Fleet, tables: Mapping[str, pd.DataFrame], settings: Settings
) -> list[str]:
    assets, schedule, totals = fleet.assets, tables["schedule"], tables["totals"]
    task, trend = schedule["task"], tables["trends"]["trend"]
    longest = history.outages.groupby("asset")["ttf_hours"].max().reindex(schedule["asset"]).to_numpy()
    cases = (
        (
            (assets["unit"] < 0) & fleet.life.fitted & (assets["last_renewed"].isna() | history.running),
            "In a pool but with no orders, so the time survived is not counted and life is understated; "
            "give Last renewed",
        ),
        (
            trend == WORSENING,
            "Failures are coming faster, so a life model is the wrong tool and the interval is likely too long",
        ),
        (
            trend == IMPROVING,
            "Failures are coming more slowly, so a life model is the wrong tool and the interval may be too short",
        ),
        (
            task == NO_SCHEDULED_MAINTENANCE,
            "Renewal would not help, because failures tend to come soon after repair; look for the cause",
        ),
        (
            task == TOO_LITTLE_HISTORY,
            "Too little history for a schedule; give a handbook model or a pool in the sheet Assets",
        ),
        (task == NO_MODEL, "No usable model; the Schedule gives the reason"),
        (
            (schedule["strength"] == evidence.HANDBOOK) & (schedule["intervals"] >= settings["min_intervals"]),
            "The given model is used, although the log has enough history to fit one",
        ),
        (
            (totals["suspension_hours"] > 3 * longest) & (totals["intervals"] >= 5) & assets["retired"].isna(),
            "No failure for far longer than ever before, which lengthens the interval; "
            "if the asset has left service, give the date under Retired in the sheet Assets",
        ),
    )
    return [f"{case}: {listed(schedule['asset'][holds])}." for holds, case in cases if holds.any()]


def _mode_warnings(modes: pd.DataFrame, settings: Settings) -> Iterator[str]:
    if modes.empty:
        return
    grave = modes["consequence"].isin(("safety", "environmental")) & modes["note"].str.contains("chance of failure")
    if count := int(grave.sum()):
        yield (
            f"{counted(count, 'failure mode')} with safety or environmental consequences take the asset's interval, "
            f"which accepts a {1 - settings['target']:.0%} chance of failure. Check each on the RCM worksheet."
        )
    if count := int((modes["task"] == UNDECIDED).sum()):
        yield f"The RCM II questions are not all answered for {counted(count, 'failure mode')}. See Data issues."
