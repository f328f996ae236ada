"""What holds for every declared function."""

import math
import re
import subprocess
import sys
from datetime import datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from xlrel import XlrelError, call
from xlrel.functions.declaration import all_functions

every_function = pytest.mark.parametrize("function", all_functions(), ids=lambda function: function.name)
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")


def assert_matches(result, expected, tolerance):
    if isinstance(expected, list):
        assert len(result) >= len(expected)
        for ours, theirs in zip(result, expected, strict=False):
            assert_matches(ours, theirs, tolerance)
    elif isinstance(expected, str):
        assert NUMBER.sub("#", result) == NUMBER.sub("#", expected)
        assert_matches(*([float(n) for n in NUMBER.findall(text)] for text in (result, expected)), tolerance)
    elif expected is not None:
        assert result == pytest.approx(expected, rel=tolerance, abs=0 if expected else 1e-12)


@every_function
def test_example_gives_the_value_of_its_named_source(function):
    example = function.example
    assert example.source
    assert_matches(call(function.name, *example.arguments), example.expected, example.tolerance)


@every_function
def test_help_fits_the_function_wizard(function):
    assert 0 < len(function.summary) <= 255
    assert all(0 < len(parameter.kind.help) <= 255 for parameter in function.parameters)


MODELS = [
    "weibull(0.5, 10)",
    "normal(-5, 1)",
    "loglogistic(2, 3)",
    "lognormal(700, 40)",
    "series(gamma(2, 3), erlang(2, 1))",
]
CELLS = st.one_of(
    st.sampled_from([None, "", True, 0, 1, -1, 2, 0.5, 1e-300, 1e300, 10**400, math.nan, math.inf, "#N/A", *MODELS]),
    st.sampled_from([datetime(2020, 1, 2), "2020-01-02", "1,5", "=1+1", "weibull(", {}, b"x"]),
    st.floats(-10, 1e4),
    st.text(max_size=8),
)
ARGUMENTS = st.one_of(CELLS, st.lists(CELLS, max_size=4), st.lists(st.lists(CELLS, max_size=2), max_size=2))


@every_function
@settings(max_examples=40, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_any_cell_values_give_finite_cells_or_an_xlrel_error(function, data):
    arguments = list(function.example.arguments)
    arguments += [None] * (len(function.parameters) - len(arguments))
    place = data.draw(st.integers(0, len(arguments) - 1))
    if isinstance(arguments[place], list) and data.draw(st.booleans()):
        arguments[place] = [*arguments[place][:-1], data.draw(CELLS)]
    else:
        arguments[place] = data.draw(ARGUMENTS)
    try:
        result = call(function.name, *arguments)
    except XlrelError as error:
        assert str(error).startswith(f"{function.name}: ")
        return
    rows = result if isinstance(result, list) else [[result]]
    assert len({len(row) for row in rows}) == 1
    assert all(isinstance(cell, (str, int)) or math.isfinite(cell) for row in rows for cell in row)


def test_no_formula_loads_pandas_or_scipy_stats():
    program = (
        "import sys, xlrel; from xlrel.functions.declaration import all_functions\n"
        "for f in all_functions(): xlrel.call(f.name, *f.example.arguments)\n"
        "print([name for name in ('pandas', 'scipy.stats', 'openpyxl', 'xlwings') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout == "[]\n"
