"""What is on record of each mechanism: inspections, and the user's own judgements."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlrel.arrays import Floats
from xlrel.errors import XlrelError, blaming, quoted
from xlrel.integrity.damage.assessment import NOT_APPLICABLE, Record
from xlrel.integrity.damage.inspections import GRADES, parse_inspections
from xlrel.integrity.damage.mechanisms import MECHANISMS
from xlrel.integrity.damage.susceptibility import SUSCEPTIBILITIES
from xlrel.studies.rbi.inputs import COMPONENTS, INSPECTIONS, JUDGEMENTS
from xlrel.studies.rbi.register import Register
from xlrel.studies.study import Inputs


@dataclass(frozen=True)
class History:
    """``last`` has the time of each component's latest effective inspection, by group of mechanisms.

    ``reasons`` has the basis of each judgement, by mechanism and component.
    """

    records: dict[str, Record]
    last: dict[str, Floats]
    reasons: dict[str, dict[int, str]]


def read_history(register: Register, inputs: Inputs) -> History:
    service_age = register.today - register.columns["in_service"]
    history = History(
        {name: Record.blank(service_age) for name in MECHANISMS},
        {mechanism.group: np.full(register.count, np.nan) for mechanism in MECHANISMS.values()},
        {name: {} for name in MECHANISMS},
    )
    _count_in_register(register, history.records["thinning"])
    inspections = register.rows_of(inputs[INSPECTIONS.name])
    for looked_for, rows in inspections[inspections["grade"] != "E"].groupby("mechanism"):
        owner, time = rows["owner"].to_numpy(), rows["time"].to_numpy()
        grade = np.array([GRADES.index(letter) for letter in rows["grade"]])
        restarts = grade < GRADES.index("D")
        for name, mechanism in MECHANISMS.items():
            if looked_for in (name, mechanism.group):
                np.add.at(history.records[name].inspections, (owner, grade), rows["count"].to_numpy(np.int64))
                np.fmin.at(history.records[name].age, owner[restarts], register.today - time[restarts])
                np.fmax.at(history.last[mechanism.group], owner, time)
    _apply_judgements(register.rows_of(inputs[JUDGEMENTS.name]), history)
    return history


def _count_in_register(register: Register, record: Record) -> None:
    codes, texts = pd.factorize(register.columns["inspections"])
    counts = []
    for text, tag in zip(texts, register.tags[np.unique(codes, return_index=True)[1]], strict=True):
        with blaming(f"{COMPONENTS.sheet}, {quoted(tag)}"):
            counts.append(parse_inspections(text))
    record.inspections[:] = np.array(counts)[codes]


def _apply_judgements(judgements: pd.DataFrame, history: History) -> None:
    keys = ("row", "owner", "mechanism", "susceptibility", "damage_factor", "reason")
    for row, owner, name, susceptibility, factor, reason in zip(
        *(judgements[key].tolist() for key in keys), strict=True
    ):
        record = history.records[name]
        if fault := _fault(name, susceptibility, not np.isnan(factor), bool(record.listed[owner])):
            raise XlrelError(f"{JUDGEMENTS.sheet}: row {row}: {fault}")
        record.listed[owner], record.susceptibility[owner], record.factor[owner] = True, susceptibility, factor
        history.reasons[name][owner] = reason


def _fault(name: str, susceptibility: str, has_factor: bool, repeated: bool) -> str:
    if repeated:
        return f"an earlier row judges {name} of the same component. Keep one."
    if susceptibility and has_factor:
        return "it has both a susceptibility and a damage factor. Keep one."
    if susceptibility == NOT_APPLICABLE:
        return "thinning applies to every component. Give it a damage factor instead." if name == "thinning" else ""
    if susceptibility and name != "HTHA" and not (MECHANISMS[name].is_cracking and susceptibility in SUSCEPTIBILITIES):
        return f"{name} has no susceptibility {quoted(susceptibility)}. Give a damage factor, or {NOT_APPLICABLE}."
    return ""
