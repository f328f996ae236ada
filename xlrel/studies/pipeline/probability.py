"""The probability of failure at each location: by integration and Monte Carlo, and year by year."""

import math
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from xlrel import limits
from xlrel.errors import XlrelError, blaming, quoted
from xlrel.integrity.wall_loss import Thickness, WallLoss, binomial_bounds, thickness_above
from xlrel.life.families import Normal
from xlrel.models import parse_model
from xlrel.studies.pipeline.report import Report
from xlrel.studies.pipeline.surveys import POOR_FIT
from xlrel.studies.study import Settings

_MOST_TRIALS_IN_ALL = 10 * limits.TRIALS
# The two methods are held to differ only beyond these odds, so that a thousand locations raise no false alarm.
_AGREEMENT = 1 - 1e-6

_LOCATION_COLUMNS = (
    *("probability", "burst_probability", "limit_age"),
    *("trials", "failures", "monte_carlo", "lower", "upper"),
)
_TRIAL_COLUMNS = ("trial", "initial", "current", "years_in_service", "rate", "allowable_loss", "horizon", "g")
_CONVERGENCE_COLUMNS = ("trials", "failures", "monte_carlo", "lower", "upper", "probability")
_CURVE_COLUMNS = ("age", "year", "probability", "in_year", "burst_probability", "limit")

_Columns = dict[str, Any]


@dataclass(frozen=True)
class Probabilities:
    """``locations`` is indexed by name, and is NaN where there is no probability."""

    locations: pd.DataFrame
    trials: pd.DataFrame
    convergence: pd.DataFrame
    curves: pd.DataFrame
    fits: pd.DataFrame


def probabilities(line: pd.DataFrame, fits: pd.DataFrame, settings: Settings, report: Report) -> Probabilities:
    """``line`` has each location's pipe, last survey and burst depth."""
    if settings["trials"] * len(line) > _MOST_TRIALS_IN_ALL:
        raise XlrelError(
            f"{settings['trials']:,} trials at each of {len(line):,} locations are over {_MOST_TRIALS_IN_ALL:,} in "
            "all. Ask for fewer trials: the probability is integrated, and does not depend on them."
        )
    latest = fits["survey"] == fits["location"].map(line["survey"])
    used = {fitted["location"]: fitted for fitted in fits[latest & fits["used"]].to_dict("records")}
    losses: dict[str, WallLoss] = {}
    found: dict[str, tuple[_Columns, ...]] = {}
    for name, pipe in zip(line.index, line.to_dict("records"), strict=True):
        if missing := _missing(pipe):
            report.warn([name], f"There is no probability: {missing}")
            continue
        initial = _initial(name, pipe, report)
        current = _current(name, pipe, used.get(name), settings, report)
        losses[name] = WallLoss(initial, current, pipe["years_in_service"])
        found[name] = _assess(name, losses[name], pipe, settings, report)

    def table(position: int, columns: tuple[str, ...]) -> pd.DataFrame:
        return _stacked({name: tables[position] for name, tables in found.items()}, columns)

    locations = table(0, _LOCATION_COLUMNS).set_index("location").reindex(line.index)
    for key in ("initial", "current"):
        locations[f"{key}_model"] = [_text(getattr(losses[name], key)) if name in losses else "" for name in line.index]
    # What each rival model would give shows how much hangs on the choice.
    rivals = [
        _with_model(losses[name], text).probability(settings["horizon"], line["allowable_loss"][name])
        if is_latest and name in losses
        else np.nan
        for name, text, is_latest in zip(fits["location"], fits["model"], latest, strict=True)
    ]
    return Probabilities(
        locations,
        table(1, _TRIAL_COLUMNS),
        table(2, _CONVERGENCE_COLUMNS),
        table(3, _CURVE_COLUMNS),
        fits.assign(probability=np.array(rivals, dtype=float)),
    )


def _stacked(by_location: dict[str, _Columns], columns: tuple[str, ...]) -> pd.DataFrame:
    """One long table. A single value fills its column for that location."""
    parts = [np.broadcast_arrays(name, *(part[key] for key in columns)) for name, part in by_location.items()]
    keys = ("location", *columns)
    return pd.DataFrame(
        {key: np.concatenate([part[at] for part in parts] or [np.empty(0)]) for at, key in enumerate(keys)}
    )


def _with_model(loss: WallLoss, text: str) -> WallLoss:
    return WallLoss(loss.initial, parse_model(text), loss.years_in_service)


def _text(thickness: Thickness) -> str:
    return f"{thickness:.12g}" if isinstance(thickness, float) else thickness.text


def _missing(pipe: dict[Any, Any]) -> str:
    if math.isnan(pipe["nominal_wall"]):
        return "give the nominal wall, in Readings or Settings."
    if math.isnan(pipe["years_in_service"]):
        return "give the year in which the pipe was laid, as the setting laid."
    if pipe["years_in_service"] <= 0:
        return "the last survey is no later than the laying. Check both dates."
    return ""


def _given_model(name: str, key: str, pipe: dict[Any, Any], expected: float) -> Thickness:
    where = f"The {key.replace('_', ' ')} at {quoted(name)}"
    with blaming(where):
        model = parse_model(pipe[key])
    if not expected / 2 < (median := float(thickness_above(model, 0.5))) < expected * 2:
        raise XlrelError(f"{where} centres on {median:.4g}, not near {expected:.4g}. Give it in the results' unit.")
    return model


def _initial(name: str, pipe: dict[Any, Any], report: Report) -> Thickness:
    if pipe["initial_model"]:
        return _given_model(name, "initial_model", pipe, pipe["nominal_wall"])
    if math.isnan(pipe["initial_sd"]):
        report.warn([name], "The new wall is taken as exactly nominal, which narrows the scatter. Give an initial SD.")
        return float(pipe["nominal_wall"])
    return Normal(pipe["nominal_wall"], pipe["initial_sd"])


def _current(
    name: str, pipe: dict[Any, Any], fitted: dict[Any, Any] | None, settings: Settings, report: Report
) -> Thickness:
    if pipe["current_model"]:
        report.warn([name], "The probability is of the current model that was given, not of the readings.")
        return _given_model(name, "current_model", pipe, pipe["mean"])
    if fitted is None:
        report.warn([name], "The last survey has too few different readings to fit, so its least stands for the wall.")
        return float(pipe["least"])
    if settings["family"] not in ("auto", fitted["family"]):
        report.warn([name], f"{settings['family']} cannot be fitted to the last survey, so the best fit was used.")
    if fitted["ad"] > POOR_FIT:
        report.warn([name], "The distribution fits the last survey poorly. Look for a pit, or for spools that differ.")
    return parse_model(fitted["model"])


def _assess(
    name: str, loss: WallLoss, pipe: dict[Any, Any], settings: Settings, report: Report
) -> tuple[_Columns, ...]:
    """The location's own row, and its trials, convergence and curve."""
    horizon, allowable, burst_depth = settings["horizon"], pipe["allowable_loss"], pipe["burst_depth"]
    if thickness_above(loss.current, 0.5) >= thickness_above(loss.initial, 0.5):
        report.warn(
            [name], "The wall reads no thinner than new, which hides any corrosion. Give its true new thickness."
        )
    if horizon <= loss.years_in_service:
        report.warn(
            [name],
            "The horizon counts from new, and had passed by the last survey, so the probability is too low. "
            "Give a longer one.",
        )
    probability = float(loss.probability(horizon, allowable))

    # The name is in the seed, so that adding a location changes no other.
    run = loss.simulate(
        horizon, allowable, settings["trials"], [settings["seed"], zlib.crc32(name.casefold().encode())]
    )
    lower, upper = binomial_bounds(run.failures_so_far, run.checkpoints, settings["confidence"])
    least, most = binomial_bounds(run.failures, run.trials, _AGREEMENT)
    if not least <= probability <= most:
        report.warn(
            [name], "Monte Carlo and integration disagree. Check the thickness models before relying on either."
        )
    convergence = {
        "trials": run.checkpoints,
        "failures": run.failures_so_far,
        "monte_carlo": np.where(run.failures_so_far > 0, run.failures_so_far / run.checkpoints, np.nan),
        "lower": lower,
        "upper": upper,
    }
    rate = (run.initial - run.current) / loss.years_in_service
    values = (run.numbers, run.initial, run.current, loss.years_in_service, rate, allowable, horizon)
    trials = dict(zip(_TRIAL_COLUMNS, (*values, allowable - horizon * rate), strict=True))

    ages = np.arange(1, min(math.ceil(max(2 * horizon, loss.years_in_service + 10)), limits.STUDY_YEARS) + 1)
    by_age = loss.probability(ages, allowable)
    bursts = np.full(ages.size + 1, np.nan)
    if not math.isnan(burst_depth):
        bursts = loss.probability(np.append(ages, horizon), burst_depth) if burst_depth else np.ones(bursts.size)
    curve = {
        "age": ages,
        "year": pipe["laid"].year + ages,
        "probability": by_age,
        "in_year": np.maximum(np.diff(by_age, prepend=0), 0),
        "burst_probability": bursts[:-1],
        "limit": settings["probability_limit"],
    }
    fast_rate = loss.rate_exceeded_with(settings["probability_limit"])
    limit_age = np.fmin(allowable, burst_depth) / fast_rate if fast_rate > 0 else np.nan
    own: _Columns = {key: column[-1:] for key, column in convergence.items()}
    own |= {"probability": probability, "burst_probability": bursts[-1], "limit_age": limit_age}
    return own, trials, convergence | {"probability": probability}, curve
