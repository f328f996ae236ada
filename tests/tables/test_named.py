import subprocess
import sys
from datetime import datetime

import pytest

from tests.tables.support import PARTS
from xlrel.errors import XlrelError
from xlrel.functions.named import read_inputs
from xlrel.tables.named import pairs_in, read_named
from xlrel.tables.reading import READING_SETTINGS
from xlrel.tables.schema import Field

FIELDS = (
    *PARTS.fields,
    Field("t_min", "number", "", "Minimum thickness", ("required wall",), "in"),
    Field("built", "date", ""),
)


def test_every_key_is_present_and_typed():
    pairs = [("PART", 1234.0), ("Shape", "Shell"), ("count", "20,000"), ("insulated", "Ya"), (None, ""), ("price", " ")]
    values = read_named([*pairs, ("built", "17/08/1986"), ("pressure (bara)", 1.01325)], FIELDS)
    assert values == {
        "part": "1234",
        "shape": "cylinder",
        "pressure": pytest.approx(0, abs=1e-12),
        "efficiency": 1.0,
        "insulated": True,
        "count": 20000,
        "price": None,
        "t_min": None,
        "built": datetime(1986, 8, 17),
    }
    assert type(values["count"]) is int


@pytest.mark.parametrize(
    "pair",
    [("tmin", 0.5), ("Minimum_Thickness [mm]", "12,7"), ("required wall mm", 12.7), ("t min", "12.7 mm")],
)
def test_names_and_units(pair):
    assert read_named([("part", "A"), pair], FIELDS)["t_min"] == 0.5


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([("presure (psig)", 1)], "Did you mean 'pressure'"),
        ([("pressure (bar)", 1)], "gauge or absolute"),
        ([("t_min", 1), ("required wall", 2)], "given twice"),
        ([("efficiency", 85)], "at most 1, or write 85%"),
        ([("count", 1.5)], "whole"),
        ([("count", "20.000")], "could be 20 or 20000"),
        ([("count (mm)", 1)], "takes no unit"),
        ([("t_min", "1,234")], "could be 1.234 or 1234"),
        ([("t_min", "#REF!")], "#REF!"),
        ([("built", "01/02/2020")], "day first or month first"),
        ([("shape", "cylindre")], "Did you mean 'cylinder'"),
        ([(None, 3)], "has no name"),
        ([], "no value is given for 'part'"),
    ],
)
def test_refusals(pairs, message):
    with pytest.raises(XlrelError, match=message):
        read_named(pairs, FIELDS)


def test_date_order_among_the_pairs_applies_to_them():
    values = read_named([("built", "01/02/2020"), ("Date order", "MDY")], (FIELDS[-1], *READING_SETTINGS))
    assert values["built"] == datetime(2020, 1, 2)


def test_pairs_are_found_by_their_headers():
    assert pairs_in([["Plant 2"], [], ["Note", "Value", "Setting"], ["x", 0.6, "target"], []]) == [("target", 0.6)]
    assert pairs_in([["target", 0.6], ["method"]]) == [("target", 0.6), ("method", None)]


def test_ranges_run_across_or_down():
    assert read_inputs([["part", "count"]], [["A"], [2.0]], FIELDS)["count"] == 2
    with pytest.raises(XlrelError, match="equal length"):
        read_inputs([["part", "count"]], [["A"]], FIELDS)
    with pytest.raises(XlrelError, match="one row or one column"):
        read_inputs([["a", "b"], ["c", "d"]], [[1, 2, 3, 4]], FIELDS)


def test_formulas_load_no_pandas():
    code = "import sys, xlrel.functions.named; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
