"""What a study is: its inputs, its settings, and a pure function from those to results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import pandas as pd

from xlrel.errors import XlrelError, quoted, suggestion
from xlrel.studies import STUDY_NAMES
from xlrel.tables.schema import Field, Issue, TableSpec
from xlrel.tables.table import Table

# Every declared table is present; one that was not given has no rows.
Inputs = Mapping[str, Table]
# Every declared setting is present, typed, with None where it is blank and has no default.
Settings = Mapping[str, Any]


@dataclass
class Results:
    """Table and column names are public: ``--json`` prints them. A missing number is NaN."""

    tables: dict[str, pd.DataFrame]
    # The decision in two to five plain sentences, and what the reader must know before acting on it.
    decision: list[str]
    warnings: list[str] = field(default_factory=list)
    # Rows that the study itself left out or changed. Those that the table reader found are added for it.
    issues: list[Issue] = field(default_factory=list)
    # Words for the placeholders in a layout's headings, such as {"currency": "Rp"}.
    labels: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    """``xlrel.studies.<name>`` holds it as ``STUDY``.

    Its example is the folder ``xlrel/examples/<name>``: a file ``<table name>.csv`` for each input table,
    ``settings.csv`` (Setting, Value) and ``published.csv`` (see ``xlrel.studies.published``).
    """

    name: str
    title: str
    inputs: tuple[TableSpec, ...]
    settings: tuple[Field, ...]
    compute: Callable[[Inputs, Settings], Results]


def find_study(name: str) -> Study:
    if name not in STUDY_NAMES:
        raise XlrelError(f"{quoted(name)} is no study. {suggestion(name, STUDY_NAMES)}")
    study: Study = import_module(f"xlrel.studies.{name}").STUDY
    return study
