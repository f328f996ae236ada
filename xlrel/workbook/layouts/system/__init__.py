"""The sheets of the system study."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from xlrel.studies.study import Results
from xlrel.studies.system.measures import CURVE_POINTS
from xlrel.workbook.layout import (
    GENERAL,
    PERCENT,
    SCIENTIFIC,
    WHOLE,
    Block,
    Chart,
    Column,
    Layout,
    Picker,
    Place,
    Series,
    Sheet,
    Slice,
)
from xlrel.workbook.layouts.shared import LiveCalls, as_values, list_sheet
from xlrel.workbook.layouts.system.diagram import DIAGRAM

# A reliability may be 0.9996 or 1e-20, and hours 0.5 or 5,000,000.
_CHANCE = "[=0]0;[<0.001]0.00E+00;0.0000"
_HOURS = "[<1000]#,##0.0;#,##0"
_COUNT = "[<1000000000]#,##0;0.00E+00"


def _where_known(key: str, formula: Callable[[Place], str]) -> Callable[[Place], str | None]:
    return lambda at: None if pd.isna(at.values[key]) else formula(at)


def _availability(at: Place) -> str:
    return f"{at.cell('mttf_hours')}/({at.cell('mttf_hours')}+{at.setting('repair_hours')})"


def _stream_days(at: Place) -> str:
    return f"{at.cell('availability')}*{at.setting('planned_days')}"


_BLOCK = Column("block", "Block", width=22)
_NAME = Column("name", "Name", width=30)
_SUBSYSTEM = Column("subsystem", "Subsystem", width=18)
_LEVEL = Column("level", "Level", width=11, tones={"plant": "accent", "subsystem": "total"})
_SCENARIO = Column("scenario", "Scenario", width=26)
_TIME = Column("t_hours", "Time (h)", _HOURS)
_RELIABILITY = Column("reliability", "Reliability", _CHANCE)
_HAZARD = Column("hazard", "Hazard (per h)", SCIENTIFIC)
_MISSION_RELIABILITY = replace(_RELIABILITY, header="Reliability over {mission}")
_MISSION_HAZARD = replace(_HAZARD, header="Hazard at {mission} (per h)")
_MTTF = Column("mttf_hours", "MTTF (h)", _HOURS)
_CV = Column("cv", "CV", "0.000", 9)
_UPTIME = (
    Column("availability", "Availability", "0.00%", formula=_where_known("availability", _availability)),
    Column("stream_days", "Stream days", "0.0", 11, formula=_where_known("stream_days", _stream_days)),
)
_BESIDE_PH = (
    _MISSION_RELIABILITY,
    Column("ph_reliability", "PH reliability", _CHANCE),
    _MISSION_HAZARD,
    Column("ph_hazard", "PH hazard (per h)", SCIENTIFIC),
    _MTTF,
    Column("ph_mttf_hours", "PH MTTF (h)", _HOURS),
    _CV,
    Column("ph_cv", "PH CV", "0.000", 9),
)
_CURVE = (_TIME, _RELIABILITY, _BESIDE_PH[1], _HAZARD, _BESIDE_PH[3])
_SCENARIO_CURVE = (
    _TIME,
    _RELIABILITY,
    Column("as_built_reliability", "Reliability as built", _CHANCE),
    _HAZARD,
    Column("as_built_hazard", "Hazard as built (per h)", SCIENTIFIC),
)
_PHASE = (
    Column("phase", "Phase", "0", 9, centred=True),
    Column("alpha", "Alpha", "0.0000"),
    Column("leaving_rate", "Leaving (per h)", "0.000E+00"),
    Column("to_next", "To next phase", "0.000E+00"),
    Column("to_others", "To other phases", "0.000E+00"),
    Column("to_failure", "To failure", "0.000E+00"),
)
_RANKED_SCENARIO = replace(_SCENARIO, tone_when=(("{rank}=1", "good"),))
_RANK = Column("rank", "Rank", "0", 8, centred=True)
_COST = Column("cost", "Cost ({currency})", WHOLE, 15)


def _curve_charts(block: str, other: str, first: str, second: str) -> tuple[Chart, ...]:
    """Reliability and hazard against time, each beside the column whose key starts with ``other``."""
    return tuple(
        Chart(
            "scatter",
            title,
            (Series(block, "t_hours", key), Series(block, "t_hours", other + key, "dashed")),
            over,
            "Time (h)",
            x_format=GENERAL,
            y_format=number_format,
            y_min=0,
            y_max=top,
        )
        for key, title, over, number_format, top in (
            ("reliability", "Reliability", first, "0.0", 1),
            ("hazard", "Hazard (per h)", second, "0.0E+00", None),
        )
    )


def _ranked(results: Results) -> pd.DataFrame:
    return results.tables["scenarios"].sort_values("rank")


def _best_curve(results: Results) -> pd.DataFrame:
    curves = results.tables["scenario_curves"]
    return curves[curves["scenario"] == results.labels["best"]]


def _spares_side_by_side(results: Results) -> pd.DataFrame:
    """For each item, a row for 0 to 3 spares, with parallel beside standby."""
    trials, plant = results.tables["sensitivity"], results.tables["results"].iloc[0]
    rows: dict[tuple[str, int], dict[str, object]] = {}
    for trial in trials.to_dict("records"):
        for spares, figures in ((0, plant), (trial["spares"], trial)):
            row = rows.setdefault(
                (trial["block"], spares), {"block": trial["block"], "name": trial["name"], "spares": spares}
            )
            row |= {f"{trial['action']}_{key}": figures[key] for key in ("reliability", "mttf_hours", "stream_days")}
    return pd.DataFrame(list(rows.values()), columns=["block", "name", *(column.key for column in _SPARES)])


_SPARES = (
    Column("spares", "Spares", "0", 9, centred=True),
    *(
        Column(f"{action}_{column.key}", f"{action.capitalize()}: {header}", column.format, 14)
        for column, header in (
            (_RELIABILITY, "plant reliability"),
            (_MTTF, "plant MTTF (h)"),
            (_UPTIME[1], "stream days"),
        )
        for action in ("parallel", "standby")
    ),
)

_SHEETS = (
    DIAGRAM,
    list_sheet(
        "Results",
        "Exact and phase-type results",
        "Exact figures come from each item's own model. PH figures come from the same structure with phase-type items.",
        "results",
        _BLOCK,
        _LEVEL,
        _SUBSYSTEM,
        _NAME,
        Column("structure", "Structure", width=16),
        *_BESIDE_PH,
        Column("phases", "Phases", _COUNT),
        *_UPTIME,
        Column("b10_hours", "B10 life (h)", _HOURS),
        Column("year_reliability", "Reliability over 8,760 h", _CHANCE),
    ),
    Sheet(
        "Block detail",
        "One block in detail",
        "Choose the plant, a subsystem, a group or an item.",
        (
            Slice("block card", "results", as_values(_NAME, *_BESIDE_PH[::2], *_UPTIME), "A6", card=True),
            Slice("block curve", "curves", _CURVE, "A15", CURVE_POINTS, "Curves"),
            Slice("block phases", "phases", _PHASE, "A39", 10, "Phase-type model of an item"),
        ),
        _curve_charts("block curve", "ph_", "G4:N20", "G21:N37"),
        Picker("results", "block", "Block"),
        {"A": 27, "B": 24},
    ),
    list_sheet(
        "Importance",
        "Importance over {mission}",
        "Birnbaum is the plant's gain in reliability for each unit that the block gains. Criticality is the chance "
        "that a stopped plant waits on this block alone. Members of a standby group have neither.",
        "importance",
        _BLOCK,
        _LEVEL,
        _RANK,
        _SUBSYSTEM,
        _NAME,
        _RELIABILITY,
        Column("birnbaum", "Birnbaum", _CHANCE),
        Column("criticality", "Criticality", _CHANCE),
        Column("birnbaum_in_subsystem", "Birnbaum within its subsystem", _CHANCE, 17),
    ),
    list_sheet(
        "Spares",
        "Sensitivity to one, two and three spares",
        "The plant over {mission} when one item alone is given spares like itself. The most critical items come first.",
        "spares",
        replace(_BLOCK, tone_when=(("{spares}=0", "total"),)),
        _NAME,
        *_SPARES,
        view=_spares_side_by_side,
    ),
    list_sheet(
        "Scenario results",
        "Scenarios compared",
        "Rank 1 is the most reliable over {mission}. The sheet Scenarios holds the changes.",
        "scenarios",
        _RANKED_SCENARIO,
        _RANK,
        _MISSION_RELIABILITY,
        _MISSION_HAZARD,
        _MTTF,
        _CV,
        *_UPTIME,
        Column("days_gained", "Stream days gained", "+0.0;-0.0;0.0"),
        _COST,
        Column("cost_per_day", "Cost for each day gained ({currency})", WHOLE, 16),
        Column("changes", "Changes", width=55, wrap=True),
        view=_ranked,
    ),
    Sheet(
        "Scenario detail",
        "One scenario beside the plant as built",
        "Choose a scenario. The best comes first.",
        (
            Slice("scenario card", "scenarios", as_values(_RANK, *_BESIDE_PH[::2], *_UPTIME), "A6", card=True),
            Slice("scenario curve", "scenario_curves", _SCENARIO_CURVE, "A15", CURVE_POINTS, "Curves"),
            Block(
                "best curve",
                (_TIME, replace(_RELIABILITY, header="{best}"), replace(_SCENARIO_CURVE[2], header="As built")),
                "A39",
                CURVE_POINTS,
                "Reliability in the best scenario, as charted on the Summary",
                _best_curve,
            ),
        ),
        _curve_charts("scenario curve", "as_built_", "G4:N20", "G21:N37"),
        Picker("scenarios", "scenario", "Scenario"),
        {"A": 27, "B": 24},
    ),
    list_sheet(
        "PH models",
        "The phase-type model of each item",
        "ph([alpha], [[A]]) has R(t) = alpha exp(A t) 1. The error is the largest difference from the item's own CDF.",
        "ph_models",
        Column("tag", "Tag", width=16),
        _NAME,
        Column("model", "Model", width=32, wrap=True),
        Column("source", "Source", width=10),
        Column("order", "Order", _COUNT, 9),
        Column("cdf_error", "CDF error", "0.00000"),
        Column("ph_model", "Phase-type model", width=110, wrap=True),
    ),
    list_sheet(
        "Phases",
        "The phases of each item",
        "Alpha is the chance of starting in the phase. The rates are its row of A, whose diagonal is minus Leaving.",
        "phases",
        _BLOCK,
        *_PHASE,
    ),
    list_sheet(
        "Curves", "Reliability and hazard curves", "The sheet Block detail charts them.", "curves", _BLOCK, *_CURVE
    ),
    list_sheet(
        "Scenario curves",
        "Curves of the scenarios",
        "The sheet Scenario detail charts them.",
        "scenario_curves",
        _SCENARIO,
        *_SCENARIO_CURVE,
    ),
    list_sheet(
        "Models",
        "The model text of each block",
        "Any xlrel function takes these cells, as in RELIABILITY(720, B5).",
        "models",
        _BLOCK,
        Column("model", "Model", width=130, wrap=True),
        view=lambda r: r.tables["results"],
    ),
)


def _live(results: Results) -> LiveCalls:
    blocks = results.tables["results"].set_index("block")
    weakest = results.tables["weakest_links"]["block"].iloc[0]
    link, hours = str(blocks["model"][weakest]), float(results.tables["scenario_curves"]["t_hours"].max())
    return [
        (f"Reliability of the weakest link, {weakest}", "RELIABILITY", (hours, link)),
        ("Its MTTF", "MTTF", (link,)),
        ("The model of two of it in parallel", "PH_PARALLEL", (link, link)),
        ("The model of two of it in cold standby", "PH_STANDBY", (link, link)),
        ("Reliability with that standby spare", "RELIABILITY", (hours, f"standby({link}, {link})")),
        ("Its phase-type model of order 2", "PH_FIT", (link, 2)),
        ("MTTF of the whole plant", "MTTF", (blocks["model"].iloc[0],)),
    ]


LAYOUT = Layout(
    summary_blocks=(
        Block(
            "weakest",
            (_BLOCK, _NAME, _SUBSYSTEM, _MISSION_RELIABILITY, Column("share", "Share of the hazard", PERCENT)),
            "A14",
            rows=8,
            title="Weakest links",
            view=lambda results: results.tables["weakest_links"],
        ),
        Block(
            "ranked",
            (_RANKED_SCENARIO, _RANK, _MISSION_RELIABILITY, _MTTF, *as_values(*_UPTIME), _COST),
            "A25",
            rows=6,
            title="Scenarios, the best first",
            view=_ranked,
        ),
    ),
    summary_charts=(
        Chart("bar", "Share of the plant's hazard", (Series("weakest", "block", "share"),), "A33:B48", y_format="0%"),
        Chart(
            "scatter",
            "Reliability of the plant",
            (
                Series("best curve", "t_hours", "reliability"),
                Series("best curve", "t_hours", "as_built_reliability", "dashed"),
            ),
            "C33:G48",
            "Time (h)",
            y_format="0.0",
            y_min=0,
            y_max=1,
        ),
    ),
    sheets=_SHEETS,
    live=_live,
    summary_widths={"A": 26, "B": 32, "C": 18},
)
