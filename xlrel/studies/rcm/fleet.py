"""The assets of the study: the log's and the asset list's together, each with its models."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlrel.arrays import Bools, Floats, Ints
from xlrel.errors import XlrelError, quoted, suggestion
from xlrel.life.fitting import Fits, Samples, fit
from xlrel.life.model import LifeModel
from xlrel.models import given_model
from xlrel.studies.study import Settings
from xlrel.studies.work_orders import History, as_hours, tag_order
from xlrel.tables.schema import Issue
from xlrel.tables.table import Table

# What an asset's line in the list also says of each of its components or failure modes.
_INHERITED = ("name", "family", "repair_family", "pool", "retired", "last_renewed")


@dataclass(frozen=True)
class Models:
    """One kind of time, to failure or to repair. Each array has an entry for each asset."""

    samples: Samples
    fits: Fits
    # The asset's place among the samples, and whether its model is the fit rather than a given one, or none.
    sample: Ints
    fitted: Bools
    models: list[LifeModel | None]
    # Why there is no model, or a caution about the fit.
    notes: list[str]

    @property
    def counts(self) -> Ints:
        """The times that are not suspensions."""
        return np.append(self.samples.failures, 0)[self.sample]

    @property
    def texts(self) -> list[str]:
        return [model.text if model else "" for model in self.models]

    def of_fits(self, values: Floats) -> Floats:
        """From a value, or a row of them, for each sample to one for each asset; NaN where its model is not the fit."""
        result = np.full((len(self.sample), *values.shape[1:]), np.nan)
        result[self.fitted] = values[self.sample[self.fitted]]
        return result


@dataclass(frozen=True)
class Fleet:
    """``assets`` has the columns of ``History.units`` and of the asset list, and ``unit`` (-1 if not in the log)."""

    assets: pd.DataFrame
    life: Models
    repair: Models
    issues: list[Issue]


def retirements(listed: Table) -> "pd.Series[pd.Timestamp]":
    frame = listed.frame[listed.frame["retired"].notna()]
    dates = frame["retired"].set_axis(frame["asset"].str.casefold())
    return dates[~dates.index.duplicated()]


def read_fleet(history: History, listed: Table, settings: Settings) -> Fleet:
    assets, issues = _join(history.units, listed)
    if not len(assets) or pd.isna(history.end):
        left_out = next(
            (f" Row {issue.row}: {issue.message}" for issue in history.issues if issue.action == "left out"), ""
        )
        raise XlrelError(f"No work order counts as a failure.{left_out}")
    issues += _odd_dates(assets, history.end, listed.spec.sheet)
    # A retirement that is only planned changes nothing yet.
    assets["retired"] = assets["retired"].where(assets["retired"] <= history.end)
    unit = assets["unit"].to_numpy()
    if settings["pool_all"]:
        assets["pool"] = "all"
    pooled = assets["pool"] != ""
    keys = ("pool " + assets["pool"].str.casefold() + "\n" + assets["part"].str.casefold()).where(
        pooled, "one " + assets["asset"]
    )
    sample = pd.factorize(keys)[0].astype(np.int64)
    # A pooled asset with no orders shares the fit of the rest.
    sample = pd.Index(np.unique(sample[unit >= 0])).get_indexer(pd.Index(sample)).astype(np.int64)
    sample_of_unit = np.empty(len(history.units), dtype=np.int64)
    sample_of_unit[unit[unit >= 0]] = sample[unit >= 0]

    samples = history.life_samples(sample_of_unit, (_survived(assets, history, settings), np.tile(sample, 2)))
    life = _models(
        samples,
        sample,
        _families(assets, "family", sample, samples.count, settings),
        _given(assets, "model", listed),
        settings,
    )
    samples = history.repair_samples()
    families = _families(assets, "repair_family", unit, samples.count, settings)
    # Repairs that all took a day are no evidence of a shape, but their mean is still worth a model.
    families = [
        str("exponential" if name == "auto" and tied else name)
        for name, tied in zip(families, samples.distinct_failures == 1, strict=True)
    ]
    repair = _models(samples, unit, families, _given(assets, "repair_model", listed), {**settings, "min_intervals": 1})
    return Fleet(assets, life, repair, issues)


def _odd_dates(assets: pd.DataFrame, end: pd.Timestamp, sheet: str) -> list[Issue]:
    early = assets["retired"] < assets["last_finish"].dt.normalize()
    late = assets["last_renewed"] > end + pd.Timedelta(days=366)
    return [
        *_notes(sheet, assets["row"][early].dropna(), "It has orders after its Retired date. Check the date."),
        *_notes(sheet, assets["row"][late].dropna(), "Last renewed is over a year after the log ends. Check the date."),
    ]


def _notes(sheet: str, rows: Iterable[float], message: str) -> list[Issue]:
    return [Issue(sheet, int(row), "note", message) for row in rows]


def _survived(assets: pd.DataFrame, history: History, settings: Settings) -> Floats:
    """Two suspensions for each asset: from its last repair, and from its Last renewed date if that came after."""
    since_repair = assets["suspension_hours"].to_numpy(dtype=float)
    since_renewal = as_hours(assets["retired"].fillna(history.end)) - as_hours(assets["last_renewed"])
    counts = (since_renewal > 0) & ((since_renewal < since_repair) | (assets["unit"] < 0))
    since_renewal = np.where(
        counts & (settings["open_interval"] == "suspend") & (not history.running), since_renewal, 0.0
    )
    return np.concatenate([since_repair - since_renewal, since_renewal])


def _join(units: pd.DataFrame, listed: Table) -> tuple[pd.DataFrame, list[Issue]]:
    sheet, given = listed.spec.sheet, listed.frame.set_index(listed.frame["asset"].str.casefold())
    if given.index.has_duplicates:
        again = given[given.index.duplicated()].iloc[0]
        raise XlrelError(f"{sheet}, row {again['row']}: {quoted(again['asset'])} is listed twice. Keep one row for it.")
    extra = given[~given.index.isin([*units["asset"].str.casefold(), *units["tag"].str.casefold()])]
    unlogged = pd.DataFrame(
        {
            "asset": extra["asset"],
            "tag": extra["asset"],
            "part": "",
            "name": "",
            "failures": 0,
            "usage": 1.0,
            "silent": False,
            "unit": -1,
        }
    )
    logged = units.assign(unit=range(len(units)))
    assets = pd.concat([logged, unlogged], ignore_index=True) if len(unlogged) else logged
    assets = assets.iloc[
        sorted(range(len(assets)), key=[tag_order(name) for name in assets["asset"]].__getitem__)
    ].reset_index(drop=True)
    own, whole = (given.reindex(assets[key].str.casefold()).reset_index(drop=True) for key in ("asset", "tag"))
    for field in listed.spec.fields[1:]:
        is_text = field.kind in ("text", "choice")
        values = own[field.key].mask(own[field.key] == "") if is_text else own[field.key]
        if field.key in _INHERITED:
            values = values.where(values.notna(), whole[field.key])
        assets[field.key if field.key != "name" else "listed_name"] = (
            values.fillna("").astype(object) if is_text else values
        )
    assets["name"] = assets["listed_name"].where(assets["listed_name"] != "", assets["name"])
    assets["row"] = own["row"].fillna(whole["row"])
    return assets, _unused_entries(units, given, extra, sheet)


def _unused_entries(units: pd.DataFrame, given: pd.DataFrame, extra: pd.DataFrame, sheet: str) -> list[Issue]:
    """What the asset list says to no effect. ``extra`` is the part of ``given`` that the log does not have."""
    issues = []
    tags = units["tag"].unique() if len(extra) <= 20 else []
    for tag, row in extra.loc[(extra["model"] == "") & (extra["pool"] == ""), ["asset", "row"]].to_numpy():
        remedy = f" {suggestion(tag, tags)}" if len(tags) else ""
        issues += _notes(sheet, [row], f"{quoted(tag)} has no failures in the log, and no model.{remedy}")
    one_cost = given["planned_cost"].isna() != given["failure_cost"].isna()
    issues += _notes(sheet, given.loc[one_cost, "row"], "A cost-optimal interval needs both costs.")
    grouped = given.index.isin(units["tag"].str.casefold()) & ~given.index.isin(units["asset"].str.casefold())
    unused = grouped & ((given["model"] != "") | (given["repair_model"] != "") | given["planned_cost"].notna())
    why = "The log is grouped, so a model or cost for the whole asset is not used. List each part as 'tag / part'."
    return issues + _notes(sheet, given.loc[unused, "row"], why)


def _families(assets: pd.DataFrame, column: str, sample: Ints, count: int, settings: Settings) -> list[str]:
    pinned: dict[int, str] = {}
    for place, family, asset in zip(sample, assets[column], assets["asset"], strict=True):
        if family and place >= 0 and pinned.setdefault(place, family) != family:
            raise XlrelError(
                f"Assets: {quoted(asset)} has the {column} {family}, but its pool has {pinned[place]}. Give them one."
            )
    return [pinned.get(place, str(settings[column])) for place in range(count)]


def _given(assets: pd.DataFrame, column: str, listed: Table) -> list[LifeModel | None]:
    cells = zip(assets[column], assets["row"], strict=True)
    return [given_model(text, f"{listed.spec.sheet}, row {row:.0f}, {column}") for text, row in cells]


def _models(
    samples: Samples, sample: Ints, families: list[str], given: list[LifeModel | None], settings: Settings
) -> Models:
    fits = fit(samples, families[0] if len(set(families)) == 1 else families, settings["method"])
    models, notes, fitted = list(given), [""] * len(given), np.zeros(len(given), dtype=bool)
    least = settings["min_intervals"]
    for asset, place in enumerate(sample):
        count = samples.failures[place] if place >= 0 else 0
        if given[asset]:
            notes[asset] = "Given in the asset list, not fitted."
        elif count < least:
            notes[asset] = (
                f"Too little history: {count} of the {least} times that a fit needs. "
                "Give a handbook model, or pool it with like assets."
            )
        else:
            models[asset], notes[asset], fitted[asset] = fits.models[place], fits.notes[place], fits.ok[place]
    return Models(samples, fits, sample, fitted, models, notes)
