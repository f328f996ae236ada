"""The input tables and settings of the system study."""

from dataclasses import replace

from xlrel.studies.work_orders import FIT_SETTINGS, LOG_SETTINGS, WORK_ORDERS
from xlrel.systems.approximation import MOST_PHASES, TOLERANCE
from xlrel.tables import vocabulary as words
from xlrel.tables.schema import Field, TableSpec

_MODEL_NAMES = ("Life model", "Failure model", "Distribution", "Model text")

EQUIPMENT = TableSpec(
    "equipment",
    "Equipment",
    "One row for each item. The plant needs every subsystem, and a subsystem needs each of its groups and lone items.",
    (
        Field(
            "subsystem",
            "text",
            "The part of the plant that the item belongs to.",
            aliases=("System", "Section", "Area", "Subsistem"),
            fill_down=True,
        ),
        Field(
            "tag",
            "text",
            "The item's tag. To put a group inside another, give that group's name here, with no model.",
            aliases=(*words.ASSET, "Item", "Component", "Block"),
            required=True,
        ),
        Field("name", "text", "What the item is.", aliases=(*words.ASSET_NAME, "Description")),
        Field(
            "group",
            "text",
            "A name shared by the items of a subsystem that back each other up. Blank for an item with no backup.",
            aliases=("Redundancy group", "Redundant group"),
        ),
        Field(
            "units_needed",
            "whole",
            "How many members of the group must work: 1 for parallel, all of them for a train. Once a group is enough.",
            aliases=("Needed", "Units required", "Required", "k"),
            at_least=1,
        ),
        Field(
            "standby",
            "choice",
            "yes for a spare that waits until it is needed. With yes on every row of a group, the first rows run.",
            aliases=("On standby", "Redundancy", "Mode"),
            choices=("no", "yes"),
            synonyms={
                **dict.fromkeys(("y", "true", "1", "x", "ya", "standby", "cold", "cold standby", "spare"), "yes"),
                **dict.fromkeys(("n", "false", "0", "tidak", "active", "parallel", "hot", "duty", "running"), "no"),
            },
        ),
        Field(
            "model",
            "text",
            "Its life in hours, such as weibull(2, 3000) or exponential(0.0001). Blank fits one to its work orders.",
            aliases=_MODEL_NAMES,
        ),
        Field(
            "switch",
            "fraction",
            "For a standby group: the chance that a changeover succeeds. Blank is 1.",
            aliases=("Switch reliability", "Switch probability"),
            at_least=0,
            at_most=1,
        ),
        Field(
            "dormancy",
            "fraction",
            "For warm standby: how fast a waiting spare ages, as a share of running. Blank is 0, which is cold.",
            aliases=("Dormancy factor",),
            at_least=0,
            at_most=1,
        ),
        Field(
            "paths",
            "text",
            "For a bridge or other mesh, in place of units needed: the sets of tags that suffice, as A + D; B + E.",
            aliases=("Path sets",),
        ),
    ),
    required=True,
    strict=True,
)

SCENARIOS = TableSpec(
    "scenarios",
    "Scenarios",
    "Changes to try. The rows that share a scenario's name are made together, to the plant as built.",
    (
        Field("scenario", "text", "The scenario's name.", required=True, fill_down=True),
        Field(
            "tag",
            "text",
            "The item to change; or a group, to give it more members.",
            aliases=(*words.ASSET, "Item", "Component", "Target"),
            required=True,
        ),
        Field(
            "action",
            "choice",
            "parallel adds spares that run, standby adds cold spares, and replace gives the item another model.",
            aliases=("Change", "Type"),
            required=True,
            choices=("parallel", "standby", "replace"),
            synonyms={
                **dict.fromkeys(("active", "add parallel", "parallel spare", "parallel spares"), "parallel"),
                **dict.fromkeys(("cold", "cold standby", "add standby", "standby spare", "standby spares"), "standby"),
                **dict.fromkeys(("replacement", "upgrade", "replace part"), "replace"),
            },
        ),
        Field("spares", "whole", "How many to add. Blank is 1.", aliases=("Count", "Quantity"), at_least=1, at_most=20),
        Field(
            "model",
            "text",
            "The life of the new part, in hours. For spares, blank means the same as the item.",
            aliases=("New model", *_MODEL_NAMES),
        ),
        Field("cost", "money", "What this row's change costs in all.", aliases=words.COST, at_least=0),
    ),
    strict=True,
)

ORDERS = replace(
    WORK_ORDERS, required=False, help="The log of the items that have no model. It can be pasted as it is."
)

SETTINGS = (
    Field(
        "mission_hours",
        "number",
        "The length of run for which reliability, hazard and importance are given.",
        "Mission",
        ("Mission time", "Time"),
        "h",
        default=720.0,
        above=0,
        at_most=1e9,
    ),
    Field(
        "repair_hours",
        "number",
        "The mean time to restore the plant after it stops. It sets availability and stream days.",
        "Repair",
        ("Repair time", "MTTR"),
        "h",
        default=120.0,
        at_least=0,
    ),
    Field(
        "planned_days",
        "number",
        "The days a year on which the plant is meant to run. Stream days are this times availability.",
        aliases=("Stream days", "Operating days"),
        default=300.0,
        above=0,
        at_most=366,
    ),
    Field(
        "horizon_hours",
        "number",
        "Where the curves of each block end. Blank follows each until it has almost surely failed.",
        "Horizon",
        unit="h",
        above=0,
        at_most=1e9,
    ),
    Field(
        "ph_order",
        "whole",
        "The number of phases in each item's phase-type model. Blank picks a low one within ph_tolerance.",
        at_least=1,
        at_most=MOST_PHASES,
    ),
    Field(
        "ph_tolerance",
        "fraction",
        "The largest error allowed in the CDF of an item's phase-type model.",
        default=TOLERANCE,
        at_least=1e-5,
        below=1,
    ),
    Field(
        "sensitivity_items",
        "whole",
        "How many items, the most critical first, are tried with one, two and three spares.",
        default=50,
        at_least=0,
        at_most=500,
    ),
    Field("currency", "text", "The sign or code of the currency in which costs are given."),
    *FIT_SETTINGS,
    *(setting for setting in LOG_SETTINGS if setting.key != "group_by"),
)
