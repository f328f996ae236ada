"""The figures and curves that every table gives for a life model. Times are in hours."""

import math

import numpy as np

from xlrel import limits
from xlrel.arrays import Floats
from xlrel.life.model import LifeModel
from xlrel.maintenance.availability import steady_availability
from xlrel.studies.study import Settings

CURVE_POINTS = 21


def finite(value: float) -> float:
    """A missing number is NaN, and a cell cannot hold infinity."""
    return value if math.isfinite(value) else math.nan


def figures(model: LifeModel, settings: Settings) -> dict[str, float]:
    mission, mean = np.asarray(settings["mission_hours"], dtype=float), finite(model.mean())
    return {
        "reliability": float(model.reliability(mission)),
        "hazard": finite(float(model.hazard(mission))),
        "mttf_hours": mean,
        "cv": math.nan if math.isnan(mean) else finite(model.cv()),
    }


def uptime(mttf: float, settings: Settings) -> dict[str, float]:
    availability = steady_availability(mttf, settings["repair_hours"]) if mttf > 0 else math.nan
    return {"availability": availability, "stream_days": availability * settings["planned_days"]}


def curve(model: LifeModel, t: Floats, prefix: str = "") -> dict[str, Floats]:
    hazard = model.hazard(t)
    return {f"{prefix}reliability": model.reliability(t), f"{prefix}hazard": np.where(np.isinf(hazard), np.nan, hazard)}


def cell_text(model: LifeModel) -> str:
    """The model's text, or a blank if no cell could hold it."""
    return model.text if len(model.text) <= limits.CELL_CHARACTERS else ""
