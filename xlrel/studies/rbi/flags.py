"""Everything that a reader must know about single components, as one table."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from xlrel.arrays import Bools
from xlrel.integrity.components import Components
from xlrel.integrity.damage.assessment import Assessment
from xlrel.integrity.damage.steels import stated_steel
from xlrel.integrity.damage.thinning import remaining_life
from xlrel.integrity.findings import Findings
from xlrel.integrity.frequency import is_pipe, is_tank
from xlrel.integrity.lookup import Tables
from xlrel.studies.rbi.register import Register
from xlrel.studies.rbi.risk import Consequence, Risk
from xlrel.studies.rbi.walls import Measured

NO_VALUE, WARNING, ONE_SOURCE = "no value", "warning", "one source"
_KINDS = {"refusal": NO_VALUE, "warning": WARNING, "single source": ONE_SOURCE}
_MORE = " Or judge it on the sheet Judgements."

# The component's index, the kind, what it is about, the part, and the message.
_Flag = tuple[int, str, str, str, str]


def flag_table(
    register: Register, measured: Measured, assessment: Assessment, consequence: Consequence, general: Findings
) -> pd.DataFrame:
    """With the component's index as ``owner``, and ``part`` blank for all parts. What has no value comes first."""
    owners, names = measured.walls.owner.tolist(), measured.names.tolist()
    flags: list[_Flag] = [
        (owners[f.index], _KINDS[f.kind], "thickness", names[f.index], f.message) for f in measured.findings.all()
    ]
    for name, outcome in assessment.outcomes.items():
        rows = outcome.rows.tolist()
        for finding in outcome.findings.all():
            wall, kind = rows[finding.index], _KINDS[finding.kind]
            part = names[wall] if outcome.mechanism.of_wall and kind != ONE_SOURCE else ""
            flags.append(
                (owners[wall], kind, name, part, _with_remedy(finding.message) if kind == NO_VALUE else finding.message)
            )
    flags += _of_components(consequence.area_findings, "consequence", consequence.area_wanted)
    flags += _of_components(consequence.cost_findings, "cost", consequence.cost_wanted)
    flags += _of_components(general, "inputs", np.ones(register.count, dtype=bool))
    parts: dict[tuple[int, str, str, str], list[str]] = {}
    for owner, kind, subject, part, message in flags:
        parts.setdefault((owner, kind, subject, message), []).append(part)
    sizes = np.bincount(measured.walls.owner).tolist()
    table = pd.DataFrame(list(parts), columns=["owner", "kind", "subject", "message"]).astype({"owner": np.int64})
    table["part"] = [", ".join(filter(None, of)) if len(of) < sizes[key[0]] else "" for key, of in parts.items()]
    return table.iloc[np.argsort(table["kind"].map({NO_VALUE: 0, WARNING: 1, ONE_SOURCE: 2}).to_numpy(), kind="stable")]


def _with_remedy(message: str) -> str:
    """The study takes ages as dates, and susceptibilities and factors on a sheet of their own."""
    if message.partition(" is missing")[0].endswith("age"):
        return "Its age is unknown. Give the date in service, or that of the reading, lining or inspection."
    if message.startswith(("susceptibility", "damage factor")):
        return message.replace("Give it", "Give it on the sheet Judgements")
    if message.startswith("reference temperature"):
        return "reference temperature is missing. Give it, or an MDMT that the component never goes below." + _MORE
    return message + _MORE


def _of_components(findings: Findings, subject: str, wanted: Bools) -> Iterator[_Flag]:
    return ((f.index, _KINDS[f.kind], subject, "", f.message) for f in findings.all() if wanted[f.index])


def general_findings(
    register: Register, components: Components, measured: Measured, assessment: Assessment, risk: Risk, tables: Tables
) -> Findings:
    findings, parts = Findings(register.count), measured.walls.parts
    kind = components.text("component_type")
    findings.warn(
        stated_steel(components) == "",
        "The metal is unknown, and was screened as carbon steel. Give its material or steel.",
    )
    from_design = measured.least(parts.given("t_min").astype(float)) == 0
    findings.warn(
        from_design
        & np.isnan(register.columns["design_pressure"])
        & (components.number("pressure") > 0)
        & ~is_tank(kind),
        "The design pressure is blank, so t_min is for the operating pressure, and may be too low.",
    )
    lifeless = np.isin(np.arange(register.count), measured.walls.owner[np.isnan(remaining_life(parts))])
    findings.warn(
        lifeless & ~is_tank(kind) & ~np.isnan(risk.damage_factor),
        "A remaining life is unknown, so the code's interval may be too long. Give t_min, a thickness and a rate.",
    )
    findings.warn(is_tank(kind), "API 653 limits the intervals of a tank, and xlrel does not apply it.")
    findings.warn(~components.given("temperature"), "The temperature is blank, so screening is incomplete.")
    bounds = tables["risk_categories"]
    single = bounds.single_source(bounds.rows(assessment.edition, risk.measure, "A"))
    findings.single_source(single & risk.assessed, "the bounds of the consequence categories")
    findings.single_source(components.yes("injection_point") & is_pipe(kind), "the interval for an injection point")
    cracks = [each.applies for each in assessment.outcomes.values() if each.mechanism.group == "cracking"]
    findings.refuse(kind == "", "component type is blank, so there is no failure frequency. Give it.")
    findings.refuse(
        components.yes("cracks_found") & ~np.any(cracks, axis=0),
        "Cracks were found, but no cracking mechanism applies. Name the mechanism on the sheet Judgements.",
    )
    return findings
