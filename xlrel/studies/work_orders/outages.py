"""Screened orders joined into outages."""

import numpy as np
import pandas as pd

from xlrel.maintenance.intervals import find_outages
from xlrel.studies.wording import listed
from xlrel.studies.work_orders.orders import Orders, as_hours, as_moments

# An order is suspect if it lasts this long, and several others of the asset start and end inside it.
_SUSPECT_HOURS = 24 * 180


def join_orders(orders: Orders, units: pd.DataFrame, same_day: str) -> pd.DataFrame:
    """The outages, as ``History`` describes them, and ``back`` and ``open``. The orders gain their ``outage``."""
    frame = orders.frame
    found = find_outages(
        frame["unit"].to_numpy(dtype=np.int64),
        as_hours(frame["start"]),
        as_hours(frame["finish"]),
        same_day,
        frame["downtime_hours"].to_numpy(dtype=float),
        frame["failed"].to_numpy(dtype=bool),
    )
    orders.frame = frame = frame.assign(outage=found.of_order)
    joined = frame.groupby("outage")
    outages = pd.DataFrame(
        {
            "unit": found.asset,
            "asset": units["asset"].to_numpy()[found.asset],
            "start": as_moments(found.start),
            "back": as_moments(found.finish),
            "failed": joined["failed"].any().to_numpy(dtype=bool),
            "open": joined["open"].all().to_numpy(dtype=bool),
            "ttr_hours": found.ttr,
            "ttf_hours": found.ttf,
            "cost": joined["cost"].sum(min_count=1).to_numpy(dtype=float),
            "orders": joined.size().to_numpy(),
            "row": joined["row"].min().to_numpy(),
        }
    )
    outages["finish"] = outages["back"].where(~np.isnan(found.ttr))
    outages["no"] = outages.groupby("unit").cumcount() + 1
    _report(orders, outages)
    return outages


def _report(orders: Orders, outages: pd.DataFrame) -> None:
    frame, first_row = orders.frame, outages["row"].to_numpy()
    later = frame[frame["row"].to_numpy() != first_row[frame["outage"]]]
    orders.report(
        later, "changed", lambda o: f"It overlaps or shares a day with row {first_row[o.outage]}: they are one outage."
    )
    same_day = (outages["no"] > 1) & (outages["start"].dt.normalize() == outages["back"].shift().dt.normalize())
    why = (
        "It starts on the day that the last order finished, and counts as a new failure. "
        "The setting same_day = merge joins them."
    )
    orders.report(outages[same_day], "note", lambda _: why)
    long = as_hours(frame["finish"]) - as_hours(frame["start"]) > _SUSPECT_HOURS
    swallowing = frame[long & (outages["orders"].to_numpy()[frame["outage"]] >= 3)]
    if len(swallowing):
        orders.warnings.append(
            "Some orders last over six months and so absorb several others, which then do not count as failures. "
            f"Check the finish in {orders.sheet}, row {listed(swallowing['row'].unique())}."
        )
