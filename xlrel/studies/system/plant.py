"""From the equipment table to the plant's tree of blocks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from xlrel.errors import XlrelError, blaming, quoted
from xlrel.life.model import LifeModel
from xlrel.models import parse_model
from xlrel.studies.system.blocks import Block
from xlrel.studies.system.fitted import Fitted
from xlrel.studies.system.groups import arrange
from xlrel.studies.system.inputs import EQUIPMENT
from xlrel.systems.structures import Series
from xlrel.tables.table import Table

_DEEPEST = 20
# A group is known by its subsystem and its name, in any letter case.
_GroupKey = tuple[str, str]


def read_model(text: str) -> LifeModel:
    with blaming("model"):
        model = parse_model(text)
        if not 1e-30 < model.time_scale < 1e30 or not model.reliability(np.zeros(())) > 0.5:
            raise XlrelError(f"{quoted(text)} gives a life that is not above zero, or is absurd. Check its parameters.")
    return model


def read_plant(equipment: Table, fitted: Mapping[str, Fitted]) -> Block:
    """``fitted`` has what the work orders give, by tag in lower case."""
    return _Reader(list(equipment.frame.itertuples()), fitted).plant()


def _at(row: Any) -> str:
    return f"{EQUIPMENT.sheet}, row {row.row}, {quoted(row.tag)}"


def _key(row: Any, name: str) -> _GroupKey:
    return row.subsystem.casefold(), name.casefold()


class _Reader:
    def __init__(self, rows: list[Any], fitted: Mapping[str, Fitted]) -> None:
        self._rows, self._fitted = rows, fitted
        self._groups: dict[_GroupKey, list[Any]] = defaultdict(list)
        for row in rows:
            if row.group:
                self._groups[_key(row, row.group)].append(row)
        self._groups = dict(self._groups)
        # The row that places each group that is inside another.
        self._placed: dict[_GroupKey, Any] = {}
        items: dict[str, Any] = {}
        for row in rows:
            first = (
                self._placed.setdefault(_key(row, row.tag), row)
                if self._is_group(row)
                else items.setdefault(row.tag.casefold(), row)
            )
            if first is not row:
                raise XlrelError(
                    f"{_at(row)}: row {first.row} has the same tag. Give each unit its own tag; "
                    "for one unit that serves two trains, use paths."
                )
        self._labels = set(items)

    def _is_group(self, row: Any) -> bool:
        return not row.model and _key(row, row.tag) in self._groups and row.tag.casefold() not in self._fitted

    def _label(self, name: str, qualifier: str) -> str:
        label, number = name, 1
        while label.casefold() in self._labels:
            label, number = f"{name} ({qualifier}{f' {number}' if number > 1 else ''})", number + 1
        self._labels.add(label.casefold())
        return label

    def plant(self) -> Block:
        for key in self._placed:
            self._check_nesting(key)
        sections: dict[str, list[Any]] = defaultdict(list)
        for row in self._rows:
            sections[row.subsystem.casefold()].append(row)
        if "" in sections and len(sections) > 1:
            raise XlrelError(f"{_at(sections[''][0])}: its subsystem is blank, but other rows have one. Fill it in.")
        subsystems = []
        for rows in sections.values():
            label = self._label(rows[0].subsystem or "System", "subsystem")
            members = tuple(self._links(rows, label))
            subsystems.append(Block(label, "subsystem", label, _series(members), members, structure="series"))
        return Block(
            self._label("Plant", "whole"),
            "plant",
            "",
            _series(tuple(subsystems)),
            tuple(subsystems),
            structure="series",
        )

    def _check_nesting(self, key: _GroupKey) -> None:
        chain: list[Any] = []
        while (row := self._placed.get(key)) is not None and len(chain) <= _DEEPEST:
            if row in chain:
                names = " is in ".join(quoted(link.tag) for link in [*chain[chain.index(row) :], row])
                raise XlrelError(f"{_at(row)}: the groups form a loop: {names}. Take one of them out of the other.")
            chain.append(row)
            key = _key(row, row.group)
        if len(chain) > _DEEPEST:
            raise XlrelError(
                f"{_at(chain[0])}: groups are nested more than {_DEEPEST} deep, or in a loop. Flatten them."
            )

    def _links(self, rows: list[Any], subsystem: str) -> Iterator[Block]:
        for row in rows:
            key = _key(row, row.group)
            if not row.group:
                _check_lone(row)
                yield self._member(row, subsystem)
            elif self._groups[key][0] is row and key not in self._placed:
                yield self._group(key, subsystem, "")

    def _member(self, row: Any, subsystem: str) -> Block:
        if self._is_group(row):
            return self._group(_key(row, row.tag), subsystem, row.name)
        with blaming(_at(row)):
            if row.model:
                return Block(row.tag, "item", subsystem, read_model(row.model), name=row.name, structure="given")
            fit = self._fitted.get(row.tag.casefold())
            if fit is None:
                raise XlrelError(
                    "it has no model, no work orders, and is no group of its subsystem. "
                    "Give a model such as weibull(2, 3000), or check the tag."
                )
            if fit.model is None:
                raise XlrelError(f"its work orders give no model. {fit.note} Or give it a model.")
            return Block(
                row.tag, "item", subsystem, fit.model, name=row.name, structure=f"fitted to {fit.intervals} lives"
            )

    def _group(self, key: _GroupKey, subsystem: str, name: str) -> Block:
        rows = self._groups[key]
        members = [self._member(row, subsystem) for row in rows]
        with blaming(f"{EQUIPMENT.sheet}, row {rows[0].row}, group {quoted(rows[0].group)}"):
            model, ordered, structure = arrange(rows, members)
        return Block(self._label(rows[0].group, subsystem), "group", subsystem, model, ordered, name, structure)


def _check_lone(row: Any) -> None:
    if row.units_needed > 1:
        raise XlrelError(
            f"{_at(row)}: units needed (k) is {row.units_needed:g}, but it is alone (n = 1). "
            "Give each unit a row, and all of them one group."
        )
    if row.standby == "yes" or row.paths or not (math.isnan(row.switch) and math.isnan(row.dormancy)):
        raise XlrelError(
            f"{_at(row)}: standby, switch, dormancy and paths apply to a group. Name its group, or clear them."
        )


def _series(members: tuple[Block, ...]) -> Series:
    return Series(tuple(member.model for member in members))
