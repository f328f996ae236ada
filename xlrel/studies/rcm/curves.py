"""Each asset's curves, and the points of its probability plot."""

import numpy as np
import pandas as pd

from xlrel.arrays import Floats
from xlrel.life.fitting import plotting_positions
from xlrel.maintenance.availability import point_availability
from xlrel.maintenance.renewal import pm_reliability
from xlrel.studies.rcm.fleet import Fleet
from xlrel.studies.study import Settings

CURVE_POINTS = 26
PLOT_POINTS = 60
_ROUND_STEPS = np.array([1, 2, 2.5, 5, 10])


def _grids(span: Floats) -> Floats:
    """A row of times from zero for each span, in round steps that reach at least that far."""
    step = span / (CURVE_POINTS - 1)
    power = 10.0 ** np.floor(np.log10(step))
    rounded = power * _ROUND_STEPS[np.searchsorted(_ROUND_STEPS, np.fmin(step / power, 10))]
    return np.asarray(rounded[:, None] * np.arange(CURVE_POINTS))


@np.errstate(all="ignore")
def curves_table(fleet: Fleet, schedule: pd.DataFrame, totals: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    life, interval = fleet.life, schedule["interval_hours"].to_numpy()
    repairs = fleet.repair.models
    given = ~fleet.repair.fitted & np.array([model is not None for model in repairs])
    mttr = np.where(given, [model.mean() if model else np.nan for model in repairs], totals["mttr_hours"])
    mttr = np.where((mttr > 0) & np.isfinite(mttr), mttr, np.nan)
    # Assets that share a fit share an interval, and so a grid.
    t, repair_t = _grids(3 * interval), _grids(3 * mttr)
    sample_t = np.ones((life.samples.count, CURVE_POINTS))
    sample_t[life.sample[life.fitted]] = t[life.fitted]
    bounds = life.fits.reliability(np.nan_to_num(sample_t), settings["confidence"])
    hazard, r, maintained, maintainability, repaired = np.full((5, *t.shape), np.nan)
    shown = np.flatnonzero(interval > 0)
    for asset in shown:
        model, repair = life.models[asset], repairs[asset]
        assert model
        hazard[asset], r[asset] = model.hazard(t[asset]), model.reliability(t[asset])
        maintained[asset] = pm_reliability(t[asset], model, interval[asset])
        if repair and mttr[asset] > 0:
            maintainability[asset], repaired[asset] = repair.failure_prob(np.stack([t[asset], repair_t[asset]]))
    columns = {
        "t_hours": t,
        "hazard": np.where(np.isfinite(hazard), hazard, np.nan),
        "reliability": r,
        "reliability_lower": life.of_fits(bounds.lower),
        "reliability_upper": life.of_fits(bounds.upper),
        "availability": np.where(np.isnan(mttr[:, None]), np.nan, point_availability(t, hazard, mttr[:, None])),
        "maintainability": maintainability,
        "rm": maintained,
        "repair_hours": repair_t,
        "repaired": repaired,
    }
    assets = fleet.assets["asset"].to_numpy()[shown].repeat(CURVE_POINTS)
    return pd.DataFrame({"asset": assets, **{name: values[shown].ravel() for name, values in columns.items()}})


def probability_plot_table(fleet: Fleet, settings: Settings) -> pd.DataFrame:
    """Median ranks beside the model. A long history is thinned evenly, keeping its ends."""
    life = fleet.life
    failures = life.samples.failed_rows
    ranks = plotting_positions(life.samples, benard=settings["method"].endswith("benard"))
    counts = life.counts
    shown = np.minimum(counts, PLOT_POINTS)
    asset = np.arange(len(counts)).repeat(shown)
    starts = np.cumsum(shown) - shown
    point = np.arange(asset.size) - starts[asset]
    rows = failures.first_row[life.sample[asset]] + point * (counts[asset] - 1) // np.maximum(shown[asset] - 1, 1)
    hours, log_r = failures.time[rows], np.full(asset.size, np.nan)
    for model, start, count in zip(life.models, starts, shown, strict=True):
        if model and count:
            log_r[start : start + count] = model.log_reliability(hours[start : start + count])
    return pd.DataFrame(
        {
            "asset": fleet.assets["asset"].to_numpy()[asset],
            "ttf_hours": hours,
            "median_rank": ranks[rows],
            "model_failure_prob": 0.0 - np.expm1(log_r),
            "observed_cumulative_hazard": -np.log1p(-ranks[rows]),
            "model_cumulative_hazard": 0.0 - log_r,
        }
    )
