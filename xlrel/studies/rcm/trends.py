"""Whether each asset's failures are speeding up or slowing down, in which case a life model is the wrong tool."""

import numpy as np
import pandas as pd
from scipy import special

from xlrel.life.trend import crow_amsaa, laplace
from xlrel.studies.history import History
from xlrel.studies.rcm.fleet import Fleet

WORSENING, IMPROVING = "worsening", "improving"
_FEWEST_INTERVALS = 4
_SIGNIFICANT = 0.05


def trend_table(history: History, fleet: Fleet) -> pd.DataFrame:
    count = len(history.units)
    timed = history.outages[history.outages["ttf_hours"] > 0]
    timed = timed.assign(age=timed.groupby("unit")["ttf_hours"].cumsum())
    events = timed[timed["failed"]]
    by_unit = events.groupby("unit")
    last, end = (
        ages.reindex(range(count)).to_numpy() for ages in (by_unit["age"].max(), timed.groupby("unit")["age"].max())
    )
    end = end + history.units["suspension_hours"].fillna(0).to_numpy()
    arguments = (
        events["age"].to_numpy(),
        events["unit"].to_numpy(dtype=np.int64),
        count,
        np.where(end > last, end, np.nan),
    )
    u, growth = laplace(*arguments).u, crow_amsaa(*arguments)
    # Laplace's test is blind to a drift in regular intervals. Lewis and Robinson divide U by their CV to see it.
    suspension, gaps = history.units["suspension_hours"], events.set_index("unit")["ttf_hours"]
    # A long open interval is part of the spread.
    gaps_by_unit = pd.concat(
        [gaps, suspension[suspension > by_unit["ttf_hours"].mean().reindex(range(count))]]
    ).groupby(level=0)
    cv = (gaps_by_unit.std() / gaps_by_unit.mean()).reindex(range(count)).to_numpy()
    p = 2 * special.ndtr(-np.abs(u) / np.clip(cv, 0.2, 1))
    intervals = np.bincount(arguments[1], minlength=count)
    trend = np.select(
        [(intervals < _FEWEST_INTERVALS) | np.isnan(p), p >= _SIGNIFICANT, u > 0],
        ["too few to test", "none", WORSENING],
        IMPROVING,
    )
    table = (
        pd.DataFrame(
            {
                "intervals": intervals,
                "trend": trend,
                "laplace_u": u,
                "p": p,
                "crow_amsaa_beta": growth.beta,
                "mtbf_now_hours": growth.mtbf,
            }
        )
        .reindex(fleet.assets["unit"])
        .reset_index(drop=True)
    )
    table = table.fillna({"intervals": 0, "trend": "too few to test"}).astype({"intervals": int})
    return pd.concat([fleet.assets["asset"], table], axis=1)
