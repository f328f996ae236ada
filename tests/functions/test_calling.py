"""Coercion and broadcasting. Expected values are the exponential's closed form."""

from math import exp

import numpy as np
import pytest

from xlrel import XlrelError, call

UNIT = "exponential(1)"


def test_a_flat_list_is_a_column_and_a_row_stays_a_row():
    assert call("RELIABILITY", [1, 2], UNIT) == [[pytest.approx(exp(-1))], [pytest.approx(exp(-2))]]
    assert call("RELIABILITY", [[1, 2]], UNIT) == [pytest.approx([exp(-1), exp(-2)])]


def test_a_column_against_a_row_makes_a_table():
    table = call("RELIABILITY", [1, 2], [[UNIT, "exponential(3)"]])
    np.testing.assert_allclose(table, np.exp([[-1, -3], [-2, -6]]))


def test_a_range_of_one_cell_and_a_number_as_text_are_scalars():
    assert call("reliability", [["2"]], [[UNIT]]) == pytest.approx(exp(-2))


def test_arrays_are_ranges():
    np.testing.assert_allclose(call("RELIABILITY", np.arange(3), UNIT), np.exp([[0], [-1], [-2]]))


def test_a_blank_in_a_broadcast_range_gives_a_blank():
    assert call("RELIABILITY", [1, None, ""], UNIT) == [[pytest.approx(exp(-1))], [""], [""]]


def test_a_blank_optional_argument_takes_its_default():
    assert call("RCM_TASK", UNIT, None) == "on-condition"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("RELIABILTY", 1, UNIT), "Did you mean 'RELIABILITY'"),
        (("RELIABILITY", 1), r"model is blank or missing. Write RELIABILITY\(t, model, \[age\]\)"),
        (("RELIABILITY", 1, UNIT, 0, 0), "too many"),
        (("RELIABILITY", [1, "#DIV/0!"], UNIT), "t: row 2: the cell holds the error #DIV/0!"),
        (("RELIABILITY", [[1, 2], [3, "x"]], UNIT), "t: row 2, column 2: 'x' is not a number"),
        (("RELIABILITY", True, UNIT), "t: 'True' is not a number"),
        (("RELIABILITY", -1, UNIT), "t: -1 is out of range"),
        (("RELIABILITY", [1, 2], [UNIT] * 3), "t is 2 x 1, model is 3 x 1"),
        (("RELIABILITY", [1] * 1001, [[UNIT] * 1000]), "the limit is 1,000,000"),
        (("RELIABLE_LIFE", 90, UNIT), r"as a fraction \(8% is 0.08\)"),
        (("HAZARD", [1, 0], "weibull(0.5, 10)"), "row 2: t: the hazard is infinite"),
        (("FIT_LIFE", [10, "n/a", 30]), "times: row 2: 'n/a' is not a number"),
    ],
)
def test_a_refusal_names_the_argument_and_the_cause(arguments, message):
    with pytest.raises(XlrelError, match=message):
        call(*arguments)
