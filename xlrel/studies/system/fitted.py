"""Life models from the work orders, for the items that are given none."""

from dataclasses import dataclass

from xlrel.life.fitting import fit
from xlrel.life.model import LifeModel
from xlrel.studies.study import Inputs, Settings
from xlrel.studies.system.inputs import EQUIPMENT, ORDERS
from xlrel.studies.wording import counted, listed
from xlrel.studies.work_orders import read_history
from xlrel.tables.schema import Issue

_FEW_LIVES = 5


@dataclass(frozen=True)
class Fitted:
    model: LifeModel | None
    intervals: int
    note: str


def fit_items(inputs: Inputs, settings: Settings) -> tuple[dict[str, Fitted], list[Issue], list[str]]:
    """The fits by tag in lower case, the orders that were not used, and warnings."""
    log, equipment = inputs[ORDERS.name], inputs[EQUIPMENT.name].frame
    if log.frame.empty:
        return {}, [], []
    history = read_history(log, {**settings, "group_by": "asset"})
    samples = history.life_samples()
    fits = fit(samples, settings["family"], settings["method"])
    given = dict(zip(equipment["tag"].str.casefold(), equipment["model"], strict=True))
    tags = history.units["tag"].tolist()
    wanted = {at: tag for at, tag in enumerate(tags) if given.get(tag.casefold()) == ""}
    fitted = {
        tag.casefold(): Fitted(fits.models[at], int(samples.failures[at]), fits.notes[at]) for at, tag in wanted.items()
    }

    unused = history.orders[~history.orders["unit"].isin(list(wanted))]
    unused_rows = set(unused["row"])
    issues = [issue for issue in history.issues if issue.row not in unused_rows]
    for row, unit in zip(unused["row"], unused["unit"], strict=True):
        why = "has a model of its own" if tags[unit].casefold() in given else "is no tag"
        issues.append(Issue(ORDERS.sheet, int(row), "left out", f"{tags[unit]} {why} in {EQUIPMENT.sheet}."))
    issues += [
        Issue(ORDERS.sheet, None, "note", f"{tag}: {fits.notes[at]}") for at, tag in wanted.items() if fits.notes[at]
    ]

    warnings = list(history.warnings)
    if unknown := [tag for tag in tags if tag.casefold() not in given]:
        warnings.append(
            f"The work orders name {counted(len(unknown), 'tag')} that {EQUIPMENT.sheet} does not have, and that the "
            f"plant's figures leave out: {listed(unknown)}."
        )
    if thin := [tag for at, tag in wanted.items() if samples.failures[at] < _FEW_LIVES]:
        warnings.append(f"These models rest on fewer than {_FEW_LIVES} times to failure, so are rough: {listed(thin)}.")
    return fitted, issues, warnings
