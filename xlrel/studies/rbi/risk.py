"""Probability, consequence and risk of each component, and its plan."""

from dataclasses import dataclass

import numpy as np

from xlrel.arrays import Bools, Floats, Ints
from xlrel.integrity.components import Components
from xlrel.integrity.consequence import AreaConsequence, area_consequence, financial_consequence
from xlrel.integrity.consequence.financial import FinancialConsequence
from xlrel.integrity.damage.assessment import Assessment
from xlrel.integrity.damage.thinning import remaining_life
from xlrel.integrity.findings import Findings
from xlrel.integrity.frequency import hole_frequencies, management_factor
from xlrel.integrity.lookup import Tables, Texts
from xlrel.integrity.matrix import RiskMatrix, category
from xlrel.integrity.planning import Need, code_intervals, inspection_needed, years_to_target
from xlrel.studies.rbi.inputs import INTERVAL_KEYS
from xlrel.studies.rbi.records import History
from xlrel.studies.rbi.register import Register
from xlrel.studies.rbi.walls import Measured
from xlrel.studies.study import Settings

_COST_INPUTS = ("equipment_cost", "production_cost", "population_density", "injury_cost", "financial_risk_target")
_CURVE_POINTS = 11


@dataclass(frozen=True)
class Consequence:
    """``area`` (ft2) and ``cost`` are the user's where given. Findings count only where Level 1 is ``wanted``."""

    area: Floats
    cost: Floats
    level_one: AreaConsequence
    costs: FinancialConsequence
    area_findings: Findings
    area_wanted: Bools
    cost_findings: Findings
    cost_wanted: Bools


def consequence_of(register: Register, components: Components, settings: Settings, tables: Tables) -> Consequence:
    columns = {**register.columns, "edition": settings["edition"]}
    area_findings, cost_findings = Findings(register.count), Findings(register.count)
    level_one = area_consequence(columns, area_findings, tables)
    costs = financial_consequence(level_one, columns, cost_findings, tables)
    priced = np.any([components.given(key) for key in _COST_INPUTS], axis=0) | (settings["risk_basis"] == "financial")
    return Consequence(
        area=components.number("consequence_area", level_one.final),
        cost=components.number("consequence_cost", costs.total),
        level_one=level_one,
        costs=costs,
        area_findings=area_findings,
        area_wanted=~components.given("consequence_area"),
        cost_findings=cost_findings,
        cost_wanted=priced & ~components.given("consequence_cost"),
    )


class Risk:
    """Today's risk. ``severity`` is the consequence that the setting risk_basis names, and ``ranked`` its risk.

    A component that is not ``assessed`` has categories that mean nothing.
    """

    def __init__(
        self,
        components: Components,
        assessment: Assessment,
        consequence: Consequence,
        settings: Settings,
        tables: Tables,
    ) -> None:
        self.matrix, self._edition, self._tables = RiskMatrix.parse(settings["risk_matrix"]), assessment.edition, tables
        self.factors = assessment.factors(np.zeros(1))
        self.damage_factor = assessment.total(self.factors)[:, 0]
        self.frequency = hole_frequencies(components.text("component_type"), tables).sum(axis=1)
        self.management = management_factor(components.number("management_score"))
        self.pof = self.frequency * self.management * self.damage_factor
        self.by_area = settings["risk_basis"] == "area"
        self.severity = consequence.area if self.by_area else consequence.cost
        self.ranked = self.pof * self.severity
        self.assessed: Bools = np.isfinite(self.ranked)
        self.measure = "area_ft2" if self.by_area else "financial_usd"
        # The bounds of cost are in dollars.
        dollars = 1 if self.by_area else components.number("cost_index", 1)
        self.consequence = category(self.measure, self.severity / dollars, self._edition, tables)
        self.likelihood = self.likelihood_of(self.damage_factor)
        self.level = self.level_of(self.damage_factor)
        per_factor = self.frequency * self.management
        self.target = np.fmin.reduce(
            [
                components.number("risk_target") / (per_factor * consequence.area),
                components.number("financial_risk_target") / (per_factor * consequence.cost),
                components.number("damage_factor_target"),
            ]
        )

    def likelihood_of(self, damage_factor: Floats) -> Ints:
        return category("damage_factor", damage_factor, self._edition, self._tables)

    def level_of(self, damage_factor: Floats) -> Texts:
        return np.where(self.assessed, self.matrix.level(self.likelihood_of(damage_factor), self.consequence), "")

    def at(self, damage_factors: Floats) -> Floats:
        """The ranked risk at those factors, which have a row for each component."""
        return np.asarray((self.frequency * self.management * self.severity)[:, None] * damage_factors)


class Plan:
    """Times are years with a fraction. ``life`` and ``part_interval`` are by wall, the rest by component."""

    def __init__(
        self,
        register: Register,
        measured: Measured,
        history: History,
        assessment: Assessment,
        risk: Risk,
        settings: Settings,
        tables: Tables,
    ) -> None:
        today, period, parts = register.today, settings["plan_period"], measured.walls.parts
        self.life = remaining_life(parts)
        self.part_interval, external = code_intervals(parts, self.life, tables)
        self.last = _first_known(
            measured.least(measured.time), history.last["thinning"], register.columns["in_service"]
        )
        self.code_due = measured.least(measured.time + self.part_interval)
        self.owner_interval = np.select(
            [risk.level == level for level in INTERVAL_KEYS], [settings[key] for key in INTERVAL_KEYS.values()], np.nan
        )
        self.owner_due = self.last + self.owner_interval
        self.external_interval = measured.least(external)
        self.external_due = _first_known(history.last["external"], self.last) + self.external_interval
        ahead = years_to_target(assessment, risk.target)
        self.target_time = today + ahead
        self.due = np.fmin.reduce([self.target_time, self.code_due, self.owner_due])
        when = np.nan_to_num(np.maximum(self.due - today, 0))
        self.need: Need = inspection_needed(assessment, risk.target, when, period, ahead < period)
        self.years = np.linspace(0, period, _CURVE_POINTS)
        self.unchecked = assessment.total(assessment.factors(self.years))
        self.end_factors = assessment.factors(self.years[-1:])
        self.checked = assessment.total(self.need.factors(assessment, self.years))


def _first_known(*choices: Floats) -> Floats:
    return np.select([~np.isnan(times) for times in choices], choices, np.nan)
