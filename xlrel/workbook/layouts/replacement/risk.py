"""The replacement workbook's sheets on the risk of each component."""

import pandas as pd

from xlrel.economics.risk import PROBABILITY
from xlrel.integrity.matrix import CONSEQUENCES
from xlrel.studies.replacement.inputs import COMPONENTS
from xlrel.studies.replacement.risk import ABOVE, CRITICAL, RISK_OF_BASIS, WITHIN
from xlrel.studies.study import Results
from xlrel.workbook.layout import FOUR_PLACES, TWO_PLACES, WHOLE, Block, Column, Place, Sheet
from xlrel.workbook.layouts.replacement.formulas import Formula, nth
from xlrel.workbook.layouts.shared import LEVEL_TONES, list_sheet, matrix_column, matrix_view

_SHARE = "0.00%"


def money(key: str, header: str, formula: Formula | None = None) -> Column:
    return Column(key, header + " ({currency})", WHOLE, 16, formula)


def _risk_view(results: Results) -> pd.DataFrame:
    risk = results.tables["risk"]
    return risk.assign(critical=risk["critical"].map({True: "yes", False: "no"}), basis=results.labels["basis"])


def _loss(at: Place) -> str:
    def cost(key: str) -> str:
        return at.input(COMPONENTS.name, int(at.values["components_row"]), key)

    fixed = f"{cost('material_cost')}+{cost('part_price')}"
    return f"={at.cell('mdt_hours')}*{cost('loss_per_hour')}+{at.cell('mttr_hours')}*{cost('labour_per_hour')}+{fixed}"


def _times_loss(key: str) -> Formula:
    return lambda at: f"={at.cell('loss')}*{at.cell(key)}"


def _share(at: Place) -> str | None:
    if pd.isna(at.values["share"]):
        return None
    return f"={at.cell(RISK_OF_BASIS[at.values['basis']])}/{nth(at, 'risk_total', 'production_value')}"


def _total(at: Place) -> str:
    risks = at.column("risk", RISK_OF_BASIS[at.values["basis"]])
    return (
        f'=SUMIF({at.column("risk", "critical")},"yes",{risks})' if at.values["scope"] == CRITICAL else f"=SUM({risks})"
    )


def _if_valued(formula: Formula) -> Formula:
    return lambda at: None if pd.isna(at.values["share"]) else formula(at)


def _production(at: Place) -> str:
    return f"={float(at.values['running_hours'])!r}*{at.setting('production_per_hour')}"


def _verdict(at: Place) -> str:
    return f'=IF({at.cell("share")}>{at.cell("limit")},"{ABOVE}","{WITHIN}")'


RISK_TOTAL_COLUMNS = (
    Column("scope", "Risk in a year of", width=22),
    Column("basis", "Loss times", width=18),
    Column("components", "Components", WHOLE),
    money("risk", "Risk", _total),
    money("production_value", "Production value", _if_valued(_production)),
    Column(
        "share", "Share", _SHARE, formula=_if_valued(lambda at: f"={at.cell('risk')}/{at.cell('production_value')}")
    ),
    Column("limit", "Owner's limit", _SHARE, formula=lambda at: f"={at.setting('risk_limit')}"),
    Column("verdict", "Verdict", formula=_if_valued(_verdict), tones={ABOVE: "bad", WITHIN: "good"}, centred=True),
)

_RISK = list_sheet(
    "Risk",
    "Risk of each component in a year",
    "Losses and risks follow the costs in Components. Times, probabilities, cells, order and basis need a Rebuild.",
    "risk",
    Column("component", "Component", width=22),
    Column("category", "Matrix cell", width=9, centred=True),
    Column("level", "Level", tones=LEVEL_TONES, centred=True),
    Column("critical", "Critical", width=10, tones={"yes": "accent"}, centred=True),
    Column("mdt_hours", "Mean downtime (h)", TWO_PLACES),
    Column("mttr_hours", "Mean repair time (h)", TWO_PLACES),
    money("loss", "Loss per failure", _loss),
    Column("probability", "Probability of failure", FOUR_PLACES),
    money("risk", f"Risk by {PROBABILITY}", _times_loss("probability")),
    Column("expected_failures", "Expected failures", FOUR_PLACES),
    money("expected_risk", "Risk by expected failures", _times_loss("expected_failures")),
    Column("share", "Share of production, by {basis}", _SHARE, 20, _share),
    view=_risk_view,
    sortable=False,
)


def _matrix_view(results: Results) -> pd.DataFrame:
    cells = results.tables["matrix"]
    tops = cells.groupby("likelihood")["probability_up_to"].first().fillna(1.0)
    return matrix_view(cells, "severity").join(tops, on="likelihood")


def _severity_view(results: Results) -> pd.DataFrame:
    limits = results.tables["matrix"].head(len(CONSEQUENCES))
    row = dict(zip(limits["severity"], limits["loss_up_to"], strict=True))
    return pd.DataFrame([{**row, "what": "Loss up to", "unit": results.labels["currency"], "E": "any"}])


_MATRIX = Sheet(
    "Risk matrix",
    "Components by likelihood and severity",
    "How many components are in each cell. Green is low, yellow medium, orange medium-high, red high. Needs a Rebuild.",
    (
        Block(
            "matrix",
            (
                Column("likelihood", "Likelihood", "0", centred=True),
                Column("probability_up_to", "Probability up to", "0.0#%", 17, centred=True),
                *(matrix_column(letter, f"Severity {letter}", 18) for letter in CONSEQUENCES),
                *(Column(f"{letter}_level", f"Level {letter}", hidden=True) for letter in CONSEQUENCES),
            ),
            at="A5",
            rows=5,
            view=_matrix_view,
        ),
        Block(
            "severity limits",
            (
                Column("what", "Severity", centred=True),
                Column("unit", "In", centred=True),
                *(Column(letter, letter, WHOLE, 18, centred=True) for letter in CONSEQUENCES),
            ),
            at="A13",
            rows=1,
            view=_severity_view,
        ),
    ),
)

_MEAN_TIMES = list_sheet(
    "Mean times",
    "Mean life, repair time and downtime",
    "From the models in Components, or else from the work orders. Needs a Rebuild.",
    "mean_times",
    Column("component", "Component", width=22),
    Column("failure_model", "Model of time to failure (h)", width=42),
    Column("source", "Model from", width=14),
    Column("failures", "Failures on record", WHOLE),
    Column("mttf_hours", "Mean life (h)", "#,##0.0"),
    Column("mttr_hours", "Mean repair time (h)", TWO_PLACES),
    Column("mdt_hours", "Mean downtime (h)", TWO_PLACES),
    Column("note", "Note on the fit", width=40, wrap=True),
)

_OPTION_RISK = list_sheet(
    "Option risk",
    "Each option's risk in year 1",
    "What each life model gives, beside the risk that the EUAC uses. Needs a Rebuild.",
    "option_risk",
    Column("option", "Option", width=16),
    Column("component", "Component", width=20),
    Column("failure_model", "Model of time to failure (h)", width=32),
    Column("age_hours", "Age (h)", WHOLE, 10),
    money("loss", "Loss per failure"),
    Column("probability", "Probability of failure", FOUR_PLACES),
    money("risk", f"Risk by {PROBABILITY}"),
    Column("expected_failures", "Expected failures", FOUR_PLACES),
    money("expected_risk", "Risk by expected failures"),
    money("risk_used", "Risk in the EUAC"),
    Column("source", "Taken from", centred=True),
)

RISK_SHEETS = (_RISK, _MATRIX, _MEAN_TIMES, _OPTION_RISK)
