"""The inspection plan: when the damage factor reaches its target, what inspection holds it, and the codes' limits."""

from dataclasses import dataclass

import numpy as np

from xlrel.arrays import Bools, Floats, Ints
from xlrel.integrity.components import Components
from xlrel.integrity.damage.assessment import Assessment
from xlrel.integrity.damage.inspections import GRADES, NO_GRADE
from xlrel.integrity.damage.mechanisms import INSPECTED_GROUPS, MECHANISMS
from xlrel.integrity.damage.model import Planned
from xlrel.integrity.frequency import is_pipe, is_tank
from xlrel.integrity.lookup import Tables
from xlrel.integrity.thickness import piping_interval, vessel_interval

SEARCH_YEARS = 50


def years_to_target(assessment: Assessment, target: Floats) -> Floats:
    """When the total factor first passes ``target`` with no more inspection, to the day before.

    Zero if it is past it today, and NaN if it stays within it for ``SEARCH_YEARS``. A scan finds the first crossing,
    which bisection might not: the 2008 table does not always rise.
    """
    start, span, reached = np.zeros(len(target)), float(SEARCH_YEARS), np.ones(len(target), dtype=bool)
    for steps in (25, 10, 10, 10):
        if not (reached & ~np.isnan(target)).any():
            return np.full(len(target), np.nan)
        years = start[:, None] + np.linspace(0, span, steps + 1)
        past = assessment.total(assessment.factors(years)) > target[:, None]
        if span == SEARCH_YEARS:
            reached &= past.any(axis=1)
        span /= steps
        start = start + span * np.maximum(np.where(past.any(axis=1), np.argmax(past, axis=1), steps) - 1, 0)
    return np.where(reached, start, np.nan)


@dataclass(frozen=True)
class Need:
    """``grade`` is an index into ``GRADES``, or ``NO_GRADE``. Where no grade is ``enough`` it is the best, A.

    ``inspect`` says, for each mechanism, which components that inspection is to cover.
    """

    governing: Ints
    grade: Ints
    when: Floats
    enough: Bools
    inspect: dict[str, Bools]

    def factors(self, assessment: Assessment, years: Floats) -> dict[str, Floats]:
        """Of each mechanism, with the inspection counted from the day that it is done."""
        before, after = assessment.factors(years), assessment.factors(years, Planned(self.grade, self.when))
        done = years >= self.when[:, None]
        return {name: np.where(self.inspect[name][:, None] & done, after[name], before[name]) for name in before}


def inspection_needed(assessment: Assessment, target: Floats, when: Floats, horizon: float, needed: Bools) -> Need:
    """The weakest inspection, ``when`` years ahead, that keeps the total factor at ``horizon`` within ``target``.

    It is sought for the group of the governing mechanism first, and then for all that inspection can lower.
    """
    end, count = np.array([horizon]), assessment.count
    before = assessment.factors(end)
    governing = assessment.governing(before)
    leading = np.array([MECHANISMS[name].group for name in before])[governing]
    after = [assessment.factors(end, Planned(np.full(count, grade), when)) for grade in range(len(GRADES))]
    lowered = {
        name: (after[0][name] < before[name])[:, 0] & (MECHANISMS[name].group in INSPECTED_GROUPS) for name in before
    }
    narrow = {name: lowered[name] & (leading == MECHANISMS[name].group) for name in before}
    grade, enough, widened = np.where(needed, 0, NO_GRADE), ~needed, np.ones(count, dtype=bool)
    for scope in (narrow, lowered):
        for trial in reversed(range(len(GRADES))):
            mixed = {name: np.where(scope[name][:, None], after[trial][name], before[name]) for name in before}
            holds = ~enough & (assessment.total(mixed)[:, 0] <= target)
            grade[holds], widened[holds] = trial, scope is lowered
            enough = enough | holds
    inspect = {name: needed & np.where(widened, lowered[name], narrow[name]) for name in before}
    return Need(governing, grade, when, enough, inspect)


def code_intervals(components: Components, remaining_life: Floats, tables: Tables) -> tuple[Floats, Floats]:
    """The longest years to the next internal or thickness inspection, and to the next external one.

    Piping follows API 570, as class 1 if it has none, and the rest API 510. Tanks, which API 653 governs, get NaN.
    The codes' ceilings hold even where the remaining life is unknown.
    """
    remaining_life = np.where(np.isnan(remaining_life), np.inf, remaining_life)
    kind, table = components.text("component_type"), tables["inspection_intervals"]
    piping_class = np.char.add("class ", components.text("piping_class", "1"))
    of_piping = piping_interval(
        remaining_life, np.where(components.yes("injection_point"), "injection point", piping_class), tables
    )
    of_vessel = vessel_interval(remaining_life, tables)
    external = np.where(
        is_pipe(kind),
        table.numbers("max_external_visual_yr", table.rows("API 570", piping_class)),
        np.minimum(table.number("max_external_visual_yr", "API 510", "vessel"), of_vessel),
    )
    internal = np.where(is_pipe(kind), of_piping, of_vessel)
    return np.where(is_tank(kind) | np.isinf(internal), np.nan, internal), np.where(is_tank(kind), np.nan, external)
