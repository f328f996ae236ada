"""Which work orders count, and as what. Every order that is left out or changed gets an issue."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from xlrel.errors import XlrelError, quoted, suggestion
from xlrel.studies.study import Settings
from xlrel.tables.schema import Issue
from xlrel.tables.table import Table

_CORRECTIVE = re.compile(
    r"\b(z?pm0?1|cm|em|bd|bm|corr\w*|break ?down|emerg\w*|repair|failure|unplanned|unscheduled|korektif|"
    r"perbaikan|kerusakan|darurat)\b"
)
_PREVENTIVE = re.compile(
    r"\b(z?pm0?2|p?pm|pdm|cal|prev\w*|predict\w*|insp\w*|calib\w*|planned|scheduled|routine|overhaul|pencegahan|rutin)\b"
)
_CANCELLED = re.compile(
    r"\b(can|canc|cancell?ed|dlfl|dlt|deleted|ncmp|void|rejected|batal|dibatalkan)\b", re.IGNORECASE
)
# Systems write such a date to mean that there is none.
_EARLIEST, _LATEST = pd.Timestamp("1900-12-31"), pd.Timestamp("2200-01-01")


@dataclass
class Orders:
    """The log as it is screened. ``frame`` gains ``failed``: False for an order that renews without a failure."""

    sheet: str
    frame: pd.DataFrame
    issues: list[Issue] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def report(
        self, rows: pd.DataFrame, action: Literal["left out", "changed", "note"], why: Callable[[Any], str]
    ) -> None:
        self.issues += [Issue(self.sheet, int(order.row), action, why(order)) for order in rows.itertuples()]  # type: ignore[arg-type]

    def leave_out(self, bad: "pd.Series[bool]", why: Callable[[Any], str]) -> None:
        if bad.any():
            self.report(self.frame[bad], "left out", why)
            self.frame = self.frame[~bad]


def screen(table: Table, settings: Settings) -> Orders:
    orders = Orders(table.spec.sheet, table.frame.copy())
    statuses = [status for status in orders.frame["status"].unique() if _CANCELLED.search(status)]
    orders.leave_out(
        orders.frame["status"].isin(statuses), lambda o: f"The order is cancelled: its status is {quoted(o.status)}."
    )
    _classify(orders, settings)
    _check_dates(orders, settings["end_date"])
    if (part := settings["group_by"]) != "asset":
        if part not in table.columns and table.rows_read:
            raise XlrelError(
                f"group_by is {part}, but {orders.sheet} has no such column. Add it, or name it in the setting columns."
            )
        orders.leave_out(
            orders.frame[part] == "", lambda _: f"It names no {part.replace('_', ' ')}, and group_by needs one."
        )
        # Spellings that differ only in letter case are one part.
        orders.frame = orders.frame.assign(
            **{part: orders.frame[part].groupby(orders.frame[part].str.casefold()).transform("min")}
        )
    _drop_duplicates(orders)
    _complete_finishes(orders, has_column="finish" in table.columns)
    return orders


def _listed(setting: str, settings: Settings, types: list[str]) -> list[str]:
    wanted = [name.strip() for name in re.split(r"[,;]", settings[setting] or "") if name.strip()]
    known = {name.casefold() for name in types}
    if wanted and not known & {name.casefold() for name in wanted}:
        remedy = (
            suggestion(wanted[0], filter(None, types))
            if any(types)
            else "The log has no order types: clear the setting."
        )
        raise XlrelError(f"{setting}: no order has the type {quoted(', '.join(wanted))}. {remedy}")
    return [name for name in types if name.casefold() in {each.casefold() for each in wanted}]


def _classify(orders: Orders, settings: Settings) -> None:
    counts = orders.frame["order_type"].value_counts()
    types = sorted(counts.index)
    renewals = _listed("renewal_types", settings, types)
    others = [name for name in types if name not in renewals]
    if (settings["failure_types"] or "").strip().casefold() == "all":
        failures = others
    elif not (failures := _listed("failure_types", settings, types)):
        corrective = [name for name in others if _CORRECTIVE.search(name.lower())]
        # An order with no type may well be a failure, and to miss one would overstate life.
        failures = [n for n in others if n in corrective or not n or not (corrective or _PREVENTIVE.search(n.lower()))]
        if any(types):

            def tally(names: list[str]) -> str:
                return ", ".join(f"{name[:30] or 'no type'} ({counts[name]:,})" for name in names[:12]) or "none"

            rest = [name for name in others if name not in failures]
            orders.warnings.append(
                f"Order types counted as failures: {tally(failures)}. Left out: {tally(rest)}. "
                "If your plant uses them otherwise, give the setting failure_types."
            )
    if both := set(failures) & set(renewals):
        raise XlrelError(
            f"The order type {quoted(min(both))} is in both failure_types and renewal_types. Keep it in one."
        )
    kinds = orders.frame["order_type"]
    orders.leave_out(
        ~kinds.isin([*failures, *renewals]),
        lambda o: f"Its type, {quoted(o.order_type)}, is not a failure (setting failure_types).",
    )
    orders.frame = orders.frame.assign(failed=orders.frame["order_type"].isin(failures))


def _check_dates(orders: Orders, end: object) -> None:
    orders.leave_out(
        ~orders.frame["start"].between(_EARLIEST, _LATEST),
        lambda o: f"Its start, {o.start.date()}, is no real date. Correct it.",
    )
    if end is not None:
        # The log is complete through the whole of that day.
        late = orders.frame["start"].dt.normalize() > pd.Timestamp(str(end))
        orders.leave_out(late, lambda _: "It starts after the setting end_date.")
    start, finish = orders.frame["start"], orders.frame["finish"]
    # A finish with no time of day, on the day of a start that has one, only says that it was that day.
    unknown = ~finish.between(_EARLIEST, _LATEST) | ((finish < start) & (finish == start.dt.normalize()))
    orders.frame = orders.frame.assign(finish=finish.mask(unknown))
    orders.leave_out(
        orders.frame["finish"] < start,
        lambda o: (
            f"It finishes ({o.finish:%Y-%m-%d %H:%M}) before it starts ({o.start:%Y-%m-%d %H:%M}). Correct the dates."
        ),
    )


def _drop_duplicates(orders: Orders) -> None:
    suspects = orders.frame[orders.frame.duplicated(["asset", "start"], keep=False)]
    columns = [column for column in suspects if column != "row"]
    first = suspects.groupby(columns, dropna=False, sort=False)["row"].transform("min")
    repeated = first[first != suspects["row"]].to_dict()
    orders.leave_out(
        orders.frame.index.to_series().isin(repeated), lambda o: f"It is a duplicate of row {repeated[o.Index]}."
    )


def _complete_finishes(orders: Orders, has_column: bool) -> None:
    frame = orders.frame
    downtime = pd.to_timedelta(
        (frame["downtime_hours"].where(frame["downtime_hours"].between(0, 1e6, inclusive="right")) * 3600).round(),
        unit="s",
    )
    orders.frame = frame.assign(finish=frame["finish"].fillna(frame["start"] + downtime))
    unfinished = orders.frame[orders.frame["finish"].isna()]
    if has_column:
        orders.report(
            unfinished, "changed", lambda _: "It has no finish: it counts from its start, with no time to repair."
        )
    elif len(unfinished) == len(frame) > 0:
        orders.warnings.append(
            "The log has no finish dates, so life runs from one start to the next, and repair times are unknown."
        )
