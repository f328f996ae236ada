"""The sheets of the replacement study."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from xlrel import limits
from xlrel.studies.replacement.comparison import KEEP, REPLACE
from xlrel.studies.replacement.euac_tables import LAST_YEAR
from xlrel.studies.replacement.inputs import COST_KINDS, WHOLE_MACHINE
from xlrel.studies.replacement.sensitivity import LIFE, LOSS, MOST_POINTS, RATE, SERVICE
from xlrel.studies.study import Results
from xlrel.workbook.layout import (
    FOUR_PLACES,
    PERCENT,
    WHOLE,
    Block,
    Chart,
    Column,
    Layout,
    Picker,
    Series,
    Sheet,
    Slice,
    Tone,
)
from xlrel.workbook.layouts.replacement import formulas
from xlrel.workbook.layouts.replacement.risk import RISK_SHEETS, RISK_TOTAL_COLUMNS, money
from xlrel.workbook.layouts.shared import LiveCalls, as_values, list_sheet

_LIVE = "Formulas: they follow the rate and the amounts as you change them."

_OPTION, _COMPONENT = (
    Column("option", "Option", width=16),
    Column("component", "Component", width=20, tones={WHOLE_MACHINE: "total"}),
)
_ITEM = Column("item", "Item", hidden=True)
_YEAR = Column("year", "Year", "0", 7, centred=True)
_ACTION = Column("action", "Decision", tones={KEEP: "good", REPLACE: "warning"}, centred=True)
_LIFE = (
    Column("years", "Years studied", "0", centred=True),
    Column("economic_life", "Economic life (years)", "0", formula=formulas.economic_life, centred=True),
    money("euac", "EUAC at that life", formulas.least_euac),
)
_NOTE = Column("note", "Note", width=18, formula=formulas.last_year_note, tones={LAST_YEAR: "caution"}, centred=True)


def _marked(column: Column, mark: str) -> Column:
    return replace(column, tone_when=((f"ISNUMBER({{{mark}}})", "good"),))


def _state(name: str, header: str, at: str) -> Block:
    tones: dict[str, Tone] = {formulas.FRESH: "good", formulas.STALE: "bad"}
    column = Column("state", header, width=20, formula=formulas.state, tones=tones, centred=True)
    return Block(name, (column,), at, rows=1, view=formulas.state_view)


_EUAC_COLUMNS = (
    money("capital", "EUAC of capital", formulas.capital_euac),
    *(money(kind, f"EUAC of {kind}", formulas.cost_euac(kind)) for kind in COST_KINDS),
    _marked(money("total", "Total EUAC", formulas.total_euac), "least"),
    money("least", "Least EUAC", formulas.least("total", "least", "year", "years")),
    money("marginal_cost", "Marginal cost", formulas.marginal_cost),
)

_EUAC = list_sheet(
    "EUAC",
    "Equivalent uniform annual cost (EUAC) of keeping each for 1, 2, 3... years",
    f"{_LIVE} Rebuild for new rows, columns or years, for a cell that was blank or text, and for the failures.",
    "euac",
    *(_OPTION, _COMPONENT, _YEAR, *_EUAC_COLUMNS),
    money("year_capital", "Capital at the start", formulas.year_amount("capital")),
    *(money(f"year_{k}", f"{k.capitalize()} in the year", formulas.year_amount(k)) for k in COST_KINDS),
    money("year_salvage", "Salvage at its end", formulas.year_amount("salvage")),
    Column("failures", "Failures, by life model", FOUR_PLACES),
    _ITEM,
    view=formulas.euac_view,
    sortable=False,
)

_DETAIL = Sheet(
    "EUAC charts",
    "EUAC of one component or machine",
    "Choose from the list. The table and charts follow the sheet EUAC.",
    (Slice("chosen", "euac", as_values(_YEAR, *_EUAC_COLUMNS), "A24", limits.STUDY_YEARS),),
    (
        Chart(
            "scatter",
            "Total EUAC and marginal cost",
            (
                Series("chosen", "year", "total"),
                Series("chosen", "year", "least", "points"),
                Series("chosen", "year", "marginal_cost", "dashed"),
            ),
            "A6:D21",
            "Years kept",
            x_min=0,
            y_format=WHOLE,
        ),
        Chart(
            "scatter",
            "EUAC by kind of cost",
            tuple(Series("chosen", "year", kind, "line_points") for kind in ("capital", *COST_KINDS)),
            "E6:H21",
            "Years kept",
            x_min=0,
            y_format=WHOLE,
        ),
    ),
    Picker("economic_life", "item", "Show"),
    widths={"A": 10, "B": 32},
)

_LIVES = list_sheet(
    "Economic life",
    "The years of least EUAC",
    _LIVE,
    "economic_life",
    _OPTION,
    _COMPONENT,
    *_LIFE,
    _NOTE,
    _ITEM,
    view=formulas.lives_view,
    sortable=False,
)

_OPTION_COLUMNS = (
    _OPTION,
    Column("role", "Role", centred=True),
    *_LIFE,
    money("saving", "Yearly saving on the defender", formulas.saving),
    _NOTE,
)

_OPTIONS = list_sheet(
    "Options compared",
    "Each option as a whole machine, at its economic life",
    f"{_LIVE} The best is green.",
    "options",
    *(_marked(column, "least") if column.key == "euac" else column for column in _OPTION_COLUMNS),
    Column("first", "First line in EUAC", "0", hidden=True),
    Column("least", "Least", WHOLE, formula=formulas.least("euac", "least", "line", "lines"), hidden=True),
    Column(
        "least_challenger",
        "Least challenger",
        WHOLE,
        formula=formulas.least("euac", "least_challenger", "challenger_line", "challenger_lines"),
        hidden=True,
    ),
    view=formulas.options_view,
    sortable=False,
)

_MACHINE_CHART = Chart(
    "scatter",
    "EUAC of the machine",
    (
        Series("by year", "year", "defender"),
        Series("by year", "year", "challenger"),
        Series("by year", "year", "defender_least", "points"),
        Series("by year", "year", "challenger_least", "points"),
    ),
    "A30:D46",
    "Years kept",
    x_min=0,
    y_format=WHOLE,
)
_MARGINAL_CHART = Chart(
    "scatter",
    "Keep while a further year costs less than the challenger",
    (Series("by year", "year", "marginal_cost", "line_points"), Series("by year", "year", "challenger_euac", "dashed")),
    "E30:H46",
    "Year",
    x_min=0,
    y_format=WHOLE,
)

_BY_YEAR = Sheet(
    "When to replace",
    "The defender against the best challenger, year by year",
    f"{_LIVE} Keep until the worth of keeping is greatest; if it is never above zero, replace now.",
    (
        Block(
            "by year",
            (
                _YEAR,
                _marked(money("defender", "Defender's EUAC", formulas.of_defender("total")), "defender_least"),
                _marked(money("challenger", "Challenger's EUAC", formulas.of_challenger("total")), "challenger_least"),
                money("marginal_cost", "Defender's marginal cost", formulas.of_defender("marginal_cost")),
                money("challenger_euac", "Challenger's least EUAC", formulas.to_beat),
                money("worth_of_keeping", "Present worth of keeping so long", formulas.worth_of_keeping),
                replace(_ACTION, formula=formulas.action_in_year),
                Column("defender_least", "Defender's least", WHOLE, formula=formulas.of_defender("least"), hidden=True),
                Column(
                    "challenger_least",
                    "Challenger's least",
                    WHOLE,
                    formula=formulas.of_challenger("least"),
                    hidden=True,
                ),
            ),
            at="A22",
            rows=limits.STUDY_YEARS,
            view=formulas.by_year_view,
            sortable=False,
        ),
    ),
    (replace(_MARGINAL_CHART, over="A4:G19"),),
    widths=dict.fromkeys("BCDEF", 20),
)

# Each variable's heading, the header of its values, and their format.
_VARIED = {
    RATE: ("Interest rate", "Rate", PERCENT),
    LOSS: ("Loss per hour", "Times the loss per hour", "0.00"),
    LIFE: ("Challenger's life", "Times its mean life between failures", "0.00"),
    SERVICE: ("Challenger's years in service", "Years", "0"),
}


def _rows_of(table: str, variable: str) -> Callable[[Results], pd.DataFrame]:
    def view(results: Results) -> pd.DataFrame:
        rows = results.tables[table]
        rows = rows[rows["variable"] == variable].astype(object)
        turns = [key for key in ("break_even_below", "break_even_above") if key in rows]
        return rows.assign(**{key: ["none" if pd.isna(value) else value for value in rows[key]] for key in turns})

    return view


def _sensitivity_sheet() -> Sheet:
    blocks, charts = [_state("sensitivity state", "This sheet is", "A4")], []
    for number, (variable, (title, header, shown)) in enumerate(_VARIED.items()):
        top = 8 + 15 * number
        turns = (
            Column("base", "As studied", shown, 20, centred=True),
            Column("break_even_below", "Break-even below", shown, centred=True),
            Column("break_even_above", "Break-even above", shown, centred=True),
            Column("searched_from", "Searched from", shown, centred=True),
            Column("searched_to", "Searched to", shown, centred=True),
        )
        points = (
            Column("value", header, shown, centred=True),
            money("defender_euac", "Defender's EUAC"),
            money("challenger_euac", "Challenger's EUAC"),
            money("saving", "Yearly saving by replacing"),
            Column("challenger", "Best challenger", width=18, centred=True),
            _ACTION,
        )
        blocks += [
            Block(f"{variable} turns", turns, f"A{top}", 1, title, _rows_of("break_even", variable)),
            Block(variable, points, f"A{top + 3}", MOST_POINTS, view=_rows_of("sensitivity", variable)),
        ]
        series = tuple(Series(variable, "value", key, "line_points") for key in ("defender_euac", "challenger_euac"))
        charts.append(
            Chart("scatter", title, series, f"H{top - 1}:N{top + 12}", header, x_format=shown, y_format=WHOLE)
        )
    note = "Values, not formulas: they need a Rebuild. One thing is varied at a time."
    return Sheet("Sensitivity", "How the decision holds", note, tuple(blocks), tuple(charts), widths={"G": 2})


_DECISION = Block(
    "decision",
    (
        replace(_ACTION, formula=formulas.action),
        Column("option", "Best option", formula=formulas.of_best("option"), centred=True),
        Column("rate", "Interest rate", "0.0#%", formula=lambda at: f"={at.setting('rate')}", centred=True),
        Column("economic_life", "Economic life (years)", "0", formula=formulas.of_best("economic_life"), centred=True),
        money("euac", "EUAC at that life", formulas.of_best("euac")),
        money("yearly_saving", "Yearly saving", formulas.yearly_saving),
        Column("keep_years", "Years to keep the defender", "0", formula=formulas.keep_years, centred=True),
    ),
    "A14",
    1,
    "These figures follow the rate and the amounts. The sentences need a Rebuild.",
)


def _live(results: Results) -> LiveCalls:
    calls: LiveCalls = []
    tables = results.tables
    for risk in tables["risk"].head(1).to_dict("records"):
        name, hours = risk["component"], tables["risk_total"]["running_hours"].iloc[0]
        model = tables["mean_times"].set_index("component")["failure_model"][name]
        calls += [
            (f"{name}: mean life in hours", "MTTF", (model,)),
            (f"{name}: risk in a year", "RISK_OF_FAILURE", (hours, model, risk["loss"])),
            (f"{name}: expected failures in a year", "EXPECTED_FAILURES", (hours, model)),
        ]
    for year in tables["costs"].head(1).to_dict("records"):
        arguments = (tables["decision"]["rate"].iloc[0], 1, year["capital"], sum(year[kind] for kind in COST_KINDS))
        calls.append(
            (f"{year['option']}, {year['component']}: EUAC for one year", "EUAC_TOTAL", (*arguments, year["salvage"]))
        )
    return calls


LAYOUT = Layout(
    summary_blocks=(
        _DECISION,
        _state("summary state", "The sentences are", "H14"),
        Block(
            "summary options",
            tuple(replace(c, formula=formulas.same_option(c.key)) if c.formula else c for c in _OPTION_COLUMNS),
            "A18",
            3,
            "Options",
            formulas.options_view,
        ),
        Block("risk_total", RISK_TOTAL_COLUMNS, "A24", 4, "Risk against the owner's limit"),
    ),
    summary_charts=(_MACHINE_CHART, _MARGINAL_CHART),
    sheets=(_OPTIONS, _BY_YEAR, _LIVES, _EUAC, _DETAIL, _sensitivity_sheet(), *RISK_SHEETS),
    live=_live,
    summary_widths={"A": 21, "B": 18, "C": 13, "D": 16, "E": 18, "F": 16, "G": 17, "H": 19},
)
