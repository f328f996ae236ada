import pytest

from xlrel import XlrelError, call

# Art is 0.2, for which API 581's 2008 table gives 400.
WALL = {"t_min (mm)": 7, "corrosion allowance (mm)": 3, "corrosion rate (mm/y)": 0.2, "age": 10}
DRUM = {"component type": "DRUM", "diameter": 762, "fluid": "C1-C2", "phase": "gas", "pressure": 20.7}
DRUM |= {"temperature": 43, "component mass": 22, "inventory mass": 8652}


def evaluate(function, named):
    return call(function, list(named), list(named.values()))


@pytest.mark.parametrize(
    ("function", "named", "name"),
    [
        ("API581_THINNING_DF", WALL | {"thickness": 10}, "thickness"),
        ("API581_THINNING_DF", {"thickness": "10 mm", "t_min": 7}, "t min"),
        ("API581_EXTERNAL_DF", WALL | {"thickness (mm)": 10, "driver": "marine", "temperature": 0}, "temperature"),
        ("API581_COF", DRUM | {"units": "SI"}, "diameter"),
    ],
)
def test_a_number_with_no_unit_is_refused_beside_si(function, named, name):
    with pytest.raises(XlrelError, match=f"{name} has no unit"):
        evaluate(function, named)


@pytest.mark.parametrize(
    "more",
    [{"thickness": "10 mm"}, {"thickness (in)": 10 / 25.4}, {"thickness (mm)": 10, "structural thickness": 0}],
)
def test_units_may_be_mixed_where_none_is_in_doubt(more):
    assert evaluate("API581_THINNING_DF", WALL | more) == pytest.approx(400)
