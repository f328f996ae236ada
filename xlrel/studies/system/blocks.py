"""The plant as a tree of blocks, each with its life model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from xlrel.life.model import LifeModel
from xlrel.systems.composite import Composite


@dataclass(frozen=True, eq=False)
class Block:
    """``label`` is unique in the plant. Above an item, the model's parts are the models of ``members``, in order."""

    label: str
    level: Literal["plant", "subsystem", "group", "item"]
    subsystem: str
    model: LifeModel
    members: tuple["Block", ...] = ()
    name: str = ""
    # The words for how its members work together, or for where an item's model came from.
    structure: str = ""

    def walk(self) -> Iterator["Block"]:
        """This block, then everything inside it."""
        yield self
        for member in self.members:
            yield from member.walk()

    @property
    def items(self) -> list["Block"]:
        return [block for block in self.walk() if block.level == "item"]

    def changed(self, models: Mapping["Block", LifeModel]) -> LifeModel:
        """The model with some blocks given other models. A group's new model may add members after its own."""
        model = models.get(self, self.model)
        parts = [member.changed(models) for member in self.members]
        if all(part is member.model for part, member in zip(parts, self.members, strict=True)):
            return model
        assert isinstance(model, Composite)
        return model.with_parts([*parts, *model.parts[len(parts) :]])


def links(plant: Block) -> list[Block]:
    """The lone items and groups that stand in series: the plant stops when any one of them fails."""
    return [link for subsystem in plant.members for link in subsystem.members]
