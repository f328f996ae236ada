"""System reliability: a plant of subsystems, groups and items, and the changes that would improve it."""

import numpy as np

from xlrel.studies.study import Inputs, Results, Settings, Study
from xlrel.studies.system import wording
from xlrel.studies.system.evaluation import approximate_blocks, evaluate_blocks, representations
from xlrel.studies.system.fitted import fit_items
from xlrel.studies.system.inputs import EQUIPMENT, ORDERS, SCENARIOS, SETTINGS
from xlrel.studies.system.plant import read_plant
from xlrel.studies.system.ranking import importance_table, weakest_links, weigh
from xlrel.studies.system.scenarios import compare_scenarios
from xlrel.studies.system.sensitivity import try_spares
from xlrel.studies.system.structure import structure_table


# Whatever overflows, or is 0 / 0 for a plant that cannot fail yet, becomes a blank.
@np.errstate(all="ignore")
def _compute(inputs: Inputs, settings: Settings) -> Results:
    fitted, issues, warnings = fit_items(inputs, settings)
    plant, mission = read_plant(inputs[EQUIPMENT.name], fitted), settings["mission_hours"]
    scenarios, scenario_curves = compare_scenarios(plant, inputs[SCENARIOS.name].frame, settings)
    ph = approximate_blocks(plant, settings)
    results, curves = evaluate_blocks(plant, ph, settings)
    ph_models, phases = representations(plant, ph)
    weights = weigh(plant, mission)
    critical = [weight.block for weight in weights if weight.block.level == "item"]
    sensitivity, untried = try_spares(plant, critical[: settings["sensitivity_items"]], settings)
    tables = {
        "results": results,
        "weakest_links": weakest_links(plant, weights),
        "importance": importance_table(plant, weights, mission),
        "scenarios": scenarios,
        "sensitivity": sensitivity,
        "structure": structure_table(plant),
        "ph_models": ph_models,
        "phases": phases,
        "curves": curves,
        "scenario_curves": scenario_curves,
    }
    best = scenarios.sort_values("rank")["scenario"].iloc[0]
    return Results(
        tables,
        wording.decision(tables, settings),
        [*warnings, *wording.warnings(plant, tables, settings)],
        [*issues, *untried],
        {"mission": f"{mission:,g}\N{NO-BREAK SPACE}h", "currency": settings["currency"] or "", "best": best},
    )


STUDY = Study("system", "System reliability", (EQUIPMENT, SCENARIOS, ORDERS), SETTINGS, _compute)
