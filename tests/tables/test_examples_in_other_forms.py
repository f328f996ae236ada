"""Each example input, saved again in each form, reads as the clean file does."""

import csv
import re
from datetime import datetime
from functools import cache

import pandas as pd
import pytest

from tests.tables.support import read_file
from tests.tables.writers import WORKBOOK_WRITERS, separated
from xlrel.studies import STUDY_NAMES
from xlrel.studies.running import EXAMPLES
from xlrel.studies.study import find_study

INPUTS = [
    pytest.param(spec, path, id=f"{name}-{spec.name}")
    for name in STUDY_NAMES
    for spec in find_study(name).inputs
    if (path := EXAMPLES / name / f"{spec.name}.csv").exists()
]


@cache
def clean(spec, path):
    table = read_file(spec, path)
    return table, list(csv.reader(path.read_text(encoding="utf-8").splitlines(keepends=True)))


def respelled(table, date_form):
    """The cells as a European export has them. Three decimals get a fourth, so that the comma is beyond doubt."""

    def spell(cell):
        if isinstance(cell, float):
            text = re.sub(r"(\.\d{3})$", r"\g<1>0", f"{cell:,.15g}")
            return text.translate(str.maketrans(",.", ".,")) + ",00" * text.replace(",", "").isdigit()
        return cell.strftime(date_form) if isinstance(cell, datetime) else cell

    return [[spell(cell) for cell in row] for row in table.typed]


def untidy(rows):
    header = [f" {cell.upper()} " for cell in rows[0]]
    lines = [["Exported for review"], [], header, *[[f" {cell} " for cell in row] for row in rows[1:]], [], ["Total"]]
    return [["", *line] for line in [*lines[:4], [], *lines[4:]]]


TEXT_FORMS = {
    "byte-order mark": lambda _, rows: separated(rows).encode("utf-8-sig"),
    "UTF-16 tabs": lambda _, rows: separated(rows, "\t").encode("utf-16"),
    "pipes": lambda _, rows: separated(rows, "|").encode("cp1252"),
    "reversed": lambda _, rows: separated([row[::-1] for row in rows]),
    "untidy": lambda _, rows: separated(untidy(rows)),
    "decimal commas": lambda table, _: separated(respelled(table, "%d.%m.%Y"), ";"),
    "month names": lambda table, _: separated(respelled(table, "%d-%b-%Y"), "\t"),
}


def assert_same(table, expected):
    keys = [field.key for field in table.spec.fields]
    first, second = (one.frame[keys].sort_values(keys, ignore_index=True) for one in (table, expected))
    pd.testing.assert_frame_equal(first, second, rtol=1e-14, atol=0)


@pytest.mark.parametrize(("spec", "path"), INPUTS)
@pytest.mark.parametrize("form", TEXT_FORMS)
def test_text(tmp_path, spec, path, form):
    table, rows = clean(spec, path)
    assert_same(read_file(spec, tmp_path / "export.txt", TEXT_FORMS[form](table, rows)), table)


@pytest.mark.parametrize(("spec", "path"), INPUTS)
@pytest.mark.parametrize("form", WORKBOOK_WRITERS)
def test_workbooks(tmp_path, spec, path, form):
    table, _ = clean(spec, path)
    sheets = {"Cover": [["Exported for review"]], "Data": table.typed}
    assert_same(read_file(spec, WORKBOOK_WRITERS[form](tmp_path / f"export.{form}", sheets)), table)
