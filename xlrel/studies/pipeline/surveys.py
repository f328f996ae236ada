"""Readings grouped into surveys: least and mean thickness, corrosion rates, and ranked distributions."""

import numpy as np
import pandas as pd

from xlrel.integrity.thickness import loss_rate
from xlrel.life.fitting import Samples, fit
from xlrel.studies.pipeline.inputs import FAMILIES
from xlrel.studies.pipeline.report import Report
from xlrel.studies.study import Settings

DAYS_A_YEAR = 365.25
_LEAST_TO_FIT, _LEAST_FOR_THREE_PARAMETERS = 5, 10
# Anderson-Darling statistics above this reject even a model that was named in advance, at 5%.
POOR_FIT = 2.5
_SURVEY = ["location", "survey"]


def number_surveys(readings: pd.DataFrame, window_days: float) -> pd.DataFrame:
    """The readings in order of location and survey, with the least of each position and of each survey marked."""
    visits = readings[["location", "date"]].drop_duplicates().sort_values("date")
    current: dict[str, tuple[int, pd.Timestamp]] = {}
    numbers = []
    for location, date in zip(visits["location"], visits["date"], strict=True):
        number, began = current.get(location, (0, date))
        if not number or (date - began).days > window_days:
            current[location] = number + 1, date
        numbers.append(current[location][0])
    numbered = readings.merge(visits.assign(survey=numbers), how="left", on=["location", "date"])
    numbered = numbered.iloc[np.lexsort((numbered["survey"], pd.factorize(numbered["location"])[0]))]
    thickness = numbered["thickness"]
    numbered = numbered.assign(
        least_at_position=numbered.groupby([*_SURVEY, "spool", "clock"])["thickness"].transform("min"),
        least_of_survey=thickness == numbered.groupby(_SURVEY)["thickness"].transform("min"),
    )
    columns = ["date", "spool", "clock", "point", "thickness", "least_at_position", "least_of_survey", "row"]
    return numbered[[*_SURVEY, *columns]].reset_index(drop=True)


def years_since(laid: pd.Series, date: pd.Series) -> pd.Series:
    """Whole calendar years where only the year of laying is known, which reads as 1 January."""
    years: pd.Series = (date - laid).dt.days / DAYS_A_YEAR
    return years.where(laid.dt.day_of_year != 1, date.dt.year - laid.dt.year)


def survey_table(readings: pd.DataFrame, line: pd.DataFrame, report: Report) -> pd.DataFrame:
    """Both rates are of the least thickness: since new, and since the survey before."""
    groups = readings.groupby(_SURVEY, sort=False)
    surveys = groups.agg(
        date=("date", "max"),
        readings=("thickness", "size"),
        least=("thickness", "min"),
        mean=("thickness", "mean"),
        sd=("thickness", "std"),
    ).reset_index()
    thinnest = readings.loc[groups["thickness"].idxmin(), ["spool", "clock", "point"]]
    surveys["least_at"] = [_position(*cells) for cells in thinnest.to_numpy()]
    location = surveys["location"]
    pipe = line.loc[location].reset_index()
    surveys["years_in_service"] = years_since(pipe["laid"], surveys["date"]).astype(float)
    before = surveys.groupby("location")[["date", "least", "mean"]].shift()
    gap = (surveys["date"] - before["date"]).dt.days / DAYS_A_YEAR
    least = surveys["least"].to_numpy()
    surveys["long_term_rate"] = loss_rate(
        pipe["nominal_wall"].to_numpy(), least, surveys["years_in_service"].to_numpy()
    )
    surveys["short_term_rate"] = loss_rate(before["least"].to_numpy(), least, gap.to_numpy(dtype=float))

    grew = (surveys[["least", "mean"]] > before[["least", "mean"]] * (1 + 1e-9)).any(axis=1)
    single = ~location.duplicated(keep=False)
    surveys["note"] = np.select([grew, single], ["Thicker than at the survey before.", "The only survey."], "")
    report.warn(location[single], "There is only one survey, so no short-term rate.")
    report.warn(
        location[grew],
        "The wall reads thicker than at an earlier survey. Check the gauge, the points, and whether pipe was replaced.",
    )
    return surveys


def _position(spool: str, clock: str, point: str) -> str:
    parts = (("spool {}", spool), ("{} o'clock", clock), ("point {}", point))
    return ", ".join(words.format(text) if text.isdigit() or len(text) == 1 else text for words, text in parts if text)


def ranked_fits(readings: pd.DataFrame, surveys: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Maximum-likelihood fits to each survey, best first by Anderson-Darling. ``used`` marks at most one of each."""
    sample = readings.groupby(_SURVEY, sort=False).ngroup().to_numpy().astype(np.int64)
    samples = Samples.of(readings["thickness"].to_numpy(), np.ones(sample.size, dtype=bool), sample, len(surveys))
    parts = []
    for family in FAMILIES:
        fits = fit(samples, family)
        enough = samples.size >= (_LEAST_FOR_THREE_PARAMETERS if family.endswith("3") else _LEAST_TO_FIT)
        part = surveys[[*_SURVEY, "date"]].assign(family=family, model=fits.texts, ad=fits.ad, aicc=fits.aicc)
        parts.append(part[fits.ok & enough & np.isfinite(fits.ad)])
    ranked = pd.concat(parts).rename_axis("sample").sort_values(["sample", "ad"], kind="stable")
    ranked.insert(3, "rank", ranked.groupby("sample").cumcount() + 1)
    # A family that was asked for but cannot be fitted gives way to the best.
    preference = ranked["rank"].where(ranked["family"] != settings["family"], 0)
    ranked["used"] = preference == preference.groupby("sample").transform("min")
    return ranked.reset_index(drop=True)
