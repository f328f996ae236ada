"""The Systems functions as a sheet calls them: ranges, refusals, and use in the other functions."""

import math

import pytest

from xlrel import XlrelError, call

UNIT, WEIBULL = "exponential(0.01)", "weibull(2, 100)"


def test_cells_and_ranges_mix_and_blanks_are_skipped():
    assert call("PH_SERIES", [[UNIT, None], ["", WEIBULL]], None, "Erlang(2; 0,5)") == (
        f"series({UNIT}, {WEIBULL}, erlang(2, 0.5))"
    )


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("MEAN_RESIDUAL_LIFE", lambda model: (150, model)),
        ("RELIABILITY", lambda model: (50, model, 4000)),
        ("AVAILABILITY_AT", lambda model: (50, model, 5)),
        ("PM_RELIABILITY", lambda model: (500, model, 120)),
        ("PM_COST_RATE", lambda model: (120, model, 1, 10)),
        ("PM_OPTIMAL_AGE", lambda model: (model, 1, 10)),
        ("RCM_TASK", lambda model: (model,)),
    ],
)
@pytest.mark.parametrize(
    ("system", "same"),
    [
        ("standby(gamma(0.7, 50), gamma(2.6, 50))", "gamma(3.3, 50)"),
        ("series(weibull(2, 300), weibull(2, 400))", "weibull(2, 240)"),
        ("kofn(2, exponential(0.01), exponential(0.01), exponential(0.01))", "hypoexponential(0.03, 0.02)"),
    ],
)
def test_other_functions_take_a_system_as_the_model_that_it_equals(name, arguments, system, same):
    expected = call(name, *arguments(same))
    assert call(name, *arguments(system)) == (expected if name == "RCM_TASK" else pytest.approx(expected, rel=1e-5))


def test_criticality_is_blank_before_any_failure_is_possible():
    assert call("BIRNBAUM", 0, f"parallel({UNIT}, {UNIT})")[1] == [1, UNIT, 1, 0, ""]


def test_the_error_of_a_fit_peaks_where_a_failure_free_period_ends():
    assert call("PH_FIT_ERROR", "weibull(0.5, 10, 5)", "exponential(0.1)") == pytest.approx(1 - math.exp(-0.5))


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("PH_KOFN", (3, UNIT, UNIT), "k is 3, but n, the number of parts, is 2"),
        ("MTTF", (f"kofn(1.5, {UNIT}, {UNIT})",), "k is 1.5"),
        ("MTTF", (f"kofn({UNIT})",), r"Write kofn\(k, model"),
        ("MTTF", ("series()",), "series has the wrong arguments"),
        ("MTTF", ("parallel(1, 2)",), "parallel has the wrong arguments"),
        ("MTTF", ("paths()",), "paths has the wrong arguments"),
        ("MTTF", ("erlang(2.5, 1)",), "whole number"),
        ("MTTF", ("erlang(0, 1)",), "above zero"),
        ("MTTF", ("hypoexponential()",), "rate"),
        ("MTTF", ("hypoexponential(1, -1)",), "above zero"),
        ("MTTF", ("coxian([1, 2], [1.5])",), "from 0 to 1"),
        ("MTTF", ("ph([1], [-1])",), "ph has the wrong arguments"),
        ("MTTF", (f"standby_switch(2, {UNIT}, {UNIT})",), "from 0 to 1"),
        ("PH_STANDBY", ([WEIBULL] * 200,), "199 spares"),
        ("PH_SERIES", ([f"standby({WEIBULL}, weibull(2, {n}))" for n in range(1, 300)],), "299 convolutions"),
        ("PH_STANDBY_KOFN", (2, UNIT, UNIT, UNIT, WEIBULL), "spares must be alike"),
        ("PH_SERIES", (["weibull(1.23456789012, 1234.56789012)"] * 1000,), "a cell holds 32,767"),
        ("PH_KOFN", (700, [UNIT] * 1400), "too large"),
        ("PH_ORDER", (f"series({UNIT}, {WEIBULL})",), r"'weibull\(2, 100\)' is not a phase-type model"),
        ("PH_MATRIX", ("erlang(1000000000, 1)",), "1,000,000,000 phases"),
        ("RBD_PATHS", ("1 2; 3", [UNIT] * 2), "part 3, which has no model"),
        ("RBD_PATHS", ("1 2", [UNIT] * 3), "part 3 is on no path"),
        ("RBD_PATHS", ("0 1; 2 3", [UNIT] * 3), "give the missing model"),
        ("RBD_PATHS", ([[1, 0], [2, 3]], [UNIT] * 3), "Clear any 0"),
        ("RBD_PATHS", ("1 2 1", [UNIT] * 2), "loop"),
        ("RBD_PATHS", (1.2, [UNIT] * 2), "not a whole number"),
        ("RBD_PATHS", (None, [UNIT]), "blank"),
        ("RBD_PATHS", ([[n, 61 + n * k % 59] for n in range(1, 61) for k in (1, 7, 23)], [UNIT] * 119), "tangled"),
        ("BIRNBAUM", (1, f"standby({UNIT}, {UNIT})"), "not a series, parallel"),
        ("PH_FIT", (1000,), "not a model"),
        ("PH_FIT", ("normal(-100, 1)", 3), "no spread of lives above zero"),
        ("PH_FIT_DATA", ([1, 2, 3], None, 3), "needs at least 5 failure times"),
    ],
)
def test_refusals_name_the_cause(name, arguments, message):
    with pytest.raises(XlrelError, match=message):
        call(name, *arguments)
