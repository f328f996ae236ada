"""Pipeline corrosion: from ultrasonic readings to the probability of failure, the risk and an inspection plan."""

import numpy as np
import pandas as pd

from xlrel.integrity.matrix import LEVELS
from xlrel.studies.overrides import OVERRIDES, overridden_tables, override_warnings
from xlrel.studies.pipeline.decision import decision
from xlrel.studies.pipeline.environment import leak_consequence
from xlrel.studies.pipeline.inputs import H2S, LOCATIONS, READINGS, SETTINGS
from xlrel.studies.pipeline.line import read_line, result_units
from xlrel.studies.pipeline.plan import limit_years, matrix_table, plan_table, rank_risks, upgrade_table
from xlrel.studies.pipeline.probability import probabilities
from xlrel.studies.pipeline.report import Report
from xlrel.studies.pipeline.safety import h2s_exposure
from xlrel.studies.pipeline.surveys import number_surveys, ranked_fits, survey_table
from xlrel.studies.pipeline.thinnest import burst_check, remaining_life
from xlrel.studies.study import Inputs, Results, Settings, Study
from xlrel.studies.units import unit_warnings

_LOCATION_COLUMNS = [
    *("risk", "last_survey", "years_in_service", "nominal_wall", "least", "mean", "allowable_loss"),
    *("long_term_rate", "short_term_rate", "remaining_life", "initial_model", "current_model"),
    *("probability", "trials", "failures", "monte_carlo", "lower", "upper"),
    *("defect_length", "burst_pressure", "burst_depth", "burst_probability", "limit_age", "limit_year"),
    *("area", "environmental_category", "environmental_risk"),
    *("h2s_samples", "h2s_mean", "h2s_highest", "h2s_effect", "safety_category", "safety_risk", "note"),
]


# What is not known of a location is carried as NaN, and is warned of.
@np.errstate(all="ignore")
def _compute(inputs: Inputs, settings: Settings) -> Results:
    report, units = Report(), result_units(inputs["readings"], settings)
    readings, line = read_line(inputs, settings, units, report)
    readings = number_surveys(readings, settings["survey_window"])
    surveys = survey_table(readings, line, report)

    line = line.join(surveys.drop_duplicates("location", keep="last").set_index("location"))
    line = line.join(burst_check(line, settings, units, report))
    line["remaining_life"] = remaining_life(line, report)
    found = probabilities(line, ranked_fits(readings, surveys, settings), settings, report)
    line[found.locations.columns] = found.locations
    environment = leak_consequence(line, overridden_tables(inputs), settings, units, report)
    line = line.join(h2s_exposure(inputs["h2s"], line, report))
    line = line.join(rank_risks(line, environment.area, settings))
    plan, upgrades = plan_table(line, settings, report), upgrade_table(line, environment, settings, units)

    locations = _worst_first(
        line.assign(
            last_survey=line["date"],
            limit_year=limit_years(line),
            area=environment.area * units.per_ft2,
            note=report.notes(line.index),
        )
    )
    tables = {
        "locations": locations,
        "plan": plan,
        "upgrades": upgrades,
        "environmental_matrix": matrix_table(line, "environmental", settings),
        "safety_matrix": matrix_table(line, "safety", settings),
        "surveys": surveys,
        "readings": readings,
        "fits": found.fits,
        "trials": found.trials,
        "convergence": found.convergence,
        "curves": found.curves,
        "consequence": environment.steps,
    }
    labels = units.labels | {"horizon": f"{settings['horizon']:g}", "confidence": f"{100 * settings['confidence']:g}%"}
    warnings = unit_warnings(inputs, units.si) + report.warnings(len(line)) + override_warnings(inputs)
    return Results(tables, decision(locations, plan, upgrades, settings), warnings, report.issues, labels)


def _worst_first(line: pd.DataFrame) -> pd.DataFrame:
    """By risk, then by how soon the limit is passed. What could not be ranked leads, so that it is seen."""
    level = line["risk"].map({name: -place for place, name in enumerate((*LEVELS, ""))})
    ordered = line.assign(level=level).sort_values(["level", "limit_year", "limit_age"], kind="stable")
    return ordered[_LOCATION_COLUMNS].rename_axis("location").reset_index()


STUDY = Study("pipeline", "Pipeline corrosion risk", (READINGS, LOCATIONS, H2S, OVERRIDES), SETTINGS, _compute)
