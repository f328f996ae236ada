"""The sheets of the rcm study."""

from dataclasses import replace

import pandas as pd

from xlrel.functions.maintenance import DECISION_FIELDS
from xlrel.studies.rcm.worksheet import UNDECIDED
from xlrel.studies.study import Results
from xlrel.workbook.layout import PERCENT, WHOLE, Block, Chart, Column, Layout, Series
from xlrel.workbook.layouts.rcm import columns
from xlrel.workbook.layouts.rcm.asset_page import ASSET_PAGE
from xlrel.workbook.layouts.rcm.schedule import SCHEDULE, SECOND_TARGET
from xlrel.workbook.layouts.rcm.working import WORKING_SHEETS
from xlrel.workbook.layouts.shared import LiveCalls, list_sheet


def _with_task(results: Results) -> pd.DataFrame:
    schedule = results.tables["schedule"].drop(columns=["name", "failures", "task"])
    return results.tables["critical"].merge(schedule, on="asset")


def _live(results: Results) -> LiveCalls:
    modelled = (
        results.tables["schedule"].dropna(subset="interval_hours").sort_values("task", ascending=False, kind="stable")
    )
    if modelled.empty:
        return []
    asset, model, target = modelled.iloc[0][["asset", "model", "target"]]
    return [
        (f"{asset}: hours until reliability falls to the target", "RELIABLE_LIFE", (float(target), model)),
        ("Its chance of running 1,000 hours from new", "RELIABILITY", (1000, model)),
        ("The same, when it is already 2,000 hours old", "RELIABILITY", (1000, model, 2000)),
        ("Its mean life in hours", "MTTF", (model,)),
        ("The task that suits it", "RCM_TASK", (model, float(target))),
        ("The best age to renew it, if a failure costs ten planned renewals", "PM_OPTIMAL_AGE", (model, 1, 10)),
    ]


_CRITICAL = list_sheet(
    "Critical assets",
    "Critical assets",
    "Every asset in Pareto order, with what makes it critical.",
    "critical",
    Column("rank", "Rank", "0", 8),
    columns.ASSET,
    columns.NAME,
    columns.FAILURES,
    Column("downtime_hours", "Downtime (h)", WHOLE),
    Column("share", "Share", PERCENT, 9),
    columns.CUMULATIVE,
    columns.COST,
    columns.TASK,
    columns.TREND,
    Column("critical_because", "Critical because", width=50, wrap=True),
)

_WORKSHEET = list_sheet(
    "RCM worksheet",
    "FMEA and RCM II decision worksheet",
    "From the sheet Failure modes. H: evident, S: safety, E: environment, O: operational. Tasks 1 to 4: "
    "on-condition, restoration, discard, failure finding.",
    "worksheet",
    columns.ASSET,
    *(
        Column(key, header, width=14, wrap=True)
        for key, header in (
            ("function", "Function"),
            ("functional_failure", "Functional failure"),
            ("item", "Maintainable item"),
        )
    ),
    Column("number", "No.", width=6),
    Column("code", "Code", width=7),
    Column("failure_mode", "Failure mode", width=30, wrap=True),
    Column("cause", "Cause", width=14, wrap=True),
    Column("severity", "Severity", width=10),
    Column("effect", "Effect", width=14, wrap=True),
    *(
        Column(field.key, header, width=5, centred=True)
        for field, header in zip(DECISION_FIELDS, "HSEO1234", strict=True)
    ),
    Column(
        "consequence", "Consequence", width=15, tones={"safety": "bad", "environmental": "warning", "hidden": "caution"}
    ),
    Column("task", "Task", width=16, tones={UNDECIDED: "bad"}),
    Column("action", "Proposed task", width=16, wrap=True),
    columns.INTERVAL,
    Column("note", "Basis of the interval", width=60, wrap=True),
)

LAYOUT = Layout(
    summary_blocks=(
        Block(
            "worst",
            (
                columns.ASSET,
                replace(columns.NAME, width=32),
                columns.MEASURE,
                columns.CUMULATIVE,
                columns.TASK,
                columns.INTERVAL,
                columns.DUE,
                columns.STRENGTH,
            ),
            "A14",
            12,
            "The worst assets",
            _with_task,
        ),
    ),
    summary_charts=(
        Chart(
            "column",
            "Pareto of the worst assets",
            (
                Series("worst", "asset", "measure"),
                Series("worst", "asset", "cumulative_share", "line_points", share=True),
            ),
            "A28:H44",
            y_format=WHOLE,
            y_min=0,
        ),
    ),
    sheets=(SCHEDULE, SECOND_TARGET, ASSET_PAGE, _CRITICAL, _WORKSHEET, *WORKING_SHEETS),
    live=_live,
)
