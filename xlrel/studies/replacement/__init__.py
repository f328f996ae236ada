"""Risk-based maintenance, and the choice between keeping a machine and replacing it."""

from xlrel.errors import XlrelError
from xlrel.studies.replacement import wording
from xlrel.studies.replacement.comparison import Case, Comparison
from xlrel.studies.replacement.components import read_components
from xlrel.studies.replacement.euac_tables import euac_tables
from xlrel.studies.replacement.inputs import COMPONENTS, OPTIONS, SETTINGS, YEARLY_COSTS
from xlrel.studies.replacement.options import read_options
from xlrel.studies.replacement.orders import ORDER_SETTINGS, ORDERS, read_records
from xlrel.studies.replacement.risk import risk_tables
from xlrel.studies.replacement.sensitivity import sensitivity_tables
from xlrel.studies.study import Inputs, Results, Settings, Study
from xlrel.tables.schema import Issue


def compute(inputs: Inputs, settings: Settings) -> Results:
    issues: list[Issue] = []
    log_warnings: list[str] = []
    records = read_records(inputs[ORDERS.name], settings, issues, log_warnings)
    components = read_components(inputs[COMPONENTS.name], records, issues)
    options = read_options(inputs, settings, components, issues)
    if not components and not options:
        raise XlrelError("There is nothing to study. Fill in Components for the risk, Options for the EUAC, or both.")
    comparison = Comparison(options, Case(settings["rate"], settings["risk_basis"]))
    tables = {
        **euac_tables(comparison, settings["running_hours"]),
        **sensitivity_tables(comparison),
        **risk_tables(components, settings),
    }
    warnings = [
        *wording.column_warnings(inputs[spec.name] for spec in (COMPONENTS, OPTIONS, YEARLY_COSTS)),
        *wording.option_warnings(comparison, tables, settings),
        *wording.risk_warnings(components, tables, settings),
        *log_warnings,
    ]
    labels = {"currency": settings["currency"] or "", "basis": settings["risk_basis"]}
    return Results(tables, wording.decision(comparison, tables, settings), warnings, issues, labels)


STUDY = Study(
    "replacement",
    "Repair or replace",
    (COMPONENTS, OPTIONS, YEARLY_COSTS, ORDERS),
    (*SETTINGS, *ORDER_SETTINGS),
    compute,
)
