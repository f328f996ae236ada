"""The plant with each scenario's changes, beside the plant as built."""

import math
from typing import Any

import numpy as np
import pandas as pd

from xlrel.errors import XlrelError, blaming, quoted, suggestion
from xlrel.life.model import LifeModel
from xlrel.studies.study import Settings
from xlrel.studies.system.blocks import Block
from xlrel.studies.system.inputs import EQUIPMENT, SCENARIOS
from xlrel.studies.system.measures import CURVE_POINTS, curve, figures, uptime
from xlrel.studies.system.plant import read_model
from xlrel.studies.wording import listed
from xlrel.systems.composite import Composite
from xlrel.systems.standby import SharedSpares, Standby
from xlrel.systems.structures import KOutOfN, Parallel

AS_BUILT = "As built"
_MOST_SCENARIOS = 200


def with_spares(model: LifeModel, action: str, spares: list[LifeModel]) -> LifeModel:
    return Parallel((model, *spares)) if action == "parallel" else Standby((model, *spares))


def compare_scenarios(plant: Block, changes: pd.DataFrame, settings: Settings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables ``scenarios`` and ``scenario_curves``. Rank 1 is the most reliable over the mission."""
    if changes["scenario"].nunique() > _MOST_SCENARIOS:
        raise XlrelError(f"{SCENARIOS.sheet}: there are more than {_MOST_SCENARIOS} scenarios. Compare fewer at once.")
    blocks = {block.label.casefold(): block for block in plant.walk() if block.level in ("item", "group")}
    cases = [(AS_BUILT, plant.model, "", math.nan)]
    for name, table in changes.groupby("scenario", sort=False):
        rows = list(table.itertuples())
        with blaming(f"{SCENARIOS.sheet}, {quoted(name)}"):
            if str(name).casefold() == AS_BUILT.casefold():
                raise XlrelError("that name stands for the plant with no change. Give the scenario another.")
            cases.append(
                (str(name), plant.changed(_changes(rows, blocks)), _words(table), table["cost"].sum(min_count=1))
            )
    t = np.linspace(0.0, settings["mission_hours"], CURVE_POINTS)
    as_built, records, curves, depths = curve(plant.model, t, "as_built_"), [], [], []
    for name, model, words, cost in cases:
        with blaming(f"{SCENARIOS.sheet}, {quoted(name)}"):
            found = figures(model, settings)
        records.append(
            {"scenario": name, "changes": words, **found, **uptime(found["mttf_hours"], settings), "cost": cost}
        )
        curves.append(pd.DataFrame({"scenario": name, "t_hours": t, **curve(model, t), **as_built}))
        depths.append(-float(model.log_reliability(t[-1:])[0]))
    table = pd.DataFrame(records)
    table["days_gained"] = table["stream_days"] - table["stream_days"].iloc[0]
    table["cost_per_day"] = (table["cost"] / table["days_gained"]).where(table["days_gained"] > 0)
    table["rank"] = np.argsort(np.lexsort((table["cost"].fillna(0).to_numpy(), np.array(depths)))) + 1
    return table, pd.concat(curves, ignore_index=True)


def _changes(rows: list[Any], blocks: dict[str, Block]) -> dict[Block, LifeModel]:
    """The new model of each block that the rows name. A replacement comes first, so its spares are of the new kind."""
    models: dict[Block, LifeModel] = {}
    replaced: dict[Block, LifeModel] = {}
    for row in sorted(rows, key=lambda row: row.action != "replace"):
        with blaming(f"row {row.row}"):
            if (block := blocks.get(row.tag.casefold())) is None:
                known = [other.label for other in blocks.values()]
                raise XlrelError(
                    f"{quoted(row.tag)} is no tag or group in {EQUIPMENT.sheet}. {suggestion(row.tag, known)}"
                )
            new = read_model(row.model) if row.model else None
            if row.action == "replace":
                if new is None or block.members or block in replaced or row.spares > 1:
                    raise XlrelError(
                        "replace takes one item, once, and the model of its new part. Add spares in another row."
                    )
                models[block] = replaced[block] = new
                continue
            like = block.members[-1] if block.members else block
            spares = [new or like.changed(replaced)] * (1 if math.isnan(row.spares) else int(row.spares))
            model = models.get(block, block.model)
            models[block] = (
                _enlarged(block, model, row.action, spares) if block.members else with_spares(model, row.action, spares)
            )
    return models


def _enlarged(group: Block, model: LifeModel, action: str, spares: list[LifeModel]) -> LifeModel:
    assert isinstance(model, Composite)
    parts = (*model.parts, *spares)
    if isinstance(model, KOutOfN if action == "parallel" else (Standby, SharedSpares)):
        return model.with_parts(parts)
    if isinstance(model, KOutOfN) and model.needed == len(model.parts):
        return SharedSpares(parts, model.needed)
    raise XlrelError(
        f"the group {quoted(group.label)} ({group.structure}) cannot take {action} spares as a whole. "
        "Use the other action, or name one of its items."
    )


def _words(rows: pd.DataFrame) -> str:
    phrases = []
    for (action, spares), alike in rows.groupby([rows["action"], rows["spares"].fillna(1)], sort=False):
        tags = listed(alike["tag"].tolist())
        each = "each of " * (len(alike) > 1)
        phrases.append(
            f"replace {tags}"
            if action == "replace"
            else f"{spares:g} more {'in' if action == 'parallel' else 'on'} {action} for {each}{tags}"
        )
    return "; ".join(phrases)[:1000]
