"""The results in a few plain sentences."""

import pandas as pd

from xlrel.integrity.matrix import LEVELS
from xlrel.studies.study import Settings
from xlrel.studies.wording import counted, listed

_NAMES = 3


def _chance(probability: float) -> str:
    if probability > 0.999:
        return "over 99.9%"
    if probability < 1e-15:
        return "negligible"
    return f"{probability:.1%}" if probability >= 0.001 else f"{probability:.1e}"


def decision(locations: pd.DataFrame, plan: pd.DataFrame, upgrades: pd.DataFrame, settings: Settings) -> list[str]:
    """``locations`` is worst first, and ``plan`` soonest first."""
    sentences = []
    if spent := list(locations["location"][locations["remaining_life"] == 0]):
        sentences.append(f"Assess or repair {listed(spent, _NAMES)} now: the thinnest point is past its limit.")
    sentences += _probability(locations, settings)
    if level := max(locations["risk"], key=("", *LEVELS).index):
        worst = plan[plan["risk"] == level]
        sentences.append(f"The risk is greatest at {listed(worst['location'], _NAMES)}, where it is {level}.")
    soonest, shortest = plan.iloc[0], plan["interval_months"].min()
    if shortest:
        often = listed(plan["location"][plan["interval_months"] == shortest], _NAMES)
        sentences.append(
            f"Inspect {often} within {counted(shortest, 'month')} of the last survey. "
            f"The first inspection due is at {listed([soonest['location']])}, on {soonest['due']:%Y-%m-%d}."
        )
    else:
        sentences.append(f"Inspect {listed(plan['location'][plan['interval_months'] == 0], _NAMES)} now.")
    if not upgrades.empty and not spent:
        sentences.append(f"Better safeguards could cut the consequence area by up to {upgrades['gain'].max():.0%}.")
    return sentences


def _probability(locations: pd.DataFrame, settings: Settings) -> list[str]:
    probability = locations[["probability", "burst_probability"]].max(axis=1)
    # A small probability at a horizon that has passed assures nothing.
    ahead = locations["years_in_service"] < settings["horizon"]
    probability = probability[ahead | (probability > settings["probability_limit"])].dropna()
    if probability.empty:
        return ["No probability of failure could be worked out; the warnings below say what is missing."]
    highest = _chance(probability.max())
    worst = listed(locations["location"][probability.index][probability.map(_chance) == highest], _NAMES)
    years = locations["limit_year"][probability.index][probability > settings["probability_limit"]]
    limit = f"the limit of {100 * settings['probability_limit']:.3g}%"
    assessed = f"{counted(len(probability), 'location')} assessed"
    first = f"; the first reaches it in {years.min():.0f}" if years.notna().any() else ""
    return [
        f"The probability of failure within {settings['horizon']:g} years of service is highest at {worst}: {highest}.",
        f"It is over {limit} at {len(years):,} of {assessed}{first}."
        if len(years)
        else f"It is within {limit} at the {assessed}.",
    ]
