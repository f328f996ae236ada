"""The fitted models, and how the candidate families rank, as tables."""

import numpy as np
import pandas as pd

from xlrel.life.families import Family
from xlrel.life.fitting import rank, wear_out
from xlrel.life.fitting.ranking import RANKING_STATISTICS
from xlrel.studies.rcm.fleet import Fleet, Models
from xlrel.studies.study import Settings


def _model_columns(kind: Models, settings: Settings) -> dict[str, object]:
    named = [model.parameters if isinstance(model, Family) else {} for model in kind.models]
    bounds = kind.fits.parameters(settings["confidence"])
    lower, upper = kind.of_fits(bounds.lower), kind.of_fits(bounds.upper)
    columns: dict[str, object] = {"model": kind.texts}
    shown = [[(name, value) for name, value in each.items() if name != "gamma" or value] for each in named]
    columns["parameters"] = [", ".join(name for name, _ in each) for each in shown]
    for place in range(3):
        columns[f"p{place + 1}"] = [each[place][1] if place < len(each) else np.nan for each in shown]
        columns[f"p{place + 1}_lower"], columns[f"p{place + 1}_upper"] = lower[:, place], upper[:, place]
    columns["mean_hours"] = [model.mean() if model else np.nan for model in kind.models]
    return columns | {name: kind.of_fits(getattr(kind.fits, name)) for name in ("loglik", "ad", "ks")}


def fits_table(fleet: Fleet, settings: Settings) -> pd.DataFrame:
    life, wear = fleet.life, wear_out(fleet.life.samples)
    return pd.DataFrame(
        {
            "asset": fleet.assets["asset"],
            "pool": fleet.assets["pool"],
            "intervals": life.counts,
            "suspensions": np.append(life.samples.size, 0)[life.sample] - life.counts,
            **_model_columns(life, settings),
            "weibull_beta": life.of_fits(wear.beta),
            "wear_out_p": life.of_fits(wear.p),
            "note": life.notes,
        }
    )


def repair_fits_table(fleet: Fleet, totals: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    repair = fleet.repair
    notes = [
        note if model or count else "No repair times are known."
        for note, model, count in zip(repair.notes, repair.models, repair.counts, strict=True)
    ]
    return pd.DataFrame(
        {
            "asset": fleet.assets["asset"],
            "repairs": repair.counts,
            "mttr_hours": totals["mttr_hours"],
            **_model_columns(repair, settings),
            "note": notes,
        }
    )


def rankings_table(fleet: Fleet, settings: Settings) -> pd.DataFrame:
    """For each asset, the families that could be fitted, best first: for failures, and then for repairs."""
    parts = [
        _ranking(fleet, kind, name, settings) for kind, name in ((fleet.life, "failure"), (fleet.repair, "repair"))
    ]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def _ranking(fleet: Fleet, kind: Models, time_to: str, settings: Settings) -> pd.DataFrame:
    ranking = rank(kind.samples, settings["method"])
    assets = np.flatnonzero(kind.counts >= 2)
    line, place = np.nonzero(ranking.ok[kind.sample[assets]])
    asset = assets[line]
    at = (kind.sample[asset], place)
    used = kind.fitted[asset] & (np.array(kind.fits.families, dtype=object)[at[0]] == ranking.families[at])
    return pd.DataFrame(
        {
            "asset": fleet.assets["asset"].to_numpy()[asset],
            "time_to": time_to,
            "rank": place + 1,
            "family": ranking.families[at],
            "used": np.where(used, "used", ""),
            "model": ranking.texts[at],
            **{name: getattr(ranking, name)[at] for name in RANKING_STATISTICS},
        },
        index=asset,
    )
