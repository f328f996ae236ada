"""Reliability-centred maintenance: from a work-order log to a schedule."""

from xlrel.studies.rcm import criticality, curves, fit_tables, summary, worksheet
from xlrel.studies.rcm.fleet import read_fleet, retirements
from xlrel.studies.rcm.inputs import ASSETS, FAILURE_MODES, SETTINGS
from xlrel.studies.rcm.schedule import schedule_table
from xlrel.studies.rcm.trends import trend_table
from xlrel.studies.study import Inputs, Results, Settings, Study
from xlrel.studies.work_orders import WORK_ORDERS, read_history


def _compute(inputs: Inputs, settings: Settings) -> Results:
    history = read_history(inputs[WORK_ORDERS.name], settings, retirements(inputs[ASSETS.name]))
    fleet = read_fleet(history, inputs[ASSETS.name], settings)
    totals = criticality.totals_table(history, fleet)
    trends = trend_table(history, fleet)
    fits = fit_tables.fits_table(fleet, settings)
    schedule = schedule_table(history, fleet, fits, trends, settings)
    modes, mode_issues = worksheet.worksheet_table(inputs[FAILURE_MODES.name], fleet, schedule, settings)
    critical, measure = criticality.critical_table(totals, schedule, trends)
    tables = {
        "schedule": schedule,
        "critical": critical,
        "worksheet": modes,
        "intervals": criticality.intervals_table(history),
        "totals": totals,
        "fits": fits,
        "repair_fits": fit_tables.repair_fits_table(fleet, totals, settings),
        "rankings": fit_tables.rankings_table(fleet, settings),
        "trends": trends,
        "curves": curves.curves_table(fleet, schedule, totals, settings),
        "probability_plot": curves.probability_plot_table(fleet, settings),
    }
    return Results(
        tables,
        summary.decision(history, tables, settings),
        [*history.warnings, *summary.warnings(history, fleet, tables, settings)],
        [*history.issues, *fleet.issues, *mode_issues],
        {
            **{name: f"{settings[name] * 100:g}%" for name in ("target", "second_target", "confidence")},
            "measure": measure,
        },
    )


STUDY = Study("rcm", "Reliability-centred maintenance", (WORK_ORDERS, ASSETS, FAILURE_MODES), SETTINGS, _compute)
