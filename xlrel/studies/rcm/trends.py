"""Whether each asset's failures are speeding up or slowing down, in which case a life model is the wrong tool."""

import numpy as np
import pandas as pd
from scipy import special

from xlrel.life.trend import crow_amsaa, laplace
from xlrel.studies.rcm.fleet import Fleet
from xlrel.studies.work_orders import History

WORSENING, IMPROVING = "worsening", "improving"
_UNTESTED = "too few to test"
_LEAST_CV = 0.2
_FEWEST_INTERVALS = 4
_SIGNIFICANT = 0.05


def trend_table(history: History, fleet: Fleet) -> pd.DataFrame:
    units = pd.RangeIndex(len(history.units))
    timed = history.outages[history.outages["ttf_hours"] > 0]
    events = timed.assign(age=timed.groupby("unit")["ttf_hours"].cumsum())[timed["failed"]].set_index("unit")["age"]
    gaps = events - events.groupby(level=0).shift(fill_value=0)
    last = events.groupby(level=0).max().reindex(units)
    end = timed.groupby("unit")["ttf_hours"].sum().reindex(units) + history.units["suspension_hours"].fillna(0)
    arguments = (events.to_numpy(), events.index.to_numpy(dtype=np.int64), len(units))
    growth = crow_amsaa(*arguments, end.where(end > last * (1 + 1e-12)).to_numpy())

    # Stopping part of the way through a regular interval would look like a trend, so only a long wait counts.
    long_wait = end - last > gaps.groupby(level=0).mean().reindex(units)
    u = laplace(*arguments, end.where(long_wait).to_numpy()).u
    # Laplace's test assumes random failures. Lewis and Robinson divide U by the CV, to allow any life model.
    spread = pd.concat([gaps, (end - last)[long_wait]]).groupby(level=0)
    p = 2 * special.ndtr(-np.abs(u) / np.maximum((spread.std() / spread.mean()).reindex(units).to_numpy(), _LEAST_CV))
    intervals = np.bincount(arguments[1], minlength=len(units))
    untested = (intervals < _FEWEST_INTERVALS) | np.isnan(p)
    trend = np.select([untested, p >= _SIGNIFICANT, u > 0], [_UNTESTED, "none", WORSENING], IMPROVING)
    columns = {"intervals": intervals, "trend": trend, "laplace_u": u, "p": p}
    table = pd.DataFrame({**columns, "crow_amsaa_beta": growth.beta, "mtbf_now_hours": growth.mtbf})
    table = table.reindex(fleet.assets["unit"]).fillna({"intervals": 0, "trend": _UNTESTED}).astype({"intervals": int})
    return pd.concat([fleet.assets["asset"], table.reset_index(drop=True)], axis=1)
