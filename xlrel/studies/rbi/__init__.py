"""Risk-based inspection by API 581: from a register and its thickness readings to a plan."""

import numpy as np

from xlrel.integrity.consequence import STEPS
from xlrel.integrity.damage.assessment import Assessment
from xlrel.studies.overrides import OVERRIDES, overridden_tables, override_warnings
from xlrel.studies.rbi import summary
from xlrel.studies.rbi.flags import flag_table, general_findings
from xlrel.studies.rbi.inputs import COMPONENTS, INSPECTIONS, JUDGEMENTS, PARTS, READINGS, SETTINGS
from xlrel.studies.rbi.records import read_history
from xlrel.studies.rbi.register import Register, read_register
from xlrel.studies.rbi.results import Report
from xlrel.studies.rbi.risk import Plan, Risk, consequence_of
from xlrel.studies.rbi.walls import measure
from xlrel.studies.study import Inputs, Results, Settings, Study
from xlrel.studies.units import Units, unit_warnings

_DISCLAIMER = "The tables were not checked against a purchased copy of API 581, and API does not endorse xlrel."


# A component that lacks an input carries NaN through the equations, and is flagged.
@np.errstate(all="ignore")
def compute(inputs: Inputs, settings: Settings) -> Results:
    tables = overridden_tables(inputs)
    edition, units = int(settings["edition"]), Units(settings["units"] == "SI")
    register = read_register(inputs, settings)
    components = register.components()
    measured, history = measure(register, components, inputs), read_history(register, inputs)
    assessment = Assessment(components, measured.walls, history.records, edition, tables)
    consequence = consequence_of(register, components, settings, tables)
    risk = Risk(components, assessment, consequence, settings, tables)
    plan = Plan(register, measured, history, assessment, risk, settings, tables)
    general = general_findings(register, components, measured, assessment, risk, tables)
    flags = flag_table(register, measured, assessment, consequence, general)
    results = Report(register, measured, history, assessment, consequence, risk, plan, flags, units).tables()

    labels = {key: step.in_units(units.si)[0] for key, step in STEPS.items()}
    labels |= {**units.labels, "currency": settings["currency"]}
    labels["risk"] = f"{labels['area' if risk.by_area else 'currency']}/yr"
    warnings = [*unit_warnings(inputs, units.si), *_left_out(inputs, register), *summary.flag_warnings(results)]
    if settings["assessment_date"] is None:
        warnings.append("The risk is for the date of the latest record. For today's, set the assessment date.")
    if np.isnan(risk.target).all():
        warnings.append("No risk target is set, so only the codes and the owner's intervals set the plan.")
    warnings += [*override_warnings(inputs), _DISCLAIMER]
    return Results(
        results,
        summary.decision(results, register.date, edition, labels["risk"]),
        warnings,
        register.issues,
        labels,
    )


def _left_out(inputs: Inputs, register: Register) -> list[str]:
    issues = [*(issue for table in inputs.values() for issue in table.issues), *register.issues]
    losses = {
        COMPONENTS.sheet: "those components are not assessed at all",
        PARTS.sheet: "those parts take their component's design",
        READINGS.sheet: "the thinnest point may be missed",
        INSPECTIONS.sheet: "those inspections earn no credit",
        JUDGEMENTS.sheet: "those judgements do not count",
    }
    sheets = {issue.sheet for issue in issues if issue.action == "left out"}
    return [
        f"Rows of {sheet} were left out, so {loss}. See Data issues."
        for sheet, loss in losses.items()
        if sheet in sheets
    ]


STUDY = Study(
    "rbi", "Risk-based inspection", (COMPONENTS, PARTS, READINGS, INSPECTIONS, JUDGEMENTS, OVERRIDES), SETTINGS, compute
)
