"""The reliability block diagram, drawn in cells so that Rebuild can redraw it by writing values.

A line of the drawing has a few slots. Each slot is a box between two wires and two thin bars, which join the members of
a group. Hidden columns say which boxes and bars are there, and conditional formats paint them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from xlrel.studies.study import Results
from xlrel.workbook.addresses import letters
from xlrel.workbook.layout import Block, Column, Sheet, Tone

_SLOTS = 5
_WIRE = "─" * 6
_WIDTHS = {"lead": 2.5, "left": 0.3, "in": 1.5, "box": 27.0, "out": 1.5, "right": 0.3}
_CAPTION = 32
_WEAKEST = 3
_SAMPLE = "Tag   reliability"
_KINDS: dict[str, Tone] = {"Running": "box", "Weakest links": "warning", "On standby": "total", "Drawn below": "accent"}
_BANNER: tuple[str, Tone] = ('{title}<>""', "total")

_Cells = dict[str, str]


@dataclass(frozen=True)
class _Stack:
    """What stands in one slot: a single box, or the members of a group, each with its role."""

    members: list[tuple[str, str]]
    group: str = ""


def _short(text: str, most: int = _CAPTION) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


class _Drawing:
    def __init__(self, results: Results) -> None:
        tables = results.tables
        self._blocks = {row["block"]: row for row in tables["results"].to_dict("records")}
        self._weakest = set(tables["weakest_links"].query("share > 0")["block"].head(_WEAKEST))
        self._members: dict[str, dict[int, list[tuple[str, str]]]] = {}
        for parent, block, role, path in tables["structure"].fillna({"path": 0}).itertuples(index=False):
            self._members.setdefault(parent, {}).setdefault(int(path), []).append((block, role))

    def lines(self) -> Iterator[_Cells]:
        for label, block in self._blocks.items():
            if block["level"] == "subsystem":
                yield from self._band(label)

    def _stack(self, label: str) -> _Stack:
        """A group whose members stand side by side is opened out. Anything else is one box."""
        members = self._members.get(label, {}).get(0)
        return _Stack(members, label) if members and members[0][1] != "series" else _Stack([(label, "running")])

    def _band(self, label: str) -> Iterator[_Cells]:
        """A subsystem or group from left to right, and then each group that it shows as one box."""
        closed: list[str] = []
        for path, members in self._members[label].items():
            stacks = (
                [self._stack(member) for member, _ in members] if members[0][1] == "series" else [self._stack(label)]
            )
            title = f"{label}, path {path}" if path else label
            yield {"title": _short(title, 150) + f"   R = {self._reliability(label)}" * (not path)}
            for start in range(0, len(stacks), _SLOTS):
                yield from self._line(stacks[start : start + _SLOTS], start + _SLOTS < len(stacks))
            closed += [member for stack in stacks for member, _ in stack.members if member in self._members]
        for group in dict.fromkeys(closed):
            yield from self._band(group)

    def _reliability(self, label: str) -> str:
        reliability = self._blocks[label]["reliability"]
        return f"{reliability:.4f}" if reliability >= 1e-3 or not reliability else f"{reliability:.1e}"

    def _line(self, stacks: list[_Stack], goes_on: bool) -> list[_Cells]:
        # A row for the groups' headings, then for each member its name and its box, and a gap.
        rows: list[_Cells] = [{} for _ in range(2 + 2 * max(len(stack.members) for stack in stacks))]
        for slot, stack in enumerate(stacks):
            if stack.group:
                rows[0][f"box{slot}"] = _short(f"{stack.group}: {self._blocks[stack.group]['structure']}", 42)
            for place, (label, role) in enumerate(stack.members):
                block = self._blocks[label]
                rows[1 + 2 * place][f"box{slot}"] = _short(block["name"] or block["structure"])
                rows[2 + 2 * place] |= {
                    f"box{slot}": f"{_short(label, _CAPTION - 9)}   {self._reliability(label)}",
                    f"kind{slot}": self._kind(label, role, stack.group),
                    **dict.fromkeys((f"in{slot}", f"out{slot}"), _WIRE),
                    **dict.fromkeys((f"left{slot}", f"right{slot}"), "─"),
                }
            rows[2][f"lead{slot}"] = _WIRE
            for row in rows[2:-1][: 2 * len(stack.members) - 1] if stack.group else ():
                row[f"bars{slot}"] = "yes"
        rows[2][f"lead{len(stacks)}" if len(stacks) < _SLOTS else "end"] = "►" if goes_on else "●"
        return rows if rows[0] else rows[1:]

    def _kind(self, label: str, role: str, group: str) -> str:
        if role == "standby":
            return "On standby"
        if label in self._weakest or group in self._weakest:
            return "Weakest links"
        return "Drawn below" if label in self._members else "Running"


def _slot_columns(slot: int) -> Iterator[Column]:
    boxed = tuple((f'{{kind{slot}}}="{kind}"', tone) for kind, tone in _KINDS.items())
    barred: tuple[tuple[str, Tone], ...] = ((f'{{bars{slot}}}="yes"', "box"),)
    for part in _WIDTHS:
        tones = {"box": boxed, "left": barred, "right": barred}.get(part, ())
        yield Column(f"{part}{slot}", "", tone_when=(*tones, _BANNER), centred=True)


_COLUMNS = (
    Column("title", "", tone_when=(_BANNER,)),
    *(column for slot in range(_SLOTS) for column in _slot_columns(slot)),
    Column("end", "", tone_when=(_BANNER,)),
    *(Column(f"{code}{slot}", "", hidden=True) for slot in range(_SLOTS) for code in ("kind", "bars")),
)


def _draw(results: Results) -> pd.DataFrame:
    return pd.DataFrame(list(_Drawing(results).lines()), columns=[column.key for column in _COLUMNS], dtype=object)


def _key(slot: int, kind: str) -> Block:
    column = Column("kind", kind, tones={_SAMPLE: _KINDS[kind]}, centred=True)
    at = f"{letters(4 + len(_WIDTHS) * slot)}4"
    return Block(f"key {slot}", (column,), at, rows=1, view=lambda _: pd.DataFrame({"kind": [_SAMPLE]}), ruled=False)


DIAGRAM = Sheet(
    "Block diagram",
    "Reliability block diagram",
    "The subsystems are in series, and each reads from left to right. A box shows its reliability over {mission}.",
    (
        *(_key(slot, kind) for slot, kind in enumerate(_KINDS)),
        Block("diagram", _COLUMNS, "A7", view=_draw, sortable=False, ruled=False),
    ),
    widths={letters(at): width for at, width in enumerate([2.0, *list(_WIDTHS.values()) * _SLOTS, 3.0])},
)
