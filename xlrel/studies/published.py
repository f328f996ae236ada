"""Figures from a report, set beside what xlrel computes. Any study takes this table, and every example has one."""

from xlrel.tables.schema import Field, TableSpec

PUBLISHED = TableSpec(
    "published",
    "Published figures",
    "Figures from an earlier report, to set beside xlrel's.",
    (
        Field("figure", "text", "What the figure is, in words.", required=True),
        Field("printed", "text", "The number or text in the report.", required=True),
        Field("source", "text", "A result table, such as schedule, or a worksheet function.", required=True),
        Field(
            "where",
            "text",
            "A table's row, as asset=P-101 | no=2; or a function's arguments, as 720 | weibull(2, 3000).",
        ),
        Field("column", "text", "The table's column that holds xlrel's figure."),
        Field("tolerance", "fraction", "The relative difference that counts as agreeing.", default=0.001, at_least=0),
        Field("reason", "text", "Why the two differ, if they do."),
    ),
)
