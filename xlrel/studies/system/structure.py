"""The plant's structure as a table, from which the block diagram is drawn."""

import pandas as pd

from xlrel.studies.system.blocks import Block
from xlrel.systems.paths import PathSets
from xlrel.systems.standby import SharedSpares, Standby
from xlrel.systems.structures import KOutOfN, Series


def structure_table(plant: Block) -> pd.DataFrame:
    """A row for each member of a subsystem or group, by its ``role``; in a mesh, a row for each path that it is on."""
    rows: list[tuple[str, str, str, int | None]] = []
    for parent in list(plant.walk())[1:]:
        model, members = parent.model, parent.members
        if members and isinstance(model, PathSets):
            for number, path in enumerate(model.paths, 1):
                rows += [(parent.label, members[at].label, "series", number) for at in path]
            continue
        in_series = isinstance(model, Series) or (isinstance(model, KOutOfN) and model.needed == len(members) > 1)
        running = model.needed if isinstance(model, SharedSpares) else 1 if isinstance(model, Standby) else len(members)
        for at, member in enumerate(members):
            rows.append(
                (parent.label, member.label, "series" if in_series else "running" if at < running else "standby", None)
            )
    return pd.DataFrame(rows, columns=["parent", "block", "role", "path"]).astype({"path": float})
