"""The rcm study's own tables and settings."""

from xlrel.functions.maintenance import DECISION_FIELDS, HIDDEN_FIELD
from xlrel.life.fitting import FAMILY_CHOICES
from xlrel.studies.work_orders import FIT_SETTINGS, LOG_SETTINGS
from xlrel.tables import vocabulary as words
from xlrel.tables.schema import Field, TableSpec

_FAMILIES = tuple(FAMILY_CHOICES)

ASSETS = TableSpec(
    "assets",
    "Assets",
    "What you know beyond the log, for as many or as few assets as you like.",
    (
        Field("asset", "text", "The tag, as in the work orders.", aliases=words.ASSET, required=True),
        Field("name", "text", "What the equipment is.", "Asset name", words.ASSET_NAME),
        Field(
            "family",
            "choice",
            "The life model to fit to this asset, in place of the setting.",
            aliases=("distribution", "pinned family"),
            choices=_FAMILIES,
        ),
        Field(
            "model",
            "text",
            "A handbook model in hours, such as exponential(0.00016). It is used in place of a fit.",
            aliases=("handbook model", "ttf model", "life model"),
        ),
        Field("repair_family", "choice", "The model to fit to its repair times.", choices=_FAMILIES),
        Field(
            "repair_model", "text", "A model of repair time in hours, used in place of a fit.", aliases=("ttr model",)
        ),
        Field(
            "planned_cost",
            "money",
            "The cost of a planned renewal.",
            aliases=("cost planned", "preventive cost", "pm cost"),
            above=0,
        ),
        Field(
            "failure_cost",
            "money",
            "The whole cost of a failure, with lost production.",
            aliases=("cost failure", "corrective cost", "cost of failure"),
            above=0,
        ),
        Field("pool", "text", "Assets with the same word here are alike, and share one fit.", aliases=("pool group",)),
        Field("last_renewed", "date", "When it was last made as good as new, if that is later than its last order."),
        Field("retired", "date", "When it left service, if it has."),
    ),
    strict=True,
)

FAILURE_MODES = TableSpec(
    "failure_modes",
    "Failure modes",
    "One row for each failure mode, with the answers to the RCM II questions (Y or N).",
    (
        Field(
            "asset",
            "text",
            "The tag, or several with semicolons between.",
            aliases=("tags", *words.ASSET),
            required=True,
            fill_down=True,
        ),
        Field("function", "text", "What the asset is there to do."),
        Field("functional_failure", "text", "How it fails to do that."),
        Field("item", "text", "The maintainable item.", "Maintainable item"),
        Field("number", "text", "The failure mode's number.", "No.", ("fm",)),
        Field("code", "text", "Its ISO 14224 code, such as ELP.", "ISO 14224 code", ("iso14224 code", "failure code")),
        Field(
            "failure_mode", "text", "The failure mode in words. Blank takes the meaning of the code.", aliases=("mode",)
        ),
        Field("cause", "text", "Why it happens.", aliases=("failure cause",)),
        Field(
            "severity",
            "choice",
            "The ISO 14224 severity class.",
            aliases=("severity class",),
            choices=("critical", "degraded", "incipient"),
        ),
        Field("effect", "text", "What happens when it does.", aliases=("failure effect",)),
        *DECISION_FIELDS,
        HIDDEN_FIELD,
        Field(
            "pf_interval",
            "number",
            "From the first sign to the failure. An on-condition task is due in half of it.",
            "P-F interval",
            unit="h",
            above=0,
        ),
        Field("action", "text", "The work to be done, in your own words.", "Proposed task"),
    ),
)

SETTINGS = (
    Field("target", "fraction", "A task is due when reliability has fallen to this.", default=0.65, above=0, below=1),
    Field(
        "second_target",
        "fraction",
        "Another target, shown beside the first.",
        aliases=("target2",),
        default=0.6,
        above=0,
        below=1,
    ),
    Field("confidence", "fraction", "The two-sided confidence of all bounds.", default=0.9, above=0, below=1),
    *FIT_SETTINGS,
    Field("repair_family", "choice", "The model to fit to repair times.", default="auto", choices=_FAMILIES),
    Field(
        "min_intervals",
        "whole",
        "With fewer times to failure than this, an asset has too little history.",
        default=2,
        at_least=1,
    ),
    Field("pool_all", "yes_no", "Treat all the assets as alike, so that they share one fit.", default=False),
    Field(
        "hidden_availability",
        "fraction",
        "The share of time that a hidden function must work. It sets failure-finding intervals.",
        default=0.98,
        above=0,
        below=1,
    ),
    *LOG_SETTINGS,
)
