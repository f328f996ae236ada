"""From probability and consequence to the two risk matrices and the management plan."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from xlrel.arrays import Ints
from xlrel.errors import XlrelError, quoted
from xlrel.integrity.matrix import CONSEQUENCES, LEVELS, RiskMatrix
from xlrel.studies.pipeline.environment import Environment
from xlrel.studies.pipeline.inputs import BANDS
from xlrel.studies.pipeline.report import Report
from xlrel.studies.pipeline.surveys import DAYS_A_YEAR
from xlrel.studies.study import Settings
from xlrel.studies.units import Units

# In the order of the plan's table.
_GRADES = ("high", "medium", "low")
_LONGEST_MONTHS = 600


def _band(kind: str, values: ArrayLike, settings: Settings) -> Ints:
    """1 to 5, or 0 where the value is not known."""
    bounds = [settings[field.key] for field in BANDS[kind]]
    if bounds != sorted(bounds):
        keys = f"{BANDS[kind][0].key} to {BANDS[kind][-1].key}"
        raise XlrelError(f"Settings: the bands {keys} do not rise. Make each at least the one before.")
    numbers = np.asarray(values, dtype=float)
    side: Literal["left", "right"] = "right" if kind == "h2s" else "left"
    return np.where(np.isnan(numbers), 0, np.searchsorted(bounds, numbers, side=side) + 1)


def _cells(likelihood: Ints, consequence: Ints, settings: Settings) -> tuple[list[str], list[str]]:
    """The name and the risk level of each cell, or empty texts."""
    matrix = RiskMatrix.parse(settings["risk_matrix"])
    pairs = list(zip(likelihood.tolist(), consequence.tolist(), strict=True))
    names = [f"{row}{CONSEQUENCES[column - 1]}" if row and column else "" for row, column in pairs]
    return names, [matrix.cells[row - 1][column - 1] if row and column else "" for row, column in pairs]


def rank_risks(line: pd.DataFrame, area: ArrayLike, settings: Settings) -> pd.DataFrame:
    """Likelihood is of the likelier limit state, and safety is of the highest H2S sample."""
    likelihood = _band("likelihood", line[["probability", "burst_probability"]].max(axis=1), settings)
    # Past the horizon, the probability is only a lower bound of today's.
    likelihood[(line["years_in_service"] >= settings["horizon"]) & (likelihood < 5)] = 0
    # One pit can be past the limit while the fitted wall is far from it.
    likelihood[line["remaining_life"] == 0] = 5
    risks = pd.DataFrame({"likelihood": likelihood}, index=line.index)
    for kind, band in (
        ("environmental", _band("area", area, settings)),
        ("safety", _band("h2s", line["h2s_highest"], settings)),
    ):
        risks[f"{kind}_band"] = band
        risks[f"{kind}_category"], risks[f"{kind}_risk"] = _cells(likelihood, band, settings)
    # The safety risk alone could pass for a low overall risk.
    pairs = risks[["environmental_risk", "safety_risk"]].to_numpy()
    risks["risk"] = [max(pair, key=("", *LEVELS).index) if pair[0] else "" for pair in pairs]
    return risks


def matrix_table(line: pd.DataFrame, kind: str, settings: Settings) -> pd.DataFrame:
    """A row for each cell of the ``environmental`` or ``safety`` matrix."""
    matrix = RiskMatrix.parse(settings["risk_matrix"])
    cells = matrix.tally(line["likelihood"].to_numpy(), line[f"{kind}_band"].to_numpy())
    return pd.DataFrame(cells, columns=["likelihood", "consequence", "risk", "locations"])


def _items(settings: Settings, key: str, count: int, gaps: str = r"[\s,;/|]+") -> list[str]:
    items = [item.strip() for item in re.split(gaps, settings[key]) if item.strip()]
    if len(items) != count:
        raise XlrelError(
            f"Settings: {key}, {quoted(settings[key])}, has {len(items)} items. Give {count}, between slashes."
        )
    return items


def _grades(settings: Settings, key: str) -> list[int]:
    """The place in the plan's table of bands 0 to 5. What is not known counts as high."""
    words = [word.lower() for word in _items(settings, key, 5)]
    if not set(words) <= set(_GRADES):
        raise XlrelError(f"Settings: {key} is {quoted(settings[key])}. Use only the words low, medium and high.")
    return [0, *map(_GRADES.index, words)]


def _months(settings: Settings) -> Ints:
    items = _items(settings, "plan_months", 9)
    if not all(re.fullmatch(r"[0-9]{1,3}", item) and 0 < int(item) <= _LONGEST_MONTHS for item in items):
        raise XlrelError(
            f"Settings: plan_months is {quoted(settings['plan_months'])}. Give whole months, 1 to {_LONGEST_MONTHS}."
        )
    return np.array(items, dtype=np.int64).reshape(3, 3)


def plan_table(line: pd.DataFrame, settings: Settings, report: Report) -> pd.DataFrame:
    """The interval is the least of the plan's table, half the remaining life, and the time to the owner's limit."""
    known = line["environmental_band"] > 0
    worse = line[["environmental_band", "safety_band"]].max(axis=1).where(known, 0)
    report.warn(line.index[~known | (line["likelihood"] == 0)], "The plan takes what could not be ranked as high.")
    rows = np.take(_grades(settings, "plan_likelihoods"), line["likelihood"])
    columns = np.take(_grades(settings, "plan_consequences"), worse)
    limits = pd.DataFrame(
        {
            "plan table": _months(settings)[rows, columns],
            "half the remaining life": 6 * line["remaining_life"],
            "probability limit": 12 * (line["limit_age"] - line["years_in_service"]),
        },
        index=line.index,
    )
    months = np.floor(limits.min(axis=1).clip(lower=0) + 1e-9).astype(int)
    coverage = _items(
        settings, "plan_coverage", 3, r"[,;/|]" if re.search(r"[,;/|]", settings["plan_coverage"]) else " "
    )
    plan = pd.DataFrame(
        {
            "risk": line["risk"],
            "likelihood": np.take(_GRADES, rows),
            "consequence": np.take(_GRADES, columns),
            "table_months": limits["plan table"],
            "interval_months": months,
            "set_by": limits.idxmin(axis=1),
            "last_survey": line["date"],
            "due": [date + pd.DateOffset(months=count) for date, count in zip(line["date"], months, strict=True)],
            "coverage": np.take(coverage, columns),
            "method": [settings[f"method_for_{damage.replace(' ', '_')}"] for damage in line["damage"]],
        }
    )
    return plan.sort_values("due", kind="stable").rename_axis("location").reset_index()


def limit_years(line: pd.DataFrame) -> Sequence[float]:
    """The calendar year in which the probability reaches the owner's limit."""
    laid = line["laid"].dt
    return list(np.floor(laid.year + (laid.day_of_year - 1) / DAYS_A_YEAR + line["limit_age"]))


def upgrade_table(line: pd.DataFrame, environment: Environment, settings: Settings, units: Units) -> pd.DataFrame:
    """Each safeguard that would shrink a location's area, with the risk that would be left."""
    parts = []
    for upgrade, area in environment.upgraded.items():
        category, risk = _cells(line["likelihood"].to_numpy(), _band("area", area, settings), settings)
        part = pd.DataFrame(
            {
                "location": line.index,
                "upgrade": upgrade,
                "area_now": environment.area * units.per_ft2,
                "area": area * units.per_ft2,
                "category": category,
                "risk_now": line["environmental_risk"].to_numpy(),
                "risk": risk,
            }
        )
        parts.append(part[area < environment.area * (1 - 1e-9)])
    # A set of safeguards that gains no more than one of its parts is not worth a row.
    upgrades = pd.concat(parts).sort_index(kind="stable").drop_duplicates(["location", "area"])
    upgrades.insert(4, "gain", 1 - upgrades["area"] / upgrades["area_now"])
    return upgrades.reset_index(drop=True)
