"""The Summary's sentences."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from xlrel.studies.study import Settings
from xlrel.studies.system.blocks import Block
from xlrel.studies.wording import counted, listed

Tables = Mapping[str, pd.DataFrame]


def _chance(value: float) -> str:
    if value < 0.001:
        return f"{value:.1e}" if value else "practically nil"
    return f"{value:.1%}" if value < 0.999 else f"{min(value, 0.999999):.4%}"


def _hours(value: float) -> str:
    return "unbounded" if math.isnan(value) else f"{value:,.0f} h" if value >= 100 else f"{value:.3g} h"


def decision(tables: Tables, settings: Settings) -> list[str]:
    plant, weakest = tables["results"].iloc[0], tables["weakest_links"].head(3)
    days = f" and it is on stream {plant['stream_days']:.0f} days of {settings['planned_days']:g}"
    sentences = [
        f"As built, the chance of running {settings['mission_hours']:,g} h without a stop is "
        f"{_chance(plant['reliability'])}. The plant's MTTF is {_hours(plant['mttf_hours'])}"
        f"{'' if math.isnan(plant['stream_days']) else days}."
    ]
    if weakest["share"].notna().all():
        verb = "link is" if len(weakest) == 1 else "links are"
        sentences.append(
            f"The weakest {verb} {listed(weakest['block'].tolist())}, with {weakest['share'].sum():.0%} of the hazard."
        )
    sentences += _best_scenario(tables["scenarios"], settings)
    single = tables["sensitivity"][tables["sensitivity"]["spares"] == 1].dropna(subset="mttf_hours")
    if len(single):
        best = single.sort_values(["reliability", "mttf_hours"], ascending=False, kind="stable").iloc[0]
        sentences.append(
            f"The best single spare is a {best['action']} one for {best['block']}: "
            f"{_chance(best['reliability'])}, and an MTTF of {_hours(best['mttf_hours'])}."
        )
    return sentences


def _best_scenario(scenarios: pd.DataFrame, settings: Settings) -> list[str]:
    if len(scenarios) == 1:
        return []
    if scenarios["rank"].iloc[0] == 1:
        return ["No scenario is more reliable than the plant as built."]
    best = scenarios.sort_values("rank").iloc[0]
    gain = "" if math.isnan(best["days_gained"]) else f", and {best['days_gained']:+.1f} stream days a year"
    sentences = [
        f"The best scenario is {best['scenario']}: {_chance(best['reliability'])}, "
        f"an MTTF of {_hours(best['mttf_hours'])}{gain}."
    ]
    priced = scenarios.dropna(subset="cost_per_day").sort_values("cost_per_day")
    if len(priced):
        price = f"{settings['currency'] or ''} {priced['cost_per_day'].iloc[0]:,.0f}".strip()
        sentences.append(
            f"Of those with a cost, {priced['scenario'].iloc[0]} gains a yearly stream day most cheaply, for {price}."
        )
    return sentences


def warnings(plant: Block, tables: Tables, settings: Settings) -> list[str]:
    found = [
        "Items start as new and fail independently, with no common cause, and none is repaired until the plant stops.",
        f"Availability and stream days take each stop to last {settings['repair_hours']:,g} h (setting repair_hours), "
        "and to renew the whole plant.",
    ]
    fits, items = tables["ph_models"], plant.items
    if early := [item.label for item in items if item.model.failure_prob(np.zeros(())) > 0.001]:
        found.append(f"These models allow failure before time zero, which counts as dead on arrival: {listed(early)}.")
    if len(loose := fits[fits["cdf_error"] > settings["ph_tolerance"]]):
        found.append(
            f"The phase-type model is further than {settings['ph_tolerance']:g} from the CDF for "
            f"{listed(loose['tag'].tolist())} (at worst {loose['cdf_error'].max():.3f}). Only the PH columns use it."
        )
    if endless := tables["results"].loc[tables["results"]["mttf_hours"].isna(), "block"].tolist():
        found.append(f"These have so heavy a tail that they have no MTTF, which is left blank: {listed(endless)}.")
    if len(items) > settings["sensitivity_items"]:
        found.append(
            f"Spares are tried for the most critical {settings['sensitivity_items']} of "
            f"{counted(len(items), 'item')} (setting sensitivity_items)."
        )
    if long := tables["results"].loc[tables["results"]["model"] == "", "block"].tolist():
        found.append(
            f"The model text of {listed(long)} is too long for a cell, and is left blank. The figures are whole."
        )
    return found
