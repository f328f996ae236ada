"""The decision and the warnings of the Summary."""

from collections.abc import Iterable, Mapping

import pandas as pd

from xlrel.integrity.matrix import LEVELS
from xlrel.studies.rbi.flags import NO_VALUE, ONE_SOURCE, WARNING
from xlrel.studies.rbi.results import NOT_ASSESSED, NOT_ENOUGH, UNFIT
from xlrel.studies.wording import listed

_MOST_NAMED, _MOST_WARNINGS = 4, 8
_LACKS = {
    "thinning": "Thinning applies but has no value",
    "consequence": "There is no consequence area",
    "cost": "There is no financial consequence",
    "inputs": "Inputs are lacking",
}


def _named(tags: Iterable[str]) -> str:
    return listed(dict.fromkeys(tags), _MOST_NAMED)


def decision(tables: Mapping[str, pd.DataFrame], today: pd.Timestamp, edition: int, risk_unit: str) -> list[str]:
    results, plan = tables["results"], tables["plan"]
    counts = results["level"].value_counts()
    spread = [f"{counts[level]:,} {level}" for level in reversed(LEVELS) if level in counts]
    spread += [f"{counts['']:,} {NOT_ASSESSED}"] if "" in counts else []
    lines = [f"Components by risk on {today:%Y-%m-%d}, by API 581 ({edition}): {', '.join(spread)}."]
    top = results.iloc[0]
    if top["status"] != NOT_ASSESSED:
        size = f"{top['risk']:,.0f}" if top["risk"] >= 100 else f"{top['risk']:.3g}"
        lines[0] += f" The highest is {_named([top['component']])}, at {size} {risk_unit} ({top['category']})."
    if len(unfit := plan["component"][plan["action"] == UNFIT]):
        lines.append(f"At or below minimum thickness, so assess fitness for service now: {_named(unfit)}.")
    for key, kind in (("due", "planned"), ("external_due", "external")):
        if len(now := plan["component"][plan[key] <= today]):
            lines.append(f"The {kind} inspection is due now or overdue: {_named(now)}.")
        elif plan[key].notna().any():
            first = plan.iloc[plan[key].argmin()]
            lines.append(f"The next {kind} inspection is of {_named([first['component']])}, by {first[key]:%Y-%m-%d}.")
    if len(beyond := plan["component"][plan["action"] == NOT_ENOUGH]):
        lines.append(
            "One inspection cannot hold the target through the plan period, so repair, mitigate or inspect more "
            f"often: {_named(beyond)}."
        )
    return lines


def flag_warnings(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    results, flags = tables["results"], tables["flags"]
    lines = []
    if len(missing := results["component"][results["status"] == NOT_ASSESSED]):
        lines.append(f"Not assessed, and missing from the matrix: {_named(missing)}. The sheet Flags says why.")
    for subject, rows in flags[flags["kind"] == NO_VALUE].groupby("subject", sort=False):
        what = _LACKS.get(str(subject), f"The risk is understated, since {subject} applies but has no value,")
        lines.append(f"{what} for {_named(rows['component'])}: {rows['message'].iloc[0]}")
    warned = flags[flags["kind"] == WARNING]
    messages = warned["message"].unique()
    lines += [f"{_named(warned['component'][warned['message'] == text])}: {text}" for text in messages[:_MOST_WARNINGS]]
    if len(messages) > _MOST_WARNINGS:
        lines.append(f"The sheet Flags has {len(messages) - _MOST_WARNINGS:,} more warnings.")
    if len(single := flags[flags["kind"] == ONE_SOURCE]):
        lines.append(
            f"The results of {single['component'].nunique():,} of the components use parts of the method that "
            f"rest on one source: {'; '.join(single['message'].unique())}. The sheet Results says which."
        )
    return lines
