"""The thinnest point at each location: the pressure that it holds, and its remaining life."""

import numpy as np
import pandas as pd

from xlrel.integrity import burst
from xlrel.integrity.thickness import years_to_lose
from xlrel.studies.pipeline.report import Report
from xlrel.studies.study import Settings
from xlrel.studies.units import Units

# A short-term rate this many times the long-term one is more than scatter.
_SPEEDING_UP = 1.2


def burst_check(line: pd.DataFrame, settings: Settings, units: Units, report: Report) -> pd.DataFrame:
    """The depth at which a defect of the given length fails, and its failure pressure at the least thickness."""
    keys = ("outside_diameter", "nominal_wall", "defect_length", "smys", "highest_pressure", "least")
    od, wall, length, smys, pressure, least = (line[key].to_numpy(dtype=float) for key in keys)
    flow_stress, method = burst.FLOW_STRESS_OVER_SMYS * smys, settings["b31g_method"]
    complete = ~np.isnan(od + wall + length + smys + pressure)
    report.warn(
        line.index[~np.isnan(length) & ~complete],
        "There is no burst check: it needs the outside diameter, nominal wall, SMYS and pressure.",
    )
    critical, deepest = (
        burst.b31g_critical_depth(od, wall, length, flow_stress, pressure, method),
        burst.B31G_DEEPEST * wall,
    )
    depth = np.maximum(wall - least, 0)
    now = burst.b31g_pressure(od, wall, np.where(depth <= deepest, depth, np.nan), length, flow_stress, method)
    report.warn(
        line.index[complete & (depth >= np.minimum(critical, deepest))],
        "At the least thickness, the defect already fails B31G. Lower the pressure or repair it now.",
    )
    report.warn(
        line.index[pressure * od > 2 * flow_stress * (wall - line["allowable_loss"].to_numpy())],
        "A wall thinned evenly by the allowable loss would not hold the pressure. Give a smaller allowable loss.",
    )
    columns = {"burst_depth": np.minimum(critical, deepest), "burst_pressure": now * units.per_psi}
    return pd.DataFrame(columns, index=line.index).where(pd.Series(complete, index=line.index), axis=0)


def remaining_life(line: pd.DataFrame, report: Report) -> pd.Series:
    """Years from the last survey until the least thickness reaches a limit state, at the faster of the two rates."""
    long_term, short_term = line["long_term_rate"], line["short_term_rate"]
    report.warn(
        line.index[short_term > _SPEEDING_UP * long_term.clip(lower=0)],
        "Corrosion has sped up. The remaining life uses the short-term rate, but the probability is of the "
        "long-term one, and may be too low.",
    )
    left = line[["allowable_loss", "burst_depth"]].min(axis=1) - (line["nominal_wall"] - line["least"])
    report.warn(
        line.index[left <= 0],
        "The thinnest point has lost all that is allowed, so the likelihood is 5. Assess or repair it.",
    )
    rate = line[["long_term_rate", "short_term_rate"]].max(axis=1).clip(lower=0)
    years = years_to_lose(left.clip(lower=0).to_numpy(), rate.where(~(left <= 0), 0).to_numpy())
    return pd.Series(years, index=line.index).replace(np.inf, np.nan)
