"""Expected values are the equations of ASME VIII UG-27 and UG-32, API 510 and API 570, worked separately."""

import pytest

from xlrel import XlrelError, call


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("TMIN_CYLINDER", (300, 15, 20000, 1), 4500 / 19820),
        ("TMIN_CYLINDER", (300, 2.25, 17100, 1, "Outside"), 675 / 17220),
        ("TMIN_CYLINDER", (2, 500, 138, 0.85), 1000 / 116.1),
        ("TMIN_HEAD", (300, 30, 20000, 1), 9000 / 39940),
        ("TMIN_HEAD", (300, 30, 20000, 0.85, 0.5), 4500 / 33940),
        ("CORROSION_RATE", (12.7, 12.1, 3), 0.2),
        ("CORROSION_RATE", (12.1, 12.7, 3), -0.2),
        ("REMAINING_LIFE", (12, 6, 0.2), 30),
        ("REMAINING_LIFE", (5, 6, 0.2), -5),
    ],
)
def test_equations(name, arguments, expected):
    assert call(name, *arguments) == pytest.approx(expected, rel=1e-12)


def test_the_vessel_interval_on_each_side_of_its_rules():
    assert call("API510_INTERVAL", [[-1, 0, 1.5, 3, 4, 12, 20, 239]]) == [[0, 0, 1.5, 2, 2, 6, 10, 10]]


def test_the_piping_interval_of_each_class():
    classes = [[1, "Class 2", 3.0, "class_4", "Injection point"]]
    assert call("API570_INTERVAL", 40, classes) == [[5, 10, 10, 20, 3]]
    assert call("API570_INTERVAL", [[3, -2]], 1) == [[1.5, 0]]


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("TMIN_CYLINDER", (300, 15, 138, 1), "thin-wall"),
        ("TMIN_HEAD", (300, 30, 138, 1), "thin-wall"),
        ("TMIN_CYLINDER", (300, 15, 20000, 85), "efficiency"),
        ("CORROSION_RATE", (12, 11, 0), "years"),
        ("REMAINING_LIFE", (12, 6, 0), "no finite life"),
        ("API570_INTERVAL", (10, 5), "piping_class"),
    ],
)
def test_refusals(name, arguments, words):
    with pytest.raises(XlrelError, match=words):
        call(name, *arguments)


def test_a_piping_class_may_be_a_roman_numeral():
    assert [call("API570_INTERVAL", 30, name) for name in ("I", "Class II")] == [5, 10]
