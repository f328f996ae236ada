"""What the log shows with no model: intervals, totals, and the assets that cost the most downtime."""

import numpy as np
import pandas as pd

from xlrel.maintenance.renewal import NO_SCHEDULED_MAINTENANCE
from xlrel.studies.rcm.fleet import Fleet
from xlrel.studies.rcm.trends import WORSENING
from xlrel.studies.work_orders import History

_VITAL_SHARE = 0.8


def intervals_table(history: History) -> pd.DataFrame:
    outages = history.outages
    table = outages[["asset", "no", "start", "finish", "ttr_hours", "ttf_hours"]]
    return table.assign(
        event=np.where(outages["failed"], "failure", "renewal"), orders=outages["orders"], row=outages["row"]
    )


def totals_table(history: History, fleet: Fleet) -> pd.DataFrame:
    """An asset's first order has no time to failure, so the mean is over the later ones alone."""
    outages = history.outages
    failures = outages[outages["failed"]].groupby("unit")
    sums = pd.DataFrame(
        {
            "intervals": failures["ttf_hours"].count(),
            "uptime_hours": outages.groupby("unit")["ttf_hours"].sum(min_count=1),
            "downtime_hours": failures["ttr_hours"].sum(min_count=1),
            "mttr_hours": failures["ttr_hours"].mean(),
            "cost": failures["cost"].sum(min_count=1),
        }
    )
    sums = sums.reindex(fleet.assets["unit"]).reset_index(drop=True)
    intervals = sums["intervals"].fillna(0).astype(int)
    mtbf = sums["uptime_hours"] / intervals.where(intervals > 0)
    return fleet.assets[["asset", "name", "failures"]].assign(
        intervals=intervals,
        uptime_hours=sums["uptime_hours"],
        mtbf_hours=mtbf,
        downtime_hours=sums["downtime_hours"],
        mttr_hours=sums["mttr_hours"],
        availability=mtbf / (mtbf + sums["mttr_hours"]),
        suspension_hours=fleet.assets["suspension_hours"],
        cost=sums["cost"],
    )


def critical_table(totals: pd.DataFrame, schedule: pd.DataFrame, trends: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Every asset in Pareto order, and the heading of what it is ranked by: downtime, or else failures."""
    by_downtime = totals["downtime_hours"].sum() > 0
    table = totals[["asset", "name", "failures", "downtime_hours", "cost"]].assign(
        task=schedule["task"], trend=trends["trend"]
    )
    table["measure"] = table["downtime_hours" if by_downtime else "failures"].fillna(0)
    table = table.sort_values(["measure", "failures"], ascending=False, kind="stable").reset_index(drop=True)
    table.insert(0, "rank", table.index + 1)
    table["share"] = table["measure"] / (table["measure"].sum() or np.nan)
    table["cumulative_share"] = table["share"].cumsum().clip(upper=1)
    vital = table["cumulative_share"] - table["share"] < _VITAL_SHARE - 1e-12
    reasons = {
        f"in the top {_VITAL_SHARE:.0%} of {'downtime' if by_downtime else 'failures'}": vital,
        "fails soon after repair": table["task"] == NO_SCHEDULED_MAINTENANCE,
        "failing faster": table["trend"] == WORSENING,
    }
    table["critical_because"] = [
        "; ".join(r for r, holds in zip(reasons, row, strict=True) if holds)
        for row in zip(*reasons.values(), strict=True)
    ]
    return table, "Downtime (h)" if by_downtime else "Failures"
