"""From a work-order log to each asset's outages, times to failure and times to repair."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlrel.arrays import Floats
from xlrel.errors import XlrelError
from xlrel.life.fitting import FAMILY_CHOICES, METHODS, Samples
from xlrel.maintenance.intervals import find_outages
from xlrel.studies.screening import Orders, screen
from xlrel.studies.study import Settings
from xlrel.studies.wording import listed
from xlrel.tables.schema import Field, Issue
from xlrel.tables.table import Table

FIT_SETTINGS = (
    Field(
        "method",
        "choice",
        "mle is maximum likelihood. rrx and rry are rank regression on X and Y, with exact or Benard's median ranks.",
        default="mle",
        choices=tuple(METHODS),
    ),
    Field(
        "family",
        "choice",
        "The life model to fit. auto takes the simplest that the data support.",
        default="auto",
        choices=tuple(FAMILY_CHOICES),
    ),
)

_LONG_RECORD, _SILENCE = 50, 5
_HOUR = np.timedelta64(3600, "s")
_MIDNIGHT = np.datetime64("2000-01-01", "s")


@dataclass(frozen=True)
class History:
    """A *unit* is an asset, or one of its components or failure modes where the log is grouped so. Times are in hours.

    ``units``: asset (the unit's own name), tag, part, name, failures, last_finish, suspension_hours (NaN if there is
    none), silent (it seems to have left service) and usage (hours of life in a calendar hour).
    ``outages``, by unit and time: unit (a row of ``units``), asset,
    no, start, finish, failed, ttr_hours, ttf_hours, cost, orders and row (its first order's).
    ``orders`` is the rows of the log that were used, each with its ``outage``.
    """

    units: pd.DataFrame
    outages: pd.DataFrame
    orders: pd.DataFrame
    end: pd.Timestamp
    running: bool
    issues: list[Issue]
    warnings: list[str]

    def life_samples(self, sample_of_unit: "np.typing.NDArray[np.int64] | None" = None) -> Samples:
        """Times to failure and suspensions: a sample for each unit, or as units are pooled (-1 leaves one out)."""
        time = np.concatenate([self.outages["ttf_hours"], self.units["suspension_hours"]])
        failed = np.concatenate([self.outages["failed"], np.zeros(len(self.units), dtype=bool)])
        sample = np.concatenate([self.outages["unit"], np.arange(len(self.units))])
        count = len(self.units)
        if sample_of_unit is not None:
            sample, count = sample_of_unit[sample], int(sample_of_unit.max(initial=-1)) + 1
        known = (time > 0) & (sample >= 0)
        return Samples.of(time[known], failed[known], sample[known], count)

    def repair_samples(self) -> Samples:
        """Times to repair after a failure: a sample for each unit."""
        repairs = self.outages[self.outages["failed"] & (self.outages["ttr_hours"] > 0)]
        return Samples.of(
            repairs["ttr_hours"].to_numpy(),
            np.ones(len(repairs), dtype=bool),
            repairs["unit"].to_numpy(),
            len(self.units),
        )


def tag_order(tag: str) -> tuple[list[object], str]:
    """A sort key that puts P-2 before P-10."""
    pieces = re.split(r"(\d{1,18})", tag.casefold(), flags=re.ASCII)
    return [int(piece) if number % 2 else piece for number, piece in enumerate(pieces)], tag


def read_history(table: Table, settings: Settings, retired: "pd.Series[pd.Timestamp] | None" = None) -> History:
    """``retired`` gives, by tag in lower case, the date at which an asset's observation stopped early."""
    orders = screen(table, settings)
    units = _number_units(orders, settings["group_by"])
    outages = _find_outages(orders, units, settings["same_day"])
    end = _end_of_log(orders, settings)
    last = outages.groupby("unit").tail(1).set_index("unit").reindex(units.index)
    units["failures"] = np.bincount(outages["unit"], outages["failed"], len(units)).astype(np.int64)
    units["last_finish"] = last["back"]
    until = pd.Series(end, index=units.index)
    if retired is not None and len(retired):
        until = pd.Series(retired.reindex(units["tag"].str.casefold()).to_numpy(), index=units.index).fillna(end)
    # An asset whose last order is still open is down, not surviving. In a log with no finishes at all, none is open.
    still_down = last["finish"].isna() & (
        last["back"].notna()
        & outages["finish"].notna().groupby(outages["unit"]).any().reindex(units.index, fill_value=False)
    )
    units["suspension_hours"] = ((until - last["back"]) / _HOUR).mask(still_down)
    units["usage"] = 1.0
    running = _uses_meter(orders, settings["clock"])
    if running:
        _use_meter(orders, table, units, outages)
    units["suspension_hours"] = units["suspension_hours"].where(
        (units["suspension_hours"] > 0) & (settings["open_interval"] == "suspend")
    )
    _drop_silences(orders, units, outages)
    return History(units, outages.drop(columns="back"), orders.frame, end, running, orders.issues, orders.warnings)


def _number_units(orders: Orders, group_by: str) -> pd.DataFrame:
    frame = orders.frame
    part = frame[group_by] if group_by != "asset" else pd.Series("", index=frame.index)
    label = frame["asset"] if group_by == "asset" else frame["asset"] + " / " + part
    labels = sorted(label.unique(), key=tag_order)
    orders.frame = frame = frame.assign(unit=pd.Index(labels, dtype=object).get_indexer(label), part=part)
    firsts = frame.drop_duplicates("unit").sort_values("unit")
    # Descriptions that never vary within an asset are its name. Where names vary, most of the orders must agree.
    texts = frame.groupby("asset")["text"]
    names = frame["name"].where(frame["name"] != "", frame["text"] if (texts.nunique() == 1).all() else "")
    named = frame.assign(name=names)[names != ""].groupby(["unit", "name"]).size().rename("orders").reset_index()
    agreed = named[named["orders"] * 2 > named.groupby("unit")["orders"].transform("sum")].set_index("unit")["name"]
    columns = {"asset": labels, "tag": firsts["asset"].tolist(), "part": firsts["part"].tolist()}
    return pd.DataFrame({**columns, "name": agreed.reindex(range(len(labels)), fill_value="").tolist()}, dtype=object)


def _hours(moments: "pd.Series[pd.Timestamp]") -> Floats:
    return np.asarray((moments.to_numpy().astype("datetime64[s]") - _MIDNIGHT) / _HOUR, dtype=float)


def _moments(hours: Floats) -> "np.typing.NDArray[np.datetime64]":
    return _MIDNIGHT + np.round(hours * 3600).astype("timedelta64[s]")


def _find_outages(orders: Orders, units: pd.DataFrame, same_day: str) -> pd.DataFrame:
    frame = orders.frame
    found = find_outages(
        frame["unit"].to_numpy(dtype=np.int64), _hours(frame["start"]), _hours(frame["finish"]), same_day
    )
    orders.frame = frame = frame.assign(outage=found.of_order)
    merged = frame.groupby("outage")
    logged = merged["downtime_hours"].max().to_numpy(dtype=float)
    outages = pd.DataFrame(
        {
            "unit": found.asset,
            "asset": units["asset"].to_numpy()[found.asset],
            "start": _moments(found.start),
            "back": _moments(found.finish),
            "failed": merged["failed"].any().to_numpy(dtype=bool),
            "ttr_hours": np.where(logged > 0, logged, found.ttr),
            "ttf_hours": found.ttf,
            "cost": merged["cost"].sum(min_count=1).to_numpy(dtype=float),
            "orders": merged.size().to_numpy(),
            "row": merged["row"].min().to_numpy(),
        }
    )
    outages["finish"] = outages["back"].where(~np.isnan(found.ttr))
    outages["no"] = outages.groupby("unit").cumcount() + 1
    first_row = outages["row"].to_numpy()
    joined = frame[frame["row"].to_numpy() != first_row[found.of_order]]
    orders.report(
        joined, "changed", lambda o: f"It overlaps or shares a day with row {first_row[o.outage]}: they are one outage."
    )
    same_day_start = (outages["no"] > 1) & (outages["start"].dt.normalize() == outages["back"].shift().dt.normalize())
    why = (
        "It starts on the day that the last order finished, and counts as a new failure. "
        "The setting same_day = merge joins them."
    )
    orders.report(outages[same_day_start], "note", lambda _: why)
    return outages


def _end_of_log(orders: Orders, settings: Settings) -> pd.Timestamp:
    if settings["end_date"] is not None:
        return pd.Timestamp(settings["end_date"])
    latest = orders.frame[["start", "finish"]].max(axis=1).sort_values()
    if len(latest) >= 5:
        first, before, last = latest.iloc[[0, -2, -1]]
        # One mistyped year would lengthen every asset's suspension.
        if (last - before).days > max(730, (before - first).days / 2):
            orders.warnings.append(
                f"Row {orders.frame['row'][latest.index[-1]]} of {orders.sheet} ends the log on "
                f"{last:%Y-%m-%d}, long after "
                f"any other ({before:%Y-%m-%d}), and every asset is taken to have run until then. "
                "Check it, or set end_date."
            )
    return pd.Timestamp(latest.max())


def _drop_silences(orders: Orders, units: pd.DataFrame, outages: pd.DataFrame) -> None:
    """After a long record of failures, years with none mean that the asset is gone, not that it was cured."""
    gaps = outages.groupby("unit")["ttf_hours"].agg(["count", "max"])
    silent = (gaps["count"] >= _LONG_RECORD) & (units["suspension_hours"] > _SILENCE * gaps["max"])
    if silent.any():
        units["suspension_hours"] = units["suspension_hours"].mask(silent)
        orders.warnings.append(
            f"Taken to have left service at the last order, since the silence after it is over {_SILENCE} "
            "times the longest "
            f"of {_LONG_RECORD} or more earlier intervals: {listed(units['asset'][silent])}."
        )
    units["silent"] = silent


def _uses_meter(orders: Orders, clock: str) -> bool:
    read = orders.frame["running_hours"].notna()
    if clock == "running_hours" and len(read) and not read.any():
        raise XlrelError(
            f"clock is running_hours, but {orders.sheet} has no such readings. Add them, or set clock to calendar."
        )
    running = bool(read.any()) and (clock == "running_hours" or (clock == "auto" and bool(read.mean() >= 0.8)))
    if running:
        orders.warnings.append(
            "Life is in running hours, from the meter readings. "
            "Due dates assume that each asset runs as much as it has."
        )
    elif read.any() and clock == "auto":
        orders.warnings.append("Too few orders have running hours, so life is in calendar hours (setting clock).")
    return running


def _use_meter(orders: Orders, table: Table, units: pd.DataFrame, outages: pd.DataFrame) -> None:
    """Put running hours in place of calendar hours."""
    readings = orders.frame.groupby("outage")["running_hours"]
    down, up = (pd.Series(reading.to_numpy(dtype=float)) for reading in (readings.min(), readings.max()))
    run = (down - up.shift()).where(outages["no"] > 1)
    if (run < 0).sum() > max(2, run.count() / 4):
        raise XlrelError(
            f"{orders.sheet}: the running hours often go down from one order to the next. "
            "They must be the readings of a "
            "meter that only counts up. Correct them, or set clock to calendar."
        )
    # A day's grace each side, for logs with dates only.
    usable = (run > 0) & (
        run <= outages["ttf_hours"] + outages["ttr_hours"].fillna(0) + outages["ttr_hours"].shift().fillna(0) + 48
    )
    why = (
        "The running hours since the last order are missing, not above zero, or more than the calendar allows, "
        "so that interval is not fitted."
    )
    orders.report(outages[(outages["no"] > 1) & ~usable], "changed", lambda _: why)
    spans = pd.DataFrame({"run": run, "calendar": outages["ttf_hours"]})[usable].groupby(outages["unit"]).sum()
    units["usage"] = (spans["run"] / spans["calendar"]).reindex(units.index).clip(upper=1)
    outages["ttf_hours"] = run.where(usable)
    # Any later order, preventive ones too, shows how far the meter has gone since the last repair.
    log = table.frame[table.frame["running_hours"].notna()].sort_values(["start", "running_hours"])
    newest = (
        log.groupby(log["asset"].str.casefold())[["start", "running_hours"]].last().reindex(units["tag"].str.casefold())
    )
    since = newest["running_hours"].to_numpy(dtype=float) - up.groupby(outages["unit"]).nth(-1).to_numpy()
    possible = since <= np.fmin(_hours(newest["start"]) - _hours(units["last_finish"]), units["suspension_hours"]) + 48
    units["suspension_hours"] = np.where(possible & units["suspension_hours"].notna(), since, np.nan)
