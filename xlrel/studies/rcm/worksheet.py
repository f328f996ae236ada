"""The FMEA and RCM II decision worksheet: a task and an interval for each failure mode of each asset."""

import math
import re
from typing import Any

import pandas as pd

from xlrel.errors import XlrelError, quoted
from xlrel.functions.maintenance import DECISION_FIELDS, read_answers
from xlrel.life.model import LifeModel
from xlrel.maintenance import decision
from xlrel.maintenance.renewal import ON_CONDITION, RESTORATION
from xlrel.studies.rcm.fleet import Fleet
from xlrel.studies.study import Settings
from xlrel.tables.schema import Issue
from xlrel.tables.table import Table

UNDECIDED = "undecided"

# The failure mode codes of ISO 14224 that process plant mostly uses.
_CODES = {
    "AIR": "Abnormal instrument reading",
    "BRD": "Breakdown",
    "ELP": "External leakage, process medium",
    "ELU": "External leakage, utility medium",
    "ERO": "Erratic output",
    "FTC": "Failure to close on demand",
    "FTO": "Failure to open on demand",
    "FTS": "Failure to start on demand",
    "HIO": "High output",
    "IHT": "Insufficient heat transfer",
    "INL": "Internal leakage",
    "LOO": "Low output",
    "NOI": "Noise",
    "OHE": "Overheating",
    "PDE": "Parameter deviation",
    "PLU": "Plugged or choked",
    "SER": "Minor in-service problems",
    "STD": "Structural deficiency",
    "STP": "Failure to stop on demand",
    "UST": "Spurious stop",
    "VIB": "Vibration",
}
_DESCRIPTION = (
    "function",
    "functional_failure",
    "item",
    "number",
    "code",
    "failure_mode",
    "cause",
    "severity",
    "effect",
)
_ANSWERS = tuple(field.key for field in DECISION_FIELDS)
_COLUMNS = ("asset", *_DESCRIPTION, *_ANSWERS, "consequence", "task", "action", "interval_hours", "note", "row")


def worksheet_table(
    modes: Table, fleet: Fleet, schedule: pd.DataFrame, settings: Settings
) -> tuple[pd.DataFrame, list[Issue]]:
    places = {asset.casefold(): place for place, asset in enumerate(schedule["asset"])}
    tags = set(fleet.assets["tag"].str.casefold())
    plans = schedule[["task", "interval_hours"]].to_dict("records")
    rows: list[dict[Any, object]] = []
    issues = []
    for mode in modes.frame.to_dict("records"):
        try:
            answers = read_answers(mode)
            mode["evident"] = answers.evident
            consequence, task = decision.consequence_class(answers), decision.proposed_task(answers)
        except XlrelError as error:
            consequence = task = UNDECIDED
            issues.append(Issue(modes.spec.sheet, mode["row"], "note", str(error)))
        named = (
            [mode["asset"]]
            if mode["asset"].casefold() in tags
            else filter(None, re.split(r"\s*[;,]\s*", mode["asset"]))
        )
        for tag in named:
            # Where the log is grouped, the mode or its item has a history of its own.
            keys = [*(f"{tag} / {mode[part]}".casefold() for part in ("code", "failure_mode", "item")), tag.casefold()]
            place = next((places[key] for key in keys if key in places), None)
            if place is None and tag.casefold() not in tags:
                why = f"{quoted(tag)} is in neither the log nor the asset list."
                issues.append(Issue(modes.spec.sheet, mode["row"], "note", why))
            model, plan = (None, {}) if place is None else (fleet.life.models[place], plans[place])
            interval, note = _interval(task, consequence, mode["pf_interval"], model, plan, settings)
            rows.append(
                {
                    **mode,
                    **{key: "" if mode[key] is None else "NY"[bool(mode[key])] for key in _ANSWERS},
                    "asset": tag,
                    "failure_mode": mode["failure_mode"] or _CODES.get(mode["code"].upper(), ""),
                    "consequence": consequence,
                    "task": task,
                    "interval_hours": interval,
                    "note": note,
                }
            )
    return pd.DataFrame(rows, columns=list(_COLUMNS)), issues


def _interval(
    task: str, consequence: str, pf_interval: float, model: LifeModel | None, plan: dict[Any, Any], settings: Settings
) -> tuple[float, str]:
    """The task's interval in hours, and what it rests on."""
    if task == ON_CONDITION and pf_interval > 0:
        return pf_interval / 2, "Half the P-F interval."
    if task not in (ON_CONDITION, RESTORATION, decision.DISCARD, decision.FAILURE_FINDING):
        return math.nan, ""
    if model is None or math.isnan(plan["interval_hours"]):
        return math.nan, "The asset has no life model to give an interval."
    if task == decision.FAILURE_FINDING:
        availability = settings["hidden_availability"]
        return decision.finding_interval(model.mean(), availability), f"For {availability:.1%} availability."
    notes = [
        "The asset's interval; give a P-F interval for a better one."
        if task == ON_CONDITION
        else "The asset's interval."
    ]
    if task != ON_CONDITION and plan["task"] != RESTORATION:
        notes.append("Its history shows no wear-out, so renewal may not help.")
    if consequence in ("safety", "environmental"):
        notes.append(
            f"It accepts a {1 - settings['target']:.0%} chance of failure: check that against this consequence."
        )
    return plan["interval_hours"], " ".join(notes)
