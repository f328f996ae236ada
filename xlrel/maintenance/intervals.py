"""From work orders to outages, and to the times to failure and to repair, for many assets at once."""

from dataclasses import dataclass

import numpy as np

from xlrel.arrays import Bools, Floats, Ints
from xlrel.errors import XlrelError

SAME_DAY_RULES = ("auto", "merge", "separate")
_DAY = 24.0


@dataclass(frozen=True)
class Outages:
    """One entry for each outage, by asset and then by time, in hours. NaN is unknown."""

    asset: Ints
    start: Floats
    finish: Floats
    """When the asset was back in service: the latest start or finish among the outage's orders."""
    ttr: Floats
    """finish - start; NaN if none of the outage's orders has a finish."""
    ttf: Floats
    """start - the previous finish; NaN for an asset's first outage."""
    of_order: Ints
    """For each order, as given, the outage that it went to."""


def find_outages(asset: Ints, start: Floats, finish: Floats, same_day: str = "auto") -> Outages:
    """Sort the orders, and merge those that overlap into outages.

    Times are hours from any midnight; a missing ``finish`` is NaN. With ``same_day="merge"``, orders that share a
    calendar day are one outage too. With ``"separate"`` they are not, and where an asset has dates only, an order that
    starts on the day the last one finished and ends on a later day is a new failure. ``"auto"`` is ``"separate"`` for
    an asset with dates only, and ``"merge"`` for one with times of day. With dates only, a time within one day counts
    as 24 hours. A time to failure is never zero.

    >>> outages = find_outages(np.zeros(3, int), np.array([240.0, 0, 24]), np.array([240.0, 48, 72]))
    >>> outages.ttr.tolist(), outages.ttf.tolist(), outages.of_order.tolist()
    ([72.0, 24.0], [nan, 168.0], [1, 0, 0])
    """
    if not np.isfinite(start).all() or (finish < start).any():
        raise XlrelError("an order has no start, or finishes before it starts. Mend its dates.")
    end = np.fmax(start, finish)
    order = np.lexsort((end, start, asset))
    asset, start, end, closed = asset[order], start[order], end[order], ~np.isnan(finish[order])

    latest = _running_maximum(asset, end)
    previous = np.roll(latest, 1)
    has_clock = (np.bincount(asset, _off_midnight(start, end)) > 0)[asset]
    later_day = start // _DAY > previous // _DAY
    follows_on = ~has_clock & (start == previous) & (end > previous)
    apart = {"auto": later_day | follows_on, "merge": later_day, "separate": (start > previous) | follows_on}
    opens = _differs_from_previous(asset) | apart[same_day]
    outage = np.cumsum(opens) - 1
    of_order = np.empty_like(outage)
    of_order[order] = outage

    asset, start, end = asset[opens], start[opens], latest[np.roll(opens, -1)]
    ttr = np.where(np.bincount(outage, closed) > 0, _hours(start, end), np.nan)
    ttf = np.where(_differs_from_previous(asset), np.nan, _hours(np.roll(end, 1), start))
    return Outages(asset, start, end, ttr, ttf, of_order)


def _off_midnight(earlier: Floats, later: Floats) -> Bools:
    return np.asarray((earlier % _DAY != 0) | (later % _DAY != 0))


def _hours(earlier: Floats, later: Floats) -> Floats:
    return np.maximum(later - earlier, np.where(_off_midnight(earlier, later), 0.0, _DAY))


def _differs_from_previous(asset: Ints) -> Bools:
    return np.asarray(np.diff(asset, prepend=-1) != 0)


def _running_maximum(asset: Ints, values: Floats) -> Floats:
    # Ranks are whole numbers, so lifting each asset above the last loses no precision.
    levels, rank = np.unique(values, return_inverse=True)
    lift = asset.astype(np.int64) * levels.size
    return np.asarray(levels[np.maximum.accumulate(lift + rank) - lift])
