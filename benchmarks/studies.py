"""Whole studies, run as a user runs them: a new process, from a CSV file to a workbook or JSON."""

import json
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter
from openpyxl.utils.datetime import to_excel
from python_calamine import CalamineWorkbook
from scipy import integrate, stats

import xlrel
from benchmarks import exports
from benchmarks.measuring import Bench, Cost, Row, agree, faster

_GB = 1e9
_YEAR, _MISSION_HOURS = 2025, 720
# The years ahead of the rbi study's risk curve.
_YEARS_AHEAD = range(11)

Sheets = list[list[list[Any]]]


def _one_component(component: dict[str, Any], whole: bool) -> list[float]:
    """Its area and its probability today, then its damage factors. ``whole`` adds every step, and each year ahead."""
    kind, wall = component["Component type"], [component[name] for name in exports.WALL]
    names, age = [*exports.WALL, "edition", "age"], _YEAR - component["In service"]
    years = _YEARS_AHEAD if whole else [0]
    factors = [xlrel.call("API581_THINNING_DF", names, [*wall, 2016, age + ahead]) for ahead in years]
    release = exports.RELEASE, [component[name] for name in exports.RELEASE]
    area = xlrel.call("API581_COF_TABLE", *release)[-1][-1] if whole else xlrel.call("API581_COF", *release)
    return [area, xlrel.call("API581_POF", kind, factors[0]), *factors]


def register(bench: Bench) -> Iterator[Row]:
    table, output = exports.register(bench.size(10_000)), bench.folder / "register.json"
    source = exports.write_csv(table, bench.folder / "components.csv")
    settings = "--set", "edition=2016", "--set", f"assessment_date={_YEAR}-01-01"
    seconds = bench.build("rbi", source, *settings, "--json", output).seconds
    tables = json.loads(output.read_text("utf-8"))
    today, curve = (
        pd.DataFrame(tables[name]).sort_values("component", kind="stable") for name in ("results", "risk_curve")
    )
    ours = np.hstack([today[["area", "pof"]], curve["damage_factor"].to_numpy().reshape(len(table), -1)])
    # Every component costs the loop the same, so a tenth of them tell its time.
    sample = table.iloc[::10].to_dict("records")
    for whole, loop, target in ((True, "the same steps and risk curve", 20), (False, "today's risk alone", None)):
        their_seconds, theirs = bench.time(lambda whole=whole: [_one_component(each, whole) for each in sample])
        check = agree("areas, probabilities and factors", ours[::10, : len(theirs[0])], theirs, 1e-9)
        work, against = f"API 581 register of {len(table):,}, CSV to JSON", f"a loop of `API581_` formulas, for {loop}"
        yield faster(work, seconds, against, their_seconds * len(table) / len(sample), target, check)


def _build_log(bench: Bench, assets: int) -> tuple[str, Cost, Path, str]:
    """The work in words, its cost, the workbook, and how it agrees with the log."""
    orders, book = exports.work_orders(20 * assets, assets), bench.folder / "log.xlsx"
    cost = bench.build("rcm", exports.write_csv(orders, bench.folder / "work_orders.csv"), "-o", book)
    with CalamineWorkbook.from_path(book) as workbook:
        rows = workbook.get_sheet_by_name("Intervals").to_python()
    top = next(number for number, row in enumerate(rows) if row[0] == "Asset")
    intervals = pd.DataFrame(rows[top + 1 :], columns=rows[top]).sort_values("Row in the log")
    hours = (orders["Start"] - orders.groupby("Equipment")["Finish"].shift()) / pd.Timedelta(hours=1)
    ours = pd.to_numeric(intervals["Time to failure (h)"], errors="coerce").fillna(0)
    check = agree("times to failure", ours, hours.fillna(0), 1e-9)
    return f"{len(orders):,} orders on {assets:,} assets, CSV to workbook", cost, book, check


def _cells(book: Path) -> Sheets:
    """Every value of a workbook, as a number or a text."""
    with CalamineWorkbook.from_path(book) as workbook:
        sheets = [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]
    return [[[to_excel(c) if isinstance(c, date) else c for c in row] for row in rows] for rows in sheets]


def _write_plainly(sheets: Sheets, path: Path, streaming: bool) -> None:
    """XlsxWriter at its quickest: typed calls, no blanks, and no formats."""
    with xlsxwriter.Workbook(path, {"constant_memory": streaming}) as workbook:
        for rows in sheets:
            worksheet = workbook.add_worksheet()
            write_number, write_string = worksheet.write_number, worksheet.write_string
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if type(cell) is not str:
                        write_number(row, column, cell)
                    elif cell:
                        write_string(row, column, cell)


def log(bench: Bench) -> Iterator[Row]:
    work, cost, book, check = _build_log(bench, bench.size(5000))
    sheets, plain = _cells(book), bench.folder / "plain.xlsx"
    count = sum(len(row) - row.count("") for rows in sheets for row in rows)
    their_seconds = min(
        bench.time(lambda s=streaming: _write_plainly(sheets, plain, s))[0] for streaming in (True, False)
    )
    yield _within(work, cost, f"XlsxWriter alone, on the same {count:,} cells", their_seconds, 2, 1, check)


def million(bench: Bench) -> Iterator[Row]:
    assets = bench.size(5000)
    tenth = _build_log(bench, assets)[1]
    work, cost, _, check = _build_log(bench, 10 * assets)
    yield _within(work, cost, "a tenth of that log", tenth.seconds, 12, 4, check)


def _within(work: str, cost: Cost, against: str, their_seconds: float, most: float, most_gb: float, check: str) -> Row:
    ratio, gigabytes = cost.seconds / their_seconds, cost.peak_bytes / _GB
    result, target = f"{ratio:.2f} times as long, in {gigabytes:.2f} GB", f"{most:g}, in {most_gb:g} GB"
    return Row(work, cost.seconds, against, their_seconds, result, target, ratio <= most and gigabytes < most_gb, check)


def _mission_reliability(items: pd.DataFrame) -> float:
    """By the product rules, and by quadrature for each standby pair."""
    total, t = 1.0, _MISSION_HOURS
    for group, members in items.groupby("Group"):
        lives = stats.weibull_min(members["beta"].to_numpy(), scale=members["eta"].to_numpy())
        r = lives.sf(t)
        if not group:
            total *= r.prod()
        elif len(members) == 3:
            total *= r @ np.roll(r, 1) - 2 * r.prod()
        else:
            total *= r[0] + integrate.quad(lambda u, lives=lives: lives.pdf(u)[0] * lives.sf(t - u)[1], 0, t)[0]
    return total


def plant(bench: Bench) -> Iterator[Row]:
    tens, seconds, output = bench.size(25), [], bench.folder / "plant.json"
    for count in (10 * tens, 40 * tens):
        items = exports.equipment(count)
        source = exports.write_csv(items.drop(columns=["beta", "eta"]), bench.folder / "equipment.csv")
        outputs = "-o", bench.folder / "plant.xlsx", "--json", output
        seconds.append(bench.build("system", source, "--set", f"mission_hours={_MISSION_HOURS}", *outputs).seconds)
        ours = json.loads(output.read_text("utf-8"))["scenarios"][0]["reliability"]
        check = agree("R", ours, _mission_reliability(items), 1e-6)
    work, ratio = f"A plant of {count:,} items, CSV to workbook", seconds[1] / seconds[0]
    yield Row(work, seconds[1], "a quarter of it", seconds[0], f"{ratio:.2f} times as long", "4.8", ratio <= 4.8, check)
